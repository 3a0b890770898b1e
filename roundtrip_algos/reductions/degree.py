"""The degree reduction: replace each vertex of high degree by a tree of low-degree helpers.

A search that meets few vertices is fast only if none of them has very many edges, so the time
bounds of the pruned searches need bounded degrees. Let the arity be a = max(2, ⌈m/n⌉), and call a
vertex a *hub* if it has d > 4a edges out, or in. Those edges are spread over a tree with a children
to a node, made of ⌊(d−2)/(a−1)⌋ new helper vertices and of edges of weight zero.

The result has degrees of at most 4a, and the same distances between the original vertices. It has
at most n + 2m/(a−1) ≤ 5n vertices, and n if no degree exceeds 8. A helper is reached only from its
hub, or leads only to it, so dropping the helper edges maps a cycle, a spanner or a ball back
unchanged.

Source: Lemma 3.1 of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from __future__ import annotations

import math

import numpy as np

from roundtrip_algos.reductions.derived import HELPER_EDGE, Derived

# Splitting a vertex only just above the average would add many helpers and save nothing.
HUB_FACTOR = 4


def reduce_degree(graph: Derived) -> Derived:
    """Return the graph with each hub's edges spread over helper vertices.

    The original vertices and edges keep their numbers, and the helpers follow them.
    """
    arity = max(2, math.ceil(graph.m / max(1, graph.n)))
    graph = _split_out_edges(graph, arity)
    # The in-edges are the out-edges of the reverse graph.
    return _reversed(_split_out_edges(_reversed(graph), arity))


def _reversed(graph: Derived) -> Derived:
    return Derived(graph.head, graph.tail, graph.weight, graph.vertex, graph.edge)


def _split_out_edges(graph: Derived, arity: int) -> Derived:
    """Spread each hub's out-edges over a tree of helpers.

    The tree is numbered like a heap, so that node j is a child of node (j - 1) // arity. The hub is
    node 0, its helpers are the next nodes, and its original edges lead to the leaves after those.
    """
    degree = np.bincount(graph.tail, minlength=graph.n)
    is_hub = degree > HUB_FACTOR * arity
    if not is_hub.any():
        return graph
    helpers = np.where(is_hub, (degree - 2) // (arity - 1), 0)
    first_helper = graph.n + np.cumsum(helpers) - helpers

    def parent_of(hub: np.ndarray, node: np.ndarray) -> np.ndarray:
        """Return the vertex that is the parent of each ``node`` in the tree of its ``hub``."""
        parent = (node - 1) // arity
        return np.where(parent == 0, hub, first_helper[hub] + parent - 1).astype(np.int32)

    # Each original edge of a hub now starts at the parent of its leaf.
    moved = np.flatnonzero(is_hub[graph.tail])
    moved = moved[np.argsort(graph.tail[moved], kind="stable")]
    hub = graph.tail[moved]
    place_in_hub = np.arange(len(moved)) - hub.searchsorted(hub)
    tail = graph.tail.copy()
    tail[moved] = parent_of(hub, 1 + helpers[hub] + place_in_hub)
    # Each helper gets one new edge, from its parent.
    owner = np.repeat(np.arange(graph.n), helpers)
    helper = graph.n + np.arange(len(owner), dtype=np.int32)
    return Derived(
        np.concatenate([tail, parent_of(owner, helper - first_helper[owner] + 1)]),
        np.concatenate([graph.head, helper]),
        np.concatenate([graph.weight, np.zeros(len(owner))]),
        np.concatenate([graph.vertex, graph.vertex[owner]]),
        np.concatenate([graph.edge, np.full(len(owner), HELPER_EDGE, np.int32)]),
    )
