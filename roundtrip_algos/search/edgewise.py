"""Dijkstra's algorithm one edge at a time, in a graph from which vertices are being deleted.

The ``loglog`` cover grows two balls in turns, and its time bound needs each to cost no more than
the edges inside it. Plain Dijkstra would scan every edge of a settled vertex, even of a hub on the
ball's rim. Here each settled vertex queues only its lightest edge not yet taken, so the edges are
taken in order of the distance at which they end. The adjacency lists must be sorted by weight.

An edge into a deleted vertex is stepped over once. Later searches jump past it by skip pointers,
with path compression.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Ints
from roundtrip_algos.jit.decorators import helper, inner
from roundtrip_algos.search.dijkstra import QUEUED, SCANNED, SETTLED, Search, begin
from roundtrip_algos.search.heap import pop, push
from roundtrip_algos.search.network import Adjacency


class Growth(NamedTuple):
    """The state of a ball that grows edge by edge. A slot is an edge's index in ``adjacency``."""

    adjacency: Adjacency
    search: Search  # its heap holds settled vertices, keyed by where their next edge ends
    alive: Flags  # False for a deleted vertex
    cursor: Ints  # each settled vertex's next slot
    skip: Ints  # for a slot that leads to a deleted vertex, a later slot to try
    taken: Ints  # the ids of the edges taken, nearest first


@helper
def new_growth(adjacency: Adjacency, search: Search, alive: Flags) -> Growth:
    m = len(adjacency.head)
    skip = np.empty(m, np.int32)
    for slot in range(m):
        skip[slot] = slot + 1
    cursor = np.empty(len(alive), np.int32)
    return Growth(adjacency, search, alive, cursor, skip, np.empty(m, np.int32))


@inner
def begin_growth(growth: Growth, source: int) -> None:
    """Forget the last ball, and start a new one that holds only ``source``."""
    search = growth.search
    begin(search, source)
    search.counts[QUEUED] = 0
    search.order[0] = source
    search.counts[SETTLED] = 1
    _queue_from(growth, source, growth.adjacency.start[source])


@inner
def take_edge(growth: Growth, taken: int, limit: float) -> bool:
    """Take the edge that ends nearest to the source, and settle its head if that is new.

    ``taken`` is the number of edges taken so far, and the edge's id is stored at that index of
    ``growth.taken``. Returns False, and takes nothing, if no edge ends within ``limit``.
    """
    adjacency, search = growth.adjacency, growth.search
    if search.counts[QUEUED] == 0 or search.heap.keys[0] > limit:
        return False
    distance, v = search.heap.keys[0], search.heap.items[0]
    pop(search.heap, search.counts[QUEUED])
    search.counts[QUEUED] -= 1
    search.counts[SCANNED] += 1
    slot = growth.cursor[v]
    growth.taken[taken] = adjacency.edge[slot]
    _queue_from(growth, v, slot + 1)
    u = adjacency.head[slot]
    if search.distance[u] == np.inf:
        search.distance[u] = distance
        search.order[search.counts[SETTLED]] = u
        search.counts[SETTLED] += 1
        _queue_from(growth, u, adjacency.start[u])
    return True


@inner
def _queue_from(growth: Growth, v: int, first: int) -> None:
    """Queue the first edge of v, from slot ``first`` on, that leads to a living vertex."""
    adjacency, search = growth.adjacency, growth.search
    slot, end = first, adjacency.start[v + 1]
    while slot < end and not growth.alive[adjacency.head[slot]]:
        slot = growth.skip[slot]
        search.counts[SCANNED] += 1
    while first < slot:  # Point every slot just passed straight at the one found.
        passed, first = first, growth.skip[first]
        growth.skip[passed] = slot
    if slot < end:
        growth.cursor[v] = slot
        push(search.heap, search.counts[QUEUED], search.distance[v] + adjacency.weight[slot], v)
        search.counts[QUEUED] += 1
