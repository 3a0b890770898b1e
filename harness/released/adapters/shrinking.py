"""The retired interface for shrinking failures, kept for programs written against earlier releases.

Shrinking makes a failing graph smaller while it still fails in the same way (delta debugging). It
once ran on an ``Examiner`` until a deadline on the wall clock. It now runs on a ``Runner`` for a
count of runs, so that its result does not depend on the machine. These adapters take the old
arguments, and call ``Shrinker`` and ``minimize``.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from harness.checks.base import Verdict
from harness.explore.failures import budget_share, distinct_failures, failure_groups, shrunk_failure
from harness.explore.replaying import replay, run_of
from harness.explore.shrink import GraphAndRadius, minimize
from harness.explore.shrinker import FailedRung, ShrinkBudget, Shrinker
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.cases import Task
from harness.records import Failure, Params, Record
from harness.released.adapters.examining import Examiner


class _DeadlineBudget(ShrinkBudget):
    """A budget that ends at a reading of ``time.monotonic``, however many runs were made."""

    def __init__(self, examiner: Examiner, deadline: float) -> None:
        super().__init__(examiner.runner, deadline - time.monotonic(), math.inf)

    def _clock(self) -> float:
        return time.monotonic()


@dataclass(frozen=True)
class _FunctionRecipe(Recipe):
    """A recipe whose one graph comes from a function of the number of vertices."""

    make: Callable[[int], RawGraph | None] | None = None

    def graphs(self) -> list[RawGraph]:
        graph = self.make(self.arguments["n"]) if self.make else None
        return [graph] if graph else []


class Reproducer:
    """Makes one failure small by a deadline. It tries ``tries`` seeds on each graph."""

    def __init__(self, failure: Failure, examiner: Examiner, deadline: float, tries: int) -> None:
        self._shrinker = Shrinker(
            failure, examiner.runner, _DeadlineBudget(examiner, deadline), tries
        )

    @property
    def best(self) -> Failure:
        """The smallest failure so far."""
        return self._shrinker.best

    @best.setter
    def best(self, failure: Failure) -> None:
        self._shrinker.best = failure

    def repeats(self) -> bool:
        """Tell whether the very same run fails every time."""
        return self._shrinker.check_repeatable()

    def lower_size(
        self, make: Callable[[int], RawGraph | None], params: Params, passes: int
    ) -> None:
        """Bisect the size at which ``make`` gives a failing graph, from one that ``passes``."""
        run = replace(run_of(self.best), params=params, recipe=_FunctionRecipe("", make=make))
        self._shrinker.bisect_family_size(FailedRung(run, passes))

    def cut_down(self) -> None:
        """Shrink the failure's host and graph."""
        self._shrinker.drop_transform()
        self._shrinker.shrink()

    def result(self) -> Failure:
        """Return the smallest failure, with only the traits that it seems to need."""
        return self._shrinker.result()


def replay_verdicts(failure: Failure, examiner: Examiner) -> list[Verdict]:
    """Run a saved failure again, with the code as it is now."""
    return replay(failure, examiner.runner)


def shrunk_failures(
    records: Iterable[Record], tasks: Sequence[Task], examiner: Examiner, seconds: float
) -> Iterator[Failure]:
    """Yield a small failure for each algorithm, kind and cause among the records."""
    groups = failure_groups(records, tasks)
    for group in groups:
        yield from distinct_failures(group, examiner.runner, seconds, budget_share(len(groups)), {})


def shrunk(failure: Failure, examiner: Examiner, seconds: float) -> Failure:
    """Shrink a failure that no planned case found."""
    return shrunk_failure(failure, examiner.runner, ShrinkBudget(examiner.runner, seconds), {})


def shrink(
    specimen: GraphAndRadius,
    fails: Callable[[GraphAndRadius], bool],
    deadline: float,
    trim: Callable[[RawGraph], RawGraph] = lambda graph: graph,
) -> GraphAndRadius:
    """Return the simplest input that ``fails``, of those found by the deadline."""
    return minimize(specimen, fails, lambda: time.monotonic() > deadline, trim)
