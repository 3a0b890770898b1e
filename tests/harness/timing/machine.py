"""A stand-in for a runner, whose costs follow a formula with seeded noise, and not the clock."""

import math
from random import Random

from harness.checks.claims import algorithm_named
from harness.isolation.limits import Limits
from harness.isolation.sandbox import Reply
from harness.records import Candidate, Finding

ALGORITHM = algorithm_named("candidate:mine", Candidate("spanner", 1, function="mine.py:f"))


class Machine:
    """Each process has a speed of its own, within ``bias``, and each run is off by ``noise``."""

    limits = Limits()

    def __init__(self, time, memory=lambda graph: 0, seed=0, noise=0.15, bias=0.1, profile=None):
        self._time, self._memory, self._noise, self._bias = time, memory, noise, bias
        self._rng, self._profile, self.seconds = Random(seed), profile, 0.0
        self.restart(None)

    def restart(self, algorithm):
        self._speed = math.exp(self._rng.uniform(-self._bias, self._bias))

    def measure(self, run, seconds, profile=False):
        if (time := self._time(run.graph)) is None:
            return Reply(findings=[Finding("exception", "It raised RecursionError")])
        time *= self._speed * self._rng.lognormvariate(0, self._noise)
        self.seconds += min(time, seconds)
        if time > seconds:
            return Reply(cpu=seconds, findings=[Finding("timeout", "It gave no answer.")])
        return Reply(
            True, run.graph.m, cpu=time, peak=self._memory(run.graph), profile=self._profile
        )
