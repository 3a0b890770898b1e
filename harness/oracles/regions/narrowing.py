"""What is tried on a large block before its regions: a few rows, a hub, and detours."""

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
from harness.oracles.regions.suspects import STARTS_AT_ONCE, costs, detours_of, paired, suspects
from harness.oracles.regions.worst import Worst

#: The leaves that are tried, and the dropped edges that seed the worst stretch at a time.
SAMPLES = 4
#: Regions are no use if those of leaves hold more than this share of their block.
WIDEST_LEAVES = 0.3
#: Detours are measured if there are at most this many for each source, or if each is quick to find
#: because leaves would shrink at a stretch of 8.
FEW_DETOURS = 0.1
_AMPLE_STRETCH = 8.0
_SEEDINGS = 4
#: A group of suspects of up to this size gets a table.
SMALL_GROUP = 1_500
# Each call on a whole block costs its size, so at most this many short searches are made in it.
_MOST_SHORT_SEARCHES = 30_000


class Narrowing:
    """Narrows a block's sources, adding pairs to ``found``. ``kept`` flags the spanner's edges."""

    @renamed_keywords(crew="executor")
    def __init__(
        self,
        executor: Executor,
        root: StretchRegion,
        kept: Flags,
        found: Worst,
        *,
        uses_hubs: bool = True,
    ) -> None:
        self._uses_hubs = uses_hubs
        self._executor, self._root, self._found = executor, root, found
        self._dropped = np.flatnonzero(~kept)
        spaced = np.arange(SAMPLES) * len(root.sources) // SAMPLES
        self._g, self._h = root.rows(executor, found, distinct(root.sources[spaced]))

    def suspected_sources(self, meter: Meter) -> tuple[Ints, float]:
        """Return the sources that may hold the worst pair, and how far the meter was advanced."""
        root, found, dropped = self._root, self._found, self._dropped
        graph, sources = root.graph, root.sources
        if not self.leaves_shrink(sources, _AMPLE_STRETCH):
            # Imported here, since it needs numba, which takes longer to load than most checks.
            from harness.oracles.regions.hubs.settling import AroundHub

            self._seed(dropped[np.argsort(graph.weights[dropped], kind="stable")])
            if found.final:
                return sources[:0], 0.0
            if self._uses_hubs and AroundHub(self._executor, root, found).settle(meter, graph.n):
                return sources[:0], graph.n
            if len(dropped) > FEW_DETOURS * len(sources):
                return sources, 0.0
        spent = graph.n * min(0.5, len(dropped) / len(sources))
        detours = self._detours(meter.stage(len(dropped), spent))
        if not (longer := detours > graph.weights).any():
            return sources[:0], spent
        for _ in range(_SEEDINGS):
            cost = costs(self._executor, graph, detours, found.bar, root.slack)
            # What stays negative lies on a closed walk that may be stretched further.
            negative = np.flatnonzero(longer & (cost < -(2.0**-20) * graph.weights))
            negative = negative[np.argsort(cost[negative] / detours[negative], kind="stable")]
            if len(negative) <= SAMPLES or not self._seed(negative):
                break
        if found.final:
            return sources[:0], spent
        return self._settle_small_groups(suspects(self._executor, graph, cost, root.slack)), spent

    def leaves_shrink(self, sources: Ints, best: float) -> bool:
        """Return whether trial leaves are small: the sources nearest each sampled row's centre."""
        n, held = self._root.graph.n, 0
        waiting = flagged(n, sources)
        for g, h in zip(self._g, self._h, strict=True):
            group = sources[np.argsort(g[sources], kind="stable")[: stretch_region.LEAF]]
            if part := open_part(g, h, group, waiting, best, self._root.slack):
                held += sum(map(len, part.vertices))
        return held <= WIDEST_LEAVES * 2 * n * len(self._g)

    def _settle_small_groups(self, group: Ints) -> Ints:
        """Ask for the pairs within each small group of suspects. Returns the other sources."""
        root, sources = self._root, self._root.sources
        size = np.bincount(group[sources])[group[sources]]
        small = sources[(size > 1) & (size <= SMALL_GROUP)]
        if not 0 < len(small) <= _MOST_SHORT_SEARCHES:
            return sources[size > 1]
        first = np.full(root.graph.n, root.graph.n)
        np.minimum.at(first, group[small], self._place[small])
        small = small[np.argsort(first[group[small]], kind="stable")]
        starts = np.flatnonzero(np.diff(group[small], prepend=-1))
        cuts = starts[1:][np.diff(starts // STARTS_AT_ONCE) > 0]
        askers = [self._executor.asker(way) for way in (root.graph, root.spanner)]
        for batch in np.split(small, cuts):
            g, h = (ask(batch, batch) for ask in askers)
            self._found.offer_rows(g + g.T, h + h.T, batch, batch)
        return sources[size > SMALL_GROUP]

    @cached_property
    def _place(self) -> Ints:
        return np.argsort(by_place(np.zeros(self._root.graph.n, np.int64), self._g))

    def _detours(self, meter: Meter) -> Floats:
        """Return each edge's weight, or else a bound on the spanner's longer way round it."""
        root, graph = self._root, self._root.graph
        place = self._place[graph.sources]
        edges = self._dropped[np.argsort(place[self._dropped], kind="stable")]
        lengths = detours_of(self._executor, root.spanner, graph.select(edges), place[edges], meter)
        detours, weights = graph.weights.copy(), graph.weights[edges]
        # A sum of fractions may exceed an equal weight by its rounding alone.
        equal = weights * (1 if graph.has_integer_weights() else 1 + root.slack / 8)
        detours[edges] = np.where(lengths > equal, lengths, weights)
        self._seed(_likely_worst(graph, detours))
        # A bound that is loose and beyond the worst stretch would make suspects for nothing.
        loose = np.flatnonzero(detours[edges] / self._found.bar > equal)
        if 0 < len(loose) <= _MOST_SHORT_SEARCHES:
            again = graph.select(edges[loose])
            exact = paired(self._executor, root.spanner, again.sources, again.targets)
            if (exact < lengths[loose]).any():
                detours[edges[loose]] = np.where(exact > equal[loose], exact, again.weights)
                self._seed(_likely_worst(graph, detours))
        return detours

    def _seed(self, edges: Ints) -> bool:
        """Ask for the rows of the first tails. Returns whether they hold a worse pair."""
        before, tails = self._found.bar, distinct(self._root.graph.sources[edges[:SAMPLES]])
        if len(tails):
            self._root.rows(self._executor, self._found, tails)
        return self._found.bar > before


def _likely_worst(graph: RawGraph, detours: Floats) -> Ints:
    """Return the edges with longer detours, first those whose own ends seem most stretched.

    The way back is taken to be the opposite edge, or else an ordinary one.
    """
    edges = np.flatnonzero(detours > graph.weights)
    ends = graph.sources * graph.n + graph.targets
    order = np.argsort(ends, kind="stable")
    at, opposed = look_up(ends[order], graph.targets[edges] * graph.n + graph.sources[edges])
    h, g = (
        length[edges] + np.where(opposed, length[order[at]], np.median(graph.weights))
        for length in (detours, graph.weights)
    )
    return edges[np.argsort(g / h, kind="stable")]
