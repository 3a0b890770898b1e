"""The hub of each strong component, and its two shortest-path trees with many edges in common."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.components import Components
from roundtrip_algos.search.dijkstra import Search
from roundtrip_algos.search.network import EdgeList
from roundtrip_algos.search.trees import search_from_all

_CANDIDATES = 6


class HubTrees(NamedTuple):
    from_hub: Floats
    to_hub: Floats
    edges: Flags
    scanned: int


def busiest(core: Derived, components: Components, count: int) -> Ints:
    """Return each component's ``count`` busiest vertices, by in-degree times out-degree.

    Row i has the i-th of each component, or its last if it has fewer.
    """
    order = np.lexsort((-core.paths_through, components.number)).astype(np.int32)
    return order[components.start[:-1] + np.minimum.outer(np.arange(count), components.sizes - 1)]


def hub_trees(core: Derived, components: Components) -> HubTrees:
    """Choose each component's hub, and return its two trees.

    Of a few busy vertices, the hub is the one with the least sum of roundtrip distances.
    """
    candidates, sums = busiest(core, components, _CANDIDATES), []
    for row in candidates:
        there, back = search_from_all(core.network, row)
        sums.append(np.bincount(components.number, there.distance + back.distance))
    hubs = candidates[np.argmin(sums, axis=0), np.arange(candidates.shape[1])]
    from_s, to_s = search_from_all(core.network, hubs)
    down = _may_be_parents(from_s, core.tail, core.head, core.weight)
    up = _may_be_parents(to_s, core.head, core.tail, core.weight)
    edges = _choose_parents(core.edge_list, core.busiest_edges_first(), down, up)
    return HubTrees(from_s.distance, to_s.distance, edges, 2 * core.m * (_CANDIDATES + 1))


def _may_be_parents(search: Search, near: Ints, far: Ints, weight: Floats) -> Flags:
    """Flag the edges that end a shortest path.

    They must follow the order settled, so that zero weights can close no cycle.
    """
    settled = np.argsort(search.order)
    return (search.distance[near] + weight == search.distance[far]) & (settled[near] < settled[far])


@kernel
def _choose_parents(edges: EdgeList, order: Ints, down: Flags, up: Flags) -> Flags:
    """Choose an edge down to each vertex and one up from it, preferring those that are both."""
    keep = np.zeros(len(order), np.bool_)
    entered, left = np.zeros(edges.n, np.bool_), np.zeros(edges.n, np.bool_)
    for uses in (2, 1):
        for e in order:
            enters, leaves = (
                down[e] and not entered[edges.head[e]],
                up[e] and not left[edges.tail[e]],
            )
            if int(enters) + int(leaves) >= uses:
                keep[e] = True
                entered[edges.head[e]] |= enters
                left[edges.tail[e]] |= leaves
    return keep
