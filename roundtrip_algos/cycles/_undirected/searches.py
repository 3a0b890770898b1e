"""Search an undirected graph from given roots for a short cycle, breadth first or by Dijkstra.

These are the inner loops of the undirected girth. A search grows a shortest-path tree from its
root. An edge outside the tree closes a walk with the tree's paths to its two ends, and that walk
holds a cycle. Every cycle through the root has such an edge, with both ends within half the cycle's
length. So a search can stop at half the best length so far, and still finds a cycle as short as any
through its root.

A search keeps to the vertices of higher ``rank`` than its root. Those of lower rank count as
removed, since they have been searched from or lie on no cycle.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.cycles._undirected.neighbours import Neighbours
from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import helper, inlined, kernel
from roundtrip_algos.search.dijkstra import Search, begin, offer, settle
from roundtrip_algos.search.heap import at


class SearchResult(NamedTuple):
    """The best cycle that the searches from some roots found, and the number of edges scanned."""

    length: float  # the bound that was given, if nothing beat it
    cycle: Ints  # the vertices of a cycle no longer than that, if something did
    scanned: int


@kernel
def search_by_levels(
    graph: Neighbours, rank: Ints, roots: Ints, best: float, bipartite: bool
) -> SearchResult:
    """Find the cycle of fewest edges under ``best``, breadth first.

    An edge between two vertices at depth d closes a walk of 2d + 1 edges, and a second edge into a
    vertex at depth d + 1 closes one of 2d + 2. A bipartite graph has none of the first kind.
    """
    start, head, _ = graph
    n = len(rank)
    scanned = 0
    cycle = np.empty(0, np.int32)
    level = np.zeros(n, np.int32)  # each vertex's depth plus 1, or 0 if it has not been reached
    parent, queue = np.empty(n, np.int32), np.empty(n, np.int32)
    for root in roots:
        level[root], parent[root], queue[0] = 1, -1, root
        done, size = 0, 1
        near = far = -1  # the ends of the edge that closes this root's best cycle
        least_rank = rank[root]
        while done < size:
            v = queue[at(done)]
            done += 1
            here, above = level[at(v)], parent[at(v)]
            # The left side is the fewest edges that a cycle closed from this depth can have.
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
            cycle = _cycle_closed_by(parent, near, far)
        for i in range(size):
            level[at(queue[i])] = 0
    return SearchResult(best, cycle, scanned)


@kernel
def search_by_distances(
    graph: Neighbours, rank: Ints, roots: Ints, best: float, search: Search
) -> SearchResult:
    """Find the lightest cycle under ``best``, by Dijkstra's algorithm.

    ``search`` is the working memory. Its ``parent`` holds vertices here, and not edge slots.
    """
    start, head, weight = graph
    scanned = 0
    cycle = np.empty(0, np.int32)
    for root in roots:
        begin(search, root)
        near = far = -1  # the ends of the edge that closes this root's best cycle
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
                elif u != above and distance + there < best:  # u's parent is final by now.
                    best, near, far = distance + there, v, u
        if near >= 0:
            cycle = _cycle_closed_by(search.parent, near, far)
    return SearchResult(best, cycle, scanned)


@helper
def _cycle_closed_by(parent: Ints, near: int, far: int) -> Ints:
    """Return the cycle that goes up the tree from ``near``, and down it to ``far``."""
    near_depth, far_depth = _depth(parent, near), _depth(parent, far)
    # Climb from the deeper end until the two meet at their lowest common ancestor.
    v, u = near, far
    steps_up = steps_down = 0
    while v != u:
        if near_depth - steps_up > far_depth - steps_down:
            v = parent[v]
            steps_up += 1
        else:
            u = parent[u]
            steps_down += 1
    cycle = np.empty(steps_up + steps_down + 1, np.int32)
    for i in range(steps_up + 1):
        cycle[i] = near
        near = parent[near]
    for i in range(steps_down):
        cycle[steps_up + steps_down - i] = far
        far = parent[far]
    return cycle


@inlined
def _depth(parent: Ints, v: int) -> int:
    depth = 0
    while parent[v] >= 0:
        v = parent[v]
        depth += 1
    return depth
