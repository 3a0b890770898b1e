"""Ordinary graphs at thousands of vertices: one block, with real choices of route."""

from __future__ import annotations

import math

import numpy as np

from harness.graphs.families import family
from harness.graphs.random import layered_ring, power_law, sparse
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import weighted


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
