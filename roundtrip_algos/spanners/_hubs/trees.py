"""Choose a central vertex, the hub, in each strong component, and keep its shortest-path trees.

The tree from the hub and the tree to it together give every pair of vertices a roundtrip, through
the hub. They are the starting point of the spanner that ``thin`` builds for small-world graphs. The
nearer the hub is to the other vertices, the fewer pairs need more edges afterwards. Where shortest
paths tie, the two trees are chosen to share edges, which makes the spanner smaller.
"""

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

_HUB_CANDIDATES = 6  # in each component


class HubTrees(NamedTuple):
    """The shortest-path trees from and to the hub of every strong component."""

    from_hub: Floats  # each vertex's distance from the hub of its component
    to_hub: Floats
    edges: Flags  # which edges are in either tree
    scanned: int  # the number of edges scanned to find the trees


def busiest_vertices(core: Derived, components: Components, count: int) -> Ints:
    """Return each component's ``count`` vertices with the largest in-degree times out-degree.

    Entry [i, c] is the i-th of component c. A component with too few vertices repeats its last.
    """
    by_component = np.lexsort((-core.paths_through, components.number)).astype(np.int32)
    places = np.minimum.outer(np.arange(count), components.sizes - 1)
    return by_component[components.start[:-1] + places]


def hub_trees(core: Derived, components: Components) -> HubTrees:
    """Choose each component's hub, and return the trees from and to the hubs."""
    from_hub, to_hub = search_from_all(core.network, _choose_hubs(core, components))
    fits_out_tree = _possible_tree_edges(from_hub, core.tail, core.head, core.weight)
    fits_in_tree = _possible_tree_edges(to_hub, core.head, core.tail, core.weight)
    order = core.busiest_edges_first()
    edges = _choose_tree_edges(core.edge_list, order, fits_out_tree, fits_in_tree)
    scanned = 2 * core.m * (_HUB_CANDIDATES + 1)
    return HubTrees(from_hub.distance, to_hub.distance, edges, scanned)


def _choose_hubs(core: Derived, components: Components) -> Ints:
    """Return, for each component, the busy vertex with the least sum of roundtrip distances."""
    candidates = busiest_vertices(core, components, _HUB_CANDIDATES)
    sums = []
    for one_per_component in candidates:
        there, back = search_from_all(core.network, one_per_component)
        sums.append(np.bincount(components.number, there.distance + back.distance))
    return candidates[np.argmin(sums, axis=0), np.arange(candidates.shape[1])]


def _possible_tree_edges(search: Search, parent: Ints, child: Ints, weight: Floats) -> Flags:
    """Flag each edge e by which a shortest path of the search can reach ``child[e]``.

    The parent must have been settled before the child, so that zero weights can close no cycle.
    """
    is_tight = search.distance[parent] + weight == search.distance[child]
    settled_at = np.argsort(search.order)
    return is_tight & (settled_at[parent] < settled_at[child])


@kernel
def _choose_tree_edges(
    edges: EdgeList, order: Ints, fits_out_tree: Flags, fits_in_tree: Flags
) -> Flags:
    """Give each vertex a parent edge in the tree from the hub, and one in the tree to the hub.

    The first pass takes only edges that serve both trees at once, and the second fills the gaps.
    Each pass tries the edges in ``order``.
    """
    keep = np.zeros(len(order), np.bool_)
    has_out_parent = np.zeros(edges.n, np.bool_)
    has_in_parent = np.zeros(edges.n, np.bool_)
    for trees_to_serve in (2, 1):
        for e in order:
            serves_out_tree = fits_out_tree[e] and not has_out_parent[edges.head[e]]
            serves_in_tree = fits_in_tree[e] and not has_in_parent[edges.tail[e]]
            if int(serves_out_tree) + int(serves_in_tree) >= trees_to_serve:
                keep[e] = True
                has_out_parent[edges.head[e]] |= serves_out_tree
                has_in_parent[edges.tail[e]] |= serves_in_tree
    return keep
