"""Shortest-path trees from and to a root, and the roundtrip balls that they span.

The out-tree and the in-tree of a root join any two vertices by a roundtrip through that root. Most
spanner methods are unions of such pairs of trees, and a cover's ball is the set of vertices within
some roundtrip distance of its root. This module runs the two searches, and reads distances, balls
and tree edges out of them.

The searches are left in a ``Scratch``, the working memory of one thread. To *keep* an edge is to
set its flag in the array ``keep``, which stands for the spanner being built.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.search.dijkstra import (
    SETTLED,
    Scratch,
    Search,
    begin,
    dijkstra,
    kept,
    new_scratch,
    offer,
    scan,
    settle,
)
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.threads import Searcher

# This stands in for an infinite radius, which would admit vertices that have no roundtrip.
_LARGEST_FLOAT = float(np.finfo(np.float64).max)


@inner
def search_both_ways(network: Network, scratch: Scratch, root: int, limit: float) -> None:
    """Find the distances from ``root`` and to it, as far as ``limit``."""
    dijkstra(network.out, scratch.forward, root, limit)
    dijkstra(network.into, scratch.backward, root, limit)


def search_from_all(network: Network, roots: Ints) -> tuple[Search, Search]:
    """Find each vertex's distance from the nearest of ``roots``, and to the nearest.

    Returns the forward and the backward search. The graph must be a strong core, in which every
    edge lies within a strong component.
    """
    scratch = new_scratch(len(network.out.start) - 1, len(network.out.head))
    _search_from_all(network.out, scratch.forward, roots)
    _search_from_all(network.into, scratch.backward, roots)
    return scratch.forward, scratch.backward


@kernel
def _search_from_all(adjacency: Adjacency, search: Search, roots: Ints) -> None:
    """Run Dijkstra's algorithm from all ``roots`` at once.

    The heap has room for the roots, since no edge into one is ever offered.
    """
    begin(search, roots[0])
    for root in roots:
        offer(search, root, 0.0, -1)
    v = settle(search)
    while v >= 0:
        scan(adjacency, search, v, np.inf)
        v = settle(search)


@inlined
def roundtrip(scratch: Scratch, v: int) -> float:
    """Return the roundtrip distance between ``v`` and the root of the last pair of searches."""
    if kept(scratch.forward, v) and kept(scratch.backward, v):
        return scratch.forward.distance[v] + scratch.backward.distance[v]
    return np.inf


@inner
def keep_tree_edges(network: Network, scratch: Scratch, vertices: Ints, keep: Flags) -> None:
    """Keep the edges that join ``vertices`` to their parents in both trees."""
    for v in vertices:
        _keep_parent_edge(network.out, scratch.forward, v, keep)
        _keep_parent_edge(network.into, scratch.backward, v, keep)


@inner
def keep_whole_trees(network: Network, scratch: Scratch, root: int, keep: Flags) -> None:
    """Search the strong component of ``root`` both ways, and keep both trees."""
    search_both_ways(network, scratch, root, np.inf)
    _keep_tree(network.out, scratch.forward, keep)
    _keep_tree(network.into, scratch.backward, keep)


@kernel
def add_trees(network: Network, scratch: Scratch, roots: Ints, keep: Flags) -> Floats:
    """Keep both trees of each root. Returns each vertex's least roundtrip distance to a root."""
    nearest = np.full(len(scratch.mark), np.inf)
    for root in roots:
        keep_whole_trees(network, scratch, root, keep)
        for i in range(scratch.forward.counts[SETTLED]):
            v = scratch.forward.order[i]
            nearest[v] = min(nearest[v], roundtrip(scratch, v))
    return nearest


def longest_roundtrip_bound(searcher: Searcher, roots: Ints) -> float:
    """Return an upper bound on every finite roundtrip distance, at most twice the longest.

    ``roots`` has one vertex of each strong component. Any two vertices of a component have a
    roundtrip through its root.
    """
    return 2 * max(searcher.map(_longest_roundtrip_from, roots))


@kernel
def _longest_roundtrip_from(network: Network, scratch: Scratch, roots: Ints) -> float:
    longest = 0.0
    for root in roots:
        search_both_ways(network, scratch, root, np.inf)
        for v in scratch.forward.order[: scratch.forward.counts[SETTLED]]:
            longest = max(longest, roundtrip(scratch, v))
    return longest


@inner
def gather_ball(network: Network, scratch: Scratch, radius: float) -> int:
    """List in ``scratch.members`` the vertices within roundtrip ``radius``; returns how many.

    Rounding can admit a vertex and exclude one on its path, so the ball is closed under the
    parents in both trees. For that the searches must have gone a MARGIN beyond ``radius``.
    """
    size = 0
    for i in range(scratch.forward.counts[SETTLED]):
        v = scratch.forward.order[i]
        if roundtrip(scratch, v) <= min(radius, _LARGEST_FLOAT):
            size = _admit(scratch, v, size)
    closed = 0
    while closed < size:
        v = scratch.members[closed]
        closed += 1
        if kept(scratch.forward, v) and scratch.forward.parent[v] >= 0:
            size = _admit(scratch, _parent(network.out, scratch.forward, v), size)
        if kept(scratch.backward, v) and scratch.backward.parent[v] >= 0:
            size = _admit(scratch, _parent(network.into, scratch.backward, v), size)
    for i in range(size):
        scratch.gathered[scratch.members[i]] = False
    return size


@inlined
def _parent(adjacency: Adjacency, search: Search, v: int) -> int:
    """Return the vertex from which the search came to ``v``."""
    return adjacency.tail[search.parent[v]]


@inlined
def _admit(scratch: Scratch, v: int, size: int) -> int:
    """Append ``v`` to the ball's ``size`` members unless it is listed, and return the new size."""
    if scratch.gathered[v]:
        return size
    scratch.gathered[v] = True
    scratch.members[size] = v
    return size + 1


@inner
def _keep_tree(adjacency: Adjacency, search: Search, keep: Flags) -> None:
    """Keep the parent edge of every vertex that the search settled."""
    n, settled = len(search.distance), search.counts[SETTLED]
    # If the search reached much of the graph, going through all vertices in order is faster.
    in_memory_order = 4 * settled > n
    for i in range(n if in_memory_order else settled):
        v = i if in_memory_order else search.order[i]
        _keep_parent_edge(adjacency, search, v, keep)


@inlined
def _keep_parent_edge(adjacency: Adjacency, search: Search, v: int, keep: Flags) -> None:
    if kept(search, v) and search.parent[at(v)] >= 0:
        edge = at(adjacency.edge[at(search.parent[at(v)])])
        # Threads share `keep` and only ever set it, so their order cannot matter. Reading first
        # spares a needless write, which would take the cache line from the others.
        if not keep[edge]:
            keep[edge] = True
