"""The benchmark's comparison of undirected girth with igraph's ``Graph.girth``.

Both are given the same igraph object, so the library's time includes converting it. The graphs are
those whose girth people ask for: error-correcting codes, finite geometries and regular graphs.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from functools import partial

import igraph
import numpy as np

import roundtrip_algos
from harness.bench.probe import Measured, best_time

_TINY_CALLS = 500
_ours = partial(roundtrip_algos.girth, both_directions=True, min_edges=3)


def parity_check(n: int) -> igraph.Graph:
    """Return the Tanner graph of a (3, 6) parity-check code made of shifted identity matrices."""
    size = n // 9
    row, column, place = np.indices((3, 6, size)).reshape(3, -1)
    shift = np.array([random.randrange(size) for _ in range(18)])[6 * row + column]
    checks, bits = row * size + place, (3 + column) * size + (place + shift) % size
    return igraph.Graph(9 * size, np.column_stack([checks, bits]))


def projective_plane(n: int) -> igraph.Graph:
    """Return the incidence graph of a plane of prime order, with about ``n`` vertices."""
    order = next(q for q in range(math.isqrt(n // 2), 1, -1) if all(q % d for d in range(2, q)))
    points = [(1, a, b) for a in range(order) for b in range(order)]
    points += [*((0, 1, a) for a in range(order)), (0, 0, 1)]
    point, line = np.nonzero(np.array(points) @ np.array(points).T % order == 0)
    return igraph.Graph(2 * len(points), np.column_stack([point, len(points) + line]))


#: Each kind of graph, with its usual number of vertices and a function that builds about so many.
KINDS: dict[str, tuple[int, Callable[[int], igraph.Graph]]] = {
    "parity-check": (90_000, parity_check),
    "projective plane": (2_000, projective_plane),
    "hypercube": (2**15, lambda n: igraph.Graph.Lattice([2] * round(math.log2(n)), circular=False)),
    "random 3-regular": (100_000, lambda n: igraph.Graph.K_Regular(n - n % 2, 3)),
    "random 4-regular": (300_000, lambda n: igraph.Graph.K_Regular(n, 4)),
    "power-law": (100_000, lambda n: igraph.Graph.Barabasi(n, 3)),
    "grid": (90_000, lambda n: igraph.Graph.Lattice([math.isqrt(n)] * 2, circular=False)),
    "ring": (10_000, igraph.Graph.Ring),
}


def against_igraph(kind: str, n: int) -> Measured:
    """Time both libraries, and also one pass over the edges by igraph's connected components."""
    random.seed(0)  # igraph draws from this generator too.
    graph = KINDS[kind][1](n)
    _ours(graph)
    seconds, cycle = best_time(lambda: _ours(graph))
    baseline, length = best_time(graph.girth)
    if cycle.length != length:
        raise RuntimeError(f"the girth of the {kind} graph is {length}, not {cycle.length}")
    one_pass = best_time(graph.connected_components)[0]
    facts = {"baseline": baseline, "n": graph.vcount(), "length": length, "pass": one_pass}
    return Measured(seconds, facts)


def tiny_call() -> Measured:
    """Time one of many calls on the Petersen graph."""
    graph = igraph.Graph.Famous("Petersen")

    def call_often() -> None:
        for _ in range(_TINY_CALLS):
            _ours(graph)

    call_often()
    return Measured(best_time(call_often)[0] / _TINY_CALLS)
