"""Decide the order in which the search for the undirected girth removes vertices.

Once a vertex has been searched from, no shorter cycle passes through it, so it is removed and later
searches avoid it. Vertices of high degree go first, since that shrinks the graph fastest. A vertex
left with fewer than two neighbours lies on no cycle, and is peeled off without a search, as in
finding the 2-core. The vertices that do need a search are called *roots*.

Removing a vertex only gives it a *rank*, its place in the order, and a search keeps to the vertices
of higher rank than its root. The order does not depend on what the searches find, so they can run
in parallel.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.cycles._undirected.neighbours import Neighbours
from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import inner, kernel
from roundtrip_algos.search.heap import at

_PRESENT = 2**31 - 1  # the rank of a vertex that is not yet removed, which is above all others
# These index Removal.state: how many vertices are gone, the next vertex to consider as a root, and
# the least degree that a root must have. That degree halves with each pass over the vertices.
_GONE, _NEXT, _LEAST_DEGREE = range(3)


class Removal(NamedTuple):
    """The progress of the removal, held in arrays so that compiled code can update it."""

    rank: Ints  # each vertex's place in the order, or _PRESENT until it has one
    degree: Ints  # among the vertices that are present
    order: Ints  # the vertices removed so far
    state: Ints


@kernel
def start_removal(graph: Neighbours) -> Removal:
    """Return the state in which only the vertices outside the graph's 2-core are removed."""
    n = len(graph.start) - 1
    rank = np.empty(n, np.int32)
    degree = np.empty(n, np.int32)
    state = np.zeros(3, np.int32)
    removal = Removal(rank, degree, np.empty(n, np.int32), state)
    for v in range(n):
        rank[v] = _PRESENT
        degree[v] = graph.start[v + 1] - graph.start[v]
        state[_LEAST_DEGREE] = max(state[_LEAST_DEGREE], degree[v])
    for v in range(n):
        if degree[v] < 2 and rank[v] == _PRESENT:
            _remove(graph, removal, v)
    return removal


@kernel
def next_roots(graph: Neighbours, removal: Removal, count: int) -> Ints:
    """Remove and return the next ``count`` vertices that need a search, or all that are left."""
    rank, degree, _, state = removal
    n = len(rank)
    v = int(state[_NEXT])
    size = 0
    roots = np.empty(min(count, n), np.int32)
    while size < count and state[_GONE] < n:
        if v == n:
            v = 0
            state[_LEAST_DEGREE] = (state[_LEAST_DEGREE] + 1) // 2
        if rank[at(v)] == _PRESENT and degree[at(v)] >= state[_LEAST_DEGREE]:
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
    # order[done:gone] is a queue of removed vertices whose neighbours are still to be updated.
    done = int(state[_GONE])
    rank[first] = done
    order[done] = first
    gone = done + 1
    while done < gone:
        v = order[at(done)]
        done += 1
        for slot in range(graph.start[at(v)], graph.start[at(v + 1)]):
            u = graph.head[at(slot)]
            degree[at(u)] -= 1
            if degree[at(u)] < 2 and rank[at(u)] == _PRESENT:
                rank[at(u)] = gone
                order[at(gone)] = u
                gone += 1
    state[_GONE] = gone
