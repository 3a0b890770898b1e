"""Undirected graphs, as digraphs in which each edge has a twin that goes back at the same weight.

A loop is its own twin.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.raw import Ints, RawGraph


def is_symmetric(graph: RawGraph) -> bool:
    up, down = _by_direction(graph)
    same = ((graph.sources, graph.targets), (graph.targets, graph.sources), (graph.weights,) * 2)
    return all(np.array_equal(one[up], other[down]) for one, other in same)


def twins(graph: RawGraph) -> Ints:
    """Return the id of the opposite edge for each edge of a symmetric graph."""
    (up, down), twin = _by_direction(graph), np.arange(graph.m)
    twin[up], twin[down] = down, up
    return twin


def undirected_size(graph: RawGraph) -> int:
    return int(np.count_nonzero(graph.sources <= graph.targets))


def edge_count(graph: RawGraph, undirected: bool) -> int:
    """Return the m of formulas, assumptions and messages, in which an undirected edge is one."""
    return undirected_size(graph) if undirected else graph.m


def folded(graph: RawGraph) -> RawGraph:
    """Keep one edge for each undirected one: of two twins, that from the lower vertex."""
    up, down = _by_direction(graph)
    there = graph.sources[up] * graph.n + graph.targets[up]
    back = graph.targets[down] * graph.n + graph.sources[down]
    opposite = there.searchsorted(back, "right") - there.searchsorted(back)
    matched = down[np.arange(len(down)) - back.searchsorted(back) < opposite]
    return graph.select(np.delete(np.arange(graph.m), matched))


def unfolded(graph: RawGraph) -> RawGraph:
    """Return the symmetric graph in which each edge is followed by its twin."""
    sources = np.column_stack([graph.sources, graph.targets]).ravel()
    targets = np.column_stack([graph.targets, graph.sources]).ravel()
    both = RawGraph(graph.n, sources, targets, np.repeat(graph.weights, 2), graph.labels)
    return both.select((sources != targets) | (np.arange(both.m) % 2 == 0))


def _by_direction(graph: RawGraph) -> tuple[Ints, Ints]:
    """Return the edges to a higher vertex and those to a lower, each sorted by ends and weight."""
    low, high = np.minimum(graph.sources, graph.targets), np.maximum(graph.sources, graph.targets)
    order = np.lexsort((graph.weights, low * graph.n + high))
    return order[(graph.sources < high)[order]], order[(graph.sources > low)[order]]
