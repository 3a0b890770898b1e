"""Complete the search tasks that cannot start until an audit's other cases have run.

A search is guided fuzzing: it draws small graphs, steered by what the algorithm does with them. The
plan reserves two kinds of search whose inputs are not known in advance. The search of the source
aims at the lines of a user's Python function that the earlier searches have not reached. The search
of the change compares the audited code with an older commit, and needs to know which algorithms
that commit has. This module fills in those inputs, and ``SearchRunner`` runs the tasks.
"""

from __future__ import annotations

import base64
import pickle
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from harness.audit.messages import Setup
from harness.audit.varied_cases import PlannedCase, most_varied_first
from harness.isolation.constants import numbers_in
from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, is_users_code
from harness.isolation.statements import Lines
from harness.plan.batches import SearchTask, is_late
from harness.plan.cases import Task
from harness.records import Candidate, Record

# With more numbers from the source than this, each would get too few runs.
_MOST_NUMBERS = 24
# Every search draws these weights anyway.
_USUAL_NUMBERS = (1, 2, 3)


@dataclass(frozen=True)
class SourceSearch(SearchTask):
    """A search that is directed by the source code of a Python function.

    It first looks for ``unreached`` lines in the runs of the ``known`` cases, and varies the graphs
    that reach them. It then draws edge weights around the ``numbers`` that appear in the source,
    since those may be thresholds.
    """

    unreached: Lines = field(default_factory=dict)
    known: Sequence[PlannedCase] = ()
    numbers: Sequence[float] = ()


@dataclass(frozen=True)
class ChangeSearch(SearchTask):
    """A search that also runs the older code, and favours the graphs on which the answers differ.

    ``older`` holds the sandbox settings for the older code, or None if that code lacks the
    algorithm.
    """

    older: Limits | None = None


def late_searches(
    tasks: Sequence[Task],
    setup: Setup,
    records: Mapping[str, Record],
    unreached: Lines,
    older: Mapping[str, Limits],
) -> Iterator[SearchTask]:
    """Yield the late searches among the planned ``tasks``, each with its inputs filled in.

    ``records`` are those of the cases so far. ``older`` has the sandbox settings of each
    algorithm's older code, by name.
    """
    for task in tasks:
        if not (isinstance(task, SearchTask) and is_late(task)):
            continue
        (case,) = task.cases
        planned: dict[str, Any] = {f.name: getattr(task, f.name) for f in fields(task)}
        if task.focus == "the change":
            yield ChangeSearch(**planned, older=older.get(case.algorithm))
        elif case.candidate:
            ran = most_varied_first(case.algorithm, tasks, records) if unreached else []
            known = [one for one in ran if one.task.stage != "search"]
            numbers = _numbers_of(case.candidate, setup.limits)
            yield SourceSearch(**planned, unreached=unreached, known=known, numbers=numbers)


def _numbers_of(candidate: Candidate, limits: Limits) -> list[float]:
    """Return the largest few of the positive numbers in a candidate's source code."""
    if candidate.pickled:
        numbers = numbers_in((), pickle.loads(base64.b64decode(candidate.pickled)))
    else:
        numbers = numbers_in(filter(is_users_code, candidate_files(limits.placed(candidate))))
    return [number for number in numbers if number not in _USUAL_NUMBERS][-_MOST_NUMBERS:]
