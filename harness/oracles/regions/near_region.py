"""Find the vertex pairs within a given roundtrip distance, by divide and conquer.

The girth asks for the closest pair, and the check of a cover for a close pair that shares no ball.
On a large graph neither can afford a search of the whole graph from every vertex.

Let L be the limit on the roundtrip, and T a set of source vertices. Write d(T,z) for the distance
from the nearest vertex of T to z, and d(z,T) for the distance back to the nearest. Each vertex z of
a closed walk through T of length at most L has d(T,z) + d(z,T) ≤ L. Two searches find all such z,
and the subgraph on them is the region of T. If the sources lie near each other, their region is
small. ``descent`` splits the sources again within it, until they are few enough to search from.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from harness.deprecation import RenamedMember, keep_old_names, renamed_keywords
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import edges_among, flagged, renumbered, renumbering
from harness.oracles.executor import Executor, Meter
from harness.oracles.memberships import Memberships
from harness.oracles.regions.descent import Part, Region, descend
from harness.oracles.regions.fallback import announce, roundtrip_rows

#: A region with at most this many sources is a leaf of the recursion: all its pairs are measured.
LEAF = 40
#: A region is split into at most this many parts.
PARTS = 8
#: All pairs are measured instead if sample leaves hold more than this share of the graph each.
WIDEST_LEAVES = 0.4


class ClosePairs(NamedTuple):
    """Pairs as parallel arrays: ``one[i]`` and ``other[i]`` have a roundtrip of ``lengths[i]``."""

    lengths: Floats
    one: Ints
    other: Ints

    def select(self, chosen: np.ndarray) -> ClosePairs:
        return ClosePairs(*(column[chosen] for column in self))

    def closest(self) -> tuple[float, int, int] | None:
        """Return the least pair by length and then by vertices, with the lower vertex first."""
        if not len(self.lengths):
            return None
        lengths, one, other = self.select(self.lengths == self.lengths.min())
        low, high = np.minimum(one, other), np.maximum(one, other)
        return float(lengths[0]), int(low.min()), int(high[low == low.min()].min())


@dataclass
class ClosePairCollector:
    """Collects the pairs within ``limit``, and ends the search once it has more than ``most``.

    If ``shrinking``, only the closest pair is wanted. Each addition then keeps only its closest
    pair, and lowers the limit to just below that pair's length.
    """

    limit: float
    most: float = math.inf
    shrinking: bool = False
    count: int = 0
    chunks: list[ClosePairs] = field(default_factory=list)

    @property
    def final(self) -> bool:
        """Whether the search can stop, since it has enough pairs or one of length 0."""
        return self.count > self.most or self.limit < 0

    def fork(self) -> ClosePairCollector:
        """Return a collector with the same limit and no pairs, for a task to add to."""
        return replace(self, count=0, chunks=[])

    def merge(self, other: ClosePairCollector) -> None:
        self.add(other.pairs())

    def add(self, pairs: ClosePairs) -> None:
        if not len(pairs.lengths):
            return
        if self.shrinking:
            pairs = pairs.select(pairs.lengths.argmin(0, keepdims=True))
            self.limit = min(self.limit, math.nextafter(pairs.lengths[0], -math.inf))
        self.chunks.append(pairs)
        self.count += len(pairs.lengths)

    def pairs(self) -> ClosePairs:
        """Return all the collected pairs together."""
        nothing = ClosePairs(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64))
        return ClosePairs(*map(np.concatenate, zip(nothing, *self.chunks, strict=True)))


@renamed_keywords(holdings="memberships")
@dataclass(frozen=True)
class NearRegion(Region[ClosePairCollector]):
    """A subgraph that keeps the true roundtrip of each source and target within the limit.

    Sources that are consecutive in ``sources`` should lie near each other in the graph. If the
    ``memberships`` of a cover are given, pairs that share one of its balls are not looked for.
    ``slack`` is the relative error that rounding can cause.
    """

    graph: RawGraph
    memberships: Memberships | None
    slack: float

    @staticmethod
    @renamed_keywords(holdings="memberships")
    def whole(
        graph: RawGraph, order: Ints, memberships: Memberships | None, slack: float
    ) -> NearRegion:
        """Return the region of all pairs of a graph, with its vertices as sources in this order."""
        vertices = np.arange(graph.n)
        return NearRegion(vertices, order, vertices, graph, memberships, slack)

    @renamed_keywords(crew="executor")
    def search(self, executor: Executor, found: ClosePairCollector, meter: Meter) -> None:
        """Add the close pairs to ``found``. Every vertex must be a source.

        The search recurses if a sample shows that leaves are small, and else measures all pairs.
        """
        n = self.graph.n
        if n <= LEAF or self._leaves_shrink(executor, found.limit):
            descend(executor, self, found, meter, n)
            return
        vertices = np.arange(n)
        announce(executor, [self.graph], vertices)
        for band, (lengths,) in roundtrip_rows(executor, [self.graph], vertices):
            self._collect(found, lengths, vertices[band], vertices)
            meter.advance(len(lengths))
            if found.final:
                return

    def within(self, part: Part) -> Self:
        inside = flagged(self.graph.n, part.vertices[0])
        vertices, number = renumbering(inside)
        return type(self)(
            self.names[vertices],
            number[part.sources],
            number[part.targets],
            renumbered(self.graph, edges_among(self.graph, inside), number, len(vertices)),
            self.memberships.among(vertices) if self.memberships else None,
            self.slack,
        )

    @renamed_keywords(crew="executor")
    def split(self, executor: Executor, found: ClosePairCollector) -> list[Part]:
        sources = self.sources
        if len(sources) <= LEAF:
            lengths = executor.roundtrips(self.graph, sources, self.targets)
            self._collect(found, lengths, sources, self.targets)
            return []
        groups = np.array_split(sources, min(PARTS, math.ceil(len(sources) / LEAF)))
        return self._parts(executor, groups, found.limit)

    def _parts(self, executor: Executor, groups: list[Ints], limit: float) -> list[Part]:
        """Return the region of each group of sources that still has a target within the limit."""
        waiting = flagged(self.graph.n, self.targets)
        parts = []
        for group, there, back in zip(groups, *executor.around(self.graph, groups), strict=True):
            near = there + back <= limit * (1 + self.slack)
            targets = np.flatnonzero(near & waiting)
            if self.memberships:
                targets = targets[~self.memberships.with_all(group, targets)]
            if len(targets):
                parts.append(Part(group, targets, (np.flatnonzero(near),)))
            # Roundtrips are symmetric, so the later groups need not have this one as targets.
            waiting[group] = False
        return parts

    def _leaves_shrink(self, executor: Executor, limit: float) -> bool:
        """Return whether the regions of sample leaves are small enough for recursion to pay."""
        n = self.graph.n
        starts = sorted({i * n // PARTS for i in range(PARTS)})
        groups = [self.sources[start : start + LEAF] for start in starts]
        total_size = sum(len(part.vertices[0]) for part in self._parts(executor, groups, limit))
        return total_size <= WIDEST_LEAVES * n * len(groups)

    def _collect(
        self, found: ClosePairCollector, lengths: Floats, rows: Ints, columns: Ints
    ) -> None:
        """Add the wanted pairs in a matrix of roundtrips, given its rows' and columns' vertices."""
        row, column = np.nonzero(lengths <= found.limit)
        pairs = ClosePairs(lengths[row, column], rows[row], columns[column])
        pairs = pairs.select(pairs.one != pairs.other)
        if self.memberships:
            pairs = pairs.select(self.memberships.apart(pairs.one, pairs.other))
        found.add(ClosePairs(pairs.lengths, self.names[pairs.one], self.names[pairs.other]))

    holdings = RenamedMember("memberships")


keep_old_names(__name__, Gathered="ClosePairCollector")
