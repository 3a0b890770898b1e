"""The retired classes that ran a task's cases, kept for programs written against earlier releases.

A case is one algorithm with fixed parameters on some graphs, and a task is the group of cases that
one worker process takes at a time. Callers once stepped through a task with ``Trials``, and up a
ladder of growing graphs with ``Climber``. Now ``CaseRunner`` runs a whole task, and the budgets in
``harness.runner.budgets`` decide when to stop. These adapters offer the old steps on top of those.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from harness.audit.case_runner import _FAILED_BELOW, CaseRunner, _planned_vertices
from harness.audit.messages import Activity, Event
from harness.audit.tally import Tally
from harness.checks.assumptions import assuming
from harness.graphs.raw import RawGraph
from harness.oracles.combined import OracleDisagreement
from harness.oracles.executor import Oracle, Workers
from harness.oracles.truth import Truth
from harness.plan.cases import Case, Task
from harness.plan.hosting import truth_in
from harness.plan.rungs import LadderTask
from harness.records import ORACLE_FAULT, OUTSIDE_THE_ASSUMPTIONS, Finding, Host, Record
from harness.released.adapters import tallying
from harness.released.adapters.examining import Examiner, Run, as_run
from harness.runner import budgets
from harness.runner.budgets import MOST_SECONDS, Budget, FaultBudget, LadderBudget, Skip, Usage
from harness.runner.runner import without_skips

#: Earlier releases gave these reasons for skipping a case as plain text.
GIVEN_UP = budgets.GIVEN_UP.reason
OUT_OF_TIME = budgets.OUT_OF_TIME.reason
# From this many vertices on, a graph is checked with the caller's workers and notices.
_LARGE_GRAPH = 1000


class Trials:
    """Runs cases on graphs with an examiner's runner, and tallies what happens.

    ``patience`` counts the faults that are slow to repeat, such as hangs, for each algorithm.
    """

    def __init__(
        self,
        examiner: Examiner,
        oracle: Oracle,
        emit: Callable[[Event], object],
        workers: Workers | None = None,
    ) -> None:
        self._runner = examiner.runner
        self._oracle = oracle
        self._emit = emit
        self._workers = workers
        self._cases = CaseRunner(self._runner, emit)
        self.patience = FaultBudget()
        self.verdict_only = False

    @property
    def memory_mb(self) -> int:
        return self._runner.limits.memory_mb

    def truth_of(
        self, graph: RawGraph, host: Host | None = None, assumptions: tuple[str, ...] = ()
    ) -> Truth:
        """Return the oracle's view of a graph, in its host."""
        checking = self._truth_keywords() if graph.n >= _LARGE_GRAPH else {}
        return truth_in(graph, host, assuming(assumptions), self._oracle, **checking)

    def begin(self, task: Task, case: Case, graphs: list[RawGraph]) -> Tally:
        """Announce a case, and return its empty tally."""
        return self._cases._begin(task, case, graphs)

    def end(self, tally: Tally) -> Record:
        """Return a tally's record, and charge its faults."""
        record = tally.record()
        self.patience.charge(record)
        return record

    def run(
        self, tally: Tally, task: Task, case: Case, truth: Callable[[], Truth], index: int = 0
    ) -> list[Run]:
        """Run a case on graph ``index``, tally the runs that count, and return them."""
        runner = self._runner
        budget = Budget(task.stage, task.suite, case.promised, tally.seconds)
        self._configure_runner()
        try:
            known = truth()
        except OracleDisagreement as disagreement:
            tally.note(Finding(ORACLE_FAULT, str(disagreement), graph_index=index), 0)
            return []
        planned = runner.runs_on(known, task.algorithm_of(case), case.params, case.seeds_on(index))
        made = list(runner.execute((replace(run, recipe=case.recipe) for run in planned), budget))
        results = list(without_skips(made))
        if runs := [as_run(result) for result in results]:
            verdicts = runner.verdicts(results, None if tally.has_broken_size else budget)
            tallying.add(tally, runs, known.graph, index, verdicts, known)
        skips = (one for one in made if isinstance(one, Skip) and one is not budgets.OUTSIDE)
        tallying.leave_out(tally, next(skips, None))
        return runs

    def has_time_for(self, tally: Tally, task: Task) -> bool:
        """Tell whether a case of many graphs may go on to the next."""
        return not tallying.has_ended(tally)

    def limit_on(self, task: Task) -> float:
        """Return the seconds that a rung must be predicted to fit in."""
        return min(MOST_SECONDS[task.suite or "full"], self._runner.limits.seconds or math.inf)

    def budget_for(self, task: Task, case: Case) -> float:
        """Return the seconds that all the runs of a case, or of a rung, share."""
        # A budget has a limit if infinitely many seconds would exhaust it.
        overspent = Budget(task.stage, task.suite, case.promised, seconds=math.inf)
        is_bounded = case.candidate and overspent.is_spent(self._runner.limits)
        return budgets.LIMITS_FOR_A_CASE * MOST_SECONDS["quick"] if is_bounded else math.inf

    def _truth_keywords(self) -> dict[str, Any]:
        """Return the keywords of ``Truth`` that say how to check answers."""
        return {
            "workers": self._workers,
            "verdict_only": self.verdict_only,
            "on_notice": lambda text: self._emit(Activity(notice=text)),
        }

    def _configure_runner(self) -> None:
        """Pass the current settings to the runner, since the caller may have changed them."""
        self._runner.faults = self.patience
        self._runner.check_with(self._oracle, **self._truth_keywords())


class Climber:
    """Decides how far one algorithm goes up a ladder, which is one family at growing sizes."""

    def __init__(self, task: Task, trials: Trials) -> None:
        self._trials = trials
        self._ladder = LadderBudget(trials._runner.limits, task.suite or "full", is_candidate=True)
        # This holds the first rung that is not to be run, and the reason.
        self._stop: tuple[float, str] = math.inf, ""

    def obstacle(self, case: Case) -> str:
        """Say why a case is not to be run, if it is not."""
        stop_rung, reason = self._stop
        if case.rung >= stop_rung:
            return reason
        if _planned_vertices(case) >= self._trials.patience.ceiling.get(case.algorithm, math.inf):
            return _FAILED_BELOW.reason
        budget = self._ladder.on_rung(case.rung, case.promised or not case.candidate)
        return budget.reason if isinstance(budget, Skip) else ""

    def note(self, case: Case, runs: list[Run]) -> None:
        """Count the time and memory of a case's runs."""
        for run in runs:
            if isinstance(budget := self._ladder.on_rung(case.rung), Budget):
                budget.seconds += run.seconds
            self._ladder.model.note(case.rung, Usage(run.seconds, run.memory))

    def conclude(self, case: Case, record: Record) -> None:
        """Stop above a case that failed, or at one that did not fit."""
        if record.status == "failed":
            self._stop = min(self._stop, (case.rung + 1, _FAILED_BELOW.reason))
        elif record.skip_reason not in ("", OUT_OF_TIME, OUTSIDE_THE_ASSUMPTIONS):
            self._stop = min(self._stop, (case.rung, record.skip_reason))


def records_of(task: Task, trials: Trials) -> Iterator[Record]:
    """Yield the record of each case of a task, as soon as it is known."""
    trials._configure_runner()
    return trials._cases.records(task)


def climb_ladder(task: LadderTask, trials: Trials) -> Iterator[Record]:
    """Yield the record of each case of a ladder."""
    return records_of(task, trials)


def judge_task(
    task: Task,
    examiner: Examiner,
    oracle: Oracle,
    spent: Counter[str],
    emit: Callable[[Event], object],
) -> Iterator[Record]:
    """Yield the records of a task on its own. ``spent`` is the cost of the faults so far."""
    trials = Trials(examiner, oracle, emit)
    trials.patience = FaultBudget(spent)
    return records_of(task, trials)
