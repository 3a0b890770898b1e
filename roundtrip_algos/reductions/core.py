"""Reduce a graph to its *strong core*: the part that roundtrips and cycles, loops aside, can use.

The core has no loops, no edges of infinite weight, no edges between strongly connected components,
only the lightest of parallel edges, and no vertex left without an edge. The methods start by taking
it, which spares each of them those special cases, and often removes much of the graph. A search in
the core stays in one component, so an algorithm can treat all components at once.
"""

from __future__ import annotations

import sys

import numpy as np

from roundtrip_algos.graph import Flags
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.components import strong_components
from roundtrip_algos.search.network import EdgeList, Network, build_adjacency


def strong_core(graph: Derived, heaviest: float = sys.float_info.max) -> Derived:
    """Return the strong core of the edges that weigh at most ``heaviest``."""
    light = graph.weight <= heaviest
    if not light.all():
        graph = graph.select(light)
    if graph.m == 0:
        return graph.select(np.empty(0, np.bool_))  # This drops the vertices.
    return graph.select(_core_edges(graph.edge_list))


def without_dead_ends(core: Derived) -> Derived:
    """Peel off the vertices that can only be left the way they were entered, as on a two-way tree.

    No simple cycle of three or more edges passes through such a vertex.
    """
    alive = _survivors_of_peeling(core.network)
    return core if alive.all() else core.select(alive[core.tail] & alive[core.head])


@kernel
def _survivors_of_peeling(network: Network) -> Flags:
    """Flag the vertices that remain once dead ends have been removed, again and again."""
    n = len(network.out.start) - 1
    # Row 0 is about each vertex's living predecessors, and row 1 about its successors. `count` is
    # their number, and `total` the sum of their ids, which is the id itself when only one is left.
    count, total = np.zeros((2, n), np.int64), np.zeros((2, n), np.int64)
    for direction, adjacency in enumerate(network):
        for slot in range(len(adjacency.head)):
            count[direction, adjacency.head[slot]] += 1
            total[direction, adjacency.head[slot]] += adjacency.tail[slot]
    alive = np.ones(n, np.bool_)
    waiting = list(range(n))
    while waiting:
        v = waiting.pop()
        u_turn = count[0, v] == count[1, v] == 1 and total[0, v] == total[1, v]
        if alive[v] and (u_turn or count[0, v] == 0 or count[1, v] == 0):
            alive[v] = False
            for direction, adjacency in enumerate(network):
                for u in adjacency.head[adjacency.start[v] : adjacency.start[v + 1]]:
                    count[direction, u] -= 1
                    total[direction, u] -= v
                    waiting.append(int(u))
    return alive


@kernel
def _core_edges(edges: EdgeList) -> Flags:
    """Flag the edges within strong components, less loops and all but the lightest of parallels."""
    component = strong_components(edges)
    ids = np.empty(len(edges.tail), np.int32)
    for e in range(len(ids)):
        ids[e] = e
    out = build_adjacency(edges, ids)
    needed = np.zeros(len(ids), np.bool_)
    lightest = np.zeros(edges.n, np.int32)  # for each head, one past the best slot that leads to it
    for slot in range(len(ids)):
        v, u = out.tail[slot], out.head[slot]
        if u == v or component[u] != component[v]:
            continue
        rival = lightest[u] - 1
        if rival >= out.start[v]:  # it is one of v's own slots, and so a parallel edge
            if out.weight[rival] <= out.weight[slot]:
                continue
            needed[out.edge[rival]] = False
        lightest[u] = slot + 1
        needed[out.edge[slot]] = True
    return needed
