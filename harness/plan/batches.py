"""The plan of the search: batches of runs, which the jobs share."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from harness.checks.claims import Algorithm
from harness.deprecation import renamed_keywords
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.cases import Case, Task
from harness.records import Params, Stage

SEARCH_FAMILY = "search"
BATCH = 1000
#: The runs of each algorithm, by suite, unless it declares fewer.
SEARCH_RUNS = {"quick": 5000, "full": 50_000}
#: The further runs on near ties, and on the numbers in a Python function's source.
NEAR_TIE_RUNS = {"quick": 1000, "full": 10_000}
NUMBER_RUNS = {"quick": 400, "full": 4000}
#: The runs on both sides of a change. The changed algorithms share them, and get a batch at least.
CHANGE_RUNS, CHANGE_BATCH = {"quick": 12_000, "full": 120_000}, 3000
# Of the runs that the user asks for, one in so many is on near ties.
_ONE_NEAR_TIE_IN, _NEAR_TIE_BATCH = 5, 2000

#: What a batch spends its runs on, if not on all traits alike. The last two wait for the cases.
Focus = Literal["", "near ties", "the source", "the change"]
LATE_FOCUSES = ("the source", "the change")


@renamed_keywords(brisk="quick")
@dataclass(frozen=True)
class SearchTask(Task):
    """Batch ``number`` of the search. Each case makes ``case.seeds`` runs, unless the cases share
    ``seconds``. Their best finds are also placed in hosts of up to ``top`` vertices.
    """

    seconds: float = 0.0
    top: int = 0
    number: int = 0
    given: tuple[RawGraph, ...] = ()  # The user's own graphs, which take a share of the runs.
    focus: Focus = ""
    stage: ClassVar[Stage] = "search"


def is_late(task: Task) -> bool:
    """Tell whether a task needs what the other cases have shown."""
    return isinstance(task, SearchTask) and task.focus in LATE_FOCUSES


def search_tasks(
    algorithms: Sequence[Algorithm], suite: str, seed: int, runs: int | None = None
) -> Iterator[SearchTask]:
    """Yield the batches on all traits, and those on near ties. ``runs`` sets their sum."""
    usual, near_ties = {}, {}
    for algorithm in algorithms:
        name, reach = algorithm.name, algorithm.reach_in(suite)
        if runs is None:
            usual[name] = int(min(SEARCH_RUNS.get(suite, 0), reach.search))
            near_ties[name] = (reach.near_ties or NEAR_TIE_RUNS[suite]) if usual[name] else 0
        else:
            near_ties[name] = runs // _ONE_NEAR_TIE_IN
            usual[name] = runs - near_ties[name]
    yield from _batches(algorithms, usual, seed, "")
    yield from _batches(algorithms, near_ties, seed, "near ties", _NEAR_TIE_BATCH)


def source_tasks(
    algorithms: Sequence[Algorithm], suite: str, seed: int, runs: int | None = None
) -> Iterator[SearchTask]:
    """Yield a batch for each Python function, on its rare lines and on the numbers in it."""
    most = min(NUMBER_RUNS[suite], runs or math.inf)
    functions = [one for one in algorithms if one.candidate and one.candidate.function]
    totals = {one.name: int(most) for one in functions}
    return _batches(functions, totals, seed, "the source", NUMBER_RUNS["full"])


def change_tasks(
    algorithms: Sequence[Algorithm], suite: str, seed: int, runs: int | None = None
) -> Iterator[SearchTask]:
    """Yield the batches that run on both sides of a change."""
    each = runs or CHANGE_BATCH * max(1, CHANGE_RUNS[suite] // CHANGE_BATCH // len(algorithms))
    totals = {algorithm.name: each for algorithm in algorithms}
    return _batches(algorithms, totals, seed, "the change", CHANGE_BATCH)


def _batches(
    algorithms: Sequence[Algorithm],
    totals: Mapping[str, int],
    seed: int,
    focus: Focus,
    size: int = BATCH,
) -> Iterator[SearchTask]:
    """Cut each algorithm's total of runs into batches of a size, all the first batches first."""
    part = f"of {focus}, batch" if focus else "batch"
    for done in range(0, max(totals.values(), default=0), size):
        for algorithm in algorithms:
            if (left := totals[algorithm.name] - done) > 0:
                task = _task(done // size, part, [algorithm], min(size, left), seed)
                yield replace(task, focus=focus)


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
