"""Hunt for the graph and seed that push an algorithm's stretch highest, by local search.

When a climb stalls, the next starts from another small graph or from the record.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from harness.checks.claims import Algorithm
from harness.checks.sentences import number
from harness.examiner import Examiner
from harness.explore.climbing import MOST_VERTICES, Attempt, Climb
from harness.explore.search import random_graphs
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.oracles.truth import Truth
from harness.plan.assumptions import assuming
from harness.plan.batches import SEARCH_FAMILY
from harness.plan.suites import suite_entries
from harness.records import Failure, Finding, Params

RECORD_KIND = "record"
_SEEDS_AT_A_START = 4
_STALL = 250


class Hunt:
    def __init__(self, algorithm: Algorithm, params: Params, examiner: Examiner, seed: int) -> None:
        self._algorithm, self._params, self._examiner = algorithm, params, examiner
        self._seed, self._stream = seed, Stream("hunt", seed)
        self._within = assuming(algorithm.assumptions)
        self.runs = 0

    def run(
        self, seconds: float, *, from_scratch: bool, show: Callable[[Attempt], object]
    ) -> Attempt:
        """The best attempt in the time given, or the first that breaks a claim."""
        attempts = self._attempts(from_scratch)
        best = next(attempts)  # before the clock starts, since it may have to compile
        deadline = time.monotonic() + seconds
        while not best.violation and time.monotonic() < deadline:
            attempt = next(attempts)
            if attempt.violation or _rank(attempt) > _rank(best):
                best = attempt
            show(best)
        return best

    def as_failure(self, best: Attempt) -> Failure:
        message = f"The stretch is {number(best.stretch)}, and the bound is {number(best.bound)}."
        witness = replace(best.witness, bound=best.bound)
        finding = best.violation or Finding(RECORD_KIND, message, witness, best.seed)
        name, candidate, graph = self._algorithm.name, self._algorithm.candidate, best.graph
        return Failure(
            algorithm=name,
            params=best.params,
            seed=best.seed,
            graph=graph.saved(),
            finding=finding,
            candidate=candidate,
            family=best.family,
            origin="hunt",
            origin_n=graph.n,
            origin_m=graph.m,
            assumptions=self._algorithm.assumptions,
        )

    def _attempts(self, from_scratch: bool) -> Iterator[Attempt]:
        starts, randoms = [], random_graphs(self._stream, self._within)
        for family, graph in () if from_scratch else self._known_graphs():
            for _ in range(_SEEDS_AT_A_START if self._algorithm.randomized else 1):
                starts.append(self._try(graph, self._new_seed(), family))
                yield starts[-1]
        while True:
            starts = sorted(starts, key=_rank, reverse=True)[:8]
            if starts and self._stream.chance(0.6):
                current = starts.pop(
                    0 if self._stream.chance(0.5) else self._stream.integer(0, len(starts) - 1)
                )
            else:
                current = self._try(next(randoms), self._new_seed(), SEARCH_FAMILY)
                yield current
            climb = Climb(current, self._params)
            while climb.stalled < _STALL:
                attempt = climb.step(
                    partial(self._step, current.family), self._within, self._stream
                )
                assert attempt is not None
                yield attempt
            starts.append(climb.best)

    def _step(self, family: str, graph: Truth | RawGraph, _: Params, seed: int) -> Attempt:
        return self._try(graph.graph if isinstance(graph, Truth) else graph, seed, family)

    def _known_graphs(self) -> Iterator[tuple[str, RawGraph]]:
        for entry in suite_entries("quick", self._seed):
            if entry.recipe.arguments.get("n", 0) <= MOST_VERTICES:
                small = (g for g in entry.recipe.graphs()[:3] if 1 < g.n <= MOST_VERTICES)
                yield from ((entry.recipe.family, g) for g in map(self._within.fit, small) if g)

    def _new_seed(self) -> int:
        return self._stream.integer(0, 10**6)

    def _try(self, graph: RawGraph, seed: int, family: str) -> Attempt:
        self.runs += 1
        (run,) = self._examiner.judged(
            Truth(graph), self._algorithm, self._params, range(seed, seed + 1)
        )
        return Attempt.of(run, graph, family)


def _rank(attempt: Attempt) -> tuple[float, int]:
    return attempt.stretch, -attempt.graph.m
