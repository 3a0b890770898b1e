"""``Derived``, the working form of a graph, which remembers where its parts came from.

The methods shrink and reshape their input: they drop edges, renumber or contract vertices, and add
helper vertices to lower the degrees. Their answers must still name the input's own vertices and
edges. So every such step returns a ``Derived``, which carries the maps back to the input. It also
builds the graph's adjacency lists on first use, and offers the orders in which the methods visit
vertices and edges.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from roundtrip_algos.graph import Digraph, Flags, Floats, Ints
from roundtrip_algos.memory import require_memory
from roundtrip_algos.search.network import EdgeList, Network, build_network

HELPER_EDGE = -1  # the input id of an edge that a reduction added
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
# The linear-size structures take this many bytes, rounded up from measurement.
_BYTES_PER_VERTEX = 100
_BYTES_PER_EDGE = 150


@dataclass(frozen=True, eq=False)
class Derived:
    """A graph made by reductions, with maps back to the input.

    Edge e runs from ``tail[e]`` to ``head[e]``. ``vertex[v]`` is the input vertex that v stands
    for, which for a helper is the vertex that it helps. ``edge[e]`` is the id of e in the input, or
    HELPER_EDGE. Reductions compose these maps, so one look-up leads back to the input.
    """

    tail: Ints
    head: Ints
    weight: Floats
    vertex: Ints
    edge: Ints

    @staticmethod
    def of(graph: Digraph) -> Derived:
        """Return a copy of the whole input, or refuse it if it cannot be searched in memory."""
        needed = _BYTES_PER_VERTEX * graph.n + _BYTES_PER_EDGE * graph.m
        require_memory(needed, f"a graph of {graph.n:,} vertices and {graph.m:,} edges")
        tail, head = graph.sources.astype(np.int32), graph.targets.astype(np.int32)
        vertex, edge = np.arange(graph.n, dtype=np.int32), np.arange(graph.m, dtype=np.int32)
        return Derived(tail, head, graph.weights.copy(), vertex, edge)

    @property
    def n(self) -> int:
        return len(self.vertex)

    @property
    def m(self) -> int:
        return len(self.edge)

    @property
    def edge_list(self) -> EdgeList:
        return EdgeList(self.n, self.tail, self.head, self.weight)

    @cached_property
    def network(self) -> Network:
        return build_network(self.edge_list, np.arange(self.m, dtype=np.int32))

    @cached_property
    def paths_through(self) -> Ints:
        """Each vertex's in-degree times its out-degree. The *hubs* are where this is largest.

        Every vertex must have an edge in and an edge out, as in a strong core.
        """
        return np.bincount(self.tail) * np.bincount(self.head)

    @property
    def spread(self) -> Floats:
        """A sort key in [0, 1) for each vertex, which scatters consecutive vertices far apart.

        The keys are the multiples of the golden ratio modulo 1, a low-discrepancy sequence.
        """
        return np.arange(self.n, dtype=np.float64) * _GOLDEN_RATIO % 1

    def hubs_first(self, after: Ints) -> Ints:
        """Return an order of all vertices: those in ``after``, and then the rest with hubs first.

        Ties are scattered, since in input order neighbouring vertices would go together.
        """
        place = self.spread - self.paths_through
        place[after] = -np.inf
        return np.append(after, np.argsort(place, kind="stable")[len(after) :]).astype(np.int32)

    def busiest_edges_first(self) -> Ints:
        """Return the edges by falling product of the ``paths_through`` of their two ends."""
        busy = self.paths_through.astype(np.float64)
        return np.argsort(-busy[self.tail] * busy[self.head], kind="stable").astype(np.int32)

    def select(self, edges: Flags | Ints) -> Derived:
        """Return the graph of the chosen edges, and of the vertices that they touch."""
        return self.rewire(edges, self.tail[edges], self.head[edges])

    def rewire(self, edges: Flags | Ints, tail: Ints, head: Ints) -> Derived:
        """Return the graph of the chosen edges with new endpoints, and the vertices they touch."""
        used, tail, head = renumber(self.n, tail, head)
        return Derived(tail, head, self.weight[edges], self.vertex[used], self.edge[edges])

    def input_edges(self, edges: Flags | Ints | list[int]) -> Ints:
        """Return the input's ids of the chosen edges, leaving out the helper edges."""
        ids = self.edge[edges]
        return ids[ids != HELPER_EDGE].astype(np.int64)


def renumber(n: int, tail: Ints, head: Ints) -> tuple[Ints, Ints, Ints]:
    """Number the vertices that have an edge from 0, in their old order.

    Returns the old number of each such vertex, and the edges' tails and heads in the new numbers.
    """
    # The cost must follow the edges, however many vertices there are. Sorting is slower than
    # marking for each item, so it is used only when the vertices far outnumber the edges.
    if n > 16 * len(tail) + 1000:
        used = np.unique(np.concatenate([tail, head]))
        return (
            used,
            used.searchsorted(tail).astype(np.int32),
            used.searchsorted(head).astype(np.int32),
        )
    touched = np.zeros(n, np.bool_)
    touched[tail] = touched[head] = True
    used = np.flatnonzero(touched)
    position = np.empty(n, np.int32)
    position[used] = np.arange(len(used), dtype=np.int32)
    return used, position.take(tail), position.take(head)
