"""Sum up the runs of one case into its record."""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat

from harness.checks.answers import WORK
from harness.checks.base import Bounds, Verdict
from harness.checks.expectation import least_excess, most_seeds_for
from harness.checks.metamorphic import transformed
from harness.deprecation import RetiredMember
from harness.gate.outcomes import size_rank
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import edge_count
from harness.plan.hosting import traits_in
from harness.records import WARNING_KINDS, Finding, Outcome, Record, Sized, Spread
from harness.runner.budgets import OUTSIDE, Budget, Skip
from harness.runner.runner import Runner
from harness.runner.runs import RunResult

_SEVERITY = ("vacuous", "passed", "failed")
_MOST_OF_A_CAUSE = 4
_NO_GRAPH = Skip("assumptions", "it had no graph to run on")
# The run before a failing one is stored with it, up to this many vertices and edges.
_LARGEST_EARLIER = 500


class Tally:
    """Collects a case's results. Of the findings with one kind and cause, it keeps the one on the
    smallest graph, and a few on graphs that lack some trait of that graph."""

    def __init__(self, blank: Record) -> None:
        self._blank = blank
        self._outcomes: dict[tuple[str, Outcome], None] = {}
        self._findings: dict[tuple[str, str, tuple[str, ...]], tuple[int, Finding]] = {}
        self._stretches: list[tuple[float, float]] = []
        self._sizes: list[float] = []
        self._size_bounds: list[float] = []
        self._sized: list[tuple[Sized, Outcome | None]] = []
        self._excesses: list[float] = []
        self._work: list[float] = []
        self._times: list[float] = []
        self._bounded_work: list[tuple[Sized, Outcome | None]] = []
        self._branches: Counter[str] = Counter()
        self._largest, self._is_lower_bound = (blank.n, blank.m), False
        self.runs, self.seconds, self._tolerance = 0, 0.0, 0.0
        self._skip: Skip | None = None

    def add_results(
        self, results: Sequence[RunResult], verdicts: Sequence[Verdict], index: int = 0
    ) -> None:
        """Add the seeds of graph ``index``. There may be more verdicts, on their means."""
        first, bounds = results[0], results[0].bounds
        graph = first.problem.truth.graph if first.problem else first.run.graph
        self._note_size(bounds, verdicts, graph, len(results))
        self._note_work(bounds, verdicts, graph, results)
        for verdict, result in zip(verdicts, chain(results, repeat(first)), strict=False):
            self._outcomes.update(dict.fromkeys(verdict.checks.items()))
            for finding in verdict.findings:
                self.note(self._placed(finding, result, graph.n, index), graph.n + graph.m)
            if verdict.stretch is not None and bounds.stretch is not None:
                self._stretches.append((verdict.stretch, bounds.stretch))
            self._is_lower_bound |= verdict.stretch_is_lower_bound
            self._tolerance = max(self._tolerance, verdict.tolerance)
        for result in results:
            if result.answer and result.answer.stats:
                self._branches.update(result.answer.stats)
            self.seconds += result.seconds
            self._times += [round(result.seconds, 6)] if result.run.timed else []
        self.runs += len(results)
        m = edge_count(graph, bounds.undirected)
        self._largest = max(graph.n, self._largest[0]), max(m, self._largest[1])

    def add_judged(
        self, results: Sequence[RunResult], runner: Runner, budget: Budget, index: int = 0
    ) -> None:
        """Judge the seeds of one run and add them. A bound on a mean may draw more seeds."""
        # Proving a broken bound again, on another graph of the case, would take many runs.
        more_seeds = None if self.has_broken_size else budget
        self.add_results(results, runner.verdicts(results, more_seeds), index)

    def add_skip(self, skip: Skip) -> None:
        """Note runs that were left out. Those outside the assumptions matter only if all were."""
        if skip is not OUTSIDE or self._skip is None:
            self._skip = skip

    def note(self, finding: Finding, graph_size: int) -> None:
        key = finding.kind, finding.cause, finding.traits
        if graph_size < self._findings.get(key, (math.inf,))[0]:
            self._findings[key] = (graph_size, finding)

    @property
    def has_broken_size(self) -> bool:
        """Whether a bound on the size, or on the work, has been broken."""
        return ("size", "failed") in self._outcomes or ("work", "failed") in self._outcomes

    @property
    def has_failed(self) -> bool:
        return any(kind not in WARNING_KINDS for kind, _, _ in self._findings)

    def _note_size(
        self, bounds: Bounds, verdicts: Sequence[Verdict], graph: RawGraph, runs: int
    ) -> None:
        self._size_bounds += [] if bounds.size is None else [bounds.size]
        if not (sizes := [verdict.size for verdict in verdicts if verdict.size is not None]):
            return
        self._sizes += sizes
        size = sum(sizes) / len(sizes) if bounds.size_in_expectation else max(sizes)
        m = edge_count(graph, bounds.undirected)
        outcome = _outcome("size", verdicts)
        self._sized.append((Sized(size, bounds.size, graph.n, m), outcome))
        if bounds.size and any(verdict.checks.get("size") == "passed" for verdict in verdicts):
            excess = (math.floor(bounds.size) + 1) / bounds.size - 1
            if bounds.size_in_expectation:
                excess = max(excess, least_excess(max(runs, most_seeds_for(graph.m))))
            self._excesses.append(excess)

    def _note_work(
        self,
        bounds: Bounds,
        verdicts: Sequence[Verdict],
        graph: RawGraph,
        results: Sequence[RunResult],
    ) -> None:
        counts = [result.work for result in results if result.work is not None]
        self._work += counts
        if counts and bounds.work is not None:
            work = statistics.fmean(counts) if bounds.work_in_expectation else max(counts)
            m = edge_count(graph, bounds.undirected)
            measured = Sized(round(work, 1), round(bounds.work, 1), graph.n, m)
            self._bounded_work.append((measured, _outcome("work", verdicts)))

    def _placed(self, finding: Finding, result: RunResult, n: int, index: int) -> Finding:
        """Add to a finding all that shrinking needs in order to make its run again."""
        finding, run, before = replace(finding, graph_index=index), result.run, result.previous
        if finding.kind in WARNING_KINDS:
            return finding
        given = transformed(run.graph, str(run.params.get("transform")))
        finding = replace(finding, traits=traits_in(given, n))
        if before and not before.host and before.graph.n + before.graph.m <= _LARGEST_EARLIER:
            finding = replace(finding, earlier=before.as_earlier())
        if self._blank.stage == "search":
            return replace(finding, graph=run.graph.saved(), params=result.params, host=run.host)
        return finding

    def _distinct(self) -> list[Finding]:
        kept: list[Finding] = []
        for _, finding in sorted(self._findings.values(), key=lambda pair: pair[0]):
            alike = [f for f in kept if (f.kind, f.cause) == (finding.kind, finding.cause)]
            explained = any(set(f.traits) <= set(finding.traits) for f in alike)
            if not explained and len(alike) < _MOST_OF_A_CAUSE:
                kept.append(finding)
        return kept

    def record(self) -> Record:
        """Sum the case up. It is skipped if runs were left out, unless it is a search with some."""
        failed, findings = self.has_failed, self._distinct()
        skip = self._skip if self.runs else self._skip or _NO_GRAPH
        if failed or (self.runs and skip is OUTSIDE):
            skip = None
        broken = next((finding for finding in findings if finding.kind == "size"), None)
        skipped = skip and not (self.runs and self._blank.stage == "search")
        sized = _nearest(self._sized)
        is_plain = len(self._sized) == 1 and sized and (sized.n, sized.m) == self._largest
        checks = dict(list(self._outcomes))
        checks.update(sorted(self._outcomes, key=lambda pair: _SEVERITY.index(pair[1])))
        return replace(
            self._blank,
            sized=None if is_plain else sized,
            status="failed" if failed else "skipped" if skipped else "passed",
            runs=self.runs,
            checks=checks,
            stretch=_spread([stretch for stretch, _ in self._stretches]),
            stretch_bound=max(self._stretches)[1] if self._stretches else None,
            stretch_is_lower_bound=self._is_lower_bound,
            size=_spread(self._sizes),
            size_bound=broken.witness.bound if broken else max(self._size_bounds, default=None),
            work=_spread(self._work),
            time=_spread(self._times),
            nearest_work=_nearest(self._bounded_work),
            branches={name: n for name, n in self._branches.items() if name != WORK},
            tolerance=self._tolerance,
            seconds=round(self.seconds, 6),
            findings=findings,
            n=self._largest[0],
            m=self._largest[1],
            skip_reason=skip.reason if skip else "",
            skip_kind=skip.kind if skip else "",
            least_excess=float(f"{min(self._excesses):.3g}") if self._excesses else None,
        )

    add = RetiredMember("tallying", use="harness.audit.tally.Tally.add_results")
    broke = RetiredMember("tallying", use="harness.audit.tally.Tally.record")
    is_closed = RetiredMember("tallying", use="harness.runner.budgets.Skip")
    skip_reason = RetiredMember("tallying", use="harness.audit.tally.Tally.add_skip")


def _outcome(claim: str, verdicts: Sequence[Verdict]) -> Outcome | None:
    outcomes = [verdict.checks[claim] for verdict in verdicts if claim in verdict.checks]
    return max(outcomes, key=_SEVERITY.index) if outcomes else None


def _nearest(measured: Sequence[tuple[Sized, Outcome | None]]) -> Sized | None:
    return max(measured, key=lambda pair: size_rank(*pair))[0] if measured else None


def _spread(values: Sequence[float]) -> Spread | None:
    if not values:
        return None
    worst = float(max(values))
    if worst == math.inf:
        return Spread(math.inf, 0.0, math.inf)
    if min(values) == worst:  # the usual case, which exact sums are slow to find
        return Spread(worst, 0.0, worst)
    mean, deviation = statistics.mean(values), statistics.pstdev(values)
    return Spread(float(mean), float(f"{deviation:.4g}"), worst)
