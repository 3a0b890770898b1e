"""The steps of judging a task, on top of ``CaseRunner`` and the budgets."""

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

GIVEN_UP, OUT_OF_TIME = budgets.GIVEN_UP.reason, budgets.OUT_OF_TIME.reason


class Trials:
    """Tries cases on graphs with an examiner's runner, and tallies what happens."""

    def __init__(
        self,
        examiner: Examiner,
        oracle: Oracle,
        emit: Callable[[Event], object],
        workers: Workers | None = None,
    ) -> None:
        self._runner, self._oracle = examiner.runner, oracle
        self._emit, self._workers = emit, workers
        self._cases = CaseRunner(self._runner, emit)
        self.patience, self.verdict_only = FaultBudget(), False

    @property
    def memory_mb(self) -> int:
        return self._runner.limits.memory_mb

    def truth_of(
        self, graph: RawGraph, host: Host | None = None, assumptions: tuple[str, ...] = ()
    ) -> Truth:
        """Return the oracle's view of a graph, in its host."""
        checking = self._checking() if graph.n >= 1000 else {}
        return truth_in(graph, host, assuming(assumptions), self._oracle, **checking)

    def begin(self, task: Task, case: Case, graphs: list[RawGraph]) -> Tally:
        """Announce a case, and return its empty tally."""
        return self._cases._begin(task, case, graphs)

    def end(self, tally: Tally) -> Record:
        """Return a tally's record, and charge its faults."""
        self.patience.charge(record := tally.record())
        return record

    def run(
        self, tally: Tally, task: Task, case: Case, truth: Callable[[], Truth], index: int = 0
    ) -> list[Run]:
        """Run a case on graph ``index``, tally the runs that count, and return them."""
        runner, budget = self._runner, Budget(task.stage, task.suite, case.promised, tally.seconds)
        self._lend_settings()
        try:
            known = truth()
        except OracleDisagreement as disagreement:
            tally.note(Finding(ORACLE_FAULT, str(disagreement), graph_index=index), 0)
            return []
        planned = runner.runs_on(known, task.algorithm_of(case), case.params, case.seeds_on(index))
        made = list(runner.run((replace(run, recipe=case.recipe) for run in planned), budget))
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
        endless = Budget(task.stage, task.suite, case.promised, seconds=math.inf)
        is_bounded = case.candidate and endless.is_spent(self._runner.limits)
        return budgets.LIMITS_FOR_A_CASE * MOST_SECONDS["quick"] if is_bounded else math.inf

    def _checking(self) -> dict[str, Any]:
        return {
            "workers": self._workers,
            "verdict_only": self.verdict_only,
            "on_notice": lambda text: self._emit(Activity(notice=text)),
        }

    def _lend_settings(self) -> None:
        self._runner.faults = self.patience
        self._runner.check_with(self._oracle, **self._checking())


class Climber:
    """One algorithm's way up one ladder."""

    def __init__(self, task: Task, trials: Trials) -> None:
        self._task, self._trials = task, trials
        self._ladder = LadderBudget(trials._runner.limits, task.suite or "full", is_candidate=True)
        self._stop: tuple[float, str] = math.inf, ""

    def obstacle(self, case: Case) -> str:
        """Say why a case is not to be run, if it is not."""
        if case.rung >= self._stop[0]:
            return self._stop[1]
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
    trials._lend_settings()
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
