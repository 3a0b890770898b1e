"""Reduce the vertices of a large block from which a spanner's worst pair must be searched for.

A block is a biconnected component, and the vertices to start from are its sources. Write g and h
for the roundtrip distance in the graph and in the spanner. Only pairs whose stretch h/g reaches the
threshold matter, and the threshold rises with the worst pair seen. ``stretch`` tries these cheap
steps before its branch and bound:

1. Searches from a few sources give a first threshold. They also show whether branch and bound would
   work: whether the leaves of its recursion would be much smaller than the block.
2. If they would not, as in a small-world graph, routes through a hub may settle all pairs. See
   ``hubs.settling``.
3. Otherwise the detour of each dropped edge, the spanner's way from its tail to its head, is
   measured. Only the vertices near long detours stay suspects, in groups. See ``suspects``.
4. The pairs within each small group are measured at once, which leaves only the large groups.

A higher threshold rules out more. So the steps seed it along the way, by searches from the tails of
the dropped edges that look worst.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct, flagged, look_up
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions import stretch_region
from harness.oracles.regions.pruning import by_place
from harness.oracles.regions.stretch_region import StretchRegion, open_part
from harness.oracles.regions.suspects import (
    STARTS_AT_ONCE,
    costs,
    detours_of,
    paired_distances,
    suspects,
)
from harness.oracles.regions.worst import WorstPairs

#: This many leaves are tried, and this many dropped edges seed the threshold at a time.
SAMPLES = 4
#: Branch and bound is of no use if its leaves hold more than this share of their block each.
WIDEST_LEAVES = 0.3
#: Where detours are slow to find, they are measured only if there are at most this many a source.
FEW_DETOURS = 0.1
#: A group of suspects of up to this size has all its pairs measured.
SMALL_GROUP = 1_500
# If leaves would be large even at this threshold, the block counts as a small world, in which
# detours are slow to find.
_AMPLE_STRETCH = 8.0
_MOST_SEEDINGS = 4
# A negative cost within this share of its edge's weight is only a tie with the threshold.
_TIE_MARGIN = 2.0**-20
# Each call on a whole block costs its size, so at most this many short searches are made in it.
_MOST_SHORT_SEARCHES = 30_000


class Narrowing:
    """Narrows the sources of the block ``root``, and adds the pairs that it measures to ``found``.

    ``kept`` flags the spanner's edges among the block's. The constructor makes the first searches.
    """

    @renamed_keywords(crew="executor")
    def __init__(
        self,
        executor: Executor,
        root: StretchRegion,
        kept: Flags,
        found: WorstPairs,
        *,
        uses_hubs: bool = True,
    ) -> None:
        self._executor = executor
        self._root = root
        self._found = found
        self._uses_hubs = uses_hubs
        self._dropped = np.flatnonzero(~kept)
        evenly_spaced = np.arange(SAMPLES) * len(root.sources) // SAMPLES
        samples = distinct(root.sources[evenly_spaced])
        self._sample_g, self._sample_h = root.rows(executor, found, samples)

    def suspected_sources(self, meter: Meter) -> tuple[Ints, float]:
        """Return the sources that may hold the worst pair, and how far the meter was advanced."""
        root, found, dropped = self._root, self._found, self._dropped
        graph, sources = root.graph, root.sources
        no_sources = sources[:0]
        if not self.leaves_shrink(sources, _AMPLE_STRETCH):
            # This module needs numba, which takes longer to load than most checks take to run.
            from harness.oracles.regions.hubs.settling import AroundHub

            lightest_first = dropped[np.argsort(graph.weights[dropped], kind="stable")]
            self._seed_threshold(lightest_first)
            if found.final:
                return no_sources, 0.0
            if self._uses_hubs and AroundHub(self._executor, root, found).settle(meter, graph.n):
                return no_sources, graph.n
            if len(dropped) > FEW_DETOURS * len(sources):
                return sources, 0.0
        progress = graph.n * min(0.5, len(dropped) / len(sources))
        detours = self._detours(meter.stage(len(dropped), progress))
        if not (detours > graph.weights).any():
            return no_sources, progress
        cost = self._costs_after_seeding(detours)
        if found.final:
            return no_sources, progress
        group = suspects(self._executor, graph, cost, root.slack)
        return self._settle_small_groups(group), progress

    @renamed_keywords(best="threshold")
    def leaves_shrink(self, sources: Ints, threshold: float) -> bool:
        """Return whether the leaves of a branch and bound would be small, at this threshold.

        Each trial leaf has the sources that are nearest to one of the sampled vertices.
        """
        n = self._root.graph.n
        waiting = flagged(n, sources)
        total_size = 0
        for g, h in zip(self._sample_g, self._sample_h, strict=True):
            group = sources[np.argsort(g[sources], kind="stable")[: stretch_region.LEAF]]
            if part := open_part(g, h, group, waiting, threshold, self._root.slack):
                total_size += sum(map(len, part.vertices))
        # Each leaf counts twice, in the graph and in the spanner.
        return total_size <= WIDEST_LEAVES * 2 * n * len(self._sample_g)

    def _costs_after_seeding(self, detours: Floats) -> Floats:
        """Return the edge costs for ``suspects``, after seeding from the most negative edges.

        An edge whose cost stays negative may lie on the walk of a pair beyond the threshold.
        """
        graph = self._root.graph
        is_longer = detours > graph.weights
        for _ in range(_MOST_SEEDINGS):
            cost = costs(self._executor, graph, detours, self._found.threshold, self._root.slack)
            negative = np.flatnonzero(is_longer & (cost < -_TIE_MARGIN * graph.weights))
            negative = negative[np.argsort(cost[negative] / detours[negative], kind="stable")]
            if len(negative) <= SAMPLES or not self._seed_threshold(negative):
                break
        return cost

    def _settle_small_groups(self, group: Ints) -> Ints:
        """Measure the pairs within each small group of suspects, and return the suspects left.

        ``group`` labels each vertex. A source that is alone in its group is no suspect.
        """
        root, sources = self._root, self._root.sources
        group_size = np.bincount(group[sources])[group[sources]]
        small = sources[(group_size > 1) & (group_size <= SMALL_GROUP)]
        if not 0 < len(small) <= _MOST_SHORT_SEARCHES:
            return sources[group_size > 1]
        # Whole groups that lie near each other share a call, so that its searches end early.
        group_place = np.full(root.graph.n, root.graph.n)
        np.minimum.at(group_place, group[small], self._place[small])
        small = small[np.argsort(group_place[group[small]], kind="stable")]
        group_starts = np.flatnonzero(np.diff(group[small], prepend=-1))
        cuts = group_starts[1:][np.diff(group_starts // STARTS_AT_ONCE) > 0]
        graph_distances = self._executor.asker(root.graph)
        spanner_distances = self._executor.asker(root.spanner)
        for batch in np.split(small, cuts):
            in_graph = graph_distances(batch, batch)
            in_spanner = spanner_distances(batch, batch)
            self._found.offer_rows(in_graph + in_graph.T, in_spanner + in_spanner.T, batch, batch)
        return sources[group_size > SMALL_GROUP]

    @cached_property
    def _place(self) -> Ints:
        """The position of each vertex in an order that keeps near vertices together."""
        one_component = np.zeros(self._root.graph.n, np.int64)
        return np.argsort(by_place(one_component, self._sample_g))

    def _detours(self, meter: Meter) -> Floats:
        """Return for each edge an upper bound on its detour, or its weight if that is no less."""
        root, graph = self._root, self._root.graph
        place = self._place[graph.sources]
        edges = self._dropped[np.argsort(place[self._dropped], kind="stable")]
        bounds = detours_of(self._executor, root.spanner, graph.select(edges), place[edges], meter)
        weights = graph.weights[edges]
        # A sum of fractions may exceed an equal weight by its rounding alone.
        tolerance = 1 if graph.has_integer_weights() else 1 + root.slack / 8
        longest_tie = weights * tolerance
        detours = graph.weights.copy()
        detours[edges] = np.where(bounds > longest_tie, bounds, weights)
        self._seed_threshold(_likely_worst(graph, detours))

        # A bound beyond the threshold makes suspects, so it is worth replacing by the distance.
        beyond = np.flatnonzero(detours[edges] / self._found.threshold > longest_tie)
        if 0 < len(beyond) <= _MOST_SHORT_SEARCHES:
            again = graph.select(edges[beyond])
            exact = paired_distances(self._executor, root.spanner, again.sources, again.targets)
            if (exact < bounds[beyond]).any():
                detours[edges[beyond]] = np.where(exact > longest_tie[beyond], exact, again.weights)
                self._seed_threshold(_likely_worst(graph, detours))
        return detours

    def _seed_threshold(self, edges: Ints) -> bool:
        """Search from the tails of the first few edges, and return whether the threshold rose."""
        before = self._found.threshold
        tails = distinct(self._root.graph.sources[edges[:SAMPLES]])
        if len(tails):
            self._root.rows(self._executor, self._found, tails)
        return self._found.threshold > before


def _likely_worst(graph: RawGraph, detours: Floats) -> Ints:
    """Return the edges with longer detours, first those whose own ends seem most stretched.

    The way back is taken to be the opposite edge, or an edge of median weight if there is none.
    """
    edges = np.flatnonzero(detours > graph.weights)
    keys = graph.sources * graph.n + graph.targets
    order = np.argsort(keys, kind="stable")
    opposite_keys = graph.targets[edges] * graph.n + graph.sources[edges]
    position, has_opposite = look_up(keys[order], opposite_keys)
    opposite = order[position]
    median = np.median(graph.weights)
    g = graph.weights[edges] + np.where(has_opposite, graph.weights[opposite], median)
    h = detours[edges] + np.where(has_opposite, detours[opposite], median)
    return edges[np.argsort(g / h, kind="stable")]
