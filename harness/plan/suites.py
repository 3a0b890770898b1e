"""Which fixed graphs an audit tries: the two suites, a user's files, and saved failures."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from harness.checks.claims import CANDIDATE_PREFIX, Algorithm, algorithm_named
from harness.errors import UsageError
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.batches import SEARCH_FAMILY
from harness.plan.cases import Case, Entry, Task
from harness.plan.entries import full_entries, quick_entries
from harness.plan.rungs import LADDERS
from harness.records import CORPUS_FAMILY, FILE_FAMILY, Failure, Params
from harness.storage import load_failure

# Raise this when a case is dropped or changed, which comparisons then hold against no algorithm.
REVISION = 4


def suite_entries(suite: str, seed: int, asked_for: Container[str] = ()) -> list[Entry]:
    """Return a suite's entries, with any family or graph that is ``asked_for`` by name."""
    entries = full_entries() if suite == "full" else quick_entries(asked_for)
    return [replace(entry, recipe=replace(entry.recipe, seed=seed)) for entry in entries]


def file_entry(name: str, graph: RawGraph, suite: str, seed: int) -> Entry:
    """Return the entry for a user's file. The smallest get enough seeds to prove a regression.

    Starved runs can take quadratic time, so large files get the practical preset alone.
    """
    small = graph.n <= 2000 and graph.m <= 50_000
    seeds = 16 if graph.n <= 250 and graph.m <= 10_000 else 3 if small else 1
    recipe = Recipe(FILE_FAMILY, seed=seed, seeds=seeds, given=graph, title=name)
    entry = Entry(recipe, corollary=suite == "full")
    return entry if small else replace(entry, presets=("practical",), defaults_only=True)


def narrowed(entries: list[Entry], families: Sequence[str], integer_weights: bool) -> list[Entry]:
    """Keep only the named families, if any are named, and only whole finite weights if asked."""
    known = sorted({*(entry.recipe.family for entry in entries), *LADDERS, SEARCH_FAMILY})
    for name in families:
        if name not in known:
            raise UsageError(f"this suite has no family {name!r}; choose from {', '.join(known)}")

    def whole(graph: RawGraph) -> bool:
        return graph.has_integer_weights() and bool(np.isfinite(graph.weights).all())

    named = [entry for entry in entries if not families or entry.recipe.family in families]
    return [one for one in named if not integer_weights or all(map(whole, one.recipe.graphs()))]


def portable_params(failure: Failure, takes_k: bool = False) -> Params:
    """Return the parameters that mean the same to any algorithm of the failure's kind."""
    portable = ["radius", "transform", "k"] if takes_k else ["radius", "transform"]
    if failure.candidate:
        portable.append("min_edges")
    usual: Params = {"k": 2} if takes_k else {}
    return usual | {name: value for name, value in failure.params.items() if name in portable}


def corpus_tasks(folder: Path, algorithms: Sequence[Algorithm]) -> Iterator[Task]:
    """Yield a task for each saved failure, for its own algorithm or else a candidate of its kind.
    The code that a saved failure names is never run from here."""
    if not folder.is_dir():
        raise UsageError(f"the corpus {folder} is not a folder")
    for path in sorted(folder.rglob("*.json")):
        failure = load_failure(path)
        kind = algorithm_named(failure.algorithm, failure.candidate).kind
        title = f"{CORPUS_FAMILY} {path.relative_to(folder).as_posix()}"
        cases = []
        for algorithm in algorithms:
            own = algorithm.name == failure.algorithm
            foreign = algorithm.candidate or failure.algorithm.startswith(CANDIDATE_PREFIX)
            if algorithm.kind == kind and (own or foreign):
                params = failure.params if own else portable_params(failure, algorithm.takes_k)
                name = f"{algorithm.name} | {title}"
                case = Case(
                    name, algorithm.name, params, failure.seed, failure.runs, algorithm.candidate
                )
                cases.append(replace(case, host=failure.host, earlier=failure.earlier))
        recipe = Recipe(CORPUS_FAMILY, given=RawGraph.from_saved(failure.graph), title=title)
        yield Task(recipe, tuple(cases))
