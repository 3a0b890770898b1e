"""Make one failure small, while it stays the same failure.

It is the same if the finding has the same kind and cause, and the graph gains no trait: a fault on
tiny weights must not slide into another on weights of 0. A failure that needs a large graph becomes
a small one in the least host that will do. One that needs an earlier run in the same process
becomes a small pair of runs.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from harness.checks.assumptions import assuming
from harness.checks.base import Verdict
from harness.checks.claims import algorithm_named
from harness.checks.metamorphic import (
    RENUMBERINGS,
    transformed,
    transformed_params,
    without_transform,
)
from harness.checks.traits import LARGE, LARGE_ABOVE, REMEDIES, traits_of
from harness.errors import UsageError
from harness.explore.shrink import GraphAndRadius, large_pieces, minimize
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import edge_count
from harness.isolation.statements import add_lines
from harness.plan.hosting import counted_for, in_host
from harness.records import FILE_FAMILY, WARNING_KINDS, EarlierRun, Failure, Finding, Host, Params
from harness.runner.budgets import SLOW, Budget, Skip, broken_limit
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, RunResult, lines_of, runs_before
from harness.runner.smaller import graph_at_size
from harness.sizes import SizeSearch

#: The runs that the first failure of a cause may take to shrink.
SHRINK_RUNS = 10_000
_STRUCTURE = {"no-loops", "no-parallel-edges", "strongly-connected"}
# From this many vertices and edges, it may be the size that a failure needs.
_WORTH_A_HOST = 600
# Beyond this many vertices, a graph is too slow to try without each of its traits.
_MOST_VERTICES_TO_VARY = 5000
# A failure repeats if it does so this often on a small graph, or twice on a large one.
_REPEATS = 20
# One that does not is run until it has failed so often, to say how often it does.
_ENOUGH_FAILURES, _MOST_TRIES = 12, 5000
# Earlier runs on the failure's own edges are tried first, since they shrink along with it.
_OTHER_WEIGHTS: tuple[Callable[[np.ndarray], np.ndarray], ...] = (
    lambda weights: weights,
    lambda weights: np.ones_like(weights),
    lambda weights: np.unique(weights)[::-1][np.unique(weights).searchsorted(weights)],
    lambda weights: 2 * weights + 1,
)
_EarlierFor = Callable[[RawGraph, Params], EarlierRun | None]


class ShrinkBudget:
    """Counts runs, so that one seed gives one shrunk graph on any machine.

    ``seconds`` is only a cap. It counts time on a core, which other load does not change, and
    ``is_cut`` says whether it was ever what stopped a step.
    """

    def __init__(self, runner: Runner, seconds: float, runs: float = SHRINK_RUNS) -> None:
        self._runner, self._most_seconds, self._most_runs = runner, seconds, runs
        self._started, self.runs, self.is_cut = self._clock(), 0, False

    def is_spent(self, share: float = 1.0) -> bool:
        """Tell whether this share of the runs, or of the cap, has been used."""
        if self.runs >= share * self._most_runs:
            return True
        is_late = self._clock() - self._started >= share * self._most_seconds
        self.is_cut |= is_late
        return is_late

    def _clock(self) -> float:
        return self._runner.seconds + time.thread_time()


class Shrinker:
    """Holds the smallest failure so far as ``best``, and tries ``tries`` seeds on each graph."""

    def __init__(self, failure: Failure, runner: Runner, budget: ShrinkBudget, tries: int) -> None:
        self.best = self._original = failure
        self._runner, self._budget, self._tries = runner, budget, tries
        self._run = run_of(failure)
        self._within = self._run.algorithm.assumptions
        self._hung = failure.finding.kind == "timeout"
        self._is_python = bool(failure.candidate and failure.candidate.function) and not self._hung
        # Once this is set, each run has a process to itself, after the run that this gives, if any.
        self._earlier_for: _EarlierFor | None = None
        #: By file, the lines that ran in every failing run, and in some passing run.
        self.failing_lines: dict[str, set[int]] | None = None
        self.passing_lines: dict[str, set[int]] = {}

    def repeats(self) -> bool:
        """Tell whether the run fails every time, in a new process or after some earlier run.

        If it does not, ``best`` says how often it does.
        """
        if broken_limit([self.best.finding]):  # It has been seen twice already.
            return True
        self._runner.restart(self._run.algorithm)
        is_small = self.best.origin_n + self.best.origin_m < _WORTH_A_HOST
        tried, failed = 1, int(self._fails_again())
        if not failed and self._needs_an_earlier_run():
            return True
        while failed == tried < (2 if not is_small or self._budget.is_spent(0.2) else _REPEATS):
            tried, failed = tried + 1, failed + self._fails_again()
        if failed == tried:
            return True
        while failed < _ENOUGH_FAILURES and tried < _MOST_TRIES and not self._budget.is_spent():
            tried, failed = tried + 1, failed + self._fails_again()
        finding = replace(self.best.finding, traits=(), earlier=None)
        self.best = replace(self.best, finding=finding, tried=tried, failed=failed)
        return False

    def drop_transform(self) -> None:
        """Take the graph that the algorithm got, if its answer there is wrong in itself."""
        best, graph = self.best, RawGraph.from_saved(self.best.graph)
        if how := best.params.get("transform"):
            given = transformed(graph, str(how))
            given = given if how in RENUMBERINGS else replace(given, labels=graph.labels)
            kept = self._keeps(given, transformed_params(best.params), best.host)
            if not kept and best.host and how in RENUMBERINGS:
                self._keeps(graph, without_transform(best.params), best.host)

    def lower_size(self, run: Run, passes: int) -> None:
        """Bisect the size at which the run's family fails, from a size that ``passes``."""
        search = SizeSearch(low=passes, high=self.best.graph.n)
        while not self._budget.is_spent(0.5) and (n := search.next_size()) is not None:
            graph = graph_at_size(run, n)
            if graph and (found := self._fails(graph, run.params, None)):
                m = edge_count(graph, self._within.undirected)
                self.best = replace(found, origin_n=graph.n, origin_m=m)
                search.high = n
            else:
                search.low = n
        self.best = replace(self.best, passes_at=search.low)

    def cut_down(self) -> None:
        """Shrink the host and the graph. If that led to a failure that only the process's history
        causes, start again with a new process for each run."""
        if self.best.finding.cause == SLOW:
            return
        start = self.best
        self._cut_down()
        if self._earlier_for is None and self.best is not start and not self._hung:
            self._runner.restart(self._run.algorithm)
            if not self._fails_again():
                self.best, self._earlier_for = start, lambda *_: None
                self._cut_down()

    def result(self) -> Failure:
        """Return the smallest failure, with only the traits that it seems to need."""
        best = self.best
        if self._hung and best is not self._original:
            confirmed = self._matching(replay(best, self._runner))
            best = replace(best, finding=confirmed) if confirmed else self._original
        graph, others = RawGraph.from_saved(best.graph), (best, self._original)
        needed = [t for t in traits_of(graph) if not any(self._fails_without(t, f) for f in others)]
        if host := best.host:
            best = replace(best, passes_at=None, host_passes=self._larger_host_that_passes(best))
            if host.n > LARGE_ABOVE >= self._within.fewest_n and LARGE not in needed:
                needed.insert(0, LARGE)
        finding = replace(best.finding, traits=tuple(needed), earlier=None)
        return replace(best, finding=finding, shrinking_cut=self._budget.is_cut)

    def _needs_an_earlier_run(self) -> bool:
        """Look for a run after which this one always fails, though it always passes alone."""

        def reweighted(
            change: Callable[..., np.ndarray], graph: RawGraph, params: Params
        ) -> EarlierRun:
            other = self._within.fit(graph.reweighted(change(graph.weights))) or graph
            return EarlierRun(other.saved(), params, self._original.seed)

        best, graph = self.best, RawGraph.from_saved(self.best.graph)
        options: list[_EarlierFor] = [partial(reweighted, change) for change in _OTHER_WEIGHTS]
        options.append(lambda *_: best.finding.earlier)
        for option in options:
            self._earlier_for = option
            if all(self._fails(graph, best.params, best.host) for _ in range(5)):
                self._earlier_for = lambda *_: None
                if not any(self._fails_again() for _ in range(5)):
                    self._earlier_for = option
                    return self._keeps(graph, best.params, best.host)
        self._earlier_for = None
        return False

    def _cut_down(self) -> None:
        size = max(0, self.best.graph.n - self._within.fewest_n) + len(self.best.graph.edges)
        if not self.best.host and size > _WORTH_A_HOST:
            self._move_into_a_host()
        # The host comes first, since that makes each later try quicker.
        self._simplify_host(guest_will_shrink=True)
        keeps = partial(self._keeps, host=self.best.host)
        self._minimize(self.best, keeps)
        if (earlier := self.best.earlier) and earlier == self._original.finding.earlier:
            self._minimize(earlier, self._keeps_after)
            self._minimize(self.best, keeps)
        self._simplify_host(guest_will_shrink=False)

    def _minimize(
        self, run: Failure | EarlierRun, keeps: Callable[[RawGraph, Params], bool]
    ) -> None:
        within, (graph, radius) = self._within, _input_of(run)
        traits = set(traits_of(graph))
        kept = _STRUCTURE - {REMEDIES[trait] for trait in traits}
        trim = assuming(sorted(kept - {"strongly-connected"} if within.symmetric else kept)).trim

        def fails(smaller: GraphAndRadius) -> bool:
            graph = within.unfold(smaller.graph)
            graph = replace(graph, n=max(graph.n, math.ceil(within.fewest_n)), labels=None)
            params = run.params | ({} if smaller.radius is None else {"radius": smaller.radius})
            return traits.issuperset(traits_of(graph)) and keeps(graph, params)

        is_over = partial(self._budget.is_spent, 0.8 if self.best.host else 0.95)
        minimize(GraphAndRadius(within.fold(graph), radius), fails, is_over, trim)

    def _keeps_after(self, graph: RawGraph, params: Params) -> bool:
        """Take this as the earlier run, if the failure still follows it."""
        best, before = self.best, self._earlier_for
        assert best.earlier is not None
        earlier = EarlierRun(graph.saved(), params, best.earlier.seed)
        self._earlier_for = lambda *_: earlier
        own = RawGraph.from_saved(best.graph)
        if not (kept := self._within.admits(graph) and self._keeps(own, best.params, best.host)):
            self._earlier_for = before
        return kept

    def _move_into_a_host(self) -> None:
        """Take a piece of the graph, if it fails in a host that makes up the size."""
        best = self.best
        graph, radius = _input_of(best)
        degree = max(int(np.bincount(e).max(initial=0)) for e in (graph.sources, graph.targets))
        ways = [(Host("acyclic", graph.n, graph.m, degree), graph, best.params)]
        if "transform" not in best.params:  # The piece may have to be numbered after the host.
            last = (transformed(graph, "relabel"), best.params | {"transform": "relabel"})
            ways.append((Host("joined", graph.n, graph.m, degree), *last))
        for as_large, whole, params in ways:
            host = counted_for(as_large, self._within)
            for piece in large_pieces(GraphAndRadius(whole, radius)):
                if self._budget.is_spent() or self._keeps(piece.graph, params, host):
                    return

    def _simplify_host(self, guest_will_shrink: bool) -> None:
        """Find the least host. It keeps the guest's size while the guest may still shrink."""
        if self.best.host is None or self._budget.is_spent():
            return
        graph, host = RawGraph.from_saved(self.best.graph), self.best.host
        if self.best.params.get("transform") in RENUMBERINGS:
            self._keeps(graph, without_transform(self.best.params), host)
        if guest_will_shrink or not self._keeps(graph, self.best.params, None):
            any(self._keeps(graph, self.best.params, h) for h in self._simpler_hosts(graph, host))
        guest_edges = edge_count(graph, self._within.undirected)
        for measure, of_the_guest in (("degree", 0), ("m", guest_edges), ("n", graph.n)):
            if self.best.host:
                self._lower_host(graph, measure, of_the_guest if guest_will_shrink else 0, host)

    def _lower_host(self, guest: RawGraph, measure: str, least: int, original: Host) -> None:
        """Bisect one measure of the host, down to ``least``, for the lowest that still fails."""
        now = getattr(self.best.host, measure)
        # One less comes first, which settles at once a host that is the least already.
        first = [now - 1] if now == getattr(original, measure) else []
        search = SizeSearch(first, low=least - 1, high=now)
        while not self._budget.is_spent() and (size := search.next_size()) is not None:
            assert self.best.host is not None
            smaller: dict[str, Any] = {measure: size}
            if self._keeps(guest, self.best.params, replace(self.best.host, **smaller)):
                search.high = size
            else:
                search.low = size

    def _simpler_hosts(self, graph: RawGraph, host: Host) -> Iterator[Host]:
        """Yield hosts that are large in one way only. A complete graph's vertices say its size."""
        whole = in_host(graph, host, self._within)
        yield Host("isolated", whole.n)
        if host.shape == "isolated":
            return
        for shape in dict.fromkeys(("acyclic", host.shape)):
            if shape != "complete":
                if host.degree:
                    yield Host(shape, degree=host.degree)
                yield counted_for(Host(shape, m=whole.m), self._within)
        yield Host(host.shape, whole.n)

    def _larger_host_that_passes(self, failure: Failure) -> Host | None:
        host, graph = failure.host, RawGraph.from_saved(failure.graph)
        assert host is not None
        n, m, degree = (size and size + 2 for size in (host.n, host.m, host.degree))
        larger = replace(host, n=n, m=m, degree=degree)
        is_tried = not self._hung and self._within.admits(in_host(graph, larger, self._within))
        return larger if is_tried and not self._fails(graph, failure.params, larger) else None

    def _fails_without(self, trait: str, failure: Failure) -> bool:
        """Tell whether it fails without the trait too, or the assumptions force that trait."""
        graph, radius = _input_of(failure)
        try:
            fitted, scale = assuming((*failure.assumptions, REMEDIES[trait])).fit_and_scale(graph)
        except UsageError:
            return True
        if fitted is None or graph.n > _MOST_VERTICES_TO_VARY:
            return fitted is not None  # It is too slow to try, and the size is the likelier cause.
        params = failure.params | ({} if radius is None else {"radius": radius * scale})
        return bool(self._fails(fitted, params, failure.host))

    def _keeps(self, graph: RawGraph, params: Params, host: Host | None) -> bool:
        found = self._fails(graph, params, host)
        self.best = found or self.best
        return bool(found)

    def _fails_again(self) -> bool:
        best = self.best
        return bool(self._fails(RawGraph.from_saved(best.graph), best.params, best.host, 1))

    def _fails(
        self, graph: RawGraph, params: Params, host: Host | None, tries: int = 0
    ) -> Failure | None:
        """Return the failure on this input, if some seed fails there as the original did."""
        best, earlier = self.best, self._earlier_for and self._earlier_for(graph, params)
        after = None if self._earlier_for is None else runs_before(self._run.algorithm, earlier)
        algorithm, form = self._run.algorithm, best.candidate.form if best.candidate else None
        if form and form.count_from and graph.labels is None and host is None:
            graph = replace(graph, labels=range(1, graph.n + 1))  # Findings then count as it does.
        run = Run(algorithm, graph, params, host=host, traced=self._is_python, after=after)
        budget = Budget("shrink a hang") if self._hung and not tries else _budget_for(best)
        seeds = range(best.seed, best.seed + (tries or self._tries) + best.runs - 1)
        results: list[RunResult] = []
        runs = (replace(run, seed=seed) for seed in seeds)
        for result in without_skips(self._runner.run(runs, budget)):
            self._budget.runs += 1
            results = [*results, result][-best.runs :]
            if len(results) < best.runs and not result.fault:
                continue
            found = self._matching(self._runner.verdicts(results, budget))
            self._note_lines(result, bool(found))
            if found:
                return replace(
                    best,
                    params=result.params,
                    seed=results[0].run.seed,
                    graph=graph.saved(),
                    finding=found,
                    host=host,
                    earlier=earlier,
                )
            if self._budget.is_spent():
                break
        return None

    def _note_lines(self, result: RunResult, has_failed: bool) -> None:
        lines = lines_of([result.branches])
        if has_failed and lines:
            known = lines if self.failing_lines is None else self.failing_lines
            self.failing_lines = {f: seen & lines.get(f, set()) for f, seen in known.items()}
        elif not result.fault and not has_failed:
            add_lines(self.passing_lines, lines)

    def _matching(self, verdicts: Iterable[Verdict]) -> Finding | None:
        wanted = self._original.finding
        for finding in (finding for verdict in verdicts for finding in verdict.findings):
            if finding.kind == wanted.kind and (self._hung or finding.cause == wanted.cause):
                return replace(finding, cause=wanted.cause)
        return None


def run_of(failure: Failure) -> Run:
    """Return the run that a saved failure describes, under its first seed."""
    algorithm = algorithm_named(failure.algorithm, failure.candidate)
    algorithm = replace(algorithm, assumptions=assuming(failure.assumptions))
    graph = RawGraph.from_saved(failure.graph)
    run = Run(algorithm, graph, failure.params, failure.seed, failure.host)
    return replace(run, after=runs_before(algorithm, failure.earlier)) if failure.earlier else run


def replay(failure: Failure, runner: Runner) -> list[Verdict]:
    """Run a saved failure again. One that does not repeat is run as often as it was tried."""
    run, budget = run_of(failure), _budget_for(failure)
    runs = [replace(run, seed=run.seed + i) for i in range(failure.runs)]
    for _ in range(max(1, failure.tried)):
        results = list(runner.run(runs, budget))
        if isinstance(results[0], Skip):
            raise UsageError(f"this failure cannot be run: {results[0].reason}")
        verdicts = runner.verdicts(list(without_skips(results)), budget)
        if any(f.kind not in WARNING_KINDS for verdict in verdicts for f in verdict.findings):
            break
    return verdicts


def _budget_for(failure: Failure) -> Budget:
    """Give a hang on a suite's graph the limit that it broke. Only the full suite checks bounds."""
    if failure.finding.kind != "timeout" or failure.family == FILE_FAMILY:
        return Budget("replay")
    return Budget("replay", "full" if failure.bounds_checks else "quick")


def _input_of(run: Failure | EarlierRun) -> GraphAndRadius:
    radius = run.params.get("radius")
    number = None if radius is None or isinstance(radius, str) else float(radius)
    return GraphAndRadius(RawGraph.from_saved(run.graph), number)
