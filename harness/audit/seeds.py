"""Draw more seeds for the cases in which a change could still be luck."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from harness.errors import UsageError
from harness.gate.comparison import compare
from harness.gate.outcomes import info_of
from harness.plan.cases import Task
from harness.records import Record, Results


def undecided_cases(old: Results, new: Results, fewest: int) -> set[str]:
    """Name the cases that more seeds could decide, of those with ``fewest`` old runs."""
    try:
        undecided = compare(old, new).undecided
    except UsageError:  # The two share no case, which is said once the reports are written.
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
    """Plan anew, with about so many ``runs``, each named case that has passed with fewer.

    Of two plans of a case in ``tasks``, the later is the one that made its record.
    """
    planned = {case.name: (task, case) for task in tasks for case in task.cases}
    wider = []
    for name, (task, case) in planned.items():
        record = records.get(name)
        if name in names and record and record.status == "passed" and 0 < record.runs < runs:
            factor = -(-runs // record.runs)
            wider.append(replace(task, cases=(replace(case, seeds=case.seeds * factor),)))
    return wider
