"""Run cases again under coverage.py, in search of the lines that have not been seen to run.

The audit sees most lines as it goes: the search traces a Python candidate, and with ``--coverage``
or ``--against`` coverage.py watches every run. If some are left, the cases run again with numba's
functions uncompiled, until every line has run or the time is used. These extra runs are neither
judged nor timed.
"""

from __future__ import annotations

import time
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from harness.audit.follow_ups.base import FollowUp, Subject, Workplace, task_id
from harness.audit.messages import Activity, Setup
from harness.audit.order import PlannedCase, most_varied_first
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.statements import Lines, not_executed
from harness.plan.cases import Case, Task
from harness.records import Record
from harness.runner.budgets import Budget, cost_of, tracing_seconds
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import RunResult
from harness.search.steering import Search
from harness.storage.events import Traced

_MOST_SEEDS = 3
_SEARCHED_RUNS = 200
# A family is left once a case of it takes this share of the time.
_SLOW_SHARE = 1 / 10


@dataclass(frozen=True)
class Trace(FollowUp):
    """Runs one algorithm's ``cases`` in order, until the ``wanted`` lines have run.

    It has ``seconds`` for that, and runs the code ``uncompiled`` if it uses numba.
    """

    subject: Subject
    cases: Sequence[PlannedCase]
    wanted: Lines
    seconds: float
    uncompiled: bool

    def perform(self, workplace: Workplace) -> Traced:
        workplace.tell(self.title)
        limits = replace(
            workplace.setup.limits,
            covered=tuple(self.wanted),
            compiles_when_covered=not self.uncompiled,
            threads=1,
        )
        with Runner(limits) as runner:
            try:
                runner.load(self.subject.algorithm())
            except UsageError:  # It cannot be loaded uncompiled, or beside coverage.py.
                return Traced(self.id, is_partial=True)
            return Traced(self.id, self._run_cases(runner, workplace))

    def _run_cases(self, runner: Runner, workplace: Workplace) -> bool:
        """Emit the lines as they run, and return whether some cases were left out for time."""
        slow_families, left = set[str](), self.wanted
        started, next_look = runner.seconds + time.thread_time(), 0.0
        for number, (task, case) in enumerate(self.cases, 1):
            family, before = task.recipe.family, runner.seconds
            for result in () if family in slow_families else self._results(task, case, runner):
                is_slow = runner.seconds > before + _SLOW_SHARE * self.seconds
                if is_slow or cost_of(result.reply.findings):
                    slow_families.add(family)
                    break
            spent = runner.seconds + time.thread_time() - started
            is_last = number == len(self.cases)
            # Asking for the lines takes longer than most runs, so it happens ever more seldom.
            if spent > min(next_look, self.seconds) or is_last:
                next_look = 1.3 * spent + 0.02
                workplace.emit(Activity(lines=(executed := runner.executed_lines())))
                left = not_executed(left, executed)
                if not left:
                    return False
                if spent > self.seconds and not is_last:
                    return True
        return bool(slow_families)

    def _results(self, task: Task, case: Case, runner: Runner) -> Iterator[RunResult]:
        algorithm, budget = self.subject.algorithm(), Budget("trace")
        if task.stage == "search":
            search = Search(algorithm, task.seed_of(case), case.params, traced=False)
            return without_skips(search.results(runner, budget, _SEARCHED_RUNS))
        return without_skips(runner.run(PlannedCase(task, case).runs(_MOST_SEEDS), budget))


def trace_id(algorithm: Algorithm, setup: Setup) -> str:
    covered = sorted(Path(file).name for file in setup.limits.covered)
    return task_id(f"tracing {algorithm.name}", covered)


def tracing_tasks(
    wanted: Lines,
    algorithms: Sequence[Algorithm],
    tasks: Sequence[Task],
    setup: Setup,
    records: Mapping[str, Record],
    watched: Container[str],
) -> Iterator[Trace]:
    """Yield a task for each algorithm that may yet run some of the ``wanted`` lines.

    coverage.py has ``watched`` some cases already, but saw nothing inside their compiled code.
    """
    is_covered = bool(setup.limits.covered)
    uncompiled = not setup.candidates or any(b"numba" in Path(f).read_bytes() for f in wanted)
    saw_all_files = not uncompiled and wanted.keys() <= set(setup.limits.covered)
    unseen = {name: r for name, r in records.items() if not (saw_all_files and name in watched)}
    for algorithm in algorithms if wanted else ():
        is_python = is_covered or (algorithm.candidate and algorithm.candidate.function)
        cases = most_varied_first(algorithm.name, tasks, unseen) if is_python else []
        if cases:
            own = sum(r.seconds for r in records.values() if r.algorithm == algorithm.name)
            seconds = tracing_seconds(own, len(algorithms), is_covered)
            named = trace_id(algorithm, setup), f"tracing {algorithm.name}", Subject.of(algorithm)
            yield Trace(*named, cases, wanted, seconds, uncompiled)
