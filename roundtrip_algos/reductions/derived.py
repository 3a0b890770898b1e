"""A graph made from the input by reductions, which remembers where its parts came from."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from roundtrip_algos.graph import Digraph, Flags, Floats, Ints
from roundtrip_algos.memory import require_memory
from roundtrip_algos.search.network import EdgeList, Network, build_network

HELPER_EDGE = -1
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
# The working memory of the linear-size structures, rounded up from measurement.
_BYTES_PER_VERTEX, _BYTES_PER_EDGE = 100, 150


@dataclass(frozen=True, eq=False)
class Derived:
    """A graph made by reductions, with maps back to the input.

    ``vertex[v]`` is the input vertex that v is or serves; ``edge[e]`` is the input edge that e is,
    or HELPER_EDGE. Reductions compose these maps, so one look-up leads back to the input.
    """

    tail: Ints
    head: Ints
    weight: Floats
    vertex: Ints
    edge: Ints

    @staticmethod
    def of(graph: Digraph) -> Derived:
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
        """Each vertex's in-degree times its out-degree, which marks the hubs of a strong core."""
        return np.bincount(self.tail) * np.bincount(self.head)

    @property
    def spread(self) -> Floats:
        """A number below 1 for each vertex, far from its neighbours' in the numbering."""
        return np.arange(self.n, dtype=np.float64) * _GOLDEN_RATIO % 1

    def hubs_first(self, after: Ints) -> Ints:
        """Return the vertices ``after``, and then all others with the hubs first.

        Ties are spread out, since in input order neighbours would go together.
        """
        place = self.spread - self.paths_through
        place[after] = -np.inf
        return np.append(after, np.argsort(place, kind="stable")[len(after) :]).astype(np.int32)

    def busiest_edges_first(self) -> Ints:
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
        """Return the input's ids of the chosen edges, less the helpers."""
        ids = self.edge[edges]
        return ids[ids != HELPER_EDGE].astype(np.int64)


def renumber(n: int, tail: Ints, head: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the vertices in use, in order, and the endpoints as positions among them."""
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
    used, position = np.flatnonzero(touched), np.empty(n, np.int32)
    position[used] = np.arange(len(used), dtype=np.int32)
    return used, position.take(tail), position.take(head)
