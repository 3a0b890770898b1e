"""One run from end to end: graph, sandbox, answer, check."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from harness.checks.answers import Answer, Malformed, read_answer
from harness.checks.bounds import Instance
from harness.checks.claims import Algorithm
from harness.checks.judge import check_for
from harness.checks.verdict import Bounds, Check, Verdict, judge_all
from harness.oracles.truth import Truth
from harness.records import Candidate, Finding, Params
from harness.run.messages import Request
from harness.run.radii import with_radius
from harness.run.sandbox import Limits, Sandbox
from harness.run.transforms import SCALE, TRANSFORMS, transformed, undone

#: Faults that are slow to repeat, with what each costs of the audit's patience.
FAULT_COSTS = {"timeout": 4, "memory": 4, "compile-error": 4, "crash": 1}


@dataclass
class Run:
    """``own`` holds what was seen while running; ``check`` judges the answer, if there was one."""

    seed: int
    params: Params
    bounds: Bounds
    own: Verdict = field(default_factory=Verdict)
    seconds: float = 0.0
    answer: Answer | None = None
    check: Check | None = None

    @property
    def verdict(self) -> Verdict:
        """Everything together. The check must have been concluded."""
        judged = self.check.verdict if self.check else Verdict()
        how = TRANSFORMS.get(str(self.params.get("transform")))
        lead = f"The algorithm was given this graph {how}. " if how else ""
        findings = [
            replace(finding, seed=self.seed, message=lead + finding.message)
            for finding in self.own.findings + judged.findings
        ]
        return replace(judged, checks=self.own.checks | judged.checks, findings=findings)


class Examiner:
    """Owns the sandboxes. A candidate never shares one with the built-in algorithms."""

    def __init__(self, limits: Limits, on_compile: Callable[[], object] = lambda: None) -> None:
        self.limits, self._on_compile = limits, on_compile
        self._sandboxes: dict[Candidate | None, Sandbox] = {}

    def __enter__(self) -> Examiner:
        return self

    def __exit__(self, *exception: object) -> None:
        for sandbox in self._sandboxes.values():
            sandbox.close()

    def start(self, truth: Truth, algorithm: Algorithm, params: Params, seeds: range) -> list[Run]:
        """Run under each seed, up to the first costly fault. :func:`conclude` does the judging."""
        params = with_radius(params, truth)
        bounds = algorithm.bounds(Instance(truth, params))
        radius = float(params.get("radius", 0))
        checks: dict[Answer, Check] = {}
        runs = []
        for seed in seeds:
            runs.append(run := Run(seed, params, bounds))
            run.answer = self._answer(truth, algorithm, run, params.get("transform"))
            if run.answer is not None:
                if run.answer not in checks:
                    checks[run.answer] = check_for(
                        algorithm.kind, truth, run.answer, bounds, radius
                    )
                run.check = checks[run.answer]
                if params.get("transform") == "scale" and not algorithm.candidate:
                    self._compare_unscaled(truth, algorithm, run)
            if any(finding.kind in FAULT_COSTS for finding in run.own.findings):
                break
        return runs

    def judged(self, truth: Truth, algorithm: Algorithm, params: Params, seeds: range) -> list[Run]:
        runs = self.start(truth, algorithm, params, seeds)
        conclude(truth, runs)
        return runs

    def _answer(
        self, truth: Truth, algorithm: Algorithm, run: Run, transform: object
    ) -> Answer | None:
        candidate, how = algorithm.candidate, str(transform) if transform else None
        if candidate not in self._sandboxes:
            self._sandboxes[candidate] = Sandbox(candidate, self.limits, self._on_compile)
        params = {name: value for name, value in run.params.items() if name != "transform"}
        if how == "scale" and "radius" in params:
            params["radius"] = float(params["radius"]) * SCALE
        request = Request(
            algorithm.name, candidate, transformed(truth.graph, how), params, run.seed
        )
        reply = self._sandboxes[candidate].run(request, self.limits.seconds_for(truth.graph))
        run.own.findings += reply.findings
        run.seconds = reply.seconds
        if not reply.answered:
            return None
        try:
            return undone(read_answer(algorithm.kind, reply.data), truth.graph, how)
        except Malformed as error:
            run.own.findings.append(Finding("malformed", str(error)))
            return None

    def _compare_unscaled(self, truth: Truth, algorithm: Algorithm, run: Run) -> None:
        """A power of two changes no comparison, so with one seed it must not change the answer."""
        if self._answer(truth, algorithm, run, None) == run.answer:
            run.own.hold("metamorphic", could_fail=truth.graph.m > 0)
        else:
            run.own.fail("metamorphic", "Its answer differs from that on the graph itself.")


def conclude(truth: Truth, runs: Sequence[Run]) -> None:
    """Judge the answers of runs on one graph, each distinct answer once."""
    judge_all(truth, list(dict.fromkeys(run.check for run in runs if run.check)))
