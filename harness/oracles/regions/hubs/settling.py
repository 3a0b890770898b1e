"""Settling a whole block around one hub. The few sources that stay in doubt get their rows."""

from __future__ import annotations

import time
from fractions import Fraction

import numpy as np

from harness.graphs.raw import Ints, RawGraph
from harness.oracles.arrays import distinct
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions.fallback import ENTRIES_AT_ONCE, LONG_SECONDS, time_to_come
from harness.oracles.regions.hubs.screen import Doubts, Screen
from harness.oracles.regions.stretch_region import StretchRegion
from harness.oracles.regions.worst import Worst

#: The sources that are tried first, the share of them that may stay in doubt, and the scans that
#: each may cost for each edge of the block. Beyond these, all pairs are about as quick.
TRIAL, MOST_DOUBTED, MOST_WORK = 32, 0.125, 8.0
WORK_PER_TASK, TASKS_PER_WAVE = 30_000_000, 16
_CANDIDATES, _ROWS_AT_FIRST = 4, 4


class AroundHub:
    """Settles a block's pairs by way of one hub, and adds those that it sees to ``found``."""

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
