"""The order in which vertices are removed, and which of them need a search first.

Hubs go first. A vertex left with one neighbour lies on no cycle, and goes without a search. The
order does not depend on what the searches find, so they can run side by side.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.cycles._undirected.neighbours import Neighbours
from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import inner, kernel
from roundtrip_algos.search.heap import at

_PRESENT = 2**31 - 1
# The entries of Removal.state: how many vertices are gone, the next vertex to consider, and the
# degree that it must have. That degree halves with each pass over the vertices.
_GONE, _NEXT, _DEGREE = range(3)


class Removal(NamedTuple):
    rank: Ints  # each vertex's place in the order, or _PRESENT until it has one
    degree: Ints  # among the vertices that are present
    order: Ints
    state: Ints


@kernel
def start_removal(graph: Neighbours) -> Removal:
    """Remove the trees that hang from the graph."""
    n = len(graph.start) - 1
    rank, degree, state = np.empty(n, np.int32), np.empty(n, np.int32), np.zeros(3, np.int32)
    removal = Removal(rank, degree, np.empty(n, np.int32), state)
    for v in range(n):
        rank[v], degree[v] = _PRESENT, graph.start[v + 1] - graph.start[v]
        state[_DEGREE] = max(state[_DEGREE], degree[v])
    for v in range(n):
        if degree[v] < 2 and rank[v] == _PRESENT:
            _remove(graph, removal, v)
    return removal


@kernel
def next_roots(graph: Neighbours, removal: Removal, count: int) -> Ints:
    """Remove and return the next ``count`` vertices that need a search, or all that are left."""
    rank, degree, _, state = removal
    n, v, size = len(rank), int(state[_NEXT]), 0
    roots = np.empty(min(count, n), np.int32)
    while size < count and state[_GONE] < n:
        if v == n:
            v, state[_DEGREE] = 0, (state[_DEGREE] + 1) // 2
        if rank[at(v)] == _PRESENT and degree[at(v)] >= state[_DEGREE]:
            _remove(graph, removal, v)
            roots[size] = v
            size += 1
        v += 1
    state[_NEXT] = v
    return roots[:size]


@inner
def _remove(graph: Neighbours, removal: Removal, first: int) -> None:
    """Remove a vertex, and then each that is left with fewer than two neighbours."""
    rank, degree, order, state = removal
    done = int(state[_GONE])
    rank[first], order[done], gone = done, first, done + 1
    while done < gone:
        v = order[at(done)]
        done += 1
        for slot in range(graph.start[at(v)], graph.start[at(v + 1)]):
            u = graph.head[at(slot)]
            degree[at(u)] -= 1
            if degree[at(u)] < 2 and rank[at(u)] == _PRESENT:
                rank[at(u)], order[at(gone)] = gone, u
                gone += 1
    state[_GONE] = gone
