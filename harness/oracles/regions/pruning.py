"""Dropping the edges that no short closed walk can use, and ordering what is left by place."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import flagged, renumbered, renumbering, starts_of
from harness.oracles.executor import Executor

_LANDMARKS = 4
_SMALLEST_CELL = 16


@dataclass(frozen=True)
class Remnant:
    """The strong components that some edges still form. ``names`` are the first graph's numbers."""

    graph: RawGraph
    names: Ints
    component: Ints
    edges: Ints  # of the graph that it was cut from

    @staticmethod
    @renamed_keywords(crew="executor")
    def of(executor: Executor, graph: RawGraph, names: Ints, usable: Flags) -> Remnant:
        component = executor.components(graph.select(usable))
        edges = np.flatnonzero(usable & (component[graph.sources] == component[graph.targets]))
        vertices, number = renumbering(flagged(graph.n, graph.sources[edges]))
        # Each oracle numbers components in its own way, so they go by their first vertices.
        _, first, which = np.unique(component[vertices], return_index=True, return_inverse=True)
        left = renumbered(graph, edges, number, len(vertices))
        return Remnant(left, names[vertices], np.argsort(np.argsort(first))[which], edges)

    def landmarks(self, count: int = _LANDMARKS) -> list[Ints]:
        """Return ``count`` groups, each with one vertex of every component."""
        sizes = np.bincount(self.component)
        members, start = np.argsort(self.component, kind="stable"), starts_of(sizes)[:-1]
        return [members[start + (sizes * (i * 0.618 % 1)).astype(np.int64)] for i in range(count)]

    def detours(self, there: Floats, back: Floats, slack: float) -> Floats:
        """Return for each edge a lower bound on the length of any closed walk through it.

        Adding d(c,u) - d(c,v) to each edge (u,v) leaves none negative and every closed walk as long
        as it was. So does adding d(v,c) - d(u,c). The rows are from and to one c in each component.
        """
        graph, least = self.graph, self.graph.weights
        for potential in (*there, *-back):
            error = slack * np.abs(potential).max()
            reduced = graph.weights + potential[graph.sources] - potential[graph.targets]
            least = np.maximum(least, reduced - error)
        return least / (1 + slack)


def by_place(component: Ints, coordinates: Floats) -> Ints:
    """Order the vertices so that near ones are together, by a k-d tree on some distances."""
    n = len(component)
    order = np.argsort(component, kind="stable")
    start = starts_of(np.bincount(component))[:-1]
    while (sizes := np.diff(start, append=n)).max() > _SMALLEST_CELL:
        cell, placed = np.repeat(np.arange(len(start)), sizes), coordinates[:, order]
        low = np.minimum.reduceat(placed, start, axis=1)
        width = np.maximum.reduceat(placed, start, axis=1) - low
        axis = width.argmax(axis=0)[cell]
        along = (placed[axis, np.arange(n)] - low[axis, cell]) / (2 * width[axis, cell] + 1e-300)
        order = order[np.argsort(cell + along, kind="stable")]
        start = np.sort(np.concatenate([start, (start + sizes // 2)[sizes > _SMALLEST_CELL]]))
    return order
