"""The strong core: all that a roundtrip, or a cycle other than a loop, can need.

It has no loops, no impassable edges, no edges between strong components, only the lightest of
parallel edges, and no vertex left without an edge. A search in it stays in one component, so an
algorithm can treat all components at once.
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
    return graph.select(_needed(graph.edge_list)) if graph.m else graph.select(light[:0])


def without_dead_ends(core: Derived) -> Derived:
    """Peel off the vertices that can only be left the way they were entered, as on a two-way tree.

    No cycle of three or more edges has one.
    """
    alive = _beyond_dead_ends(core.network)
    return core if alive.all() else core.select(alive[core.tail] & alive[core.head])


@kernel
def _beyond_dead_ends(network: Network) -> Flags:
    n = len(network.out.start) - 1
    # For each direction: how many living neighbours, and their sum, which names the last one.
    count, total = np.zeros((2, n), np.int64), np.zeros((2, n), np.int64)
    for way, adjacency in enumerate(network):
        for slot in range(len(adjacency.head)):
            count[way, adjacency.head[slot]] += 1
            total[way, adjacency.head[slot]] += adjacency.tail[slot]
    alive, waiting = np.ones(n, np.bool_), list(range(n))
    while waiting:
        v = waiting.pop()
        u_turn = count[0, v] == count[1, v] == 1 and total[0, v] == total[1, v]
        if alive[v] and (u_turn or count[0, v] == 0 or count[1, v] == 0):
            alive[v] = False
            for way, adjacency in enumerate(network):
                for u in adjacency.head[adjacency.start[v] : adjacency.start[v + 1]]:
                    count[way, u] -= 1
                    total[way, u] -= v
                    waiting.append(int(u))
    return alive


@kernel
def _needed(edges: EdgeList) -> Flags:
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
