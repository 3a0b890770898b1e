"""Cases made from saved failures, so that a mended bug stays mended."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from harness.checks.claims import CANDIDATE_PREFIX, Algorithm, algorithm_named
from harness.errors import UsageError
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.cases import Case, Task
from harness.records import CORPUS_FAMILY, Failure, Params
from harness.storage import load_failure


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
                cases.append(
                    Case(
                        name,
                        algorithm.name,
                        params,
                        failure.seed,
                        failure.runs,
                        candidate=algorithm.candidate,
                        host=failure.host,
                    )
                )
        yield Task(
            Recipe(CORPUS_FAMILY, given=RawGraph.from_saved(failure.graph), title=title),
            tuple(cases),
        )
