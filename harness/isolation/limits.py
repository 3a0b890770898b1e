"""The one rule for time and memory. docs/own-algorithm.md states it in a paragraph.

A run is limited in memory and in its own time, which leaves out compiling and waiting for a core. A
graph is started only if the runs on smaller ones predict that it fits with room to spare. A run
that breaks a limit is climbed to again, by doubling sizes. If that predicts that it fits, and it
breaks the limit once more, it has run away, and fails. Otherwise it is merely too slow or too
large.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from harness.graphs.raw import RawGraph
from harness.isolation.trees import Tree
from harness.records import TOO_LARGE, TOO_SLOW, Candidate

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
#: Faults that are slow to repeat, with what each costs of the audit's patience.
FAULT_COSTS = {"timeout": 4, "memory": 4, "compile-error": 4, "crash": 1}
HANG, SLOW = "a hang", "slowness"


@dataclass(frozen=True)
class Limits:
    """For one run. Without ``seconds``, a run gets 10, and one more per 200 vertices and edges."""

    seconds: float | None = None
    memory_mb: int = 4096
    threads: int = 1
    bounds_checks: bool = False  # numba otherwise reads past an array in silence
    import_first: tuple[str, ...] = ()  # folders that hold the version of the code to audit
    covered: tuple[str, ...] = ()  # files whose executed lines are noted
    compiles_when_covered: bool = False  # which is faster, and hides the lines inside kernels
    library: str = ""  # a folder that holds the roundtrip_algos to use
    tree: Tree | None = None  # a copy of the user's files, to run in their place

    def placed(self, candidate: Candidate) -> Candidate:
        """With the paths at which it is run."""
        return self.tree.candidate(candidate) if self.tree else candidate

    def seconds_for(self, graph: RawGraph, most: float = math.inf) -> float:
        return self.seconds or min(most, 10 + (graph.n + graph.m) // 200)

    def silence_for(self, graph: RawGraph) -> float:
        """What counts as a hang while one is shrunk. The real limit confirms the result."""
        return min(self.seconds_for(graph), 0.5 + graph.m / 40_000)


class Usage(NamedTuple):
    """What a run took. ``memory`` is in bytes, beyond what its process held before."""

    seconds: float
    memory: float = 0.0


class Pace:
    """One algorithm's runs on graphs of rising size, and what they predict of a larger one."""

    def __init__(self, memory_mb: int) -> None:
        self._memory = memory_mb * 2**20
        self._sizes: list[float] = []
        self._used: list[Usage] = []

    def note(self, size: float, usage: Usage) -> None:
        """Sizes that are too close to show growth count as one, with the most that any took."""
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

    def obstacle(self, size: float, seconds: float, share: float = TO_START) -> str:
        """Why a graph of this size is not to be run under the limit of ``seconds``, if it is
        not."""
        expected = self.predict(size)
        if expected.seconds > share * seconds:
            return f"{TOO_SLOW} at this size: a run would take about {expected.seconds:.2g} s"
        if expected.memory > share * self._memory:
            return f"{TOO_LARGE}: a run would take about {expected.memory / 2**20:,.0f} MB"
        return ""


class SecondTry(NamedTuple):
    """Either the ``excuse`` for a broken limit, or the ``seconds`` to give the graph again, or
    neither if a smaller graph ran away too."""

    excuse: str = ""
    seconds: float = 0.0


def climb_again(
    graph: RawGraph,
    smaller: Iterable[RawGraph],
    run: Callable[[RawGraph, float], Usage | None],
    seconds: float,
    memory_mb: int,
) -> SecondTry:
    """``run`` has a graph and its seconds, and gives None if it breaks a limit."""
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


def _extrapolated(
    sizes: Sequence[float], values: Sequence[float], size: float, noise: float
) -> float:
    """The least value is start-up. The rest grows as it last did, from linear to quartic, or as a
    square while it is too small to tell."""
    start_up, power = min(values), 2.0
    before, last = (value - start_up for value in [start_up, *values][-2:])
    if before > noise + start_up / 4 and last > 0:
        power = min(4.0, max(1.0, math.log(last / before, sizes[-1] / sizes[-2])))
    return start_up + last * max(1.0, size / max(1.0, sizes[-1])) ** power
