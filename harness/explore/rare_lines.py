"""Directed fuzzing of the lines in a user's Python function that the random search never reached.

Some lines run only on a hand-made or a large graph, such as a fast path above a certain size. Such
a line has then met one or two graphs, which is far too few to show a bug in it. So the first graph
that reaches the line is shrunk for as long as it still does, which makes further runs cheap. It is
then varied by a random walk that keeps to the graphs which reach the line. The answer of every run
on the way is checked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from random import Random

from harness.explore.shrink import minimize_run
from harness.isolation.statements import Lines, not_executed
from harness.runner.budgets import Budget
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, RunResult, lines_of
from harness.search.edits import vary_graph

# Effort is counted in the vertices and edges of the graphs that were run, so that it does not
# depend on the clock. A run counts as at least this much.
_LEAST_EFFORT_PER_RUN = 100
# This much may go into looking for starting graphs in all, and into shrinking and varying each one.
_EFFORT_TO_LOOK, _EFFORT_TO_SHRINK, _EFFORT_TO_VARY = 300_000, 100_000, 40_000
# However large a graph stays, it gets so many variations.
_FEWEST_VARIATIONS = 12
_MOST_STARTING_GRAPHS = 6


class RareLineFuzzer:
    """Makes many runs that reach the ``wanted`` source lines, and gives ``note`` each result."""

    def __init__(
        self,
        wanted: Lines,
        runner: Runner,
        budget: Budget,
        rng: Random,
        note: Callable[[RunResult], object],
    ) -> None:
        self._unreached = wanted
        self._runner = runner
        self._budget = budget
        self._rng = rng
        self._note = note
        self._effort = 0
        self._must_stop = False  # This is set once a run has failed, or the budget is spent.

    def fuzz(self, known_runs: Iterable[Run]) -> None:
        """Trace the known runs, and shrink and vary each that first reaches a wanted line."""
        effort_looking = 0
        starting_graphs = 0
        for run in known_runs:
            effort_before = self._effort
            result = self._trace(run)
            effort_looking += self._effort - effort_before
            if result and (lines := self._take_newly_reached(result)):
                smallest = self._shrink(replace(result.run, params=result.params), lines)
                self._random_walk(smallest, lines)
                starting_graphs += 1
            if (
                self._must_stop
                or not self._unreached
                or effort_looking > _EFFORT_TO_LOOK
                or starting_graphs == _MOST_STARTING_GRAPHS
            ):
                return

    def _take_newly_reached(self, result: RunResult) -> Lines:
        """Remove the lines that a run has reached from the unreached ones, and return them."""
        left = not_executed(self._unreached, lines_of([result.branches]))
        reached = {file: lines - left.get(file, set()) for file, lines in self._unreached.items()}
        self._unreached = left
        return {file: lines for file, lines in reached.items() if lines}

    def _reaches_all(self, run: Run, lines: Lines) -> bool:
        result = self._trace(run)
        return result is not None and not not_executed(lines, lines_of([result.branches]))

    def _shrink(self, run: Run, lines: Lines) -> Run:
        effort_limit = self._effort + _EFFORT_TO_SHRINK
        return minimize_run(
            run,
            has_property=lambda smaller: self._reaches_all(smaller, lines),
            should_stop=lambda: self._must_stop or self._effort > effort_limit,
        )

    def _random_walk(self, run: Run, lines: Lines) -> None:
        """Vary the graph again and again, and go on from each variation that reaches the lines."""
        effort_limit = self._effort + _EFFORT_TO_VARY
        tries = 0
        while not self._must_stop and (self._effort < effort_limit or tries < _FEWEST_VARIATIONS):
            tries += 1
            graph = vary_graph(run, self._rng) or run.graph
            variation = replace(run, graph=graph, seed=run.seed + 1)
            if self._reaches_all(variation, lines):
                run = variation

    def _trace(self, run: Run) -> RunResult | None:
        """Make one traced run. Returns None if it is outside the assumptions, or out of time."""
        outcomes = self._runner.execute([replace(run, traced=True, recipe=None)], self._budget)
        result = next(without_skips(outcomes), None)
        given = result.problem.given if result and result.problem else run.graph
        self._effort += max(_LEAST_EFFORT_PER_RUN, given.n + given.m)
        if result:
            self._note(result)
        if (result and result.fault) or self._budget.is_spent(self._runner.limits):
            self._must_stop = True
        return result
