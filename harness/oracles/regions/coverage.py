"""Pairs within a radius that share no ball.

Each vertex is given its largest ball. The walk of a pair that shares no ball takes an edge whose
ends differ in that ball, so only the surroundings of those edges are searched. A target that shares
a ball with all the sources of a region is settled.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Ints, RawGraph
from harness.oracles.arrays import distinct
from harness.oracles.executor import Executor, Meter
from harness.oracles.memberships import Memberships
from harness.oracles.regions.descent import Part
from harness.oracles.regions.near_region import ClosePairs, Gathered, NearRegion
from harness.oracles.regions.pruning import Remnant, by_place

#: The close pairs are listed, once for all covers, if there are at most this many for each vertex.
LISTED_PER_VERTEX = 30


class Vicinity:
    """The part of a graph that holds every roundtrip up to ``limit``."""

    @renamed_keywords(crew="executor")
    def __init__(self, executor: Executor, core: RawGraph, limit: float, slack: float) -> None:
        self._executor, self._limit, self._slack = executor, limit, slack
        self._left = left = Remnant.of(executor, core, np.arange(core.n), core.weights <= limit)
        self._listed: ClosePairs | None = None
        self._has_pair = None if left.graph.n else False
        if left.graph.n:
            there, back = executor.around(left.graph, left.landmarks())
            usable = left.detours(there, back, slack) <= limit
            if not usable.all():
                self._left = Remnant.of(executor, left.graph, left.names, usable)
            self._coordinates = there[:, left.names.searchsorted(self._left.names)]
            # A landmark stands for its component, in which it has so many partners.
            close = (there + back <= limit).mean(axis=0)
            partners = np.bincount(left.component, close)[left.component]
            self._has_pair = True if partners.max() > 1 else None
            self._worth_listing = partners.mean() <= LISTED_PER_VERTEX

    @renamed_keywords(holdings="memberships")
    def uncovered_pair(
        self, memberships: Memberships, on_share: Callable[[float], object]
    ) -> tuple[float, int, int] | None:
        """Find a pair within the limit that shares no ball: its roundtrip distance and vertices."""
        names = self._left.names
        if not len(names):
            return None
        memberships = memberships.among(names)
        if self._listed is None:
            near = self._near_borders(memberships)
            if not near.any():
                return None
            if self._worth_listing and near.mean() > 1 / 4:
                most = 2 * LISTED_PER_VERTEX * len(names)
                found = self._search(self._whole(self._order, None), most, on_share)
                self._listed, self._worth_listing = None if found.final else found.pairs(), False
        if (pairs := self._listed) is not None:
            pairs = pairs.select(memberships.apart(pairs.one, pairs.other))
        else:
            order, vertices = self._by_ball(memberships), np.flatnonzero(near)
            part = Part(order[near[order]], vertices, (vertices,))
            root = self._whole(order, memberships).within(part)
            root, names = replace(root, names=np.arange(len(vertices))), names[vertices]
            pairs = self._search(root, 0, on_share).pairs()
        return ClosePairs(pairs.lengths, names[pairs.one], names[pairs.other]).closest()

    def has_pair(self, on_share: Callable[[float], object]) -> bool:
        if self._has_pair is None:
            listed, n = self._listed, self._left.graph.n
            if listed is None and n:
                listed = self._search(self._whole(self._order, None), 0, on_share).pairs()
            self._has_pair = listed is not None and len(listed.lengths) > 0
        return self._has_pair

    def _near_borders(self, memberships: Memberships) -> Flags:
        """Flag vertices near an edge whose ends differ in largest ball, as uncovered pairs are."""
        graph, largest = self._left.graph, memberships.largest()
        in_none = np.diff(memberships.start) == 0
        crossing = (largest[graph.sources] != largest[graph.targets]) | in_none[graph.sources]
        if not crossing.any():
            return in_none
        there, back = self._executor.around(graph, [distinct(graph.sources[crossing])])
        return there[0] + back[0] <= self._limit * (1 + self._slack)

    @cached_property
    def _order(self) -> Ints:
        return by_place(self._left.component, self._coordinates)

    def _by_ball(self, memberships: Memberships) -> Ints:
        """Order vertices by largest ball. Much larger balls go last, when few targets are left."""
        ball = memberships.largest()[self._order]
        _, first, which = np.unique(ball, return_index=True, return_inverse=True)
        magnitude = np.log2(np.maximum(memberships.sizes[ball], 64)) // 3
        return self._order[np.lexsort((first[which], magnitude))]

    def _whole(self, order: Ints, memberships: Memberships | None) -> NearRegion:
        return NearRegion.whole(self._left.graph, order, memberships, self._slack)

    def _search(self, root: NearRegion, most: int, on_share: Callable[[float], object]) -> Gathered:
        found = Gathered(self._limit, most)
        root.search(self._executor, found, Meter(root.graph.n, on_share))
        return found
