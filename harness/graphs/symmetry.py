"""Convert between undirected graphs and the symmetric digraphs that stand for them.

The harness works on digraphs only. To audit an algorithm for undirected graphs, it stores each
undirected edge as two twins: opposite edges of the same weight. A loop is its own twin. Folding a
symmetric digraph keeps one edge of each two twins, and unfolding adds the twins back.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.raw import Ints, RawGraph


def is_symmetric(graph: RawGraph) -> bool:
    """Return whether every edge has a twin of its own."""
    up, down = _by_direction(graph)
    return (
        np.array_equal(graph.sources[up], graph.targets[down])
        and np.array_equal(graph.targets[up], graph.sources[down])
        and np.array_equal(graph.weights[up], graph.weights[down])
    )


def twins(graph: RawGraph) -> Ints:
    """Return the id of the opposite edge for each edge of a symmetric graph."""
    up, down = _by_direction(graph)
    twin = np.arange(graph.m)
    twin[up], twin[down] = down, up
    return twin


def undirected_size(graph: RawGraph) -> int:
    """Count the edges of a symmetric graph, with two twins as one."""
    return int(np.count_nonzero(graph.sources <= graph.targets))


def edge_count(graph: RawGraph, undirected: bool) -> int:
    """Return the m of formulas, assumptions and messages, in which an undirected edge is one."""
    return undirected_size(graph) if undirected else graph.m


def folded(graph: RawGraph) -> RawGraph:
    """Keep one edge for each undirected one: of two twins, that from the lower vertex."""
    up, down = _by_direction(graph)
    up_keys = graph.sources[up] * graph.n + graph.targets[up]
    down_keys = graph.targets[down] * graph.n + graph.sources[down]
    # Between two vertices, the first k downward edges are dropped if there are k upward ones.
    upward_count = up_keys.searchsorted(down_keys, "right") - up_keys.searchsorted(down_keys)
    rank_among_parallel = np.arange(len(down)) - down_keys.searchsorted(down_keys)
    matched = down[rank_among_parallel < upward_count]
    return graph.select(np.delete(np.arange(graph.m), matched))


def unfolded(graph: RawGraph) -> RawGraph:
    """Return the symmetric graph in which each edge is followed by its twin."""
    sources = np.column_stack([graph.sources, graph.targets]).ravel()
    targets = np.column_stack([graph.targets, graph.sources]).ravel()
    both = RawGraph(graph.n, sources, targets, np.repeat(graph.weights, 2), graph.labels)
    is_original = np.arange(both.m) % 2 == 0
    return both.select(is_original | (sources != targets))  # A loop needs no copy.


def _by_direction(graph: RawGraph) -> tuple[Ints, Ints]:
    """Return the edges to a higher vertex and those to a lower, each sorted by ends and weight."""
    low, high = np.minimum(graph.sources, graph.targets), np.maximum(graph.sources, graph.targets)
    order = np.lexsort((graph.weights, low * graph.n + high))
    return order[(graph.sources < high)[order]], order[(graph.sources > low)[order]]
