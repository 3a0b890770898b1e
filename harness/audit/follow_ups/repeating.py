"""Find out whether a candidate without a ``seed`` really gives one answer to one graph.

A comparison holds such code to every change in its figures, and shrinking gives it one try on each
graph. Both are wrong for code that draws on the clock, on threads, on its earlier runs, or on a
global random stream. So a few of its cases run again, and once more under another seed. If an
answer differs, the candidate is treated as randomized from then on.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from harness.audit.case_runner import CaseRunner
from harness.audit.follow_ups.base import FollowUp, Workplace
from harness.checks.answers import Answer
from harness.checks.claims import Algorithm
from harness.gate.changes import MEASURES
from harness.gate.outcomes import grouped
from harness.plan.cases import Case, Task
from harness.records import Record
from harness.runner.budgets import Budget
from harness.runner.runner import without_skips
from harness.runner.runs import Run
from harness.storage.events import Repeated, Side

# So many cases are repeated of those whose figures have changed, and as many of the others.
_CASES = 8
# The others have at most this many vertices and edges, so that they are quick.
_LARGEST = 1500


@dataclass(frozen=True)
class Repeat(FollowUp):
    """Repeats the first run of some ``cases``, perhaps ``in_a_new_process``."""

    cases: Sequence[tuple[Task, Case]]
    in_a_new_process: bool

    def perform(self, workplace: Workplace) -> Repeated:
        first = self._answers(workplace, 0)
        if self.in_a_new_process:
            task, case = self.cases[0]
            workplace.runner.restart(task.algorithm_of(case))
        for seed_offset in (0, 1):
            again = self._answers(workplace, seed_offset)
            if any(first[name] != again[name] for name in first.keys() & again.keys()):
                return Repeated(self.id, varies=True)
        return Repeated(self.id, varies=False)

    def _answers(self, workplace: Workplace, seed_offset: int) -> dict[str, Answer | None]:
        """Return the answer of each case. A run that fails now makes its case fail."""
        runner, answers = workplace.runner, {}
        for task, case in self.cases:
            graph, seed = task.graphs(case.recipe)[0], case.seed + seed_offset
            run = Run(task.algorithm_of(case), graph, case.params, seed, case.host, case.recipe)
            for result in without_skips(runner.run([run], Budget("fixed", task.suite))):
                answers[case.name] = result.answer
                if result.fault:
                    workplace.emit(CaseRunner(runner, workplace.emit).record_of(task, case, result))
        return answers


def repeat_id(algorithm: str, side: Side) -> str:
    return f"repeating runs of {algorithm} on the {side} code"


def repeating_tasks(
    algorithms: Sequence[Algorithm],
    tasks: Sequence[Task],
    side: Side,
    records: Mapping[str, Record],
    other_side: Mapping[str, Record],
) -> Iterator[Repeat]:
    """Yield a task for each candidate that is not known to be randomized.

    ``other_side`` has the records that these ``records`` will be compared with, if any.
    """
    planned = {case.name: (task, case) for task in tasks for case in task.cases}
    passed = (records[name] for name in planned if name in records)
    passed = (r for r in passed if r.status == "passed" and r.stage != "search")
    by_name = grouped(passed, lambda record: record.algorithm)
    for algorithm in algorithms:
        if algorithm.candidate and not algorithm.randomized:
            chosen = _telling(by_name.get(algorithm.name, []), other_side)
            if cases := [planned[record.case] for record in chosen]:
                title = repeat_id(algorithm.name, side)
                yield Repeat(title, title, cases, in_a_new_process=bool(other_side))


def _telling(records: list[Record], other_side: Mapping[str, Record]) -> list[Record]:
    """Choose the smallest cases whose figures differ, and a large quick case of some families."""
    by_size = sorted(records, key=lambda record: record.n + record.m)
    changed = [r for r in by_size if r.case in other_side and _differ(r, other_side[r.case])]
    quick = [r for r in by_size if r.stage == "fixed" and r.n + r.m <= _LARGEST]
    of_each_family = {record.family: record for record in quick}.values()
    densest = sorted(of_each_family, key=lambda record: -record.m / max(1, record.n))
    return list({r.case: r for r in (*changed[:_CASES], *densest[:_CASES])}.values())


def _differ(one: Record, other: Record) -> bool:
    return any(getattr(one, measure.name) != getattr(other, measure.name) for measure in MEASURES)
