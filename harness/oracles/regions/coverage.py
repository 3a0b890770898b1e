"""Find a pair of vertices that a roundtrip cover of a large graph fails to cover.

A cover is a set of balls, and every two vertices within a given roundtrip distance, the limit, must
share one. This module looks for a close pair that shares none, without computing all pairs.

Label each vertex with the largest ball that holds it, and call an edge a border if its ends have
different labels, or its tail is in no ball. Two vertices with the same label share that ball. So
the shortest closed walk through an uncovered pair takes a border, and only the vertices within the
limit of the borders are searched, by the divide and conquer of ``near_region``. That search also
skips a target that shares one ball with all the sources of a region.

If much of the graph is near a border but close pairs are few, they are all listed instead. The list
then serves every cover with the same limit.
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
from harness.oracles.regions.near_region import ClosePairCollector, ClosePairs, NearRegion
from harness.oracles.regions.pruning import Remnant, by_place

#: The close pairs may be listed if there seem to be at most this many for each vertex.
LISTED_PER_VERTEX = 30
# They are listed once more than this share of the vertices is near the borders of some cover.
_NEAR_SHARE_FOR_LISTING = 1 / 4
# Balls of up to this many vertices are all in the smallest class of sizes.
_SMALL_BALL = 64


class Vicinity:
    """The part of a graph that holds every roundtrip up to ``limit``, for checking its covers.

    The graph, ``core``, has no loops. ``slack`` is the relative error of a sum of weights. The
    methods tell their progress to ``on_share``.
    """

    @renamed_keywords(crew="executor")
    def __init__(self, executor: Executor, core: RawGraph, limit: float, slack: float) -> None:
        self._executor = executor
        self._limit = limit
        self._slack = slack
        light = Remnant.of(executor, core, np.arange(core.n), core.weights <= limit)
        self._remnant = light
        self._listed: ClosePairs | None = None
        self._has_pair: bool | None = None  # None stands for not yet known.
        if not light.graph.n:
            self._has_pair = False
            return
        there, back = executor.around(light.graph, light.landmarks())
        usable = light.closed_walk_bounds(there, back, slack) <= limit
        if not usable.all():
            self._remnant = Remnant.of(executor, light.graph, light.names, usable)
        self._coordinates = there[:, light.names.searchsorted(self._remnant.names)]
        # Each vertex is taken to have as many vertices within the limit, itself included, as the
        # landmarks of its component have on average.
        close_to_landmarks = (there + back <= limit).mean(axis=0)
        partners = np.bincount(light.component, close_to_landmarks)[light.component]
        if partners.max() > 1:
            self._has_pair = True
        self._may_list = partners.mean() <= LISTED_PER_VERTEX

    @renamed_keywords(holdings="memberships")
    def uncovered_pair(
        self, memberships: Memberships, on_share: Callable[[float], object]
    ) -> tuple[float, int, int] | None:
        """Find a pair within the limit that shares no ball: its roundtrip distance and vertices."""
        names = self._remnant.names
        if not len(names):
            return None
        memberships = memberships.among(names)
        if self._listed is None:
            near = self._near_borders(memberships)
            if not near.any():
                return None
            if self._may_list and near.mean() > _NEAR_SHARE_FOR_LISTING:
                self._try_listing(on_share)
        if self._listed is None:
            pairs = self._search_borders(near, memberships, on_share)
        else:
            pairs = self._listed.select(memberships.apart(self._listed.one, self._listed.other))
        return ClosePairs(pairs.lengths, names[pairs.one], names[pairs.other]).closest()

    def has_pair(self, on_share: Callable[[float], object]) -> bool:
        """Return whether any two vertices are within the limit. If not, every cover passes."""
        if self._has_pair is None:
            pairs = self._listed
            if pairs is None and self._remnant.graph.n:
                pairs = self._search(self._whole(self._order, None), 0, on_share).pairs()
            self._has_pair = pairs is not None and len(pairs.lengths) > 0
        return self._has_pair

    def _try_listing(self, on_share: Callable[[float], object]) -> None:
        """List all close pairs, or give that up for good if they are many more than expected."""
        most = 2 * LISTED_PER_VERTEX * self._remnant.graph.n
        found = self._search(self._whole(self._order, None), most, on_share)
        self._may_list = False
        if not found.final:
            self._listed = found.pairs()

    def _near_borders(self, memberships: Memberships) -> Flags:
        """Flag the vertices that may be on a closed walk within the limit that takes a border."""
        graph = self._remnant.graph
        label = memberships.largest()
        in_no_ball = np.diff(memberships.start) == 0
        is_border = (label[graph.sources] != label[graph.targets]) | in_no_ball[graph.sources]
        if not is_border.any():
            return in_no_ball
        there, back = self._executor.around(graph, [distinct(graph.sources[is_border])])
        return there[0] + back[0] <= self._limit * (1 + self._slack)

    def _search_borders(
        self, near: Flags, memberships: Memberships, on_share: Callable[[float], object]
    ) -> ClosePairs:
        """Return the first uncovered pairs that a search among the ``near`` vertices finds."""
        order = self._order_by_ball(memberships)
        vertices = np.flatnonzero(near)
        part = Part(order[near[order]], vertices, (vertices,))
        region = self._whole(order, memberships).within(part)
        root = replace(region, names=np.arange(len(vertices)))
        pairs = self._search(root, 0, on_share).pairs()
        return ClosePairs(pairs.lengths, vertices[pairs.one], vertices[pairs.other])

    @cached_property
    def _order(self) -> Ints:
        """The vertices in an order that keeps near ones together."""
        return by_place(self._remnant.component, self._coordinates)

    def _order_by_ball(self, memberships: Memberships) -> Ints:
        """Order the vertices by their largest ball, so that a region's sources tend to share one.

        Much larger balls go last, when few targets are left. Their classes of size grow eightfold.
        """
        ball = memberships.largest()[self._order]
        _, first, which = np.unique(ball, return_index=True, return_inverse=True)
        size_class = np.log2(np.maximum(memberships.sizes[ball], _SMALL_BALL)) // 3
        return self._order[np.lexsort((first[which], size_class))]

    def _whole(self, order: Ints, memberships: Memberships | None) -> NearRegion:
        return NearRegion.whole(self._remnant.graph, order, memberships, self._slack)

    def _search(
        self, root: NearRegion, most: int, on_share: Callable[[float], object]
    ) -> ClosePairCollector:
        """Collect a region's pairs within the limit, until there are more than ``most``."""
        found = ClosePairCollector(self._limit, most)
        root.search(self._executor, found, Meter(root.graph.n, on_share))
        return found
