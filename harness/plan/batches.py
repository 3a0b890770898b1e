"""The plan of the search: batches of runs, which the jobs share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from harness.checks.claims import Algorithm
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.cases import Case, Task
from harness.records import Params, Stage

SEARCH_FAMILY = "search"
BATCH = 1000
#: The runs of each algorithm, by suite, unless it declares fewer.
SEARCH_RUNS = {"quick": 5000, "full": 50_000}


@dataclass(frozen=True)
class SearchTask(Task):
    """Batch ``number`` of the search. Each case makes ``case.seeds`` runs, unless the cases share
    ``seconds``. Their best finds are also placed in hosts of up to ``top`` vertices.
    """

    seconds: float = 0.0
    top: int = 0
    number: int = 0
    given: tuple[RawGraph, ...] = ()  # The user's own graphs, which take a share of the runs.
    stage: ClassVar[Stage] = "search"


def search_tasks(
    algorithms: Sequence[Algorithm], suite: str, seed: int, runs: int | None = None
) -> Iterator[SearchTask]:
    def total(algorithm: Algorithm) -> int:
        usual = int(min(SEARCH_RUNS.get(suite, 0), algorithm.reach_in(suite).search))
        return usual if runs is None else runs

    for done in range(0, max(map(total, algorithms)), BATCH):
        for algorithm in (algorithm for algorithm in algorithms if total(algorithm) > done):
            yield _task(
                done // BATCH, "batch", [algorithm], min(BATCH, total(algorithm) - done), seed
            )


def timed_search_tasks(
    algorithms: Sequence[Algorithm], seed: int, seconds: float, jobs: int
) -> Iterator[SearchTask]:
    return (_task(job, "job", algorithms, BATCH, seed, seconds) for job in range(jobs))


def _task(
    index: int, part: str, algorithms: Sequence[Algorithm], runs: int, seed: int, seconds: float = 0
) -> SearchTask:
    recipe = Recipe(SEARCH_FAMILY, seed=seed, title=f"{SEARCH_FAMILY} {part} {index + 1}")
    cases = tuple(
        Case(f"{a.name} | {recipe.name}", a.name, _asked_of(a), seed, runs, a.candidate)
        for a in algorithms
    )
    return SearchTask(recipe, cases, algorithms[0].assumptions, seconds=seconds, number=index)


def _asked_of(algorithm: Algorithm) -> Params:
    """Return the one parameter that the search does not draw, since it changes the question."""
    return {name: value for name, value in algorithm.settings[0].items() if name == "min_edges"}
