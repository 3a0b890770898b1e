"""From an audit's failed records to its distinct failures, each made small."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from harness.checks.claims import algorithm_named
from harness.examiner import Examiner
from harness.explore.reproducing import Reproducer
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.plan.assumptions import assuming
from harness.plan.cases import Case, Task
from harness.plan.hosting import in_host
from harness.plan.radii import with_radius
from harness.plan.traits import LARGE_ABOVE
from harness.records import ORACLE_FAULT, WARNING_KINDS, Failure, Finding, Host, Record

_SMALL_ENOUGH = 6
_MOST_STARTS = 4
_MOST_FAILURES_OF_A_CAUSE = 4
# However many distinct failures there are, together they get this many times one's budget.
_BUDGETS_IN_ALL = 6
# Another graph gives a seed another meaning, so a randomized algorithm gets at least so many.
_FEWEST_TRIES = 12


class Sighting(NamedTuple):
    task: Task
    case: Case
    finding: Finding
    size: int

    @property
    def host(self) -> Host | None:
        return self.finding.host or self.case.host


def shrunk_failures(
    records: Iterable[Record], tasks: Sequence[Task], examiner: Examiner, seconds: float
) -> Iterator[Failure]:
    """A small failure for each algorithm, kind and cause, and more where one does not explain all.

    A failure explains the sightings whose graphs have all the traits that it needs.
    """
    planned = {case.name: (task, case) for task in tasks for case in task.cases}
    groups: dict[tuple[str, str, str], list[Sighting]] = {}
    for record in records:
        for finding in record.findings:
            if finding.kind not in WARNING_KINDS and finding.kind != ORACLE_FAULT:
                size = finding.graph.n if finding.graph and not finding.host else record.n
                sighting = Sighting(*planned[record.case], finding, size)
                groups.setdefault((record.algorithm, finding.kind, finding.cause), []).append(
                    sighting
                )
    for sightings in groups.values():
        # A guest in its host is nearer to a small failure than a large graph is.
        left = sorted(sightings, key=lambda s: (s.size > LARGE_ABOVE and not s.host, s.size))
        budget = seconds * min(1, _BUDGETS_IN_ALL / len(groups))
        if not seconds:  # with no time to try the graph without its traits, none is blamed
            failure = _as_seen(left[0], examiner)
            yield replace(failure, finding=replace(failure.finding, traits=()))
            continue
        first = Reproducer(_as_seen(left[0], examiner), examiner, time.monotonic() + budget, 1)
        if not first.repeats():  # then no smaller graph, and no trait, could be told from luck
            yield first.best
            continue
        for _ in range(_MOST_FAILURES_OF_A_CAUSE):
            yield (failure := _smallest(left, examiner, time.monotonic() + budget))
            needed = set(failure.finding.traits)
            if not (left := [s for s in left[1:] if not needed.issubset(s.finding.traits)]):
                break
            budget /= 2


def shrunk(failure: Failure, examiner: Examiner, seconds: float) -> Failure:
    """For a failure that no planned case found."""
    randomized = algorithm_named(failure.algorithm, failure.candidate).randomized
    tries = _FEWEST_TRIES if randomized else 1
    reproducer = Reproducer(failure, examiner, time.monotonic() + seconds, tries)
    if not reproducer.repeats():
        return reproducer.best
    reproducer.cut_down()
    return reproducer.result()


def _smallest(sightings: list[Sighting], examiner: Examiner, deadline: float) -> Failure:
    """From the first sighting, and if that stays large, from others with no further trait."""
    traits = set(sightings[0].finding.traits)
    attempts: list[Failure] = []
    for sighting in [s for s in sightings if traits.issuperset(s.finding.traits)][:_MOST_STARTS]:
        attempts.append(_shrunk(sighting, examiner, deadline))
        settled = attempts[-1].graph.n <= _SMALL_ENOUGH or attempts[-1].passes_at is not None
        if settled or time.monotonic() > deadline:
            break
    return min(attempts, key=lambda failure: (failure.graph.n, len(failure.graph.edges)))


def _shrunk(sighting: Sighting, examiner: Examiner, deadline: float) -> Failure:
    task, case, finding, _ = sighting
    failure, algorithm = (
        _as_seen(sighting, examiner),
        algorithm_named(case.algorithm, case.candidate),
    )
    tries = 1
    if algorithm.randomized and not _is_over_seeds(sighting) and failure.graph.n < 1000:
        needed = 1 if finding.graph else finding.seed - case.seeds_on(finding.graph_index).start + 1
        tries = max(_FEWEST_TRIES, 4 * needed)
    reproducer = Reproducer(failure, examiner, deadline, tries)
    if (rung := case.recipe) and not case.host and (passed := _size_below(task, case)):

        def made_at(n: int) -> RawGraph | None:
            return next(iter(task.graphs(replace(rung, arguments=rung.arguments | {"n": n}))), None)

        reproducer.lower_size(made_at, case.params, passed)
        reproducer.best = replace(reproducer.best, origin=rung.family)
    reproducer.cut_down()
    return reproducer.result()


def _size_below(task: Task, case: Case) -> int:
    """The vertices of the ladder's graph on the rung below, or 0."""
    lower = (c.recipe for c in task.cases if c.algorithm == case.algorithm and c.rung < case.rung)
    return max((recipe.arguments.get("n", 0) for recipe in lower if recipe), default=0)


def _as_seen(sighting: Sighting, examiner: Examiner) -> Failure:
    task, case, finding, _ = sighting
    recipe = case.recipe or task.recipe
    graph = (
        RawGraph.from_saved(finding.graph)
        if finding.graph
        else task.graphs(recipe)[finding.graph_index]
    )
    whole = in_host(graph, sighting.host, assuming(task.assumptions))
    return Failure(
        algorithm=case.algorithm,
        params=with_radius(finding.params or case.params, Truth(graph)),
        seed=finding.seed,
        graph=graph.saved(),
        finding=replace(finding, graph_index=0, graph=None, params=None, host=None),
        runs=case.seeds if _is_over_seeds(sighting) and not finding.graph else 1,
        candidate=case.candidate,
        family=task.recipe.family,
        origin=recipe.name,
        origin_n=whole.n,
        origin_m=whole.m,
        assumptions=task.assumptions,
        bounds_checks=examiner.limits.bounds_checks,
        host=sighting.host,
    )


def _is_over_seeds(sighting: Sighting) -> bool:
    algorithm = algorithm_named(sighting.case.algorithm, sighting.case.candidate)
    return sighting.finding.kind == "size" and algorithm.size_in_expectation
