"""The degree reduction: spread a hub's edges over a tree of helper vertices and zero-weight edges.

With arity a = max(2, ⌈m/n⌉), the result has degrees of at most 4a, at most 5n vertices, and the
same distances between the original vertices. A helper is reached only from its owner, or leads
only to it, so dropping the helper edges maps a cycle, a spanner or a ball back unchanged.

A search that meets few vertices is fast only if none of them has very many edges. A vertex with
d > 4a edges out, or in, gets a tree with a children to a node, and ⌊(d−2)/(a−1)⌋ helpers. That
leaves at most n + 2m/(a−1) ≤ 5n vertices, and n if no degree exceeds 8.

Source: Lemma 3.1 of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.reductions.derived import HELPER_EDGE, Derived

# Splitting a vertex only just above the average would add many helpers and save nothing.
HUB_FACTOR = 4


def reduce_degree(graph: Derived) -> Derived:
    """Return the graph with each hub's edges spread over helper vertices.

    The original vertices and edges keep their numbers, and the helpers follow them.
    """
    arity = max(2, -(-graph.m // max(1, graph.n)))
    return _reversed(_split_out_edges(_reversed(_split_out_edges(graph, arity)), arity))


def _reversed(graph: Derived) -> Derived:
    return Derived(graph.head, graph.tail, graph.weight, graph.vertex, graph.edge)


def _split_out_edges(graph: Derived, arity: int) -> Derived:
    """Spread each hub's out-edges over a tree of helpers.

    The hub is node 0 of a tree in heap order, in which node j hangs from (j - 1) // arity.

    Its helpers are the next nodes, and its own edges are the leaves after those.
    """
    degree = np.bincount(graph.tail, minlength=graph.n)
    is_hub = degree > HUB_FACTOR * arity
    if not is_hub.any():
        return graph
    helpers = np.where(is_hub, (degree - 2) // (arity - 1), 0)
    first_helper = graph.n + np.cumsum(helpers) - helpers

    def parent_of(hub: np.ndarray, node: np.ndarray) -> np.ndarray:
        parent = (node - 1) // arity
        return np.where(parent == 0, hub, first_helper[hub] + parent - 1).astype(np.int32)

    moved = np.flatnonzero(is_hub[graph.tail])
    moved = moved[np.argsort(graph.tail[moved], kind="stable")]
    hub = graph.tail[moved]
    tail = graph.tail.copy()
    tail[moved] = parent_of(hub, 1 + helpers[hub] + np.arange(len(moved)) - hub.searchsorted(hub))

    owner = np.repeat(np.arange(graph.n), helpers)
    helper = graph.n + np.arange(len(owner), dtype=np.int32)
    return Derived(
        np.concatenate([tail, parent_of(owner, helper - first_helper[owner] + 1)]),
        np.concatenate([graph.head, helper]),
        np.concatenate([graph.weight, np.zeros(len(owner))]),
        np.concatenate([graph.vertex, graph.vertex[owner]]),
        np.concatenate([graph.edge, np.full(len(owner), HELPER_EDGE, np.int32)]),
    )
