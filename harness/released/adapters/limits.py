"""Retired functions that tell a hang from slowness, kept for programs written for earlier releases.

When a run breaks its time limit, the algorithm is run on smaller graphs, and their costs predict
the cost of the large one. If the prediction is high, the algorithm is merely slow. Otherwise it has
hung. ``Runner`` now does this by itself. These functions let a caller do it step by step, on top of
the same ``CostModel``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from harness.checks.assumptions import Assumptions
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.isolation.sandbox import Reply
from harness.oracles.truth import Truth
from harness.plan.cases import Case, Task
from harness.plan.hosting import guest_of, host_of, in_host
from harness.runner.budgets import (
    RUNAWAY,
    SLOW,
    SURPRISE,
    TO_START,
    TO_TRY_AGAIN,
    Budget,
    CostModel,
    Usage,
)
from harness.runner.runs import Run
from harness.runner.smaller import merged_copies, smaller_runs


class Pace(CostModel):
    """A ``CostModel`` that says in plain text why it refuses a graph."""

    def obstacle(self, size: float, seconds: float, share: float = TO_START) -> str:
        """Say why a graph of this size is too large for a limit of ``seconds``, if it is."""
        skip = self.refusal(size, seconds, share)
        return skip.reason if skip else ""


class SecondTry(NamedTuple):
    """The ``excuse`` for a broken limit, or the ``seconds`` to give the graph again.

    It has neither if a smaller graph broke its limit too.
    """

    excuse: str = ""
    seconds: float = 0.0


def climb_again(
    graph: RawGraph,
    smaller: Iterable[RawGraph],
    run: Callable[[RawGraph, float], Usage | None],
    seconds: float,
    memory_mb: int,
) -> SecondTry:
    """Predict a graph's cost from smaller ones. ``run`` returns None if it breaks a limit."""
    pace = Pace(memory_mb)
    for step in (*smaller, graph):
        size = step.n + step.m
        if excuse := pace.obstacle(size, seconds, TO_TRY_AGAIN):
            return SecondTry(excuse=excuse)
        allowed = max(seconds, SURPRISE * pace.predict(size).seconds)
        if step is graph:
            break
        if (usage := run(step, allowed)) is None:
            return SecondTry()
        pace.note(size, usage)
    return SecondTry(seconds=allowed)


def cause_of_timeout(
    graph: RawGraph, limit: float, run: Callable[[RawGraph], Reply], within: Assumptions
) -> str:
    """Tell a hang from slowness, by running smaller copies of the graph."""

    def usage(copy: RawGraph, _: float) -> Usage | None:
        reply = run(copy)
        return None if any(f.kind == "timeout" for f in reply.findings) else Usage(reply.seconds)

    second = climb_again(graph, merged_copies(graph, within), usage, limit, Limits().memory_mb)
    return SLOW if second.excuse else RUNAWAY


def smaller_graphs(task: Task, case: Case, truth: Truth) -> Iterator[RawGraph]:
    """Yield smaller graphs like the truth's, each about twice the last."""
    graph, host = guest_of(truth).graph, host_of(truth)
    run = Run(task.algorithm_of(case), graph, case.params, host=host, recipe=case.recipe)
    return (in_host(step.graph, step.host, task.assumptions) for step in smaller_runs(run))


def silence_for(limits: Limits, graph: RawGraph) -> float:
    """Return the seconds without an answer that count as a hang, while a hang is being shrunk."""
    return Budget("shrink a hang").limit_on(graph, limits, hangs_often=False)
