"""Delete the edges that no short closed walk can use, and order the vertices left by location.

The girth and the check of a cover ask only about closed walks up to some length. Distances from and
to a few vertices, the landmarks, give each edge a lower bound on the closed walks through it. Once
the edges with too high a bound are gone, a large graph often falls into small strong components.

The same distances serve as coordinates. A k-d tree on them puts near vertices next to each other,
which divide and conquer needs in order to split the graph into compact regions.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from harness.deprecation import RenamedMember, renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import flagged, renumbered, renumbering, starts_of
from harness.oracles.executor import Executor

_LANDMARKS = 4
# The multiples of this, modulo 1, are evenly spread however many are taken.
_GOLDEN_SECTION = 0.618
# The k-d tree does not split a cell of up to this many vertices.
_SMALLEST_CELL = 16


@dataclass(frozen=True)
class Remnant:
    """What is left of a graph after some edges are deleted, and then all that lies on no cycle.

    Attributes:
        graph: The strong components that are left, numbered from 0, with no edge between them.
        names: For each vertex, its number in the original graph, before any pruning.
        component: For each vertex, its strong component.
        edges: For each edge, its number in the graph that this one was directly cut from.
    """

    graph: RawGraph
    names: Ints
    component: Ints
    edges: Ints

    @staticmethod
    @renamed_keywords(crew="executor")
    def of(executor: Executor, graph: RawGraph, names: Ints, usable: Flags) -> Remnant:
        """Keep the cycles of ``usable`` edges. ``names`` has the vertices' original numbers."""
        component = executor.components(graph.select(usable))
        edges = np.flatnonzero(usable & (component[graph.sources] == component[graph.targets]))
        vertices, number = renumbering(flagged(graph.n, graph.sources[edges]))
        # Each oracle numbers components in its own way, so they are renumbered by first vertex.
        _, first, which = np.unique(component[vertices], return_index=True, return_inverse=True)
        rank = np.argsort(np.argsort(first))
        pruned = renumbered(graph, edges, number, len(vertices))
        return Remnant(pruned, names[vertices], rank[which], edges)

    def landmarks(self, count: int = _LANDMARKS) -> list[Ints]:
        """Return ``count`` groups, each with one vertex of every component.

        No edge joins two components, so one search from a whole group serves them all.
        """
        sizes = np.bincount(self.component)
        members = np.argsort(self.component, kind="stable")
        first_member = starts_of(sizes)[:-1]
        fractions = [i * _GOLDEN_SECTION % 1 for i in range(count)]
        return [members[first_member + (sizes * part).astype(np.int64)] for part in fractions]

    def spatial_order(self, executor: Executor) -> Ints:
        """Return the vertices in an order that keeps near ones together."""
        from_landmarks, _ = executor.around(self.graph, self.landmarks())
        return by_place(self.component, from_landmarks)

    def closed_walk_bounds(self, there: Floats, back: Floats, slack: float) -> Floats:
        """Return for each edge a lower bound on the length of any closed walk through it.

        ``there`` and ``back`` have a row for each group of landmarks: the distances d(c,v) and
        d(v,c), where c is the landmark in v's component. ``slack`` is their relative error.

        Adding d(c,u) − d(c,v) to each edge (u,v) leaves none negative, by the triangle inequality,
        and leaves every closed walk as long as it was. So a closed walk is at least as long as the
        reduced weight of any one of its edges. The same holds for adding d(v,c) − d(u,c).
        """
        graph = self.graph
        bounds = graph.weights
        for potential in (*there, *-back):
            error = slack * np.abs(potential).max()
            reduced = graph.weights + potential[graph.sources] - potential[graph.targets]
            bounds = np.maximum(bounds, reduced - error)
        return bounds / (1 + slack)

    detours = RenamedMember("closed_walk_bounds")


def by_place(component: Ints, coordinates: Floats) -> Ints:
    """Order the vertices so that near ones are together, as the leaves of a k-d tree.

    ``coordinates`` has a row for each axis. Each component starts as one cell. Every round sorts
    each cell along its widest axis, and halves the cells that are still large.
    """
    n = len(component)
    order = np.argsort(component, kind="stable")
    cell_start = starts_of(np.bincount(component))[:-1]
    while (sizes := np.diff(cell_start, append=n)).max() > _SMALLEST_CELL:
        cell = np.repeat(np.arange(len(cell_start)), sizes)
        placed = coordinates[:, order]
        low = np.minimum.reduceat(placed, cell_start, axis=1)
        width = np.maximum.reduceat(placed, cell_start, axis=1) - low
        axis = width.argmax(axis=0)[cell]
        # This is from 0 to 1/2, so one sort orders all cells. The tiny term avoids 0/0.
        along = (placed[axis, np.arange(n)] - low[axis, cell]) / (2 * width[axis, cell] + 1e-300)
        order = order[np.argsort(cell + along, kind="stable")]
        middles = (cell_start + sizes // 2)[sizes > _SMALLEST_CELL]
        cell_start = np.sort(np.concatenate([cell_start, middles]))
    return order
