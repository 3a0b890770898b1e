"""Plan more random seeds for the cases whose comparison with older results is undecided.

A randomized algorithm's figures, such as the size of a spanner, vary from seed to seed. With only a
few runs, the statistical comparison often cannot tell a regression from luck. Running every case
many times would be slow, so the schedule uses this module to add seeds only where they could settle
the question.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from harness.errors import UsageError
from harness.gate.comparison import compare
from harness.gate.outcomes import info_of
from harness.plan.cases import Task
from harness.records import Record, Results


def undecided_cases(old: Results, new: Results, fewest: int) -> set[str]:
    """Return the names of the cases whose comparison more seeds could decide.

    A case qualifies if it has fixed graphs, a randomized algorithm, and at least ``fewest`` old
    runs.
    """
    try:
        undecided = compare(old, new).undecided
    except UsageError:  # The results share no case. That error is raised after the reports.
        return set()
    names = {name for change in undecided for name in change.case_names}
    return {
        record.case
        for record in old.records
        if record.case in names and record.stage == "fixed" and record.runs >= fewest
        if any(info_of(side, record.algorithm).randomized for side in (old, new))
    }


def with_more_seeds(
    tasks: Iterable[Task], names: Collection[str], records: Mapping[str, Record], runs: int
) -> list[Task]:
    """Return a task with at least ``runs`` runs for each named case that has passed with fewer.

    If ``tasks`` plans a case twice, the later plan is the one that made its record.
    """
    planned = {case.name: (task, case) for task in tasks for case in task.cases}
    wider = []
    for name, (task, case) in planned.items():
        record = records.get(name)
        if name in names and record and record.status == "passed" and 0 < record.runs < runs:
            factor = math.ceil(runs / record.runs)
            wider.append(replace(task, cases=(replace(case, seeds=case.seeds * factor),)))
    return wider
