"""The weight reduction: one small graph for each scale R = 2^i, whatever the range of the weights.

Let b(e) be the least power of two at which the edges up to that weight connect e's ends strongly,
and n' the least power of two from n up. At scale R the classes with b <= R/n' are contracted, and
an edge lives only if its weight and its b are at most R. So each edge lives in at most log n'
scales. An in-tree and an out-tree for each merge of classes, under 2n edges in all, let a simple
path through contracted classes be lifted for less than R more.

The classes are the strong components of the edges up to some weight. A simple path meets each once,
so lifting it adds fewer than n edges of weight at most R/n'. Contraction makes vertices of high
degree, so the degree reduction must come after it.

Source: section 5.1 of Pachocki, Roditty, Sidford, Tov and Vassilevska Williams, "Approximating
Cycles in Directed Graphs: Fast Algorithms for Girth and Roundtrip Spanners" (SODA 2018), as cited
by Chechik, Liu, Rotem and Sidford.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.reductions.derived import Derived, renumber
from roundtrip_algos.search.components import Components, strong_components
from roundtrip_algos.search.network import EdgeList
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import add_trees, longest_roundtrip_bound

# The level of weight zero, far below that of the least positive float.
ZERO = -2000
# The bound on roundtrips is at least 2R, so a shorter pause between births can spare no scale.
_QUIET_SCALES = 3


def levels_of(weights: Floats) -> Ints:
    """Return, for each weight, the least i with weight <= 2^i."""
    mantissa, exponent = np.frexp(weights)
    return np.where(weights == 0, ZERO, exponent - (mantissa == 0.5)).astype(np.int16)


class WeightScales:
    """The scales of a strong core. After iterating, ``tree_edges`` holds the merges' trees.

    A level or a scale is the exponent i of 2^i. An edge is born at the larger of its weight's level
    and its ``merge_level``, that of b. It dies, contracted, ``span`` = log₂ n' scales above b.
    """

    def __init__(self, core: Derived) -> None:
        self._core = core
        self._leader = np.arange(core.n, dtype=np.int32)  # a union-find forest of the classes
        self.span = (core.n - 1).bit_length()
        self.edges_scanned = 0
        self.merges = 0
        self.tree_edges: list[Ints] = []
        level = levels_of(core.weight)
        self.merge_level = self._merge_levels(level)
        birth = np.maximum(level, self.merge_level)
        self._by_birth = np.argsort(birth, kind="stable").astype(np.int32)
        self._birth = birth[self._by_birth]

    def __iter__(self) -> Iterator[tuple[float, Derived]]:
        """Yield each R that can serve a roundtrip, rising, with its contracted graph.

        Edges live on far above the longest roundtrip that they make. So once none is to be born
        for a while, that length is measured, and the scales beyond it wait for the next birth.
        """
        merges = np.unique(self.merge_level).tolist()[::-1]
        births, longest = np.unique(self._birth).tolist()[::-1], math.inf
        for scale in self._live_scales():
            while births and births[-1] <= scale:
                births.pop()
                longest = math.inf
            radius, contracted = math.ldexp(1, scale), scale - self.span
            if radius / 2 >= longest:
                continue
            while merges[-1] <= contracted:
                self._merge(merges.pop())
            born = self._born(contracted + 1, scale)
            graph = self._contract(born[self.merge_level[born] > contracted])
            if longest == math.inf and (not births or births[-1] > scale + _QUIET_SCALES):
                longest = self._longest_roundtrip(graph) + 2 * radius  # with both paths lifted
            yield radius, graph
        while merges:
            self._merge(merges.pop())

    def _longest_roundtrip(self, graph: Derived) -> float:
        searcher = Searcher(graph.network)
        longest = longest_roundtrip_bound(searcher, Components.of(graph.edge_list).roots)
        self.edges_scanned += searcher.edges_scanned
        return longest

    def _merge_levels(self, level: Ints) -> Ints:
        """Return the level of each edge's b, by a binary search that all edges make together.

        An edge whose ends are connected at the midpoint goes to the lower half. The others go to
        the upper half, with the components contracted. The halves share no vertex, so one pass of
        Tarjan's algorithm serves every interval of a round.
        """
        values = np.unique(level)
        rank = values.searchsorted(level).astype(np.int16)
        n, tail, head, weight = self._core.edge_list
        low = np.zeros(len(rank), np.int16)
        for bit in reversed(range(max(0, len(values) - 1).bit_length())):
            present = rank < low + (1 << bit)
            component = strong_components(
                EdgeList(n, tail[present], head[present], weight[present])
            )
            later = component[tail] != component[head]
            low[later] += 1 << bit
            # The upper half gets vertices of its own, n + c for each component c.
            tail, head = (np.where(later, n + component[end], end) for end in (tail, head))
            used, tail, head = renumber(2 * n, tail, head)
            n = len(used)
            self.edges_scanned += len(rank)
        return values[low]

    def _live_scales(self) -> list[int]:
        death = self.merge_level[self._by_birth].astype(np.int64) + self.span
        scales: set[int] = set()
        births, first = np.unique(self._birth, return_index=True)
        for birth, last in zip(births, np.maximum.reduceat(death, first), strict=True):
            if birth != ZERO:
                scales.update(range(birth, last))
        return sorted(scales)

    def _born(self, first: int, last: int) -> Ints:
        begin, end = self._birth.searchsorted(np.array([first, last + 1], np.int16))
        self.edges_scanned += int(end - begin)
        return self._by_birth[begin:end]

    def _ends(self, edges: Ints) -> tuple[Ints, Ints]:
        tail, head = self._core.tail[edges], self._core.head[edges]
        return _leaders(self._leader, tail), _leaders(self._leader, head)

    def _contract(self, edges: Ints) -> Derived:
        return self._core.rewire(edges, *self._ends(edges))

    def _merge(self, level: int) -> None:
        """Join the classes that become strongly connected at ``level``, and keep their trees."""
        born = self._born(level, level)
        joining = born[self.merge_level[born] == level]
        classes = renumber(self._core.n, *self._ends(joining))[0]
        graph = self._contract(joining)
        root = strong_components(graph.edge_list)
        self._leader[classes] = classes[root]
        keep = np.zeros(graph.m, np.bool_)
        searcher = Searcher(graph.network)
        searcher.map(add_trees, np.unique(root), keep)
        self.tree_edges.append(graph.input_edges(keep))
        self.edges_scanned += searcher.edges_scanned
        self.merges += 1


@kernel
def _leaders(leader: Ints, vertices: Ints) -> Ints:
    """Return the union-find leader of each of ``vertices``, halving the paths on the way."""
    found = np.empty(len(vertices), np.int32)
    for i, v in enumerate(vertices):
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        found[i] = v
    return found
