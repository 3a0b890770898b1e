"""One step of the branch and bound that finds a spanner's most stretched pair.

The audit needs a spanner's exact stretch, and on a large graph cannot afford the distances of all
pairs. Branch and bound gives the same result while it measures few of them.

Write g(x,y) and h(x,y) for the roundtrip distance in the graph and in the spanner, and t for the
threshold: the stretch h/g that a pair must reach to matter. A region is a subgraph, with sources
and targets whose pairs are still open. Searches from a few of its sources, the centres, rule out
most pairs by the triangle inequality. ``descent`` repeats this step on what is left.

The bound. The other sources are grouped by nearest centre. For x in the group T of centre c, and
any target y, h(x,y) ≤ h(c,x) + h(c,y) and g(x,y) ≥ g(c,y) − g(c,x). So h(x,y) < t · g(x,y) for all
x in T, and y is settled for the whole group, if

    h(c,y) + max over x in T of (h(c,x) + t · g(c,x)) < t · g(c,y).

The smaller region. Write d for the one-way distance, and let z lie on a shortest path from x to y.
Then g(c,z) ≤ d(c,x) + d(x,y) + d(y,c) ≤ g(c,x) + g(c,y), and the same holds on the way back. So all
shortest paths between T and its open targets lie within max g(c,x) + max g(c,y) of c, and likewise
in the spanner with h. These two balls are the region of T.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import edges_among, flagged, renumbered, renumbering
from harness.oracles.executor import Executor
from harness.oracles.regions.descent import Part, Region
from harness.oracles.regions.worst import WorstPairs

#: A region with at most this many sources is a leaf of the recursion: all its pairs are measured.
LEAF = 16
#: A region has at most this many centres.
CENTERS = 8
# This margin exceeds what underflow can take from the few products in the bound.
_UNDERFLOW_MARGIN = 2.0**-1060


@dataclass(frozen=True)
class StretchRegion(Region[WorstPairs]):
    """Subgraphs of a graph and its spanner that keep all roundtrips between sources and targets.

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
    def split(self, executor: Executor, found: WorstPairs) -> list[Part]:
        if len(self.sources) <= LEAF:
            g = executor.roundtrips(self.graph, self.sources, self.targets)
            h = executor.roundtrips(self.spanner, self.sources, self.targets)
            found.offer_rows(g, h, self.names[self.sources], self.names[self.targets])
            return []
        centers, others = _choose_centers(self.sources)
        g, h = self.rows(executor, found, centers)
        if found.final:
            return []
        waiting = flagged(self.graph.n, self.targets)
        waiting[centers] = False
        parts = []
        for center, group in _groups_by_center(g[:, others], others):
            if part := open_part(g[center], h[center], group, waiting, found.threshold, self.slack):
                parts.append(part)
            # Roundtrips are symmetric, so the later groups need not have this one as targets.
            waiting[group] = False
        return parts

    @renamed_keywords(crew="executor")
    def rows(self, executor: Executor, found: WorstPairs, centers: Ints) -> tuple[Floats, Floats]:
        """Return g and h from the centres to every vertex, and offer their pairs to ``found``."""
        g = executor.roundtrips(self.graph, centers)
        h = executor.roundtrips(self.spanner, centers)
        targets = self.targets
        found.offer_rows(g[:, targets], h[:, targets], self.names[centers], self.names[targets])
        return g, h


@renamed_keywords(best="threshold")
def open_part(
    g: Floats, h: Floats, group: Ints, waiting: Flags, threshold: float, slack: float
) -> Part | None:
    """Return the targets that the module's bound leaves open for a group, and their region.

    ``g`` and ``h`` are the roundtrip distances from the group's centre, and ``waiting`` flags the
    targets. The result is None if all are settled.
    """
    round_up = 1 + slack
    lowered = threshold * (1 - slack)  # A pair that ties with the threshold stays open.
    targets = np.flatnonzero(waiting)
    with np.errstate(over="ignore"):
        group_term = (h[group] + lowered * g[group]).max()
        left_side = (h[targets] + group_term) * round_up + _UNDERFLOW_MARGIN
        targets = targets[left_side >= lowered * g[targets]]
    if not len(targets):
        return None
    in_graph = g <= (g[group].max() + g[targets].max()) * round_up
    in_spanner = h <= (h[group].max() + h[targets].max()) * round_up
    return Part(group, targets, (np.flatnonzero(in_graph), np.flatnonzero(in_spanner)))


def _choose_centers(sources: Ints) -> tuple[Ints, Ints]:
    """Return evenly spaced sources as centres, and the other sources.

    The sources come in order of distance from the parent region's centre, so these are spread out.
    """
    total = len(sources)
    count = min(CENTERS, 1 + 2 * total // LEAF, total - 1)
    is_center = flagged(total, total - 1 - np.arange(count) * total // count)
    return sources[is_center], sources[~is_center]


def _groups_by_center(distances: Floats, sources: Ints) -> list[tuple[int, Ints]]:
    """Group the sources by nearest centre, given a row of distances for each centre.

    Each group comes with its centre's row number, and is in order of distance from that centre. The
    groups of least radius come first.
    """
    nearest, distance = distances.argmin(axis=0), distances.min(axis=0)
    order = np.lexsort((distance, nearest))
    ends = np.cumsum(np.bincount(nearest)).tolist()
    # Ties can give one centre all the sources, which would make the recursion deep.
    largest_group = max(LEAF, 2 * len(sources) // 3)
    groups = []
    for center, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        for first in range(start, end, largest_group):
            members = order[first : min(end, first + largest_group)]
            radius = distance[members[-1]]
            groups.append((radius, center, sources[members]))
    groups.sort(key=lambda entry: entry[0])
    return [(center, group) for _, center, group in groups]
