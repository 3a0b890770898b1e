"""The weight reduction: one small graph for each scale R = 2^i, whatever the range of the weights.

A spanner built from covers needs a cover at every scale. Covering the whole graph each time would
make its time and size grow with the logarithm of the range of the weights. But at scale R, edges
heavier than R are useless, and clusters joined by far lighter edges can be contracted to one
vertex. Each edge then takes part in only about log n scales.

In detail, a *class* is a strong component of the edges up to some weight. Let b(e) be the least
power of two at which the two ends of the edge e are in one class, and n' the least power of two
that is at least n. At scale R the classes of the weight R/n' are contracted, and an edge *lives*
only if its weight and its b are at most R, and it is not inside a contracted class. So each edge
lives in at most log n' scales.

Each merge of classes keeps an in-tree and an out-tree, under 2n edges in all. Through them a simple
path in a contracted graph is *lifted* to a path in the whole graph. The path meets each class once,
so lifting adds fewer than n edges of weight at most R/n', which is less than R in all.

Contraction makes vertices of high degree, so the degree reduction must come after it.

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

# This is the level of weight zero, far below that of the least positive float.
ZERO = -2000
# The longest roundtrip is measured only if no edge is born in this many scales to come. The bound
# that it gives is at least 2R, so in a shorter pause no scale could be skipped.
_QUIET_SCALES = 3


def levels_of(weights: Floats) -> Ints:
    """Return, for each weight, the least i with weight <= 2^i."""
    mantissa, exponent = np.frexp(weights)
    return np.where(weights == 0, ZERO, exponent - (mantissa == 0.5)).astype(np.int16)


class WeightScales:
    """An iterable of the scales of a strong core, each with its contracted graph.

    A level or a scale is named by the exponent i of 2^i. An edge's ``merge_level`` is the level of
    its b. The edge is *born*, or starts to live, at the larger of that and its weight's level. It
    is contracted ``span`` = log₂ n' scales above its merge level.

    After iterating, ``tree_edges`` holds the input ids of the trees of all ``merges``.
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
        """Yield each R that can serve a roundtrip, in rising order, with its contracted graph.

        Edges can live on far above the longest roundtrip that they make. So if no edge is to be
        born for a while, that length is measured, and the scales beyond it are skipped until the
        next birth.
        """
        # These are stacks of the levels still to come, with the lowest on top.
        merges = np.unique(self.merge_level).tolist()[::-1]
        births = np.unique(self._birth).tolist()[::-1]
        longest = math.inf  # a bound on roundtrips, if one was measured since the last birth
        for scale in self._live_scales():
            while births and births[-1] <= scale:
                births.pop()
                longest = math.inf
            radius = math.ldexp(1, scale)
            contracted = scale - self.span  # the highest level whose classes are contracted
            if radius / 2 >= longest:
                continue
            while merges[-1] <= contracted:
                self._merge(merges.pop())
            born = self._edges_born_between(contracted + 1, scale)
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
        low = np.zeros(len(rank), np.int16)  # the start of each edge's interval, in `values`
        for bit in reversed(range(max(0, len(values) - 1).bit_length())):
            present = rank < low + (1 << bit)
            component = strong_components(
                EdgeList(n, tail[present], head[present], weight[present])
            )
            later = component[tail] != component[head]
            low[later] += 1 << bit
            # The upper half gets vertices of its own, n + c for each component c.
            tail = np.where(later, n + component[tail], tail)
            head = np.where(later, n + component[head], head)
            used, tail, head = renumber(2 * n, tail, head)
            n = len(used)
            self.edges_scanned += len(rank)
        return values[low]

    def _live_scales(self) -> list[int]:
        """Return the scales at which at least one edge lives, in rising order."""
        death = self.merge_level[self._by_birth].astype(np.int64) + self.span
        scales: set[int] = set()
        births, first = np.unique(self._birth, return_index=True)
        for birth, last in zip(births, np.maximum.reduceat(death, first), strict=True):
            if birth != ZERO:
                scales.update(range(birth, last))
        return sorted(scales)

    def _edges_born_between(self, first: int, last: int) -> Ints:
        """Return the edges born at the levels from ``first`` to ``last``, both included."""
        begin, end = self._birth.searchsorted(np.array([first, last + 1], np.int16))
        self.edges_scanned += int(end - begin)
        return self._by_birth[begin:end]

    def _classes_of_ends(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the leaders of the classes that now hold the edges' tails, and their heads."""
        tail, head = self._core.tail[edges], self._core.head[edges]
        return _find_leaders(self._leader, tail), _find_leaders(self._leader, head)

    def _contract(self, edges: Ints) -> Derived:
        """Return the graph of ``edges``, with each class as one vertex."""
        return self._core.rewire(edges, *self._classes_of_ends(edges))

    def _merge(self, level: int) -> None:
        """Join the classes that become strongly connected at ``level``, and keep their trees."""
        born = self._edges_born_between(level, level)
        joining = born[self.merge_level[born] == level]
        classes, _, _ = renumber(self._core.n, *self._classes_of_ends(joining))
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
def _find_leaders(leader: Ints, vertices: Ints) -> Ints:
    """Return the union-find leader of each of ``vertices``, halving the paths on the way."""
    found = np.empty(len(vertices), np.int32)
    for i, v in enumerate(vertices):
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        found[i] = v
    return found
