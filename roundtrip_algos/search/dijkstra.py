"""Dijkstra's algorithm, whole and in steps for searches that prune.

A search costs what it touches: its arrays are allocated once, and starting anew clears only the
entries that the last search wrote.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner
from roundtrip_algos.search.heap import Heap, at, new_heap, pop, push
from roundtrip_algos.search.network import Adjacency
from roundtrip_algos.search.prefetch import prefetch

# The entries of Search.counts. The first two describe the current search; the rest accumulate.
QUEUED, SETTLED, SCANNED, PRUNED = range(4)
DROPPED = -1.0
# Searches that must not lose a vertex to rounding look this much further than they need to.
MARGIN = 1 + 2.0**-16


class Search(NamedTuple):
    distance: Floats  # inf if not reached, DROPPED if pruned
    parent: Ints  # the slot of the edge that reached each vertex
    order: Ints  # the vertices in the order settled
    heap: Heap
    counts: Ints


class Scratch(NamedTuple):
    """All the working memory of one thread."""

    forward: Search
    backward: Search
    mark: Ints  # a number for each vertex, 0 at first, whose meaning is the kernel's own
    members: Ints  # room for one list: a ball's vertices, or a vertex's witnesses
    gathered: Flags  # which vertices gather_ball has listed; all False between its calls


def new_scratch(n: int, m: int) -> Scratch:
    def search() -> Search:
        # Each edge is offered at most once, so the heap holds at most those and the source.
        parent, order = np.empty(n, np.int32), np.empty(n, np.int32)
        return Search(np.full(n, np.inf), parent, order, new_heap(m + 1), np.zeros(4, np.int64))

    mark, members = np.zeros((2, n), np.int32)
    return Scratch(search(), search(), mark, members, np.zeros(n, np.bool_))


@inlined
def below(length: float, parts: float) -> float:
    """Return the inclusive limit that stands for the strict ``length / parts``."""
    share = length / parts
    return share if share * parts < length else np.nextafter(share, -np.inf)


@inner
def begin(search: Search, source: int) -> None:
    """Forget the last search, and queue ``source``."""
    for i in range(search.counts[SETTLED]):
        search.distance[at(search.order[i])] = np.inf
    for i in range(search.counts[QUEUED]):
        search.distance[search.heap.items[i]] = np.inf
    search.distance[source] = 0.0
    search.parent[source] = -1
    push(search.heap, 0, 0.0, source)
    search.counts[QUEUED] = 1
    search.counts[SETTLED] = 0


@inlined
def settle(search: Search) -> int:
    """Settle and return the nearest queued vertex, or -1 if there is none."""
    while search.counts[QUEUED] > 0:
        key, v = search.heap.keys[0], search.heap.items[0]
        pop(search.heap, search.counts[QUEUED])
        search.counts[QUEUED] -= 1
        if key == search.distance[at(v)]:
            search.order[at(search.counts[SETTLED])] = v
            search.counts[SETTLED] += 1
            return v
    return -1


@inlined
def frontier(search: Search) -> float:
    """Return a lower bound on the distance of every vertex that is still to be settled."""
    return search.heap.keys[0] if search.counts[QUEUED] > 0 else np.inf


@inlined
def offer(search: Search, v: int, distance: float, slot: int) -> None:
    """Queue ``v`` if the edge in ``slot`` reaches it sooner than any before."""
    if distance < search.distance[at(v)]:
        search.distance[at(v)] = distance
        search.parent[at(v)] = slot
        push(search.heap, search.counts[QUEUED], distance, v)
        search.counts[QUEUED] += 1


@inlined
def scan(adjacency: Adjacency, search: Search, v: int, limit: float) -> None:
    """Offer the neighbours of the settled vertex ``v``, as far as ``limit``."""
    first, end = adjacency.start[at(v)], adjacency.start[at(v + 1)]
    search.counts[SCANNED] += end - first
    here = search.distance[at(v)]
    for slot in range(first, end):
        distance = here + adjacency.weight[at(slot)]
        if distance <= limit:
            offer(search, adjacency.head[at(slot)], distance, slot)


@inlined
def kept(search: Search, v: int) -> bool:
    """Return whether a finished search reached ``v`` and did not drop it."""
    return 0.0 <= search.distance[at(v)] < np.inf


@inlined
def look_ahead(adjacency: Adjacency, search: Search) -> None:
    """Start loading the next vertex's edges, which on a large graph nearly halves a search."""
    first = adjacency.start[at(search.heap.items[0])]
    prefetch(adjacency.head, first)
    prefetch(adjacency.weight, first)
    if search.counts[QUEUED] > 4:  # the vertex after it is one of the root's four children
        for child in range(1, 5):
            prefetch(adjacency.start, search.heap.items[child])
            prefetch(search.distance, search.heap.items[child])


@inner
def dijkstra(adjacency: Adjacency, search: Search, source: int, limit: float) -> None:
    """Settle every vertex within ``limit`` of ``source``."""
    begin(search, source)
    while True:
        look_ahead(adjacency, search)
        v = settle(search)
        if v < 0:
            break
        scan(adjacency, search, v, limit)


@inner
def dijkstra_among(
    adjacency: Adjacency, search: Search, source: int, limit: float, mark: Ints | Flags
) -> None:
    """Settle every vertex within ``limit`` of ``source``, among those that have its ``mark``."""
    begin(search, source)
    while True:
        look_ahead(adjacency, search)
        v = settle(search)
        if v < 0:
            break
        if mark[v] == mark[source]:
            scan(adjacency, search, v, limit)
        else:
            search.distance[v] = DROPPED
