"""Measure the CPU time and peak memory of one run, and sum up repeated measurements.

The check for regressions and the check of growth share these basics. Times are noisy, so both
measure on one core with the harness's own instrumentation off, and both repeat a suspicious
measurement in new processes before they report it.
"""

from __future__ import annotations

import math
import os
import statistics
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import psutil

from harness.checks.claims import Algorithm
from harness.isolation.limits import Limits
from harness.records import WARNING_KINDS, Estimate, Finding, Resource
from harness.runner.runner import TRIANGLE, Runner
from harness.runner.runs import Run
from harness.timing.ladders import single_graph_ladder

#: A suspicion is confirmed by so many rounds of so many repeats, each round in new processes.
ROUNDS, REPEATS_PER_ROUND = 3, 3
REPEATS_TO_CONFIRM = ROUNDS * REPEATS_PER_ROUND
#: A run is stopped once it has taken this many times its target time.
TIME_LIMIT_FACTOR = 8
#: Such a function saves a run's graph under a finding, and returns the command that profiles it.
Saver = Callable[[Run, Finding], str]

_START_UP_RUNS = 3
_SECONDS_TO_SAMPLE_LOAD = 0.2


class Cost(NamedTuple):
    """A run's CPU seconds and peak bytes. A run that broke a limit counts as having used it all.

    ``work`` is the algorithm's own count of the edges that it scanned, if it keeps one.
    """

    time: float
    memory: float
    work: int | None = None
    fault: Finding | None = None

    @property
    def is_invalid(self) -> bool:
        """Whether the run ended in a fault, such as a crash, that says nothing of its cost."""
        return self.fault is not None and self.fault.kind not in ("timeout", "memory")

    def of(self, resource: Resource) -> float:
        return self.time if resource == "time" else self.memory


def measuring_runner(limits: Limits, on_compile: Callable[[], object]) -> Runner:
    """Return a runner on one core, with none of the checks that would slow the code down."""
    plain = replace(limits, threads=1, covered=(), bounds_checks=False, core=_quietest_core())
    return Runner(plain, on_compile)


@cache
def _quietest_core() -> int | None:
    """Choose one core for all measuring, so that times compare. Only Linux can pin a process."""
    if not hasattr(os, "sched_getaffinity"):
        return None
    loads = dict(enumerate(psutil.cpu_percent(_SECONDS_TO_SAMPLE_LOAD, percpu=True)))
    return min(os.sched_getaffinity(0), key=lambda core: loads.get(core, 0))


def measured_cost(run: Run, runner: Runner, seconds: float) -> Cost:
    """Make a run with a time limit of ``seconds``, and return its cost without judging it."""
    reply = runner.measure(run, seconds)
    fault = next((finding for finding in reply.findings if finding.kind not in WARNING_KINDS), None)
    is_out_of_memory = fault is not None and fault.kind == "memory"
    memory = runner.limits.memory_mb * 2**20 if is_out_of_memory else reply.peak
    work = reply.data if type(reply.data) is int else None
    return Cost(reply.cpu, memory, work, fault)


def measure_start_up(algorithm: Algorithm, runner: Runner) -> Cost:
    """Return an algorithm's fixed overhead, which is the least cost of a few runs on a triangle.

    The cost is zero if the assumptions rule a triangle out, or if a run ends in a fault. In the
    second case it carries that fault.
    """
    run = single_graph_ladder("", "", TRIANGLE).run_at_size(algorithm, TRIANGLE.n, seed=0)
    if run is None:
        return Cost(0.0, 0.0)
    costs = []
    for _ in range(_START_UP_RUNS):
        cost = measured_cost(run, runner, runner.limits.seconds_for(TRIANGLE))
        if cost.fault:
            return Cost(0.0, 0.0, fault=cost.fault)
        costs.append(cost)
    return Cost(min(cost.time for cost in costs), min(cost.memory for cost in costs))


def estimate(values: Iterable[float]) -> Estimate:
    """Return the median of some repeats, and their range. From nine up, the extremes are left out.

    The range shows how far the repeats agree. It is no confidence interval, since the runs of one
    process share its speed, and so are not independent.
    """
    ordered = sorted(values)
    trimmed = ordered[1:-1] if len(ordered) >= REPEATS_TO_CONFIRM else ordered
    figures = statistics.median(ordered), trimmed[0], trimmed[-1]
    median, low, high = (round(x, 3) if math.isfinite(x) else x for x in figures)
    return Estimate(median, low, high, len(ordered))
