"""The batches of the search that wait for the other cases, with what those have shown."""

from __future__ import annotations

import base64
import pickle
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from harness.audit.messages import Setup
from harness.audit.order import PlannedCase, most_varied_first
from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, is_users_code, numbers_in
from harness.isolation.statements import Lines
from harness.plan.batches import SearchTask, is_late
from harness.plan.cases import Task
from harness.records import Candidate, Record

# A longer list would leave each number too few runs, and the smallest are drawn anyway.
_MOST_NUMBERS, _USUAL_NUMBERS = 24, (1, 2, 3)


@dataclass(frozen=True)
class SourceSearch(SearchTask):
    """Works the lines that the search has not reached, starting from the ``known`` cases that may
    reach them. It then draws weights around the ``numbers`` in the function's source."""

    unreached: Lines = field(default_factory=dict)
    known: Sequence[PlannedCase] = ()
    numbers: Sequence[float] = ()


@dataclass(frozen=True)
class ChangeSearch(SearchTask):
    """Runs on the ``older`` code too, if that has the algorithm, and favours what differs."""

    older: Limits | None = None


def late_searches(
    tasks: Sequence[Task],
    setup: Setup,
    records: Mapping[str, Record],
    unreached: Lines,
    older: Mapping[str, Limits],
) -> Iterator[SearchTask]:
    """Complete the planned batches. ``older`` has the limits of each algorithm's older code."""
    for task in tasks:
        if not (isinstance(task, SearchTask) and is_late(task)):
            continue
        (case,) = task.cases
        planned: dict[str, Any] = {one.name: getattr(task, one.name) for one in fields(task)}
        if task.focus == "the change":
            yield ChangeSearch(**planned, older=older.get(case.algorithm))
        elif case.candidate:
            ran = most_varied_first(case.algorithm, tasks, records) if unreached else []
            known = [one for one in ran if one.task.stage != "search"]
            numbers = _numbers_of(case.candidate, setup.limits)
            yield SourceSearch(**planned, unreached=unreached, known=known, numbers=numbers)


def _numbers_of(candidate: Candidate, limits: Limits) -> list[float]:
    if candidate.pickled:
        numbers = numbers_in((), pickle.loads(base64.b64decode(candidate.pickled)))
    else:
        numbers = numbers_in(filter(is_users_code, candidate_files(limits.placed(candidate))))
    return [number for number in numbers if number not in _USUAL_NUMBERS][-_MOST_NUMBERS:]
