"""Regions for a spanner's stretch. g is the roundtrip distance in the graph, h in the spanner.

A few sources are centres, and the others are grouped by nearest centre. For x in the group T of
centre c, h(x,y) ≤ h(c,x) + h(c,y) and g(x,y) ≥ g(c,y) − g(c,x). So y is settled for all of T if

    h(c,y) + max over T of (h(c,x) + best · g(c,x)) < best · g(c,y).

A walk from T to an open y lies within max g(c,x) + max g(c,y) of c, and likewise with h. These two
balls are the region of T, in which the step repeats until few sources are left.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import edges_among, flagged, renumbered, renumbering
from harness.oracles.executor import Executor
from harness.oracles.regions.descent import Part, Region
from harness.oracles.regions.worst import Worst

#: A region with at most this many sources asks for all their rows.
LEAF = 16
CENTERS = 8
# More than a few products can lose to underflow.
_TINY = 2.0**-1060


@dataclass(frozen=True)
class StretchRegion(Region[Worst]):
    """A region whose ``graph`` and ``spanner`` keep the true distances of sources and targets.

    ``slack`` is a relative error larger than any that rounding can cause.
    """

    graph: RawGraph
    spanner: RawGraph
    slack: float

    def within(self, part: Part) -> StretchRegion:
        in_graph, in_spanner = (flagged(self.graph.n, vertices) for vertices in part.vertices)
        vertices, number = renumbering(in_graph | in_spanner)
        return StretchRegion(
            self.names[vertices],
            number[part.sources],
            number[part.targets],
            renumbered(self.graph, edges_among(self.graph, in_graph), number, len(vertices)),
            renumbered(self.spanner, edges_among(self.spanner, in_spanner), number, len(vertices)),
            self.slack,
        )

    @renamed_keywords(crew="executor")
    def split(self, executor: Executor, found: Worst) -> list[Part]:
        sources = self.sources
        if len(sources) <= LEAF:
            g, h = (executor.roundtrips(way, sources, self.targets) for way in self._graphs)
            found.offer_rows(g, h, self.names[sources], self.names[self.targets])
            return []
        # The sources come in order of distance from the last centre, so these are spread out.
        count = min(CENTERS, 1 + 2 * len(sources) // LEAF, len(sources) - 1)
        chosen = flagged(len(sources), len(sources) - 1 - np.arange(count) * len(sources) // count)
        centers, sources = sources[chosen], sources[~chosen]
        g, h = self.rows(executor, found, centers)
        if found.final:
            return []
        waiting = flagged(self.graph.n, self.targets)
        waiting[centers] = False
        parts = []
        for center, group in _groups(g[:, sources], sources):
            if part := open_part(g[center], h[center], group, waiting, found.bar, self.slack):
                parts.append(part)
            waiting[group] = False  # its pairs with the later groups are now its own
        return parts

    @renamed_keywords(crew="executor")
    def rows(self, executor: Executor, found: Worst, centers: Ints) -> tuple[Floats, Floats]:
        """Return g and h from some sources to every vertex, which finishes those sources."""
        g, h = (executor.roundtrips(way, centers) for way in self._graphs)
        names, targets = self.names, self.targets
        found.offer_rows(g[:, targets], h[:, targets], names[centers], names[targets])
        return g, h

    @property
    def _graphs(self) -> tuple[RawGraph, RawGraph]:
        return self.graph, self.spanner


def open_part(
    g: Floats, h: Floats, group: Ints, waiting: Flags, best: float, slack: float
) -> Part | None:
    """Return what stays open between a group and the waiting targets, given one centre's rows."""
    up, best = 1 + slack, best * (1 - slack)  # a pair that ties with the worst stays open
    targets = np.flatnonzero(waiting)
    with np.errstate(over="ignore"):
        reach = (h[group] + best * g[group]).max()
        targets = targets[(h[targets] + reach) * up + _TINY >= best * g[targets]]
    if not len(targets):
        return None
    in_graph = g <= (g[group].max() + g[targets].max()) * up
    in_spanner = h <= (h[group].max() + h[targets].max()) * up
    return Part(group, targets, (np.flatnonzero(in_graph), np.flatnonzero(in_spanner)))


def _groups(distances: Floats, sources: Ints) -> list[tuple[int, Ints]]:
    """Group the sources by nearest centre, the narrowest first, each in order of distance."""
    nearest, distance = distances.argmin(axis=0), distances.min(axis=0)
    order = np.lexsort((distance, nearest))
    ends = np.cumsum(np.bincount(nearest)).tolist()
    most = max(LEAF, 2 * len(sources) // 3)  # ties must not make the recursion deep
    groups = []
    for center, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        for first in range(start, end, most):
            members = order[first : min(end, first + most)]
            groups.append((distance[members[-1]], center, sources[members]))
    return [(center, group) for _, center, group in sorted(groups, key=lambda entry: entry[0])]
