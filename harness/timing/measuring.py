"""The cost of one run, and what some repeats of a measurement amount to."""

from __future__ import annotations

import math
import os
import statistics
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import psutil

from harness.isolation.limits import Limits
from harness.records import WARNING_KINDS, Estimate, Finding, Resource
from harness.runner.runner import Runner
from harness.runner.runs import Run

#: A suspicion takes this many rounds of repeats to confirm, each in new processes.
ROUNDS, REPEATS_A_ROUND = 3, 3
#: A run is stopped at this many times the seconds that were aimed for.
LIMIT_FACTOR = 8
#: Saves a run's graph under a finding, and returns the command that profiles it.
Saver = Callable[[Run, Finding], str]


class Cost(NamedTuple):
    """A run's CPU seconds and peak bytes. A run that broke a limit counts as having used it."""

    time: float
    memory: float
    work: int | None = None
    fault: Finding | None = None

    @property
    def has_failed(self) -> bool:
        """Whether it ended in a fault that says nothing of its cost."""
        return self.fault is not None and self.fault.kind not in ("timeout", "memory")

    def of(self, resource: Resource) -> float:
        return self.time if resource == "time" else self.memory


def measuring_runner(limits: Limits, on_compile: Callable[[], object]) -> Runner:
    """Return a runner on one core, with none of the checks that would slow the code down."""
    plain = replace(limits, threads=1, covered=(), bounds_checks=False, core=_quietest_core())
    return Runner(plain, on_compile)


@cache
def _quietest_core() -> int | None:
    """Choose one core for all measuring, so that times compare. Only Linux can keep to one."""
    if not hasattr(os, "sched_getaffinity"):
        return None
    loads = dict(enumerate(psutil.cpu_percent(0.2, percpu=True)))
    return min(os.sched_getaffinity(0), key=lambda core: loads.get(core, 0))


def measured_cost(run: Run, runner: Runner, seconds: float) -> Cost:
    reply = runner.measure(run, seconds)
    fault = next((f for f in reply.findings if f.kind not in WARNING_KINDS), None)
    is_full = fault is not None and fault.kind == "memory"
    memory = runner.limits.memory_mb * 2**20 if is_full else reply.peak
    return Cost(reply.cpu, memory, reply.data if type(reply.data) is int else None, fault)


def estimate(values: Iterable[float]) -> Estimate:
    """Return the median, within the range of the values, less the two extremes from nine values up.

    The range shows how far the repeats agree. It is no confidence interval, since the runs of one
    process share its speed, and so are not independent.
    """
    ordered = sorted(values)
    cut = len(ordered) >= ROUNDS * REPEATS_A_ROUND
    figures = statistics.median(ordered), ordered[cut], ordered[-1 - cut]
    value, low, high = (round(x, 3) if math.isfinite(x) else x for x in figures)
    return Estimate(value, low, high, len(ordered))
