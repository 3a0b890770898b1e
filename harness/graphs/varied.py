"""Draw small random graphs of many shapes and weights, which are the same in every release.

The families in ``embedded_graphs`` use these as filling, when they embed small graphs in a large
one to see whether a mistake shows only on large inputs. Baselines name those graphs by seed, so
no draw here may change. The audit's steered search has a generator of its own, in
``harness.search``, although it reports under the name of the family here.
"""

from __future__ import annotations

import math

import numpy as np

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.random import dense, layered_ring, random_ends, tournament
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import DIRECTED_LAWS, LAWS, weighted

# In each tuple of choices, an entry is repeated to make it more likely.
_LAWS = (*LAWS, "uniform", *DIRECTED_LAWS, *DIRECTED_LAWS)
_SIZE_RANGES = ((2, 5), (3, 7), (4, 9), (4, 9), (8, 16), (8, 16), (16, 40))
#: These are the bounds on the stretch that algorithms usually claim.
USUAL_FACTORS = (1, 1.5, 2, 3, 3, 4, 5, 7, 8)


@family
def search(stream: Stream) -> RawGraph:
    """Thousands of small graphs with independent traits, steered by what the algorithm does.
    Exposes the mistakes that no other family foresaw.

    ``harness.search`` draws those. This generator gives the medleys and the hosts their graphs.
    """
    n = stream.integer(*stream.choice(_SIZE_RANGES))
    if stream.chance(0.08):
        factor, unit = stream.choice(USUAL_FACTORS), stream.choice((60, 60_000))
        return near_tie(stream, factor, unit, stream.integer(-1, 2))
    shape = stream.choice(_SHAPES)(stream, n)
    graph = weighted(stream, shape.n, shape.sources, shape.targets, stream.choice(_LAWS))
    if stream.chance(0.15):  # Few distinct weights make many ties.
        graph = graph.reweighted(1 + graph.weights // 1 % stream.integer(2, 6))
    builder = Builder()
    builder.vertices(graph.n)
    builder.edges = graph.edges()
    # Add a few loops, parallel edges and impassable edges.
    while builder.edges and stream.chance(0.25):
        u, v, weight = stream.choice(builder.edges)
        other = stream.choice(builder.edges)[2]
        oddities = ((u, u, other), (u, u, 2 * weight), (u, v, other), (v, u, math.inf))
        builder.edges.append(stream.choice(oddities))
    return builder.shuffled(stream)


def _scattered(stream: Stream, n: int) -> RawGraph:
    sources, targets = random_ends(stream, n, stream.integer(n, 4 * n))
    return RawGraph(n, sources, targets, np.ones(len(sources)))


def _dense(stream: Stream, n: int) -> RawGraph:
    return dense(stream, min(n, 14), "unit", stream.choice((40, 70, 100)))


def _tournament(stream: Stream, n: int) -> RawGraph:
    return tournament(stream, min(n, 14), "unit")


def _layers(stream: Stream, n: int) -> RawGraph:
    return layered_ring(stream, n, "unit", stream.integer(2, min(n, 8)), stream.integer(1, 3))


def _two_way(stream: Stream, n: int) -> RawGraph:
    """Return a two-way tree, path or star, with a few more two-way edges."""
    builder = Builder()
    kind = stream.choice(("tree", "path", "star"))
    for v in builder.vertices(n)[1:]:
        # The random parent is drawn for every kind, and later draws depend on that.
        parents = {"tree": stream.integer(0, v - 1), "path": v - 1, "star": 0}
        builder.cycle([1, 1], through=[v, parents[kind]])
    for u, v in zip(*random_ends(stream, n, stream.integer(0, n)), strict=True):
        builder.cycle([1, 1], through=[u, v])
    return builder.graph()


def _rings(stream: Stream, n: int) -> RawGraph:
    """Return one ring, or several that meet at vertices, with a few chords."""
    builder = Builder()
    builder.cycle([1] * stream.choice((n, stream.integer(2, n))))
    while builder.n < n:
        builder.cycle([1] * stream.integer(2, 5), through=[stream.integer(0, builder.n - 1)])
    chords = random_ends(stream, builder.n, stream.integer(0, stream.choice((2, n))))
    builder.edges += [(u, v, 1) for u, v in zip(*chords, strict=True)]
    return builder.graph()


def near_tie(stream: Stream, factor: float, unit: int, excess: int) -> RawGraph:
    """Return two opposite edges of weight ``unit``, each with a detour of several lighter edges.

    A detour is ``factor * unit + excess`` long. So a spanner of stretch ``factor`` may drop both
    edges if ``excess`` is at most 0, and only just may not if it is 1.
    """
    builder = Builder()
    u, v = builder.cycle([unit, unit])
    hops = int(factor) + stream.integer(1, 2)
    total = int(factor * unit)
    weights = [total // hops] * (hops - 1)
    weights.append(total - sum(weights) + excess)
    there = builder.vertices(hops - 1)
    back = there if stream.chance(0.5) else builder.vertices(hops - 1)
    builder.path([u, *there, v], weights)
    builder.path([v, *back[::-1], u], weights[::-1])
    return builder.shuffled(stream)


_SHAPES = (_scattered, _scattered, _dense, _tournament, _layers, _two_way, _two_way, _rings)
