"""Order the test cases that an algorithm has already run, so that the most varied come first.

Two steps of an audit run cases again to find inputs that reach particular lines of code: tracing
for line coverage, and the search of a function's source. Both have time for only some of the cases.
A graph of a new family or a new size is likelier to take a new branch than one more of the same
kind, so the cases are taken round-robin over families and sizes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from harness.plan.cases import Case, Task
from harness.records import Record
from harness.runner.budgets import penalty_of
from harness.runner.runs import Run


class PlannedCase(NamedTuple):
    """A case with the task that it belongs to, which together are enough to run it again."""

    task: Task
    case: Case

    def runs(self, most_seeds: int) -> Iterator[Run]:
        """Yield the first few of the case's runs on each of its graphs."""
        task, case = self
        for index, graph in enumerate(task.graphs(case.recipe)):
            for seed in case.seeds_on(index)[:most_seeds]:
                yield Run(task.algorithm_of(case), graph, case.params, seed, case.host)


def most_varied_first(
    algorithm: str, tasks: Sequence[Task], records: Mapping[str, Record]
) -> list[PlannedCase]:
    """List an algorithm's cases that are worth running again, one batch of the search first.

    The first case of each size class comes next, then the first of each family, and only then the
    second of any. Among equals, smaller graphs come first. A case is left out if it made no run, or
    had a fault that is slow to repeat, such as a timeout.
    """
    searches: list[PlannedCase] = []
    others: list[tuple[PlannedCase, Record]] = []
    for task in tasks:
        for case in task.cases:
            record = records.get(case.name) if case.algorithm == algorithm else None
            if record is None or not record.runs or penalty_of(record.findings):
                continue
            if record.stage == "search":
                searches.append(PlannedCase(task, case))
            else:
                others.append((PlannedCase(task, case), record))

    seen_families: Counter[str] = Counter()
    seen_sizes: Counter[int] = Counter()
    ranked = []
    for planned, record in sorted(others, key=lambda pair: pair[1].n + pair[1].m):
        size_class = (record.n + record.m).bit_length() // 2  # A class spans a factor of four.
        seen_families[record.family] += 1
        seen_sizes[size_class] += 1
        if seen_sizes[size_class] == 1:
            rank = 0
        else:
            rank = min(seen_families[record.family], seen_sizes[size_class])
        ranked.append((rank, planned))
    ranked.sort(key=lambda pair: pair[0])
    return searches[:1] + [planned for _, planned in ranked]
