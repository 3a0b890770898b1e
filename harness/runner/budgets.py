"""The one rule for time and memory. docs/time-and-memory.md states it for users.

A run is limited in memory and in its own time, which leaves out compiling and waiting for a core. A
graph is started only if the runs on smaller ones predict that it fits with room to spare. After a
run breaks a limit, graphs of doubling sizes are run up to it. If they predict that it fits, and it
breaks the limit once more, it has run away, and fails. Otherwise it is merely too slow or too
large.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.records import OUTSIDE_THE_ASSUMPTIONS, TOO_LARGE, TOO_SLOW, Finding, Record, SkipKind
from harness.sizes import exponent_of

#: The most seconds that a run gets by default on a suite's graphs.
MOST_SECONDS = {"quick": 12.0, "full": 480.0}
#: The share of each limit within which a prediction lets a graph start, and be tried again.
TO_START, TO_TRY_AGAIN = 1 / 4, 1 / 3
#: A second try gets at least this many times its prediction.
SURPRISE = 8
#: In the quick suite, a candidate's runs in one case, or on one rung, share this many limits.
LIMITS_FOR_A_CASE = 2
#: The share of the limit that is left once an algorithm has been proved to hang.
AFTER_HANGS = 1 / 6
#: The faults that are slow to repeat, with the cost of each.
FAULT_COSTS = {"timeout": 4, "memory": 4, "compile-error": 4, "crash": 1}
#: The cost of the faults that end a case, and of those that put a whole algorithm in doubt.
FAULTS_FOR_A_CASE, FAULTS_FOR_AN_AUDIT = 4, 12
#: The most seconds for a run that is only made to see its lines; four times that under
#: a limit of the user's own.
TRACING_SECONDS = 4.0
#: The two causes of a timeout.
HANG, SLOW = "a hang", "slowness"

Purpose = Literal["fixed", "ladder", "search", "compare", "replay", "shrink a hang", "trace"]


class Skip(NamedTuple):
    """The result of a run that was not made: why, for a program and for a reader."""

    kind: SkipKind
    reason: str


OUTSIDE = Skip("assumptions", OUTSIDE_THE_ASSUMPTIONS)
OUT_OF_TIME = Skip("time", f"{TOO_SLOW} to make all its runs")
GIVEN_UP = Skip(
    "given-up", "given up on, after repeated timeouts, crashes, or memory or compile errors"
)


@dataclass
class Budget:
    """The account of a group of runs, such as a case or a rung of a ladder.

    The caller says only what the runs are for, and which ``suite`` their graphs come from, if any.
    The limits follow from that. Runs that are ``promised`` to a comparison are made however long
    they take. The runner adds up their ``seconds``.
    """

    purpose: Purpose
    suite: str = ""
    promised: bool = False
    seconds: float = 0.0

    @property
    def is_planned(self) -> bool:
        """Whether these runs decide a verdict, so that a broken limit deserves a second try."""
        return self.purpose in ("fixed", "ladder", "search")

    def limit_on(self, graph: RawGraph, limits: Limits, hangs_often: bool) -> float:
        """Return the seconds for one run."""
        limit = limits.seconds_for(graph, MOST_SECONDS.get(self.suite, math.inf))
        if self.purpose == "shrink a hang":  # The usual limit confirms the result.
            return min(limit, 0.5 + graph.m / 40_000)
        if self.purpose == "trace":
            return min(limit, TRACING_SECONDS * (4 if limits.seconds else 1))
        if self.purpose == "compare" or (hangs_often and self.suite == "quick"):
            return min(limit, AFTER_HANGS * MOST_SECONDS["quick"])
        return limit

    def is_spent(self, limits: Limits) -> bool:
        """Tell whether a candidate's runs have used the time that they share."""
        is_shared = self.is_planned or self.purpose == "compare"
        is_bounded = is_shared and self.suite == "quick" and not self.promised
        has_own_limit = limits.seconds and self.purpose != "ladder"
        most = LIMITS_FOR_A_CASE * MOST_SECONDS["quick"]
        return is_bounded and not has_own_limit and self.seconds > most


@dataclass
class FaultBudget:
    """Counts each algorithm's faults that are slow to repeat. Each task gets a copy of the audit's.

    An algorithm that has exhausted it is tried on a plain graph, and given up on only if that fails
    too: a fault on one kind of graph says nothing of the rest. Once its hangs alone have exhausted
    it, it gets less time. One that has run away on a ladder has a ``ceiling`` on them all.
    """

    spent: Counter[str] = field(default_factory=Counter)
    on_hangs: Counter[str] = field(default_factory=Counter)
    given_up: set[str] = field(default_factory=set)
    ceiling: dict[str, int] = field(default_factory=dict)

    def charge(self, record: Record) -> None:
        name = record.algorithm
        self.spent[name] += cost_of(record.findings)
        self.on_hangs[name] += cost_of(f for f in record.findings if f.kind == "timeout")
        if record.stage == "ladder" and broken_limit(record.findings):
            self.ceiling[name] = min(record.n, self.ceiling.get(name, record.n))
        if record.skip_kind == GIVEN_UP.kind:
            self.given_up.add(name)

    def exhausted_by(self, algorithm: str) -> bool:
        return self.spent.get(algorithm, 0) >= FAULTS_FOR_AN_AUDIT

    def hangs_often(self, algorithm: str) -> bool:
        return self.on_hangs.get(algorithm, 0) >= FAULTS_FOR_AN_AUDIT

    def copy(self) -> FaultBudget:
        return deepcopy(self)


def tracing_seconds(own_seconds: float, algorithms: int, was_asked_for: bool) -> float:
    """Return the time for running an algorithm's cases again, in search of its last lines."""
    return min(40, max(6, 100 / algorithms)) if was_asked_for else min(20, 2 + own_seconds / 2)


def cost_of(findings: Iterable[Finding]) -> int:
    return sum(FAULT_COSTS.get(finding.kind, 0) for finding in findings)


def broken_limit(findings: Iterable[Finding]) -> Finding | None:
    """Return the finding that a run took too long or ran out of memory, if there is one."""
    return next((finding for finding in findings if finding.kind in ("timeout", "memory")), None)


class Usage(NamedTuple):
    """What a run took. ``memory`` is in bytes, beyond what its process held before."""

    seconds: float
    memory: float = 0.0


class CostModel:
    """Predicts the time and memory of a run from one algorithm's runs on smaller graphs."""

    def __init__(self, memory_mb: int) -> None:
        self._memory = memory_mb * 2**20
        self._sizes: list[float] = []
        self._used: list[Usage] = []

    def note(self, size: float, usage: Usage) -> None:
        """Add a run. Sizes that are too close to show growth count as one, with the most usage."""
        if self._sizes and size < 1.4 * self._sizes[-1]:
            self._used[-1] = Usage(*map(max, usage, self._used[-1]))
        else:
            self._sizes.append(size)
            self._used.append(usage)

    def predict(self, size: float) -> Usage:
        if not self._sizes:
            return Usage(0.0)
        seconds, memory = zip(*self._used, strict=True)
        return Usage(
            _extrapolated(self._sizes, seconds, size, noise=0.002),
            _extrapolated(self._sizes, memory, size, noise=2**23),
        )

    def refusal(self, size: float, seconds: float, share: float = TO_START) -> Skip | None:
        """Say why a graph of this size is too large for a limit of ``seconds``, if it is."""
        time, memory = self.predict(size)
        if time > share * seconds:
            return Skip("time", f"{TOO_SLOW} at this size: a run would take about {time:.2g} s")
        if memory > share * self._memory:
            return Skip("memory", f"{TOO_LARGE}: a run would take about {memory / 2**20:,.0f} MB")
        return None


class LadderBudget:
    """One algorithm's way up one ladder: a budget for each rung, and a cost model."""

    def __init__(self, limits: Limits, suite: str, is_candidate: bool) -> None:
        self._limits, self._suite, self._is_candidate = limits, suite, is_candidate
        # A longer limit of the user's own is there for safety, and must not add hours of rungs.
        self._seconds = min(MOST_SECONDS[suite], limits.seconds or math.inf)
        self._rungs: dict[int, Budget | Skip] = {}
        self.model = CostModel(limits.memory_mb)

    def on_rung(self, rung: int, promised: bool = False) -> Budget | Skip:
        """Return the rung's budget, or why it is left out. The plan sizes a built-in's rungs."""
        if promised or not self._is_candidate:
            return Budget("ladder", self._suite, promised)
        if rung not in self._rungs:
            refusal = self.model.refusal(rung, self._seconds)
            self._rungs[rung] = refusal or Budget("ladder", self._suite)
        budget = self._rungs[rung]
        is_spent = isinstance(budget, Budget) and budget.is_spent(self._limits)
        return OUT_OF_TIME if is_spent else budget


def _extrapolated(
    sizes: Sequence[float], values: Sequence[float], size: float, noise: float
) -> float:
    """Take the least value as start-up, and let the rest grow as it last did.

    The growth is from linear to quartic, or a square while the values are too small to tell.
    """
    start_up, power = min(values), 2.0
    before, last = (value - start_up for value in [start_up, *values][-2:])
    if before > noise + start_up / 4 and last > 0:
        measured = exponent_of([(sizes[-2], before), (sizes[-1], last)])
        power = power if measured is None else min(4.0, max(1.0, measured))
    return start_up + last * max(1.0, size / max(1.0, sizes[-1])) ** power
