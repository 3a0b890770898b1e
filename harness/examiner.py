"""One run from end to end: graph, sandbox, answer, check."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache

from harness.checks.answers import Answer, Malformed, read_answer
from harness.checks.base import Bounds, Check, Verdict, judge_all
from harness.checks.bounds import Instance
from harness.checks.claims import Algorithm
from harness.checks.expectation import is_open, judge_expected_size, most_seeds_for
from harness.checks.forms import in_one_form, read_from_one
from harness.checks.judging import check_for
from harness.checks.metamorphic import (
    judge_scaled,
    told,
    transformed,
    transformed_params,
    undone,
)
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import undirected_size
from harness.isolation.limits import FAULT_COSTS, Limits
from harness.isolation.messages import Request
from harness.isolation.sandbox import Reply, Sandbox
from harness.oracles.truth import Truth
from harness.plan.hosting import guest_of
from harness.plan.radii import with_radius
from harness.records import WARNING_KINDS, Candidate, Finding, Params
from harness.wording import counted

_OUT_OF_MEMORY = ("bad_alloc", "OutOfMemoryError", "MemoryError", "memory allocation of")
_FROM_ONE = (
    "The answer would be right if it were read from 1, but answers number everything from 0."
)


@dataclass
class Run:
    """A finished run. ``own`` holds what was seen while it ran, and ``check`` has judged its
    answer, if it gave one."""

    seed: int
    params: Params
    bounds: Bounds
    own: Verdict = field(default_factory=Verdict)
    seconds: float = 0.0
    answer: Answer | None = None
    check: Check | None = None
    judging_seconds: float = 0.0
    memory: int = 0
    printed: str | None = None

    @property
    def broken_limit(self) -> Finding | None:
        return broken_limit(self.own.findings)

    @cached_property
    def verdict(self) -> Verdict:
        judged = self.check.verdict if self.check else Verdict()
        lead = told(self.params)
        findings = [
            replace(finding, seed=self.seed, message=lead + finding.message, printed=self.printed)
            for finding in self.own.findings + judged.findings
        ]
        return replace(judged, checks=self.own.checks | judged.checks, findings=findings)


class Examiner:
    """Owns the sandboxes. A candidate never shares one with the built-in algorithms."""

    def __init__(self, limits: Limits, on_compile: Callable[[], object] = lambda: None) -> None:
        self.limits, self._on_compile = limits, on_compile
        self._sandboxes: dict[Candidate | None, Sandbox] = {}
        self._transformed = lru_cache(maxsize=1)(transformed)  # most graphs get several runs

    def __enter__(self) -> Examiner:
        return self

    def __exit__(self, *exception: object) -> None:
        for sandbox in self._sandboxes.values():
            sandbox.close()

    @property
    def loaded_files(self) -> set[str]:
        """The modules that the code under audit has imported so far."""
        return set().union(*(sandbox.loaded_files for sandbox in self._sandboxes.values()))

    def executed_lines(self) -> dict[str, set[int]]:
        """Of each covered file, so far."""
        lines: dict[str, set[int]] = {}
        for sandbox in self._sandboxes.values():
            for file, numbers in sandbox.executed_lines().items():
                lines.setdefault(file, set()).update(numbers)
        return lines

    def restart(self, algorithm: Algorithm) -> None:
        """So that its memory is measured from the start."""
        if sandbox := self._sandboxes.get(algorithm.candidate):
            sandbox.stop()

    def probe(
        self, algorithm: Algorithm, graph: RawGraph, params: Params, seed: int, seconds: float
    ) -> Reply:
        """Run it only to see how long it takes, and whether it ends well."""
        return self._ask(algorithm, graph, params, seed, seconds)[1]

    def judged(
        self,
        truth: Truth,
        algorithm: Algorithm,
        params: Params,
        seeds: range,
        *,
        seconds: float | None = None,
        budget: float = math.inf,
    ) -> list[Run]:
        """Run and judge under each seed, up to the first fault that is slow to repeat.

        ``seconds`` takes the place of the time limit. No run starts once they have used ``budget``.
        """
        params = with_radius(params, guest_of(truth))
        bounds = algorithm.bounds(Instance(truth, params))
        seconds = seconds or self.limits.seconds_for(truth.graph)

        @cache  # equal answers are judged once
        def concluded(answer: Answer) -> Check:
            check = check_for(algorithm.kind, truth, answer, bounds, float(params.get("radius", 0)))
            judge_all(truth, [check])
            return check

        runs = []
        for seed in seeds:
            answer, reply = self._ask(algorithm, truth.graph, params, seed, seconds)
            own = Verdict(findings=reply.findings)
            if answer and params.get("transform") == "scale" and not algorithm.candidate:
                plain = {name: value for name, value in params.items() if name != "transform"}
                unscaled, again = self._ask(algorithm, truth.graph, plain, seed, seconds)
                own.findings += again.findings
                judge_scaled(own, truth.graph, answer, unscaled)
            started = time.monotonic()
            check = concluded(answer) if answer else None
            judging = time.monotonic() - started
            run = Run(seed, params, bounds, own, reply.seconds, answer, check, judging)
            run.memory, run.printed = reply.memory, reply.printed
            if reply.printed is not None and reply.answered:
                _say_if_right_from_one(run, reply, algorithm, truth.graph, concluded)
            runs.append(run)
            budget -= reply.seconds
            if budget < 0 or any(finding.kind in FAULT_COSTS for finding in own.findings):
                break
        return runs

    start = judged  # as released

    def verdicts(
        self, truth: Truth, algorithm: Algorithm, runs: Sequence[Run], budget: float = math.inf
    ) -> list[Verdict]:
        """Each run's verdict, and last that of a size bound on the expectation.

        For that, more seeds are drawn while the mean is above the bound.
        """
        verdicts, graph, first = [run.verdict for run in runs], truth.graph, runs[0]
        sizes = [verdict.size for verdict in verdicts if verdict.size is not None]
        bound, most = first.bounds.size, max(len(runs), most_seeds_for(graph.m))
        if not first.bounds.size_in_expectation or bound is None or len(sizes) < len(runs):
            return verdicts
        seconds = self.limits.seconds_for(graph)
        while len(sizes) < most and is_open(sizes, bound):
            seed = first.seed + len(sizes)
            answer, reply = self._ask(algorithm, graph, first.params, seed, seconds)
            if answer is None:
                return [
                    *verdicts,
                    Run(seed, first.params, first.bounds, Verdict(findings=reply.findings)).verdict,
                ]
            sizes.append(answer.size)
            if (budget := budget - reply.seconds) < 0:
                most = len(sizes)
        edges = undirected_size(graph) if algorithm.undirected else graph.m
        largest = edges if algorithm.kind == "spanner" else graph.n**2
        return [*verdicts, _from_seed(judge_expected_size(sizes, bound, largest, most), first.seed)]

    def _ask(
        self, algorithm: Algorithm, graph: RawGraph, params: Params, seed: int, seconds: float
    ) -> tuple[Answer | None, Reply]:
        """The answer in terms of ``graph``, whatever transform of it the algorithm was given."""
        candidate, how = algorithm.candidate, str(params.get("transform", "")) or None
        if candidate not in self._sandboxes:
            self._sandboxes[candidate] = Sandbox(candidate, self.limits, self._on_compile)
        given = self._transformed(graph, how)
        request = Request(algorithm.name, None, given, transformed_params(params), seed)
        reply = self._sandboxes[candidate].run(request, seconds)
        if limit := broken_limit(reply.findings):
            size = f"{counted(graph.n, 'vertex', 'vertices')} and {counted(graph.m, 'edge')}"
            sized = replace(limit, message=f"{limit.message} The graph has {size}.")
            reply.findings[reply.findings.index(limit)] = sized
        if reply.answered:
            try:
                answer = read_answer(algorithm.kind, reply.data)
                answer = in_one_form(algorithm.kind, answer, given, algorithm.undirected)
                return undone(answer, graph, how), reply
            except Malformed as error:
                reply.findings.append(Finding("malformed", str(error)))
        return None, reply


def broken_limit(findings: Iterable[Finding]) -> Finding | None:
    """The finding that a run took too long, or ran out of memory in whatever language."""
    for finding in findings:
        is_starved = finding.kind == "crash" and any(s in finding.message for s in _OUT_OF_MEMORY)
        if is_starved or finding.kind in ("timeout", "memory"):
            return finding
    return None


def _say_if_right_from_one(
    run: Run, reply: Reply, algorithm: Algorithm, graph: RawGraph, judge: Callable[[Answer], Check]
) -> None:
    """DIMACS numbers vertices from 1, and so do many commands that read it."""
    faulty = run.check.verdict if run.check else run.own
    if all(finding.kind in WARNING_KINDS for finding in faulty.findings):
        return
    how = str(run.params.get("transform"))
    try:
        meant = read_from_one(read_answer(algorithm.kind, reply.data))
        meant = in_one_form(algorithm.kind, meant, transformed(graph, how), algorithm.undirected)
    except Malformed:
        return
    last = faulty.findings[-1]
    if not judge(undone(meant, graph, how)).verdict.findings and _FROM_ONE not in last.message:
        faulty.findings[-1] = replace(last, message=f"{last.message} {_FROM_ONE}")


def _from_seed(verdict: Verdict, seed: int) -> Verdict:
    return replace(verdict, findings=[replace(finding, seed=seed) for finding in verdict.findings])


def verdicts_of(runs: Sequence[Run], graph: RawGraph) -> list[Verdict]:
    """Like :meth:`Examiner.verdicts`, from these runs alone."""
    verdicts, bounds = [run.verdict for run in runs], runs[0].bounds
    sizes = [verdict.size for verdict in verdicts if verdict.size is not None]
    if bounds.size_in_expectation and bounds.size is not None and sizes:
        verdicts.append(_from_seed(judge_expected_size(sizes, bounds.size, graph.m), runs[0].seed))
    return verdicts


def conclude(truth: Truth, runs: Sequence[Run]) -> None:
    """Kept as released. Nothing is left to do, since a run is judged before it is returned."""
