"""Graph families that can be made at any size, for mistakes that show only on large inputs.

An audit runs each at growing sizes, and each family's docstring names the mistakes that it exposes.
A needle is a shortest cycle that is hidden among many longer ones. There are three kinds of family:

- The two rings, ``deep_chain``, ``big_hub`` and ``many_islands`` are cheap to check at any size.
  They are one cycle, or are made of small blocks (biconnected components), so no large table of
  distances is needed. The blocks hide one needle: a pair of opposite edges that is the shortest
  cycle by a factor of 1,000, and that every spanner and cover needs.
- In ``crowded_needle``, ``late_needle`` and ``nearly_complete``, one cycle decides the answer, and
  is placed where a search that cuts corners will miss it.
- ``grown`` is an ordinary graph with one large block, and so has real choices of route.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from harness.graphs.families import family
from harness.graphs.random import layered_ring, power_law, sparse
from harness.graphs.raw import Flags, Ints, RawGraph
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import weighted

# These are weights. Light edges never connect more than one block, so neither does a cover at a
# radius of two light edges.
_NEEDLE, _LIGHT, _HEAVY = 1, 1000, 8000


class _Links(NamedTuple):
    """Pairs of vertices that are to be joined in both directions, at about these weights."""

    one: Ints
    other: Ints
    weights: Ints


@family
def long_ring(stream: Stream, n: int) -> RawGraph:
    """One cycle through every vertex. Exposes recursion, a cap on hops, and 32-bit lengths."""
    ring = stream.permutation(n)
    edge_order = stream.permutation(n)
    weights = stream.integers(50_000, 99_999, n)
    return RawGraph.of(n, ring, np.roll(ring, -1), weights).select(edge_order)


@family
def toll_ring(stream: Stream, n: int) -> RawGraph:
    """One cycle through every vertex, with all its length in one edge. It needs few scales, and one
    search serves it, so bounds on work are low. Exposes searching from every vertex."""
    return long_ring(stream, n).reweighted(np.where(np.arange(n) == 0, 1.0, 0.0))


@family
def deep_chain(stream: Stream, n: int) -> RawGraph:
    """A long two-way path with a few bypasses, and the needle anywhere in the numbering. Exposes
    recursion, a cap on depth, and sampling that starts at some size."""
    steps = np.arange(n - 1)
    path = _Links(steps, steps + 1, np.where(steps % 4 == 0, _LIGHT, _HEAVY))
    corners = np.arange(0, n - 2, 8)
    bypasses = _Links(corners, corners + 2, np.full(len(corners), _HEAVY))
    needle = 8 * stream.integer(0, len(corners) - 1)
    return _shuffled(stream, _two_way(stream, n, [path, bypasses], needle), needle_last=False)


@family
def big_hub(stream: Stream, n: int) -> RawGraph:
    """Triangles around one vertex, with the needle on its last edge. Exposes a cap on degree."""
    spokes = _Links(np.zeros(n - 1, np.int64), np.arange(1, n), np.full(n - 1, _HEAVY))
    odd = np.arange(1, n - 1, 2)
    rim = _Links(odd, odd + 1, np.full(len(odd), _LIGHT))
    return _shuffled(stream, _two_way(stream, n, [spokes, rim], needle=0), needle_last=True)


@family
def many_islands(stream: Stream, n: int) -> RawGraph:
    """Complete graphs on four vertices, joined one way, with the needle last in the numbering.
    Exposes a cap on work, and ids packed into too few bits.

    The islands are numbered in order, so an id that loses its high bits becomes that of its twin on
    another island, and an edge seems to be there twice.
    """
    island_starts = np.arange(0, n, 4)
    low, high = (np.add.outer(island_starts, ends).ravel() for ends in np.triu_indices(4, 1))
    low, high = low[high < n], high[high < n]
    within_islands = _Links(low, high, np.full(len(low), _LIGHT))
    islands = _two_way(stream, n, [within_islands], needle=len(low) - 1)
    tails = np.arange(4, n)  # Each has an edge to its twin on the island before.
    graph = islands.extended(0, tails, tails - 4, np.full(len(tails), _HEAVY))
    return graph.select(_random_order(stream, last=graph.weights == _NEEDLE))


def _two_way(stream: Stream, n: int, links: list[_Links], needle: int) -> RawGraph:
    """Join each pair both ways, at up to a tenth over its weight, and make one pair the needle.

    ``needle`` is that pair's index among all the links.
    """
    one, other, lengths = (np.concatenate(column) for column in zip(*links, strict=True))
    weights = np.tile(lengths, 2) * stream.integers(1000, 1100, 2 * len(one)) // 1000
    weights[[needle, needle + len(one)]] = _NEEDLE
    return RawGraph.of(n, np.append(one, other), np.append(other, one), weights)


def _shuffled(stream: Stream, graph: RawGraph, needle_last: bool) -> RawGraph:
    """Put the vertices and edges in random order, with the needle's at the end if so asked."""
    last_edges = graph.weights == _NEEDLE if needle_last else np.zeros(graph.m, np.bool_)
    last_vertices = np.isin(np.arange(graph.n), graph.sources[last_edges])
    number = np.argsort(_random_order(stream, last_vertices))
    renumbered = RawGraph(graph.n, number[graph.sources], number[graph.targets], graph.weights)
    return renumbered.select(_random_order(stream, last_edges))


def _random_order(stream: Stream, last: Flags) -> Ints:
    """Return a random order in which the flagged items come last."""
    return np.argsort(stream.uniform(len(last)) + last, kind="stable")


@family
def crowded_needle(stream: Stream, n: int) -> RawGraph:
    """The shortest cycle lies beyond a crowd of nearer vertices, from both its ends and in both
    directions. Exposes a cap on a search or a ball, and keeping a vertex's lightest edges only."""
    # The needle is on vertices 0 and 1. The others form four crowds, by their number modulo 4.
    # Each crowd is a shallow two-way tree under one end of the needle, and is light only one way.
    crowd = np.arange(2, n)
    top_level_size = 4 * math.isqrt(n // 4)
    in_top_level = crowd < 2 + top_level_size
    some_top_vertex = 2 + crowd % top_level_size
    in_own_crowd = some_top_vertex + (crowd - some_top_vertex) % 4
    parents = np.where(in_top_level, crowd % 2, in_own_crowd)
    near = stream.integers(1, 40, n - 2)
    far = stream.integers(10**6, 11 * 10**5, n - 2)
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
    # Each of the first vertices is on a cycle of two edges with a vertex of the needle, and that
    # cycle is longer by 1. All other vertices hang from the first ones, on cycles twice as long.
    firsts = np.arange(hops)
    touched = np.roll(needle, -hops // 2)
    others = np.arange(hops, n - hops)
    parents = firsts[others % hops]
    tails = (firsts, touched, others, parents, needle)
    heads = (touched, firsts, parents, others, np.roll(needle, -1))
    weights = np.repeat([length - 1, 2, length], [hops, hops, 2 * len(others)])
    return RawGraph.of(n, np.concatenate(tails), np.concatenate(heads), np.append(weights, steps))


@family
def nearly_complete(stream: Stream, n: int) -> RawGraph:
    """Nineteen in twenty pairs are edges. The shortest cycle wins by 1, and has the heaviest edge
    of all. One pair is nearly useless to the rest, and needed by every spanner. Exposes the paths
    that only dense inputs take, such as leaving out the heavy edges. Small graphs are also placed
    in complete ones under this name."""
    unit = 2**16
    weights = stream.integers(6000, 9000, n * n).reshape(n, n) * float(unit)
    present = (stream.uniform(n * n) < 0.95).reshape(n, n) & ~np.eye(n, dtype=bool)
    a, b, c, d, outpost = stream.permutation(n)[:5].tolist()
    present[outpost] = present[:, outpost] = False
    # The shortest cycle is a-b, and c-d is longer by 1. The outpost has one edge in and one out.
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
    doubled = stream.integers(0, base.m - 1, 1 + base.m // 50)
    sources, targets = (np.append(ends, ends[doubled]) for ends in (base.sources, base.targets))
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


#: These are the shapes of ``grown``. Each makes a graph of about n vertices, with unit weights.
SHAPES = {
    "grid": _grid,
    "layers": lambda stream, n: layered_ring(stream, n, "unit", layers=n // 5, degree=2),
    "sparse": lambda stream, n: sparse(stream, n, "unit", degree=2),
    "power-law": lambda stream, n: power_law(stream, n, "unit", degree=2),
}
