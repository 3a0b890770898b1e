"""From an audit's failed records to its distinct failures, each made small."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from harness.checks.claims import algorithm_named
from harness.checks.metamorphic import without_transform
from harness.checks.traits import LARGE_ABOVE
from harness.deprecation import keep_old_names
from harness.explore.shrinker import SHRINK_RUNS, ShrinkBudget, Shrinker, run_of
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import edge_count
from harness.isolation.statements import Lines, quoted
from harness.oracles.truth import Truth
from harness.plan.cases import Case, Task
from harness.plan.hosting import in_host
from harness.plan.radii import with_radius
from harness.records import ORACLE_FAULT, WARNING_KINDS, Failure, Finding, Host, Record
from harness.runner.budgets import Budget, broken_limit
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run

_SMALL_ENOUGH = 6
_MOST_STARTS = 4
_MOST_FAILURES_OF_A_CAUSE = 4
# However many distinct failures there are, together they get this many times one's budget.
_BUDGETS_IN_ALL = 6
# Another graph gives a seed another meaning, so a randomized algorithm gets at least so many.
_FEWEST_TRIES = 12
_MOST_LINES = 8
_ONE_WAY_TRIANGLE = RawGraph.from_edges([(0, 1, 2), (1, 2, 3), (2, 0, 4)])


class FailedCase(NamedTuple):
    """One finding of a planned case, on a graph of ``size`` vertices.

    A candidate whose answer ``varies`` is taken as randomized, though it has no seed.
    """

    task: Task
    case: Case
    finding: Finding
    size: int
    varies: bool = False

    @property
    def host(self) -> Host | None:
        return self.finding.host or self.case.host


def failure_groups(records: Iterable[Record], tasks: Sequence[Task]) -> list[list[FailedCase]]:
    """Group the findings by algorithm, kind and cause. Of two plans of a case, the later counts."""
    planned = {case.name: (task, case) for task in tasks for case in task.cases}
    groups: dict[tuple[str, str, str], list[FailedCase]] = {}
    for record in records:
        for finding in record.findings:
            if finding.kind not in WARNING_KINDS and finding.kind != ORACLE_FAULT:
                size = finding.graph.n if finding.graph and not finding.host else record.n
                group = groups.setdefault((record.algorithm, finding.kind, finding.cause), [])
                group.append(FailedCase(*planned[record.case], finding, size))
    return list(groups.values())


def budget_share(groups: int) -> float:
    """Return the share of a whole budget for shrinking that each of so many groups gets."""
    return min(1, _BUDGETS_IN_ALL / groups)


def distinct_failures(
    group: Iterable[FailedCase], runner: Runner, seconds: float, share: float, passing: Lines
) -> Iterator[Failure]:
    """Yield a small failure for one group of findings, or more if one does not explain them all.

    A failure explains the findings whose graphs have all the traits that it needs. ``passing``
    holds the lines that were seen in passing runs.
    """
    # A guest in its host is nearer to a small failure than a large graph is.
    left = sorted(group, key=lambda one: (one.size > LARGE_ABOVE and not one.host, one.size))
    fails_on_plainest = None
    for _ in range(_MOST_FAILURES_OF_A_CAUSE):
        budget = ShrinkBudget(runner, seconds * share, SHRINK_RUNS * share) if seconds else None
        failure = _smallest(left, runner, budget, passing)
        if fails_on_plainest is None:
            fails_on_plainest = _fails_on_a_triangle(failure, runner)
        yield replace(failure, fails_on_plainest=fails_on_plainest)
        needed, share = set(failure.finding.traits), share / 2
        left = [one for one in left[1:] if not needed.issubset(one.finding.traits)]
        if not left:
            break


def shrunk_failure(
    failure: Failure,
    runner: Runner,
    budget: ShrinkBudget | None,
    passing: Lines,
    seeds: int = 1,
    ladder: tuple[Run, int] | None = None,
    varies: bool = False,
) -> Failure:
    """Shrink a failure that took so many ``seeds`` to find. With no budget, no trait is blamed.

    ``ladder`` is the run that failed on a ladder, and a size at which its family passed.
    """
    is_lucky = varies or algorithm_named(failure.algorithm, failure.candidate).randomized
    is_quick = failure.graph.n < 1000 and not _is_over_seeds(failure)
    tries = max(_FEWEST_TRIES, 4 * seeds) if is_lucky and is_quick else 1
    shrinker = Shrinker(failure, runner, budget or ShrinkBudget(runner, 0), tries)
    if budget is None:
        shrinker.drop_transform()
        finding = replace(shrinker.best.finding, traits=(), earlier=None)
        return replace(shrinker.best, finding=finding)
    if not shrinker.repeats():  # Then no smaller graph, and no trait, could be told from luck.
        return shrinker.best
    if ladder and ladder[0].recipe:
        shrinker.lower_size(*ladder)
        shrinker.best = replace(shrinker.best, origin=ladder[0].recipe.family)
    shrinker.drop_transform()
    shrinker.cut_down()
    failure = shrinker.result()
    only_failing = {
        file: lines - passing.get(file, set()) - shrinker.passing_lines.get(file, set())
        for file, lines in (shrinker.failing_lines or {}).items()
        if shrinker.passing_lines or passing
    }
    root = tree.copy if (tree := runner.limits.tree) else Path.cwd()
    return replace(failure, lines=tuple(quoted(only_failing, root)[:_MOST_LINES]))


def _smallest(
    group: list[FailedCase], runner: Runner, budget: ShrinkBudget | None, passing: Lines
) -> Failure:
    """Shrink the first finding, and if that stays large, others that have no further trait."""
    traits, attempts = set(group[0].finding.traits), list[Failure]()
    for one in [one for one in group if traits.issuperset(one.finding.traits)][:_MOST_STARTS]:
        task, case, finding, *_ = one
        seeds = 1 if finding.graph else finding.seed - case.seeds_on(finding.graph_index).start + 1
        failure, ladder = _as_found(one, runner), None
        if case.recipe and not case.host and (passed := _size_below(task, case)):
            graph = RawGraph.from_saved(failure.graph)
            ladder = Run(task.algorithm_of(case), graph, case.params, recipe=case.recipe), passed
        last = shrunk_failure(failure, runner, budget, passing, seeds, ladder, one.varies)
        attempts.append(last)
        is_small = last.graph.n <= _SMALL_ENOUGH or last.passes_at is not None
        is_enough = last.failed > 0 if last.tried else is_small
        if budget is None or is_enough or budget.is_spent():
            break
    smallest = min(attempts, key=lambda f: (f.tried > 0, f.graph.n, len(f.graph.edges)))
    return replace(smallest, shrinking_cut=bool(budget and budget.is_cut and not smallest.tried))


def _fails_on_a_triangle(failure: Failure, runner: Runner) -> bool:
    """Tell whether a candidate is wrong on the plainest graph, as it is in a form not its own."""
    algorithm = run_of(failure).algorithm
    graph = algorithm.assumptions.fit(_ONE_WAY_TRIANGLE)
    if not algorithm.candidate or graph is None or broken_limit([failure.finding]):
        return False
    params = without_transform(failure.params)
    run = Run(algorithm, graph, params | ({"radius": "least"} if "radius" in params else {}))
    faults = (result.fault for result in without_skips(runner.run([run], Budget("replay"))))
    return any(fault and fault.kind not in ("size", "work", "compile-error") for fault in faults)


def _size_below(task: Task, case: Case) -> int:
    """Return the vertices of the ladder's graph on the rung below, or 0."""
    lower = (c.recipe for c in task.cases if c.algorithm == case.algorithm and c.rung < case.rung)
    return max((recipe.arguments.get("n", 0) for recipe in lower if recipe), default=0)


def _as_found(found: FailedCase, runner: Runner) -> Failure:
    task, case, finding, *_ = found
    recipe, saved = case.recipe or task.recipe, finding.graph
    graph = RawGraph.from_saved(saved) if saved else task.graphs(recipe)[finding.graph_index]
    whole = in_host(graph, found.host, task.assumptions)
    failure = Failure(
        algorithm=case.algorithm,
        params=with_radius(finding.params or case.params, Truth(graph)),
        seed=finding.seed,
        graph=graph.saved(),
        finding=replace(finding, graph_index=0, graph=None, params=None, host=None),
        candidate=case.candidate,
        family=task.recipe.family,
        origin=recipe.name,
        origin_n=whole.n,
        origin_m=edge_count(whole, task.assumptions.undirected),
        assumptions=task.assumptions.words,
        bounds_checks=runner.limits.bounds_checks,
        host=found.host,
    )
    return replace(failure, runs=case.seeds) if _is_over_seeds(failure) and not saved else failure


def _is_over_seeds(failure: Failure) -> bool:
    """Tell whether the failure is of a bound on a mean, which no single run breaks."""
    return algorithm_named(failure.algorithm, failure.candidate).bounds_a_mean(failure.finding.kind)


keep_old_names(__name__, Sighting="FailedCase")
