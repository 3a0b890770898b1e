"""Large graphs, for mistakes that show only beyond some size.

The first five are a ring, or are made of small blocks that meet at single vertices, so the oracle
never needs a large table. The blocks hide one needle: a pair of opposite edges that is the shortest
cycle by a factor of 1,000, and that every spanner and cover needs. In the next three, one cycle
decides the answer, and is hard to find. ``grown`` is one block, with real choices of route.
"""

from __future__ import annotations

import math

import numpy as np

from harness.graphs.families import family
from harness.graphs.random import layered_ring, power_law, sparse
from harness.graphs.raw import Flags, Ints, RawGraph
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import weighted

# Light edges never join more than a block, so neither does a cover at a radius of two of them.
_NEEDLE, _LIGHT, _HEAVY = 1, 1000, 8000


@family
def long_ring(stream: Stream, n: int) -> RawGraph:
    """One cycle through every vertex. Exposes recursion, a cap on hops, and 32-bit lengths."""
    order, edges = stream.permutation(n), stream.permutation(n)
    weights = stream.integers(50_000, 99_999, n)
    return RawGraph.of(n, order, np.roll(order, -1), weights).select(edges)


@family
def toll_ring(stream: Stream, n: int) -> RawGraph:
    """One cycle through every vertex, with all its length in one edge. It needs few scales, and one
    search serves it, so bounds on work are low. Exposes searching from every vertex."""
    return long_ring(stream, n).reweighted(np.where(np.arange(n) == 0, 1.0, 0.0))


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


@family
def crowded_needle(stream: Stream, n: int) -> RawGraph:
    """The shortest cycle lies beyond a crowd of nearer vertices, from both its ends and in both
    directions. Exposes a cap on a search or a ball, and keeping a vertex's lightest edges only."""
    crowd = np.arange(2, n)
    fan = 4 * math.isqrt(n // 4)  # four crowds, each a tree of two levels
    parents = np.where(crowd < 2 + fan, crowd % 2, 2 + crowd % fan)
    parents = np.where(crowd < 2 + fan, parents, parents + (crowd - parents) % 4)
    near, far = stream.integers(1, 40, n - 2), stream.integers(10**6, 11 * 10**5, n - 2)
    outward = crowd % 4 < 2
    weights = np.append(np.where(outward, near, far), np.where(outward, far, near))
    needle = RawGraph.of(2, [0, 1], [1, 0], [100, 100])
    graph = needle.extended(n - 2, np.append(parents, crowd), np.append(crowd, parents), weights)
    name = stream.permutation(n)
    renamed = RawGraph(n, name[graph.sources], name[graph.targets], graph.weights)
    return renamed.select(np.arange(graph.m)[::-1])


@family
def late_needle(stream: Stream, n: int) -> RawGraph:
    """The shortest cycle has many hops, wins by 1, and is numbered last. The searches from the
    first vertices each just touch it. Exposes a cap on hops, and a mark left by an earlier search
    that a counter of 8 or 16 bits takes for its own."""
    hops = max(n // 14, 8)
    needle = np.arange(n - hops, n)
    steps = stream.integers(2, 4, hops)
    length = int(steps.sum())
    scouts, others = np.arange(hops), np.arange(hops, n - hops)
    touched = np.roll(needle, -hops // 2)
    anchors = scouts[others % hops]
    tails = (scouts, touched, others, anchors, needle)
    heads = (touched, scouts, anchors, others, np.roll(needle, -1))
    weights = np.repeat([length - 1, 2, length], [hops, hops, 2 * len(others)])
    return RawGraph.of(n, np.concatenate(tails), np.concatenate(heads), np.append(weights, steps))


@family
def nearly_complete(stream: Stream, n: int) -> RawGraph:
    """Nineteen in twenty pairs are edges. The shortest cycle wins by 1, and has the heaviest edge
    of all. One pair is nearly useless to the rest, and needed by every spanner. Exposes the paths
    that only dense inputs take, such as leaving out the heavy edges. Small graphs are also placed
    in complete ones under this name."""
    weights = stream.integers(6000, 9000, n * n).reshape(n, n) * 2.0**16
    present = (stream.uniform(n * n) < 0.95).reshape(n, n) & ~np.eye(n, dtype=bool)
    a, b, c, d, outpost = stream.permutation(n)[:5].tolist()
    present[outpost] = present[:, outpost] = False
    unit = 2**16
    for u, v, weight in (
        (a, b, 10_000 * unit),
        (b, a, 100 * unit),
        (c, d, 5050 * unit + 1),
        (d, c, 5050 * unit),
        (outpost, a, 9900 * unit),
        (c, outpost, 9900 * unit),
    ):
        weights[u, v], present[u, v] = weight, True
    sources, targets = np.nonzero(present)
    return RawGraph.of(n, sources, targets, weights[present])


@family
def grown(stream: Stream, shape: str, n: int, law: str) -> RawGraph:
    """A grid, a sparse random graph, a power-law graph or a ring of layers, under any kind of
    weight, with loops and parallel edges. Exposes the paths that only large inputs take."""
    base = SHAPES[shape](stream, n)
    twice = stream.integers(0, base.m - 1, 1 + base.m // 50)
    sources, targets = (np.append(ends, ends[twice]) for ends in (base.sources, base.targets))
    graph = weighted(stream, base.n, sources, targets, law)
    # A light loop would be the whole of the girth.
    loops = stream.integers(0, base.n - 1, 1 + base.n // 100)
    graph = graph.extended(0, loops, loops, np.full(len(loops), 256 * graph.weights.max()))
    return graph.select(stream.permutation(graph.m))


def _grid(stream: Stream, n: int) -> RawGraph:
    """Return a grid in which most streets run both ways."""
    side = math.isqrt(n - 1) + 1
    cells = np.arange(side * side).reshape(side, side)
    low = np.append(cells[:, :-1], cells[:-1])
    high = np.append(cells[:, 1:], cells[1:])
    both = RawGraph.of(side * side, np.append(low, high), np.append(high, low), [1] * 2 * len(low))
    return both.select(stream.uniform(both.m) < 0.85)


SHAPES = {
    "grid": _grid,
    "layers": lambda stream, n: layered_ring(stream, n, "unit", layers=n // 5, degree=2),
    "sparse": lambda stream, n: sparse(stream, n, "unit", degree=2),
    "power-law": lambda stream, n: power_law(stream, n, "unit", degree=2),
}
