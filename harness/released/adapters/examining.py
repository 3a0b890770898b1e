"""The retired ``Examiner`` and its ``Run``, kept for programs written against earlier releases.

An examiner ran an algorithm in a sandbox, and judged its answers by a ``Truth`` (a graph with its
exact distances) that the caller supplied. Its ``Run`` was a finished run, with the answer and the
verdict. Now a ``Runner`` does that work and builds each truth itself. The current ``Run`` only
describes what to execute, and the outcome is a ``RunResult``. This module wraps a runner in the old
interface, and converts between the two forms of outcome.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from harness.checks.answers import Answer
from harness.checks.assumptions import NO_ASSUMPTIONS
from harness.checks.base import Bounds, Check, Verdict
from harness.checks.claims import Algorithm
from harness.checks.expectation import judge_expected_size
from harness.checks.judging import check_for
from harness.checks.metamorphic import transform_sentence
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.isolation.sandbox import Reply
from harness.oracles.executor import Oracle
from harness.oracles.truth import Truth
from harness.plan.hosting import guest_of, host_of
from harness.records import Finding, Params
from harness.runner import runs as current
from harness.runner.budgets import Budget, broken_limit, penalty_of
from harness.runner.runner import Runner, without_skips


@dataclass
class Run:
    """A finished run, in the form that earlier releases had.

    ``own`` holds the findings that needed no oracle, such as a crash. ``check`` judged the answer.
    """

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
        prefix = transform_sentence(self.params)
        findings = [
            replace(finding, seed=self.seed, message=prefix + finding.message, printed=self.printed)
            for finding in self.own.findings + judged.findings
        ]
        return replace(judged, checks=self.own.checks | judged.checks, findings=findings)


def as_run(result: current.RunResult) -> Run:
    """Judge a result, and return it in its released form."""
    started = time.monotonic()
    verdict = result.verdict
    problem, answer, reply = result.problem, result.answer, result.reply
    check = None
    if problem and answer:
        radius = float(problem.params.get("radius", 0))
        check = check_for(problem.algorithm.kind, problem.truth, answer, problem.bounds, radius)
        check.verdict = problem.judge(answer)
    observed = result.observed or Verdict()
    run = Run(
        seed=result.run.seed,
        params=result.params,
        bounds=result.bounds,
        own=replace(observed, findings=reply.findings + observed.findings),
        seconds=result.seconds,
        answer=answer,
        check=check,
        judging_seconds=time.monotonic() - started,
        memory=reply.memory,
        printed=reply.printed,
    )
    run.verdict = verdict
    return run


def as_result(run: Run, truth: Truth, algorithm: Any = None) -> current.RunResult:
    """Return a released run as a result. It needs no algorithm if it is only to be tallied."""
    problem: Any = SimpleNamespace(truth=truth, params=run.params, bounds=run.bounds)
    made = current.Run(algorithm, guest_of(truth).graph, run.params, run.seed, host_of(truth))
    reply = Reply(seconds=run.seconds, memory=run.memory)
    return current.RunResult(made, problem, reply, run.answer, _verdict=run.verdict)


class RunnerWithGivenTruth(Runner):
    """A runner that judges by its caller's oracle and ``Truth``, where it would build its own."""

    _given_truth: Truth | None = None

    def check_with(self, oracle: Oracle, **checking: Any) -> None:
        """Use this oracle, and these keywords of ``Truth``, from now on."""
        self._oracle, self._checking = oracle, checking

    def runs_on(
        self, truth: Truth, algorithm: Algorithm, params: Params, seeds: Sequence[int]
    ) -> list[current.Run]:
        """Describe a run for each seed, to be judged by this very truth."""
        self._given_truth = truth
        graph = guest_of(truth).graph
        return [current.Run(algorithm, graph, params, seed, host_of(truth)) for seed in seeds]

    def truth_of(self, run: current.Run) -> Truth:
        truth = self._given_truth
        if truth and run.graph is guest_of(truth).graph and run.host == host_of(truth):
            return truth
        return super().truth_of(run)


@dataclass
class _CallerBudget(Budget):
    """A budget whose caller sets the ``limit`` on one run, and the ``total`` for all."""

    limit: float | None = None
    total: float = math.inf

    def limit_on(self, graph: RawGraph, limits: Limits, hangs_often: bool) -> float:
        return self.limit or limits.seconds_for(graph)

    def is_spent(self, limits: Limits) -> bool:
        return self.seconds > self.total


class Examiner:
    """Runs algorithms and judges their answers, through its ``runner``."""

    def __init__(self, limits: Limits, on_compile: Callable[[], object] = lambda: None) -> None:
        self.runner = RunnerWithGivenTruth(limits, on_compile)

    def __enter__(self) -> Examiner:
        return self

    def __exit__(self, *exception: object) -> None:
        self.runner.__exit__(*exception)

    @property
    def limits(self) -> Limits:
        return self.runner.limits

    @limits.setter
    def limits(self, limits: Limits) -> None:
        self.runner.limits = limits

    @property
    def loaded_files(self) -> set[str]:
        return self.runner.loaded_files

    def executed_lines(self) -> dict[str, set[int]]:
        return self.runner.executed_lines()

    def restart(self, algorithm: Algorithm) -> None:
        self.runner.restart(algorithm)

    def probe(
        self, algorithm: Algorithm, graph: RawGraph, params: Params, seed: int, seconds: float
    ) -> Reply:
        """Run an algorithm only to see how long it takes, and whether it ends well."""
        run = current.Run(_on_any_graph(algorithm), graph, params, seed)
        results = self.runner.execute([run], _CallerBudget("replay", limit=seconds))
        return next(without_skips(results)).reply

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
        """Run and judge each seed, up to a fault that is slow to repeat or the end of ``budget``.

        ``seconds`` takes the place of the time limit.
        """
        planned = self.runner.runs_on(truth, _on_any_graph(algorithm), params, seeds)
        account = _CallerBudget("replay", limit=seconds)
        runs = []
        for result in without_skips(self.runner.execute(planned, account)):
            runs.append(as_run(result))
            if account.seconds > budget or penalty_of(result.reply.findings):
                break
        return runs

    start = judged

    def verdicts(
        self, truth: Truth, algorithm: Algorithm, runs: Sequence[Run], budget: float = math.inf
    ) -> list[Verdict]:
        """Return each run's verdict, and last that of a bound on the mean size."""
        results = [as_result(run, truth, _on_any_graph(algorithm)) for run in runs]
        return self.runner.verdicts(results, _CallerBudget("replay", total=budget))


def verdicts_of(runs: Sequence[Run], graph: RawGraph) -> list[Verdict]:
    """Return each run's verdict, and last that of a bound on the mean, without more seeds."""
    verdicts = [run.verdict for run in runs]
    bounds = runs[0].bounds
    sizes = [verdict.size for verdict in verdicts if verdict.size is not None]
    if bounds.size_in_expectation and bounds.size is not None and sizes:
        mean = judge_expected_size(sizes, bounds.size, graph.m)
        mean.findings = [replace(finding, seed=runs[0].seed) for finding in mean.findings]
        verdicts.append(mean)
    return verdicts


def conclude(truth: Truth, runs: Sequence[Run]) -> None:
    """Do nothing. This once finished judging the runs, and the examiner now returns them judged."""


def _on_any_graph(algorithm: Algorithm) -> Algorithm:
    """Lift the limits on an algorithm's input, which were left to the examiner's caller."""
    return replace(algorithm, assumptions=NO_ASSUMPTIONS, most_vertices=None)
