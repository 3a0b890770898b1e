"""The memberships of a cover, indexed to tell which vertices share a ball."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harness.deprecation import keep_old_names
from harness.graphs.raw import Flags, Ints
from harness.oracles.arrays import flagged, look_up, runs, starts_of


def listed_members(balls: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Return the ball and the vertex of each membership."""
    sizes = np.fromiter(map(len, balls), np.int64, len(balls))
    vertex = np.fromiter(itertools.chain.from_iterable(balls), np.int64, sizes.sum())
    return np.repeat(np.arange(len(balls)), sizes), vertex


@dataclass(frozen=True)
class Memberships:
    """The balls that hold each vertex, numbered from the largest."""

    start: Ints
    ball: Ints
    sizes: Ints

    @staticmethod
    def of(n: int, ball: Ints, vertex: Ints) -> Memberships:
        sizes = np.bincount(ball, minlength=1)
        by_size = np.argsort(-sizes, kind="stable")
        keys = np.sort(vertex * len(sizes) + np.argsort(by_size)[ball])
        start = starts_of(np.bincount(vertex, minlength=n))
        return Memberships(start, keys % len(sizes), sizes[by_size])

    def among(self, vertices: Ints) -> Memberships:
        start = starts_of(self.start[vertices + 1] - self.start[vertices])
        return Memberships(start, self.ball[runs(self.start, vertices)[1]], self.sizes)

    def largest(self) -> Ints:
        """Return the largest ball of each vertex, or the last ball if it is in none."""
        first = np.append(self.ball, 0)[self.start[:-1]]
        return np.where(np.diff(self.start) > 0, first, len(self.sizes) - 1)

    def with_all(self, group: Ints, others: Ints) -> Flags:
        """Flag those of ``others`` that lie in a ball which holds the whole group."""
        balls, count = np.unique(self.ball[runs(self.start, group)[1]], return_counts=True)
        common = balls[count == len(group)]
        if not len(common):
            return np.zeros(len(others), np.bool_)
        owner, position = runs(self.start, others)
        return flagged(len(others), owner[look_up(common, self.ball[position])[1]])

    def apart(self, one: Ints, other: Ints) -> Flags:
        """Flag the pairs that share no ball, by trying the balls of the end that has fewer."""
        count = np.diff(self.start)
        swap = count[one] > count[other]
        one, other = np.where(swap, other, one), np.where(swap, one, other)
        apart, waiting, tried = np.ones(len(one), np.bool_), np.arange(len(one)), 0
        while len(waiting := waiting[apart[waiting] & (count[one[waiting]] > tried)]):
            ball = self.ball[self.start[one[waiting]] + tried]
            apart[waiting] = ~look_up(self._keys, other[waiting] * len(self.sizes) + ball)[1]
            tried += 1
        return apart

    @cached_property
    def _keys(self) -> Ints:
        vertex = np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))
        return vertex * len(self.sizes) + self.ball


keep_old_names(__name__, Holdings="Memberships")
