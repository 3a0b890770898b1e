"""Reorder an audit's tasks so that parallel workers do not wait for the same numba compilation.

The built-in algorithms compile their kernels on first use, and a worker that needs a kernel which
another is compiling can only wait. Neighbouring tasks in a plan tend to need the same kernels, so
an audit with several workers moves them apart. No result depends on the order.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness.plan.cases import Task

# Tasks that were neighbours end up about this many places apart.
_STRIDE = 6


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
