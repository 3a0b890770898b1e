"""Hunt for the graph and seed that push an algorithm's stretch highest.

A hunt is the audit's search, with fixed parameters, more climbing, and a record to beat.
"""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from harness.checks.claims import Algorithm
from harness.checks.sentences import number
from harness.deprecation import keep_old_names
from harness.errors import UsageError
from harness.plan.batches import SEARCH_FAMILY
from harness.records import Failure, Finding, Params, Witness
from harness.runner.budgets import Budget
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, RunResult
from harness.search.edits import MOST_VERTICES
from harness.search.fixed_graphs import small_fixed_graphs
from harness.search.steering import Search, can_search

RECORD_KIND = "record"
_SEEDS_AT_A_START = 4
_CLIMB_SHARE = 0.4


def hunt_worst_run(
    runner: Runner,
    algorithm: Algorithm,
    params: Params,
    *,
    seed: int,
    seconds: float,
    from_scratch: bool,
    show: Callable[[RunResult], object],
) -> tuple[Failure, int]:
    """Return the worst run in the time given, or the first that fails, and the number of runs."""
    if not can_search(algorithm.assumptions):
        raise UsageError("no small graph meets the assumptions, so there is nothing to search")
    search = Search(algorithm, f"hunt {seed}", params, climb_share=_CLIMB_SHARE)
    budget = Budget("replay")

    def known() -> Iterator[RunResult]:
        starts = () if from_scratch else _known(algorithm, params, seed)
        for result in without_skips(runner.run(starts, budget)):
            search.learn(result)
            yield result

    results = itertools.chain(known(), without_skips(search.results(runner, budget, math.inf)))
    worst, runs = next(results), 1  # The clock starts after this run, which may have to compile.
    deadline = time.monotonic() + seconds
    while not worst.fault and time.monotonic() < deadline and (result := next(results, None)):
        worst, runs = max(worst, result, key=_rank), runs + 1
        show(worst)
    return _as_failure(worst), runs


def _known(algorithm: Algorithm, params: Params, seed: int) -> Iterator[Run]:
    """Yield runs on the small graphs of the quick suite."""
    seeds = itertools.count(seed)
    for recipe, small in small_fixed_graphs(seed, MOST_VERTICES):
        if graph := algorithm.assumptions.fit(small):
            for _ in range(_SEEDS_AT_A_START if algorithm.randomized else 1):
                yield Run(algorithm, graph, params, next(seeds), recipe=recipe)


def _rank(result: RunResult) -> tuple[bool, float, int]:
    """Put a failure first, and then the highest stretch that is not due to rounding."""
    stretch = (result.verdict.stretch or 0) * (1 - 2 * result.verdict.tolerance)
    return result.fault is not None, stretch, -result.run.graph.m


def _as_failure(result: RunResult) -> Failure:
    run, bound, before = result.run, result.bounds.stretch or 0, result.previous
    stretch = result.verdict.stretch or 0
    message = f"The stretch is {number(stretch)}, and the bound is {number(bound)}."
    witness = replace(result.verdict.worst_pair or Witness(), bound=bound)
    earlier = before.as_earlier() if before else None
    fault = result.fault and replace(result.fault, earlier=earlier)
    return Failure(
        algorithm=run.algorithm.name,
        params=result.params,
        seed=run.seed,
        graph=run.graph.saved(),
        finding=fault or Finding(RECORD_KIND, message, witness, run.seed),
        candidate=run.algorithm.candidate,
        family=run.recipe.family if run.recipe else SEARCH_FAMILY,
        origin="hunt",
        origin_n=run.graph.n,
        origin_m=run.edges,
        assumptions=run.algorithm.assumptions.words,
    )


keep_old_names(__name__)
