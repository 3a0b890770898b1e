"""Settle a whole block around one hub. The few sources that stay in doubt get their rows.

A screen finds the sources that may have a pair stretched beyond a threshold, the bar. With r(v) for
the spanner's roundtrip from v to a hub, h(x,y) ≤ r(x) + r(y). A pair belongs to its end x with the
larger r, so only those with g(x,y) < 2r(x)/bar need more than that. The oracle's distances in a
sketch of x's surroundings show which they are, and each is settled by a walk.

A walk settles a pair if it is a closed walk of the spanner, and at most the bar times the sketch's
lower bound. Every real walk has a copy in the sketch that is no longer, which makes that a bound.
The hub is first tried on a few sources, and is of no use if their searches cover most of the block.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import EXACT_BELOW, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions.fallback import ENTRIES_AT_ONCE, LONG_SECONDS, time_to_come
from harness.oracles.regions.hubs.compiled import Sketches, TwoWays, sketches, walk_lengths
from harness.oracles.regions.stretch_region import StretchRegion
from harness.oracles.regions.worst import Worst

#: The sources that are tried first, the share of them that may stay in doubt, and the scans that
#: each may cost for each edge of the block. Beyond these, all pairs are about as quick.
TRIAL, MOST_DOUBTED, MOST_WORK = 32, 0.125, 8.0
WORK_PER_TASK, TASKS_PER_WAVE = 30_000_000, 16
_CANDIDATES, _ROWS_AT_FIRST = 4, 4


class Doubts(NamedTuple):
    sources: Ints
    stretches: Floats  # what each seems to have, or 0 if its sketch was too coarse to tell
    work: float  # in scans of an edge

    @staticmethod
    def among(parts: list[Doubts]) -> Doubts:
        sources = np.concatenate([np.empty(0, np.int64), *(part.sources for part in parts)])
        stretches = np.concatenate([np.empty(0), *(part.stretches for part in parts)])
        return Doubts(sources, stretches, sum(part.work for part in parts))


# What the oracle's search of one edge of a sketch costs, and the test of one pair.
_SCANS_PER_SKETCHED_EDGE, _SCANS_PER_PAIR = 30, 100


@dataclass(frozen=True)
class Screen:
    graph: TwoWays
    spanner: TwoWays
    from_hub: Floats
    to_hub: Floats
    rank: Ints  # by r
    integral: bool

    @staticmethod
    def of(graph: RawGraph, spanner: RawGraph, from_hub: Floats, to_hub: Floats) -> Screen:
        rank = np.argsort(np.argsort(from_hub + to_hub, kind="stable"))
        ways = TwoWays.of(graph), TwoWays.of(spanner)
        return Screen(*ways, from_hub, to_hub, rank, graph.has_integer_weights())

    @renamed_keywords(crew="executor")
    def doubts(self, executor: Executor, sources: Ints, bar: Fraction) -> Doubts:
        r, parts = self.from_hub + self.to_hub, []
        sources = sources[r[sources] > 0]
        # A pair that ties with the bar is settled, so rounding should not widen the search to it.
        limits = np.maximum(2 * r[sources] / float(bar) * (1 - 2.0**-51), math.ulp(0))
        while len(sources):
            drawn = sketches(self.graph, sources, limits, self.rank)
            count = len(drawn.roots)
            parts.append(self._doubts_in(executor, drawn, sources[:count], bar))
            sources, limits = sources[count:], limits[count:]
        return Doubts.among(parts)

    def _doubts_in(
        self, executor: Executor, drawn: Sketches, sources: Ints, bar: Fraction
    ) -> Doubts:
        r = self.from_hub + self.to_hub
        there, back = executor.around(drawn.graph, [drawn.roots])
        least = there[0] + back[0]
        starts = np.append(0, drawn.ends[:-1])
        beyond = np.minimum.reduceat(np.where(drawn.listed, np.inf, least), starts)
        coarse = 2 * r[sources] > self._allowed(beyond, bar)

        owner = drawn.ends.searchsorted(drawn.near_nodes, "right")
        x, y, g = sources[owner], drawn.near, least[drawn.near_nodes]
        allowed = self._allowed(g, bar)
        is_open = (r[x] + r[y] > allowed) & ~coarse[owner]
        owner, x, y = owner[is_open], x[is_open], y[is_open]
        g, allowed = g[is_open], allowed[is_open]
        by_hub = self.to_hub[x] + self.from_hub[y], self.to_hub[y] + self.from_hub[x]
        walks = walk_lengths(self.spanner, x, y, by_hub, allowed)
        stretches, over = np.zeros(len(sources)), walks > allowed
        with np.errstate(divide="ignore", over="ignore"):
            np.maximum.at(stretches, owner[over], walks[over] / g[over])
        doubted = coarse | (stretches > 0)
        work = drawn.scans + _SCANS_PER_SKETCHED_EDGE * drawn.graph.m + _SCANS_PER_PAIR * len(x)
        return Doubts(sources[doubted], stretches[doubted], work)

    def _allowed(self, lengths: Floats, bar: Fraction) -> Floats:
        """Return the longest roundtrips within the bar, where the graph's have these lengths."""
        if not self.integral:
            # Sums that tie but for their rounding are well within the checks' tolerance.
            with np.errstate(over="ignore"):
                return float(bar) * (1 + len(self.rank) * 2.0**-53) * lengths
        most = int(EXACT_BELOW) - 1  # a longer walk's length may be rounded
        values, which = np.unique(np.minimum(lengths, most).astype(np.int64), return_inverse=True)
        allowed = [min(most, value * bar.numerator // bar.denominator) for value in values.tolist()]
        return np.array(allowed, np.float64)[which]


class AroundHub:
    """Settles a block's pairs by way of one hub, and adds those that it sees to ``found``."""

    @renamed_keywords(crew="executor")
    def __init__(self, executor: Executor, root: StretchRegion, found: Worst) -> None:
        self._executor, self._root, self._found = executor, root, found
        candidates = distinct(np.append(_busiest(root.spanner), _busiest(root.graph)[0]))
        there, back = executor.both_ways(root.spanner, candidates, candidates)
        hub = (there + back).sum(axis=1).argmin()
        self._screen = Screen.of(root.graph, root.spanner, there[hub], back[hub])

    def settle(self, meter: Meter, worth: float) -> bool:
        """Settle every pair and advance the meter by ``worth``, unless a trial shows it no use."""
        graph, found = self._root.graph, self._found
        # Farthest first, where the worst pairs tend to be. Every k-th of them is a fair sample.
        everyone = np.argsort(-self._screen.rank)
        trial = everyone[:: max(1, graph.n // TRIAL)]
        doubts = self._raise_bar([trial])
        work = doubts.work / len(trial)
        useless = len(doubts.sources) > MOST_DOUBTED * len(trial) or work > MOST_WORK * graph.m
        if useless and not found.final:
            return False
        count = min(graph.n, 1 + int(work * graph.n / WORK_PER_TASK))
        first = 0
        while first < count and not found.final:
            # The bar rises mostly at first, and is fixed within a wave.
            wave = range(first, min(count, first + min(first + 1, TASKS_PER_WAVE)))
            started = time.perf_counter()
            self._ask_rows(self._raise_bar([everyone[i::count] for i in wave]).sources)
            seconds = (time.perf_counter() - started) * count / len(wave)
            if first == 1 and seconds > LONG_SECONDS:
                self._executor.notify(
                    f"The surroundings of each of {graph.n:,} vertices are searched. "
                    + time_to_come(seconds, found.is_exact)
                )
            meter.advance(worth * len(wave) / count)
            first = wave.stop
        return True

    def _raise_bar(self, groups: list[Ints]) -> Doubts:
        """Ask for the rows of the likeliest doubts, and screen again while that raises the bar.

        Returns the sources that are left, and the work of the first screening.
        """
        work = 0.0
        while True:
            bar = self._bar()
            tasks = ((self._screen, group, bar) for group in groups if len(group))
            doubts = Doubts.among(list(self._executor.map(_doubts, tasks, spread=len(groups) > 1)))
            sources, stretches, work = doubts.sources, doubts.stretches, work or doubts.work
            order = np.argsort(-stretches, kind="stable")
            self._ask_rows(sources[order[:_ROWS_AT_FIRST]])
            left = order[_ROWS_AT_FIRST:]
            if not len(left) or self._bar() == bar or self._found.final:
                return Doubts(sources[left], stretches[left], work)
            groups = np.array_split(sources[left], len(groups))

    def _bar(self) -> Fraction:
        """Return the stretch up to which a pair changes neither the worst pair nor a verdict."""
        return self._found.exact_bar(self._root.slack * self._screen.integral)

    def _ask_rows(self, sources: Ints) -> None:
        step = max(1, ENTRIES_AT_ONCE // self._root.graph.n)
        for first in range(0, len(sources), step):
            if not self._found.final:
                self._root.rows(self._executor, self._found, sources[first : first + step])


def _doubts(executor: Executor, task: tuple[Screen, Ints, Fraction]) -> Doubts:
    return task[0].doubts(executor, *task[1:])


def _busiest(graph: RawGraph) -> Ints:
    leaving, entering = (
        np.bincount(end, minlength=graph.n) for end in (graph.sources, graph.targets)
    )
    return np.argsort(-leaving * entering, kind="stable")[:_CANDIDATES]
