"""Orders of cases other than the plan's. No record depends on the order."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from harness.plan.cases import Case, Task
from harness.records import Record
from harness.runner.budgets import cost_of
from harness.runner.runs import Run

# Tasks that were neighbours end up about this many places apart.
_STRIDE = 6


class PlannedCase(NamedTuple):
    task: Task
    case: Case

    def runs(self, most_seeds: int) -> Iterator[Run]:
        """Yield the first few of the case's runs on each of its graphs."""
        task, case = self
        for index, graph in enumerate(task.graphs(case.recipe)):
            for seed in case.seeds_on(index)[:most_seeds]:
                yield Run(task.algorithm_of(case), graph, case.params, seed, case.host)


def spread_out(tasks: Sequence[Task]) -> Iterator[Task]:
    """Yield the same cases: the first task one algorithm at a time, and then in strides.

    A judge that needs the kernel which another is compiling can only wait, and neighbours in a plan
    tend to need the same kernels. Only fixed cases move, and they stay before the others. A
    candidate's keep their order.
    """
    fixed = list(itertools.takewhile(_runs_our_kernels, tasks))
    for first in fixed[:1]:
        for _, cases in itertools.groupby(first.cases, lambda case: case.algorithm):
            yield replace(first, cases=tuple(cases))
    rest, rows = fixed[1:], -(-len(fixed) // _STRIDE)
    for column in range(rows):
        yield from rest[column::rows]
    yield from tasks[len(fixed) :]


def _runs_our_kernels(task: Task) -> bool:
    return task.stage == "fixed" and not any(case.candidate for case in task.cases)


def most_varied_first(
    algorithm: str, tasks: Sequence[Task], records: Mapping[str, Record]
) -> list[PlannedCase]:
    """List the cases that ran without a slow fault, after one batch of the search.

    The first case of each family and of each size comes before the second of any, the small first.
    """
    ran = [
        (PlannedCase(task, case), record)
        for task in tasks
        for case in task.cases
        if case.algorithm == algorithm and (record := records.get(case.name))
        if record.runs and not cost_of(record.findings)
    ]
    searches = [planned for planned, record in ran if record.stage == "search"]
    others = [(planned, record) for planned, record in ran if record.stage != "search"]
    met, turns = Counter[object](), []
    for planned, record in sorted(others, key=lambda pair: pair[1].n + pair[1].m):
        size = (record.n + record.m).bit_length() // 2
        met.update([record.family, size])
        turns.append((0 if met[size] == 1 else min(met[record.family], met[size]), planned))
    return searches[:1] + [planned for _, planned in sorted(turns, key=lambda pair: pair[0])]
