"""Search from each root, among the vertices of higher rank, for an edge that closes a cycle.

An edge outside the search's tree closes a walk with the tree's paths to its two ends, and that walk
holds a cycle. Every cycle through the root has such an edge, with both ends within half its length.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.cycles._undirected.neighbours import Neighbours
from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import helper, kernel
from roundtrip_algos.search.dijkstra import Search, begin, offer, settle
from roundtrip_algos.search.heap import at


class Found(NamedTuple):
    length: float  # the bound that was given, if nothing beat it
    cycle: Ints  # the vertices of a cycle no longer than that, if something did
    scanned: int


@kernel
def search_by_levels(
    graph: Neighbours, rank: Ints, roots: Ints, best: float, bipartite: bool
) -> Found:
    """Find the cycle of fewest edges under ``best``, breadth first.

    An edge within level d closes 2d + 1 edges, and a second edge into level d + 1 closes 2d + 2. A
    bipartite graph has none of the first kind.
    """
    start, head, _ = graph
    n, scanned, cycle = len(rank), 0, np.empty(0, np.int32)
    level = np.zeros(n, np.int32)  # from 1, for the vertices in the queue
    parent, queue = np.empty(n, np.int32), np.empty(n, np.int32)
    for root in roots:
        level[root], parent[root], queue[0] = 1, -1, root
        done, size, near, far, least_rank = 0, 1, -1, -1, rank[root]
        while done < size:
            v = queue[at(done)]
            done += 1
            here, above = level[at(v)], parent[at(v)]
            if max(3, 2 * here - 1) + bipartite >= best:
                break
            scanned += start[at(v + 1)] - start[at(v)]
            for slot in range(start[at(v)], start[at(v + 1)]):
                u = head[at(slot)]
                if level[at(u)] == 0:
                    if 2 * here < best and rank[at(u)] > least_rank:
                        level[at(u)], parent[at(u)], queue[at(size)] = here + 1, v, u
                        size += 1
                elif u != above and here + level[at(u)] - 1 < best:
                    best, near, far = here + level[at(u)] - 1, v, u
        if near >= 0:
            cycle = _closed_by(parent, near, far)
        for i in range(size):
            level[at(queue[i])] = 0
    return Found(best, cycle, scanned)


@kernel
def search_by_distances(
    graph: Neighbours, rank: Ints, roots: Ints, best: float, search: Search
) -> Found:
    """Find the lightest cycle under ``best``. ``search.parent`` holds vertices here, not slots."""
    start, head, weight = graph
    scanned, cycle = 0, np.empty(0, np.int32)
    for root in roots:
        begin(search, root)
        near = far = -1
        while True:
            v = settle(search)
            if v < 0 or 2 * search.distance[at(v)] >= best:
                break
            here, above = search.distance[at(v)], search.parent[at(v)]
            scanned += start[at(v + 1)] - start[at(v)]
            for slot in range(start[at(v)], start[at(v + 1)]):
                u, distance = head[at(slot)], here + weight[at(slot)]
                there = search.distance[at(u)]
                if there > here:
                    if 2 * distance < best and rank[at(u)] > rank[root]:
                        offer(search, u, distance, v)
                elif u != above and distance + there < best:  # no later step changes u's parent
                    best, near, far = distance + there, v, u
        if near >= 0:
            cycle = _closed_by(search.parent, near, far)
    return Found(best, cycle, scanned)


@helper
def _closed_by(parent: Ints, near: int, far: int) -> Ints:
    """Return the cycle that goes up the tree from ``near``, and down it to ``far``."""
    up, down, v, u = 0, 0, near, far
    while v >= 0:
        v, up = parent[v], up + 1
    while u >= 0:
        u, down = parent[u], down + 1
    # Climb from the deeper end until the two meet, and count the steps of each.
    v, u, ups, downs = near, far, 0, 0
    while v != u:
        if up - ups > down - downs:
            v, ups = parent[v], ups + 1
        else:
            u, downs = parent[u], downs + 1
    cycle = np.empty(ups + downs + 1, np.int32)
    for i in range(ups + 1):
        cycle[i], near = near, parent[near]
    for i in range(downs):
        cycle[ups + downs - i], far = far, parent[far]
    return cycle
