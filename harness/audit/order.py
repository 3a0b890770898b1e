"""The order in which several judges take tasks, so that they compile different kernels at once.

A judge that needs the kernel which another is compiling can only wait. Neighbours in a plan tend to
need the same kernels, so they are moved apart. No record depends on the order.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness.plan.cases import Task

# Tasks that were neighbours end up about this many places apart.
_STRIDE = 6


def spread_out(tasks: Sequence[Task]) -> Iterator[Task]:
    """Yield the same cases: the first task one algorithm at a time, and then in strides.

    Only fixed cases move, and they stay before the others. A candidate's keep their order.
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
