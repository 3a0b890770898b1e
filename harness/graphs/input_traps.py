"""Graph families that are legal inputs, but break the assumptions that graph code often makes.

Code is usually written for a simple, connected graph with modest positive weights. These small
graphs are empty, disconnected, have loops and parallel edges, or have weights that are zero, tiny,
huge or infinite. They apply to every kind of algorithm, and each family's docstring names the
mistakes that it exposes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.random import dense, sparse
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream


@family
def degenerate(stream: Stream) -> Iterator[RawGraph]:
    """No vertex, no edge, a lone loop, no cycle, and cycles only through impassable edges.
    Exposes assuming that there is something to find."""
    yield RawGraph.from_edges([], 0)
    yield RawGraph.from_edges([], 1)
    yield RawGraph.from_edges([], 3)
    yield RawGraph.from_edges([(0, 0, 5)])
    yield RawGraph.from_edges([(0, 1, 1), (1, 0, 1)])
    yield RawGraph.from_edges([(0, 1, 1), (1, 2, 1), (0, 2, 1)])
    yield RawGraph.from_edges([(0, 1, 1), (1, 0, math.inf), (1, 1, math.inf)])
    yield RawGraph.from_edges([(0, 1, math.inf), (1, 0, 1), (0, 2, 2), (2, 1, 3)])


@family
def zero_plateaus(stream: Stream) -> RawGraph:
    """Zero-weight cycles and paths, joined by positive edges. Exposes reading 0 as no edge,
    doubling a radius from 0, and parents that form a loop."""
    builder = Builder()
    for _ in range(4):
        builder.cycle([0] * stream.integer(1, 3) + [stream.choice((0, 0, 1))])
    extra = sparse(stream, builder.n, "zeros", degree=2)
    builder.edges += extra.edges()
    return builder.shuffled(stream)


@family
def light_edge_last(stream: Stream, n: int) -> RawGraph:
    """Loops and parallel edges, with the light one of each listed last. Exposes keeping the first,
    summing them, and ignoring loops."""
    edges = sparse(stream, n, "uniform", degree=2).edges()
    loops = [(v, v, stream.choice((1, 300, 3000))) for v in stream.integers(0, n - 1, 2).tolist()]
    light = edges + loops
    return RawGraph.from_edges([(u, v, 5000 * w) for u, v, w in light] + light, n)


@family
def one_way_components(stream: Stream, count: int) -> RawGraph:
    """Many strong components, joined one way by light edges. Exposes searching only the first or
    the largest, and arithmetic on infinite distances."""
    builder = Builder()
    earlier: list[int] = []
    for _ in range(count):
        size, scale = stream.integer(1, 5), stream.choice((1, 30, 1000))
        ring = builder.cycle([scale] * size) if size > 1 else builder.vertices(1)
        builder.join(earlier[-3:], ring, 1)
        earlier += ring
    return builder.shuffled(stream)


@family
def near_two_to_the_50(stream: Stream, n: int) -> RawGraph:
    """Lengths near 2^50 that differ by 1. Exposes float32, and a relative epsilon."""
    graph = dense(stream, n, "unit")
    return graph.reweighted(2**49 + stream.integers(0, 3, graph.m))


@family
def tiny_weights(stream: Stream, n: int) -> RawGraph:
    """Weights near 10^-12. Exposes an absolute epsilon, rounding to integers, and scales that
    start at 1."""
    graph = sparse(stream, n, "unit", degree=4)
    exponents = stream.integers(-6, 6, graph.m).astype(np.int32)
    return graph.reweighted(np.ldexp(1e-12 * (1 + stream.uniform(graph.m)), exponents))
