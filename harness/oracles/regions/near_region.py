"""Regions for pairs within a given roundtrip distance, which the girth and covers ask about.

A closed walk of length at most L through a set T stays where d(T,z) + d(z,T) <= L.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from harness.deprecation import RenamedMember, renamed_keywords
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import edges_among, flagged, renumbered, renumbering
from harness.oracles.executor import Executor, Meter
from harness.oracles.memberships import Memberships
from harness.oracles.regions.descent import Part, Region, descend
from harness.oracles.regions.fallback import announce, roundtrip_rows

#: A region with at most this many sources asks for all their rows.
LEAF = 40
PARTS = 8
#: Rows are taken if the regions of leaves hold more than this share of the graph.
WIDEST_LEAVES = 0.4


class ClosePairs(NamedTuple):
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
class Gathered:
    """Collects pairs within ``limit``, until there are more than ``most``.

    If ``shrinking``, each find lowers the limit to just below its length.
    """

    limit: float
    most: float = math.inf
    shrinking: bool = False
    count: int = 0
    chunks: list[ClosePairs] = field(default_factory=list)

    @property
    def final(self) -> bool:
        return self.count > self.most or self.limit < 0

    def fork(self) -> Gathered:
        return replace(self, count=0, chunks=[])

    def merge(self, other: Gathered) -> None:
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
        nothing = ClosePairs(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64))
        return ClosePairs(*map(np.concatenate, zip(nothing, *self.chunks, strict=True)))


@renamed_keywords(holdings="memberships")
@dataclass(frozen=True)
class NearRegion(Region[Gathered]):
    """A region whose ``graph`` keeps the true distance of each source and target within the limit.

    Sources that are next to each other should lie near each other. Pairs that share a ball of
    ``memberships`` are not looked for. ``slack`` is the relative error that rounding can cause.
    """

    graph: RawGraph
    memberships: Memberships | None
    slack: float

    @staticmethod
    @renamed_keywords(holdings="memberships")
    def whole(
        graph: RawGraph, order: Ints, memberships: Memberships | None, slack: float
    ) -> NearRegion:
        everyone = np.arange(graph.n)
        return NearRegion(everyone, order, everyone, graph, memberships, slack)

    @renamed_keywords(crew="executor")
    def search(self, executor: Executor, found: Gathered, meter: Meter) -> None:
        """Look at all pairs, by regions if a few leaves shrink. Every vertex must be a source."""
        n, everyone = self.graph.n, np.arange(self.graph.n)
        if n <= LEAF or self._leaves_shrink(executor, found.limit):
            descend(executor, self, found, meter, n)
            return
        announce(executor, [self.graph], everyone)
        for band, (lengths,) in roundtrip_rows(executor, [self.graph], everyone):
            self._gather(found, lengths, everyone[band], everyone)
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
            self.memberships and self.memberships.among(vertices),
            self.slack,
        )

    @renamed_keywords(crew="executor")
    def split(self, executor: Executor, found: Gathered) -> list[Part]:
        sources = self.sources
        if len(sources) <= LEAF:
            lengths = executor.roundtrips(self.graph, sources, self.targets)
            self._gather(found, lengths, sources, self.targets)
            return []
        groups = np.array_split(sources, min(PARTS, -(-len(sources) // LEAF)))
        return self._parts(executor, groups, found.limit)

    def _parts(self, executor: Executor, groups: list[Ints], limit: float) -> list[Part]:
        waiting, parts = flagged(self.graph.n, self.targets), []
        for group, there, back in zip(groups, *executor.around(self.graph, groups), strict=True):
            near = there + back <= limit * (1 + self.slack)
            targets = self._unshared(group, np.flatnonzero(near & waiting))
            if len(targets):
                parts.append(Part(group, targets, (np.flatnonzero(near),)))
            waiting[group] = False  # its pairs with the later groups are now its own
        return parts

    def _leaves_shrink(self, executor: Executor, limit: float) -> bool:
        n = self.graph.n
        starts = sorted({i * n // PARTS for i in range(PARTS)})
        groups = [self.sources[start : start + LEAF] for start in starts]
        held = sum(len(part.vertices[0]) for part in self._parts(executor, groups, limit))
        return held <= WIDEST_LEAVES * n * len(groups)

    def _unshared(self, group: Ints, targets: Ints) -> Ints:
        return targets[~self.memberships.with_all(group, targets)] if self.memberships else targets

    def _gather(self, found: Gathered, lengths: Floats, rows: Ints, columns: Ints) -> None:
        row, column = np.nonzero(lengths <= found.limit)
        pairs = ClosePairs(lengths[row, column], rows[row], columns[column])
        pairs = pairs.select(pairs.one != pairs.other)
        if self.memberships:
            pairs = pairs.select(self.memberships.apart(pairs.one, pairs.other))
        found.add(ClosePairs(pairs.lengths, self.names[pairs.one], self.names[pairs.other]))

    holdings = RenamedMember("memberships")
