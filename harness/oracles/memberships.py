"""Index which vertices lie in which balls of a roundtrip cover.

A cover is a set of balls, or vertex sets, such that every two close vertices share one. Its check
has to ask of millions of pairs whether they do. This index answers with numpy operations on whole
arrays of pairs, in memory proportional to the total size of the balls.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harness.deprecation import keep_old_names
from harness.graphs.raw import Flags, Ints
from harness.oracles.arrays import flagged, look_up, segment_positions, starts_of


def listed_members(balls: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Flatten the balls into two parallel arrays: a ball's number, and a vertex that it holds."""
    sizes = np.fromiter(map(len, balls), np.int64, len(balls))
    vertex = np.fromiter(itertools.chain.from_iterable(balls), np.int64, sizes.sum())
    return np.repeat(np.arange(len(balls)), sizes), vertex


@dataclass(frozen=True)
class Memberships:
    """The balls that hold each vertex.

    Balls are numbered from the largest, and ``sizes`` has their sizes. Those that hold vertex v are
    ``ball[start[v]:start[v + 1]]``, in ascending order.
    """

    start: Ints
    ball: Ints
    sizes: Ints

    @staticmethod
    def of(n: int, ball: Ints, vertex: Ints) -> Memberships:
        """Index the memberships of n vertices, in which ``ball[i]`` holds ``vertex[i]``."""
        sizes = np.bincount(ball, minlength=1)
        by_size = np.argsort(-sizes, kind="stable")
        keys = np.sort(vertex * len(sizes) + np.argsort(by_size)[ball])
        start = starts_of(np.bincount(vertex, minlength=n))
        return Memberships(start, keys % len(sizes), sizes[by_size])

    def among(self, vertices: Ints) -> Memberships:
        """Return the memberships of these vertices alone, which are renumbered from 0."""
        start = starts_of(self.start[vertices + 1] - self.start[vertices])
        _, positions = segment_positions(self.start, vertices)
        return Memberships(start, self.ball[positions], self.sizes)

    def largest(self) -> Ints:
        """Return the largest ball of each vertex, or the last ball if it is in none."""
        first = np.append(self.ball, 0)[self.start[:-1]]
        return np.where(np.diff(self.start) > 0, first, len(self.sizes) - 1)

    def with_all(self, group: Ints, others: Ints) -> Flags:
        """Flag those of ``others`` that lie in a ball which holds the whole group."""
        _, positions = segment_positions(self.start, group)
        balls, count = np.unique(self.ball[positions], return_counts=True)
        common = balls[count == len(group)]
        if not len(common):
            return np.zeros(len(others), np.bool_)
        owner, positions = segment_positions(self.start, others)
        _, is_common = look_up(common, self.ball[positions])
        return flagged(len(others), owner[is_common])

    def apart(self, one: Ints, other: Ints) -> Flags:
        """Flag each i for which ``one[i]`` and ``other[i]`` share no ball.

        Round k looks up the k-th ball of the end that has fewer among the balls of the other end.
        """
        count = np.diff(self.start)
        swap = count[one] > count[other]
        one, other = np.where(swap, other, one), np.where(swap, one, other)
        apart = np.ones(len(one), np.bool_)
        undecided = np.flatnonzero(count[one] > 0)
        tried = 0
        while len(undecided):
            ball = self.ball[self.start[one[undecided]] + tried]
            _, is_shared = look_up(self._keys, other[undecided] * len(self.sizes) + ball)
            apart[undecided] = ~is_shared
            tried += 1
            undecided = undecided[~is_shared & (count[one[undecided]] > tried)]
        return apart

    @cached_property
    def _keys(self) -> Ints:
        """A sorted key for each membership: its vertex times the number of balls, plus its ball."""
        vertex = np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))
        return vertex * len(self.sizes) + self.ball


keep_old_names(__name__, Holdings="Memberships")
