"""From a failed record to a saved failure, and from a saved failure back to a run."""

from __future__ import annotations

import hashlib
import re
import shlex
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from harness.checks.claims import CANDIDATE_PREFIX, Algorithm, algorithm_named
from harness.checks.verdict import Verdict
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph, digest_of
from harness.oracles.truth import Truth
from harness.records import ORACLE_FAULT, WARNING_KINDS, Failure, Finding, Params, Record
from harness.run.cases import Case, Task
from harness.run.examiner import Examiner
from harness.run.radii import with_radius
from harness.run.shrink import Specimen, shrink
from harness.run.tally import verdicts_of
from harness.storage import load_failure, save_failure

CORPUS_FAMILY = "corpus"
_SMALL_ENOUGH = 6
_MOST_STARTS = 4
# However many distinct failures there are, together they get this many times one's budget.
_BUDGETS_IN_ALL = 6
# While shrinking a hang, this much silence counts as one. The real limit confirms the result.
_SILENCE_SECONDS = 0.5


def shrunk_failures(
    records: Iterable[Record], tasks: Sequence[Task], examiner: Examiner, seconds: float
) -> Iterator[Failure]:
    """One small failure for each algorithm and kind of finding."""
    planned = {case.name: (task.recipe, case) for task in tasks for case in task.cases}
    groups: dict[tuple[str, str], list[tuple[Recipe, Case, Finding]]] = {}
    for record in sorted(records, key=lambda record: (record.n, record.m)):
        for finding in record.findings:
            if finding.kind not in WARNING_KINDS and finding.kind != ORACLE_FAULT:
                sighting = (*planned[record.case], finding)
                groups.setdefault((record.algorithm, finding.kind), []).append(sighting)
    for sightings in groups.values():
        deadline = time.monotonic() + seconds * min(1, _BUDGETS_IN_ALL / len(groups))
        attempts: list[Failure] = []
        for sighting in sightings[:_MOST_STARTS]:
            attempts.append(_shrunk(*sighting, examiner, deadline))
            if attempts[-1].graph.n <= _SMALL_ENOUGH or time.monotonic() > deadline:
                break
        yield min(attempts, key=lambda failure: (failure.graph.n, len(failure.graph.edges)))


def _shrunk(
    recipe: Recipe, case: Case, finding: Finding, examiner: Examiner, deadline: float
) -> Failure:
    graph = recipe.graphs()[finding.graph_index]
    algorithm = algorithm_named(case.algorithm, case.candidate)
    params = with_radius(case.params, Truth(graph))
    runs = case.seeds if finding.kind == "size" and algorithm.size_in_expectation else 1
    # Another graph gives a seed another meaning, so try about as many as this failure needed.
    needed = finding.seed - case.seeds_on(finding.graph_index).start + 1
    tries = max(12, 4 * needed) if algorithm.randomized and runs == 1 else 1
    original = best = Failure(
        case.algorithm,
        params,
        finding.seed,
        graph.saved(),
        replace(finding, graph_index=0),
        runs,
        case.candidate,
        recipe.family,
        recipe.name,
        graph.n,
        graph.m,
    )

    def fails(specimen: Specimen) -> bool:
        nonlocal best
        truth = Truth(replace(specimen.graph, labels=None))
        changed = params if specimen.radius is None else params | {"radius": specimen.radius}
        for seed in range(best.seed, best.seed + tries):
            if time.monotonic() > deadline:
                break
            judged = examiner.judged(truth, algorithm, changed, range(seed, seed + runs))
            if found := _first_of_kind(verdicts_of(judged, truth.graph), finding.kind):
                best = replace(
                    best, params=changed, seed=seed, graph=truth.graph.saved(), finding=found
                )
                return True
        return False

    limits, hung = examiner.limits, finding.kind == "timeout"
    patience = _SILENCE_SECONDS if hung else limits.seconds_for(graph)
    examiner.limits = replace(limits, seconds=min(patience, limits.seconds_for(graph)))
    try:
        shrink(
            Specimen(graph, float(params["radius"]) if "radius" in params else None),
            fails,
            deadline,
        )
    finally:
        examiner.limits = limits
    if hung and best is not original:
        confirmed = _first_of_kind(replay_verdicts(best, examiner), finding.kind)
        return replace(best, finding=confirmed) if confirmed else original
    return best


def _first_of_kind(verdicts: Iterable[Verdict], kind: str) -> Finding | None:
    return next((f for verdict in verdicts for f in verdict.findings if f.kind == kind), None)


def replay_verdicts(failure: Failure, examiner: Examiner) -> list[Verdict]:
    """Run a saved failure again, with the code as it is now."""
    truth = Truth(RawGraph.from_saved(failure.graph))
    algorithm = algorithm_named(failure.algorithm, failure.candidate)
    seeds = range(failure.seed, failure.seed + failure.runs)
    return verdicts_of(examiner.judged(truth, algorithm, failure.params, seeds), truth.graph)


def save_under(failure: Failure, out: Path, folder: str = "failures") -> Failure:
    """Write it below ``out``, named for its content so that it replaces no other."""
    content = f"{digest_of([RawGraph.from_saved(failure.graph)])} {failure.params} {failure.seed}"
    stem = re.sub(r"[^A-Za-z0-9]+", "-", f"{failure.algorithm[:60]}-{failure.finding.kind}")
    file = f"{folder}/{stem}-{hashlib.sha256(content.encode()).hexdigest()[:8]}.json"
    path = f"./{out / file}" if str(out).startswith("-") else str(out / file)
    failure = replace(failure, file=file, replay=f"roundtrip replay {shlex.quote(path)}")
    (out / folder).mkdir(parents=True, exist_ok=True)
    save_failure(failure, out / file)
    return failure


def portable_params(failure: Failure) -> Params:
    """The parameters that mean the same to any algorithm of the failure's kind."""
    return {
        name: value for name, value in failure.params.items() if name in ("radius", "transform")
    }


def corpus_tasks(folder: Path, algorithms: Sequence[Algorithm]) -> Iterator[Task]:
    """Each saved failure, for the algorithm that it was saved from or else for a candidate of its
    kind. The code that a saved failure names is never run from here."""
    if not folder.is_dir():
        raise ValueError(f"the corpus {folder} is not a folder")
    for path in sorted(folder.rglob("*.json")):
        failure = load_failure(path)
        kind = algorithm_named(failure.algorithm, failure.candidate).kind
        title = f"{CORPUS_FAMILY} {path.relative_to(folder).as_posix()}"
        cases = []
        for algorithm in algorithms:
            own = algorithm.name == failure.algorithm
            foreign = algorithm.candidate or failure.algorithm.startswith(CANDIDATE_PREFIX)
            if algorithm.kind == kind and (own or foreign):
                params = failure.params if own else portable_params(failure)
                name = f"{algorithm.name} | {title}"
                cases.append(
                    Case(
                        name,
                        algorithm.name,
                        params,
                        failure.seed,
                        failure.runs,
                        algorithm.candidate,
                    )
                )
        yield Task(
            Recipe(CORPUS_FAMILY, given=RawGraph.from_saved(failure.graph), title=title),
            tuple(cases),
        )
