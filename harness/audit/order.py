"""Choose the order in which an audit starts its tasks. No result depends on it.

The tasks that catch most for their cost go first, so that a failure is shown early. With several
workers, tasks are also kept from waiting for the same numba compilation. The built-in algorithms
compile their kernels on first use, and a worker that needs a kernel which another is compiling can
only wait. Neighbouring tasks in a plan tend to need the same kernels, so they are moved apart.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness.plan.batches import SearchTask
from harness.plan.cases import Task

# Tasks that were neighbours end up about this many places apart.
_STRIDE = 6


def likeliest_first(tasks: Sequence[Task]) -> list[Task]:
    """Move the first batches of the search ahead of the suite's fixed cases and ladders.

    A thousand small drawn graphs take about a second, and catch most mistakes. The user's own
    graphs stay before them, and so does the suite's first entry, on which a hang is cheap to meet.
    """

    def rank(task: Task) -> int:
        if isinstance(task, SearchTask):
            return 1 if task.number == 0 and not task.seconds else 2
        is_leading = task.recipe.name == tasks[0].recipe.name or task.recipe.given is not None
        return 0 if is_leading else 2

    return sorted(tasks, key=rank)


def spread_out(tasks: Sequence[Task]) -> Iterator[Task]:
    """Yield tasks with the same cases, in an order that keeps neighbours apart.

    The first task is split by algorithm, so that each worker starts by compiling different kernels.
    The others are interleaved. Only the leading tasks that run built-in algorithms on fixed graphs
    are moved, and they stay before the rest.
    """
    movable = list(itertools.takewhile(_runs_our_kernels, tasks))
    if movable:
        first, *rest = movable
        for _, cases in itertools.groupby(first.cases, lambda case: case.algorithm):
            yield replace(first, cases=tuple(cases))
        step = math.ceil(len(movable) / _STRIDE)
        for offset in range(step):
            yield from rest[offset::step]
    yield from tasks[len(movable) :]


def _runs_our_kernels(task: Task) -> bool:
    return task.stage == "fixed" and not any(case.candidate for case in task.cases)
