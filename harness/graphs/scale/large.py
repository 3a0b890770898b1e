"""Large graphs that are cheap to judge, for mistakes that show only beyond some size.

Each is a ring, or is made of small blocks that meet at single vertices, so the oracle never needs a
large table. The blocks hide one needle: a pair of opposite edges that is the shortest cycle by a
factor of 1,000, and that every spanner and cover needs.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.families import family
from harness.graphs.raw import Flags, Ints, RawGraph
from harness.graphs.stream import Stream

# Light edges never join more than a block, so neither does a cover at a radius of two of them.
_NEEDLE, _LIGHT, _HEAVY = 1, 1000, 8000


@family
def long_ring(stream: Stream, n: int) -> RawGraph:
    """One cycle through every vertex. Exposes recursion, a cap on hops, and 32-bit lengths."""
    order, edges = stream.permutation(n), stream.permutation(n)
    weights = stream.integers(50_000, 99_999, n)
    return RawGraph.of(n, order, np.roll(order, -1), weights).select(edges)


@family
def deep_chain(stream: Stream, n: int) -> RawGraph:
    """A long two-way path with a few bypasses, and the needle anywhere in the numbering. Exposes
    recursion, a cap on depth, and sampling that starts at some size."""
    first, corners = np.arange(n - 1), np.arange(0, n - 2, 8)
    lengths = np.where(first % 4 == 0, _LIGHT, _HEAVY)
    pairs = [(first, first + 1, lengths), (corners, corners + 2, np.full(len(corners), _HEAVY))]
    needle = 8 * stream.integer(0, len(corners) - 1)
    return _renumbered(stream, _two_way(stream, n, pairs, needle), needle_last=False)


@family
def big_hub(stream: Stream, n: int) -> RawGraph:
    """Triangles around one vertex, with the needle on its last edge. Exposes a cap on degree."""
    rim, blades = np.arange(1, n), np.arange(1, n - 1, 2)
    spokes = (np.zeros(n - 1, np.int64), rim, np.full(n - 1, _HEAVY))
    pairs = [spokes, (blades, blades + 1, np.full(len(blades), _LIGHT))]
    return _renumbered(stream, _two_way(stream, n, pairs, 0), needle_last=True)


@family
def many_islands(stream: Stream, n: int) -> RawGraph:
    """Complete graphs on four vertices, joined one way, with the needle last in the numbering.
    Exposes a cap on work, and ids packed into too few bits.

    The islands are numbered in order, so an id that loses its high bits becomes that of its twin on
    another island, and an edge seems to be there twice.
    """
    low, high = (np.add.outer(np.arange(0, n, 4), ends).ravel() for ends in np.triu_indices(4, 1))
    low, high = low[high < n], high[high < n]
    ferries = np.arange(4, n)
    roads = _two_way(stream, n, [(low, high, np.full(len(low), _LIGHT))], len(low) - 1)
    graph = roads.extended(0, ferries, ferries - 4, np.full(len(ferries), _HEAVY))
    return graph.select(_order(stream, graph.weights == _NEEDLE))


def _two_way(stream: Stream, n: int, pairs: list[tuple[Ints, Ints, Ints]], needle: int) -> RawGraph:
    """Join each pair both ways, at up to a tenth over its length, and make one the needle."""
    low, high, lengths = (np.concatenate(column) for column in zip(*pairs, strict=True))
    weights = np.tile(lengths, 2) * stream.integers(1000, 1100, 2 * len(low)) // 1000
    weights[[needle, needle + len(low)]] = _NEEDLE
    return RawGraph.of(n, np.append(low, high), np.append(high, low), weights)


def _renumbered(stream: Stream, graph: RawGraph, needle_last: bool) -> RawGraph:
    edges = needle_last & (graph.weights == _NEEDLE)
    name = np.argsort(_order(stream, np.isin(np.arange(graph.n), graph.sources[edges])))
    renamed = RawGraph(graph.n, name[graph.sources], name[graph.targets], graph.weights)
    return renamed.select(_order(stream, edges))


def _order(stream: Stream, last: Flags) -> Ints:
    """Return a random order in which the flagged items come last."""
    return np.argsort(stream.uniform(len(last)) + last, kind="stable")
