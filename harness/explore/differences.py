"""Set the answers of the audited code beside those of the older code, run by run.

This is differential testing. A graph on which the two sides differ is one on which the change has
an effect, so the search goes on from it. That takes no tracing, and so serves compiled code too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from harness.explore.shrink import smallest_run
from harness.records import Differences, DifferingRun
from harness.runner.budgets import Budget
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, RunResult
from harness.wording import counted, exact, listing

_RUNS_TO_SHRINK = 300


class Comparer:
    """Repeats the runs of one search on the ``older`` code, and keeps count of what differs."""

    def __init__(self, newer: Runner, older: Runner, suite: str) -> None:
        self._newer, self._older = newer, older
        self._budget = Budget("compare", suite)
        self._compared = self._differing = 0
        self._smallest: tuple[RunResult, RunResult] | None = None

    def differing(self, results: Sequence[RunResult]) -> list[Run]:
        """Return the runs among these in which the older code answers otherwise."""
        runs = [replace(result.run, params=result.params, traced=False) for result in results]
        found = []
        for new, old in zip(
            results, without_skips(self._older.run(runs, self._budget)), strict=False
        ):
            self._compared += 1
            if _differ(old, new):
                self._differing += 1
                found.append(new.run)
                if self._smallest is None or _size(new.run) < _size(self._smallest[1].run):
                    self._smallest = old, new
        return found

    def shrink(self, note: Callable[[RunResult], object]) -> None:
        """Make the smallest differing graph smaller. ``note`` is told the newer code's results."""
        if self._smallest is None:
            return
        run = replace(self._smallest[1].run, params=self._smallest[1].params, traced=False)
        tries, budget = 0, Budget("compare", self._budget.suite)

        def differs(tried: Run) -> bool:
            nonlocal tries
            tries += 1
            for new in without_skips(self._newer.run([tried], budget)):
                note(new)
                for old in without_skips(self._older.run([tried], budget)):
                    if _differ(old, new):
                        self._smallest = old, new
                        return True
            return False

        def is_over() -> bool:
            return tries >= _RUNS_TO_SHRINK or budget.is_spent(self._newer.limits)

        smallest_run(run, differs, is_over)

    def differences(self) -> Differences:
        if self._smallest is None:
            return Differences(self._compared, 0)
        old, new = self._smallest
        run = DifferingRun(new.run.graph.saved(), new.params, new.run.seed, _told(old), _told(new))
        return Differences(self._compared, self._differing, run)


def _size(run: Run) -> tuple[int, int]:
    return run.graph.n, run.graph.m


def _differ(old: RunResult, new: RunResult) -> bool:
    return _content(old) != _content(new)


def _content(result: RunResult) -> object:
    """Return what an answer says, without the order of its parts or the factor that it states."""
    if (answer := result.answer) is None:
        return None
    balls = sorted((ball.center, sorted(ball.vertices)) for ball in answer.balls)
    return answer.length, sorted(answer.edges or ()), sorted(answer.vertices or ()), balls


def _told(result: RunResult) -> str:
    if (answer := result.answer) is None:
        return result.fault.message if result.fault else "no answer"
    if answer.balls:
        balls = [f"{ball.center}: {set(ball.vertices)}" for ball in answer.balls]
        return f"{counted(len(balls), 'ball')}, {listing(balls, 12)}"
    parts = [] if answer.length is None else [f"length {exact(answer.length)}"]
    for noun, numbers in (("edges", answer.edges), ("vertices", answer.vertices)):
        parts += [f"{noun} {listing(list(map(str, numbers)), 24)}"] if numbers else []
    return "; ".join(parts) or "no edges"
