"""Work the lines of a Python function that only a fixed case or a ladder has reached.

Such a line has met one or two graphs, which is far too few to show a slip in it. So the first graph
that reaches it is shrunk for as long as it does, and is then varied by a random walk that keeps to
the graphs which reach the line. Every run on the way is judged.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from random import Random

from harness.explore.shrink import smallest_run
from harness.isolation.statements import Lines, not_executed
from harness.runner.budgets import Budget
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, RunResult, lines_of
from harness.search.edits import varied

# Effort is counted in vertices and edges, and a run counts as at least so many.
_LEAST_EFFORT = 100
_EFFORT_TO_LOOK, _EFFORT_TO_SHRINK, _EFFORT_TO_VARY = 300_000, 100_000, 40_000
# However large the graph stays, it gets so many variations.
_FEWEST_VARIATIONS = 12
_MOST_FINDS = 6


class RareLines:
    """Looks for graphs that reach the ``wanted`` lines, and tells ``note`` of every result."""

    def __init__(
        self,
        wanted: Lines,
        runner: Runner,
        budget: Budget,
        rng: Random,
        note: Callable[[RunResult], object],
    ) -> None:
        self._wanted, self._runner, self._budget = wanted, runner, budget
        self._rng, self._note = rng, note
        self._effort, self._is_over = 0, False

    def work(self, known_runs: Iterable[Run]) -> None:
        """Go through some runs, and work on each that reaches a line for the first time."""
        looked, finds = 0, 0
        for run in known_runs:
            before = self._effort
            result = self._result(run)
            looked += self._effort - before
            if result and (reached := self._first_reached(result)):
                smallest = self._shrunk(replace(result.run, params=result.params), reached)
                self._vary(smallest, reached)
                finds += 1
            if (
                self._is_over
                or not self._wanted
                or looked > _EFFORT_TO_LOOK
                or finds == _MOST_FINDS
            ):
                return

    def _first_reached(self, result: RunResult) -> Lines:
        """Strike off the wanted lines that a run has reached, and return them."""
        left = not_executed(self._wanted, lines_of([result.branches]))
        reached = {file: lines - left.get(file, set()) for file, lines in self._wanted.items()}
        self._wanted = left
        return {file: lines for file, lines in reached.items() if lines}

    def _reaches(self, run: Run, lines: Lines) -> bool:
        result = self._result(run)
        return result is not None and not not_executed(lines, lines_of([result.branches]))

    def _shrunk(self, run: Run, lines: Lines) -> Run:
        limit = self._effort + _EFFORT_TO_SHRINK
        return smallest_run(
            run,
            lambda smaller: self._reaches(smaller, lines),
            lambda: self._is_over or self._effort > limit,
        )

    def _vary(self, run: Run, lines: Lines) -> None:
        limit, tries = self._effort + _EFFORT_TO_VARY, 0
        while not self._is_over and (self._effort < limit or tries < _FEWEST_VARIATIONS):
            tries += 1
            graph = varied(run, self._rng) or run.graph
            if self._reaches(changed := replace(run, graph=graph, seed=run.seed + 1), lines):
                run = changed

    def _result(self, run: Run) -> RunResult | None:
        """Make one traced run, unless it is outside the assumptions or the time is used."""
        made = self._runner.run([replace(run, traced=True, recipe=None)], self._budget)
        result = next(without_skips(made), None)
        given = result.problem.given if result and result.problem else run.graph
        self._effort += max(_LEAST_EFFORT, given.n + given.m)
        if result:
            self._note(result)
        self._is_over |= bool(result and result.fault) or self._budget.is_spent(self._runner.limits)
        return result
