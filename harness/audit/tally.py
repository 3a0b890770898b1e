"""Sum up the runs of one case into its record."""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from harness.audit.patience import cost_of
from harness.checks.base import Bounds, Verdict
from harness.checks.expectation import least_excess, most_seeds_for
from harness.examiner import Run, verdicts_of
from harness.gate.outcomes import size_rank
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import undirected_size
from harness.oracles.truth import Truth
from harness.plan.hosting import guest_of, host_of, traits_in
from harness.records import WARNING_KINDS, Finding, Outcome, Params, Record, Sized, Spread

_SEVERITY = ("vacuous", "passed", "failed")
_WORK = "edges_scanned"
_MOST_OF_A_CAUSE = 4
# A case ends after one hang, or four crashes.
_MOST_COST = 4


class Tally:
    """Of the findings with one kind and cause, it keeps that on the smallest graph under the first
    seed, and a few on graphs that lack some trait of that one's."""

    def __init__(self, blank: Record) -> None:
        self._blank = blank
        self._checks: dict[str, Outcome] = {}
        self._findings: dict[tuple[str, str, tuple[str, ...]], tuple[int, Finding]] = {}
        self._cost = 0
        self._stretches: list[tuple[float, float]] = []
        self._sizes: list[float] = []
        self._size_bounds: list[float] = []
        self._sized: list[tuple[Sized, Outcome | None]] = []
        self._excesses: list[float] = []
        self._work: list[float] = []
        self._branches: Counter[str] = Counter()
        self._runs, self._largest = 0, (blank.n, blank.m)
        self.seconds = self._tolerance = 0.0
        self.skip_reason, self._is_lower_bound = "", False

    def add(
        self,
        runs: Sequence[Run],
        graph: RawGraph,
        index: int,
        verdicts: Sequence[Verdict] = (),
        truth: Truth | None = None,
    ) -> None:
        """``truth`` tells the guest and the host of ``graph``, if it has them."""
        bounds, verdicts = runs[0].bounds, verdicts or verdicts_of(runs, graph)
        self._note_size(bounds, verdicts, graph)
        for verdict in verdicts:
            if bounds.size and verdict.checks.get("size") == "passed":
                excess = (math.floor(bounds.size) + 1) / bounds.size - 1
                if bounds.size_in_expectation:
                    excess = max(excess, least_excess(max(len(runs), most_seeds_for(graph.m))))
                self._excesses.append(excess)
            for claim, outcome in verdict.checks.items():
                known = self._checks.get(claim, outcome)
                self._checks[claim] = max(outcome, known, key=_SEVERITY.index)
            for finding in verdict.findings:
                finding = replace(finding, graph_index=index)
                if finding.kind not in WARNING_KINDS:
                    finding = self._placed(finding, graph, runs[0].params, truth)
                self.note(finding, graph.n + graph.m)
            if verdict.stretch is not None and bounds.stretch is not None:
                self._stretches.append((verdict.stretch, bounds.stretch))
            if verdict.size is not None:
                self._sizes.append(verdict.size)
            self._is_lower_bound |= verdict.stretch_is_lower_bound
            self._tolerance = max(self._tolerance, verdict.tolerance)
        if bounds.size is not None:
            self._size_bounds.append(bounds.size)
        for run in runs:
            counters = dict(run.answer.stats) if run.answer else {}
            if _WORK in counters:
                self._work.append(counters.pop(_WORK))
            self._branches.update(counters)
            self.seconds += run.seconds
        self._runs += len(runs)
        n, m = max(graph.n, self._largest[0]), max(graph.m, self._largest[1])
        self._largest = n, m

    def note(self, finding: Finding, graph_size: int) -> None:
        self._cost += cost_of([finding])
        key = finding.kind, finding.cause, finding.traits
        if graph_size < self._findings.get(key, (math.inf,))[0]:
            self._findings[key] = (graph_size, finding)

    def broke(self, claim: str) -> bool:
        return any(kind == claim for kind, _, _ in self._findings)

    @property
    def has_failed(self) -> bool:
        return any(kind not in WARNING_KINDS for kind, _, _ in self._findings)

    @property
    def is_closed(self) -> bool:
        """Whether more runs would be wasted."""
        return bool(self.skip_reason) or self._cost >= _MOST_COST

    def _note_size(self, bounds: Bounds, verdicts: Sequence[Verdict], graph: RawGraph) -> None:
        if sizes := [verdict.size for verdict in verdicts if verdict.size is not None]:
            size = sum(sizes) / len(sizes) if bounds.size_in_expectation else max(sizes)
            m = undirected_size(graph) if bounds.undirected else graph.m
            outcomes = [verdict.checks["size"] for verdict in verdicts if "size" in verdict.checks]
            outcome = max(outcomes, key=_SEVERITY.index, default=None)
            self._sized.append((Sized(size, bounds.size, graph.n, m), outcome))

    def _placed(
        self, finding: Finding, graph: RawGraph, params: Params, truth: Truth | None
    ) -> Finding:
        guest, host = (guest_of(truth).graph, host_of(truth)) if truth else (graph, None)
        finding = replace(finding, traits=traits_in(guest, graph.n))
        if self._blank.stage == "search":
            return replace(finding, graph=guest.saved(), params=params, host=host)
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
        failed, findings = self.has_failed, self._distinct()
        broken = next((finding for finding in findings if finding.kind == "size"), None)
        skipped = (self.skip_reason or not self._runs) and not failed
        sized = max(self._sized, key=lambda pair: size_rank(*pair))[0] if self._sized else None
        is_plain = len(self._sized) == 1 and sized and (sized.n, sized.m) == self._largest
        return replace(
            self._blank,
            sized=None if is_plain else sized,
            status="failed" if failed else "skipped" if skipped else "passed",
            runs=self._runs,
            checks=self._checks,
            stretch=_spread([stretch for stretch, _ in self._stretches]),
            stretch_bound=max(self._stretches)[1] if self._stretches else None,
            stretch_is_lower_bound=self._is_lower_bound,
            size=_spread(self._sizes),
            size_bound=broken.witness.bound if broken else max(self._size_bounds, default=None),
            work=_spread(self._work),
            branches=dict(self._branches),
            tolerance=self._tolerance,
            seconds=round(self.seconds, 6),
            findings=findings,
            n=self._largest[0],
            m=self._largest[1],
            skip_reason=(self.skip_reason or "it had no graph to run on") if skipped else "",
            least_excess=float(f"{min(self._excesses):.3g}") if self._excesses else None,
        )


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
