"""Dijkstra's algorithm, both as a whole and as single steps from which other searches are built.

The methods need many variants: searches that stop at a radius, prune vertices, or meet another
search halfway. Each is a short loop over the same steps. ``begin`` queues the source, ``settle``
takes the nearest queued vertex, and ``scan`` relaxes its edges by calling ``offer`` on each
neighbour.

Most searches reach only a tiny part of the graph, so a search must cost only what it touches. Its
arrays are allocated once, and starting anew clears only the entries that the last search wrote.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner
from roundtrip_algos.search.heap import Heap, at, new_heap, pop, push
from roundtrip_algos.search.network import Adjacency
from roundtrip_algos.search.prefetch import prefetch

# These index Search.counts. QUEUED is the size of the heap, and SETTLED the number of vertices
# settled, in the current search. SCANNED counts edges and PRUNED vertices, over all searches.
QUEUED, SETTLED, SCANNED, PRUNED = range(4)
# This is the distance of a vertex that was settled and then pruned. No offer can improve on it.
DROPPED = -1.0
# Searches that must not lose a vertex to rounding look further than they need to, by this factor.
MARGIN = 1 + 2.0**-16


class Search(NamedTuple):
    """The state of one search, which the next search reuses.

    A *slot* is an edge's position in the ``Adjacency`` that is being searched.
    """

    distance: Floats  # inf if not reached, DROPPED if pruned
    parent: Ints  # the slot of the edge that reached each vertex, or -1 for the source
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
    """Allocate the working memory for searching a graph of n vertices and m edges."""

    def search() -> Search:
        # Each edge is offered at most once, so the heap holds at most those and the source.
        parent, order = np.empty(n, np.int32), np.empty(n, np.int32)
        return Search(np.full(n, np.inf), parent, order, new_heap(m + 1), np.zeros(4, np.int64))

    mark, members = np.zeros((2, n), np.int32)
    return Scratch(search(), search(), mark, members, np.zeros(n, np.bool_))


@inlined
def below(length: float, parts: float) -> float:
    """Return a limit such that ``x <= limit`` stands for the strict ``x < length / parts``."""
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
    """Settle and return the nearest queued vertex, or -1 if there is none.

    A vertex is queued again whenever its distance falls, so its older entries are skipped here.
    """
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
    """Relax the edge in ``slot``: queue ``v`` at ``distance`` if that is its shortest so far."""
    if distance < search.distance[at(v)]:
        search.distance[at(v)] = distance
        search.parent[at(v)] = slot
        push(search.heap, search.counts[QUEUED], distance, v)
        search.counts[QUEUED] += 1


@inlined
def scan(adjacency: Adjacency, search: Search, v: int, limit: float) -> None:
    """Relax the edges of the settled vertex ``v``, except those that end beyond ``limit``."""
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
    """Prefetch the next vertex's edges, which nearly halves the time to search a large graph."""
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
    """Search as :func:`dijkstra` does, but drop each vertex whose ``mark`` is not the source's."""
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
