"""Judge a ladder. A built-in algorithm gets every rung that was planned for it, and a candidate
those that its runs on the lower ones predict to fit."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from harness.audit.trials import OUT_OF_TIME, Trials
from harness.examiner import Run
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Pace, Usage
from harness.oracles.truth import Truth
from harness.plan.assumptions import assuming
from harness.plan.cases import Case, Task
from harness.plan.hosting import BY_BLOCKS_FROM
from harness.plan.rungs import LadderTask
from harness.records import OUTSIDE_THE_ASSUMPTIONS, Record

_FAILED_BELOW = "it failed on a smaller graph"


def climb_ladder(task: LadderTask, trials: Trials) -> Iterator[Record]:
    climbers: dict[str, Climber] = defaultdict(lambda: Climber(task, trials))
    for _, step in itertools.groupby(task.cases, lambda case: (case.recipe, case.host)):
        cases = list(step)
        obstacles = [climbers[case.algorithm].obstacle(case) for case in cases]
        graphs = [] if all(obstacles) else task.graphs(cases[0].recipe)
        truths = [cache(partial(_truth, task, trials, cases[0], graph)) for graph in graphs]
        for case in cases:
            climber = climbers[case.algorithm]
            obstacle = climber.obstacle(case)
            tally = trials.begin(task, case, [] if obstacle else graphs)
            tally.skip_reason = obstacle
            for index, truth in enumerate(truths):
                if not tally.is_closed and _admits(task, case, truth):
                    climber.note(case, trials.run(tally, task, case, truth, index))
            record = trials.end(tally)
            if record.status == "skipped":
                reason = tally.skip_reason or OUTSIDE_THE_ASSUMPTIONS
                record = replace(record, n=_planned_vertices(case), skip_reason=reason)
            climber.conclude(case, record)
            yield record


class Climber:
    """One algorithm on one ladder."""

    def __init__(self, task: Task, trials: Trials) -> None:
        self._task, self._trials, self._pace = task, trials, Pace(trials.memory_mb)
        self._spent: dict[int, float] = {}
        self._stop: tuple[int, str] | None = None  # the first rung not to try, and why

    def obstacle(self, case: Case) -> str:
        task, trials = self._task, self._trials
        if self._stop and case.rung >= self._stop[0]:
            return self._stop[1]
        if _planned_vertices(case) >= trials.patience.ceiling.get(case.algorithm, float("inf")):
            return _FAILED_BELOW
        if not case.candidate or case.promised:
            return ""
        if self._spent.get(case.rung, 0) > trials.budget_for(task, case):
            return OUT_OF_TIME
        if case.rung in self._spent:
            return ""
        return self._pace.obstacle(case.rung, trials.limit_on(task))

    def note(self, case: Case, runs: list[Run]) -> None:
        for run in runs:
            self._pace.note(case.rung, Usage(run.seconds, run.memory))
            self._spent[case.rung] = self._spent.get(case.rung, 0) + run.seconds

    def conclude(self, case: Case, record: Record) -> None:
        if self._stop:
            return
        if record.status == "failed":
            self._stop = case.rung + 1, _FAILED_BELOW
        elif record.skip_reason not in ("", OUT_OF_TIME, OUTSIDE_THE_ASSUMPTIONS):
            self._stop = case.rung, record.skip_reason


def _truth(task: LadderTask, trials: Trials, case: Case, graph: RawGraph) -> Truth:
    truth = trials.truth_of(graph, case.host, task.assumptions)
    truth.by_regions |= not task.one_block and len(truth.cyclic) > BY_BLOCKS_FROM
    return truth


def _admits(task: LadderTask, case: Case, truth: Callable[[], Truth]) -> bool:
    return not task.assumptions or assuming(task.assumptions).admits(truth().graph, case.params)


def _planned_vertices(case: Case) -> int:
    own = case.recipe.arguments.get("n", 0) if case.recipe else 0
    return max(own, case.host.n, case.host.degree) if case.host else own
