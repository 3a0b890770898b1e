"""The runner, through which every run of an algorithm goes.

The fixed cases, the ladders, the search, shrinking, hunting, replay and both sides of a change all
describe their runs as ``Run`` values, and say in a ``Budget`` what they are for. The runner builds
each input, sets the limits, sends the runs to a sandbox in batches, and reads the answers.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from harness.checks.answers import Malformed
from harness.checks.base import Verdict
from harness.checks.claims import Algorithm
from harness.checks.expectation import is_open, judge_expected_size
from harness.checks.metamorphic import judge_scaled, without_transform
from harness.checks.work import judge_work
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.isolation.messages import Call, Measuring
from harness.isolation.sandbox import Reply, Sandbox
from harness.oracles.combined import OracleDisagreement
from harness.oracles.executor import Oracle
from harness.oracles.truth import Truth
from harness.plan.hosting import BY_BLOCKS_FROM, host_of, truth_in
from harness.records import ORACLE_FAULT, Candidate, Finding
from harness.runner import budgets
from harness.runner.budgets import Budget, CostModel, FaultBudget, Skip, Usage, broken_limit
from harness.runner.runs import MeanBound, Problem, Run, RunResult
from harness.runner.smaller import smaller_runs
from harness.wording import counted

# A batch ends at this many runs, or at this many vertices and edges in all.
_MOST_RUNS, _MOST_SIZE = 250, 50_000
#: The plainest graph, on which any algorithm should do well.
TRIANGLE = RawGraph.from_edges([(u, v, 1) for u in range(3) for v in range(3) if u != v])


class Runner(AbstractContextManager["Runner"]):
    """Owns the sandboxes and the oracle. A candidate has a sandbox to itself.

    ``checking`` holds keywords for each ``Truth``, such as ``workers`` and ``verdict_only``.
    """

    def __init__(
        self,
        limits: Limits,
        on_compile: Callable[[], object] = lambda: None,
        oracle: Oracle | None = None,
        **checking: Any,
    ) -> None:
        self.limits, self.faults = limits, FaultBudget()
        self._on_compile, self._oracle, self._checking = on_compile, oracle, checking
        self._sandboxes: dict[Candidate | None, Sandbox] = {}
        # A graph's exact distances are kept for as long as the caller keeps the graph.
        self._truths: WeakKeyDictionary[RawGraph, Truth] = WeakKeyDictionary()
        self._seconds = 0.0

    def __exit__(self, *exception: object) -> None:
        for sandbox in self._sandboxes.values():
            sandbox.close()

    def run(self, runs: Iterable[Run], budget: Budget) -> Iterator[RunResult]:
        """Make one algorithm's runs, and yield their results in order.

        A run outside the algorithm's assumptions is left out. The results end early after one hang
        or four crashes, or when ``budget.skip`` says why.
        """
        posed, waiting = self._posed(runs, budget), list[RunResult]()
        cost, previous = 0, None
        while not budget.skip and (waiting := waiting or _batch_from(posed)):
            for result in self._make(waiting, budget):
                if result.reply.findings and not self._settle_faults(result, budget):
                    return
                result.previous, previous = previous, result.run
                self._read(result, budget)
                if result.run.traced:
                    budget.traced_seconds += result.reply.seconds
                budget.seconds += result.seconds
                yield result
                cost += budgets.cost_of(result.reply.findings) if result.reply.findings else 0
                if cost >= budgets.FAULTS_FOR_A_CASE:
                    return

    def verdicts(self, results: Sequence[RunResult], budget: Budget | None) -> list[Verdict]:
        """Return the verdict of each seed of one run, and last those of its bounds on a mean.

        With a budget, more seeds are drawn for as long as a mean is above its bound.
        """
        means = (self._judge_mean(one, results, budget) for one in results[0].mean_bounds())
        return [*(result.verdict for result in results), *filter(None, means)]

    def _judge_mean(
        self, mean: MeanBound, results: Sequence[RunResult], budget: Budget | None
    ) -> Verdict | None:
        run, measured = results[0].run, (result.measure(mean.claim) for result in results)
        values = [value for value in measured if value is not None]
        if len(values) < len(results):
            return None
        most, skip = max(len(values), mean.most_seeds), budget.skip if budget else None
        while budget and len(values) < most and is_open(values, mean.bound):
            again = replace(run, seed=run.seed + len(values), traced=False)
            if (result := next(self.run([again], budget), None)) is None:
                most, budget.skip = len(values), skip  # The seeds so far still count.
            elif (value := result.measure(mean.claim)) is None:
                return result.verdict
            else:
                values.append(value)
        most_seeds = most if budget else None
        verdict = judge_expected_size(values, mean.bound, mean.vacuous_at, most_seeds, mean.claim)
        verdict.findings = [replace(finding, seed=run.seed) for finding in verdict.findings]
        return verdict

    def cost_of(self, run: Run, seconds: float, *, profile: bool = False) -> Reply:
        """Make a run for its cost alone, so that no oracle has to keep up with its graph.

        The radius must be a number. The reply's ``data`` is the count of edges scanned, if any.
        """
        measuring: Measuring = "profile" if profile else "cost"
        call = Call(run.algorithm.name, run.graph, run.params, run.seed, measuring=measuring)
        (reply,) = self._sandbox(run.algorithm).run_batch([call], [seconds])
        self._seconds += reply.seconds
        return reply

    def truth_of(self, run: Run) -> Truth:
        """Return the oracle's view of the run's graph, in its host."""
        truth = self._truths.get(graph := run.graph)
        if truth is None or host_of(truth) != run.host:
            # The truth gets a copy, since it would otherwise keep its own key alive.
            copy = RawGraph(graph.n, graph.sources, graph.targets, graph.weights, graph.labels)
            checking = self._checking if graph.n >= 1000 else {}
            within = run.algorithm.assumptions
            truth = self._truths[graph] = truth_in(copy, run.host, within, self._oracle, **checking)
            truth.by_regions |= run.small_blocks and len(truth.cyclic) > BY_BLOCKS_FROM
        return truth

    def load(self, algorithm: Algorithm) -> dict[str, Any]:
        """Load an algorithm, and return what its signature shows. Raises ``UsageError``."""
        return self._sandbox(algorithm).start()

    def restart(self, algorithm: Algorithm) -> None:
        """Give the algorithm's next run a process that has made no other."""
        self._sandbox(algorithm).stop()

    @property
    def seconds(self) -> float:
        """The time that the sandboxes have used so far, which no load on the machine changes."""
        return self._seconds + sum(one.loading_seconds for one in self._sandboxes.values())

    @property
    def loaded_files(self) -> set[str]:
        """The files that the code under audit has imported so far."""
        return set().union(*(sandbox.loaded_files for sandbox in self._sandboxes.values()))

    def executed_lines(self) -> dict[str, set[int]]:
        """Return the lines of each file in ``limits.covered`` that have run so far."""
        lines: dict[str, set[int]] = {}
        for sandbox in self._sandboxes.values():
            for file, numbers in sandbox.executed_lines().items():
                lines.setdefault(file, set()).update(numbers)
        return lines

    def _sandbox(self, algorithm: Algorithm) -> Sandbox:
        if (sandbox := self._sandboxes.get(candidate := algorithm.candidate)) is None:
            sandbox = self._sandboxes[candidate] = Sandbox(candidate, self.limits, self._on_compile)
        return sandbox

    def _posed(self, runs: Iterable[Run], budget: Budget) -> Iterator[RunResult]:
        """Yield an empty result for each run that the algorithm is to get."""
        last, problem, is_admitted = None, None, False
        for run in runs:
            if last is None or not _differ_in_seed_alone(run, last):
                try:
                    problem = Problem(run, self.truth_of(run))
                except OracleDisagreement as disagreement:
                    reply = Reply(findings=[Finding(ORACLE_FAULT, str(disagreement))])
                    yield RunResult(run, None, reply)
                    return
                last, is_admitted = run, run.algorithm.assumptions.admits(problem.given)
                if (most := run.algorithm.most_vertices) and len(problem.truth.cyclic) > most:
                    budget.skip = Skip("size", f"it takes at most {most:,} vertices on cycles")
                    return
            if is_admitted:
                yield RunResult(run, problem, Reply())

    def _make(self, waiting: list[RunResult], budget: Budget) -> list[RunResult]:
        """Take some results from the front of ``waiting``, and fill in their replies."""
        algorithm = waiting[0].run.algorithm
        if waiting[0].problem is None:
            return [waiting.pop(0)]
        if algorithm.candidate and budget.is_spent(self.limits):
            budget.skip = budgets.OUT_OF_TIME
        elif self._is_given_up(waiting[0].run, budget):
            budget.skip = budgets.GIVEN_UP
        if budget.skip:
            return []
        batch = list(itertools.takewhile(lambda result: result.problem, waiting))
        if budget.is_planned and budget.traced_seconds > budgets.TRACING_SECONDS:
            for result in batch:
                result.run = replace(result.run, traced=False)
        made = self._call(batch, budget)
        del waiting[: len(made)]
        return made

    def _call(
        self, batch: list[RunResult], budget: Budget, seconds: float | None = None
    ) -> list[RunResult]:
        """Start the runs in their sandbox, and return those that ended. Nothing else starts any."""
        algorithm = batch[0].run.algorithm
        calls = [self._as_call(result.run, result.problem) for result in batch]
        hangs = self.faults.hangs_often(algorithm.name)
        limits = [seconds or budget.limit_on(call.graph, self.limits, hangs) for call in calls]
        replies = self._sandbox(algorithm).run_batch(calls, limits)
        for result, reply in zip(batch, replies, strict=False):
            result.reply = reply
            self._seconds += reply.seconds
        return batch[: len(replies)]

    def _as_call(self, run: Run, problem: Problem | None = None) -> Call:
        problem = problem or Problem(run, self.truth_of(run))
        after = None if run.after is None else tuple(map(self._as_call, run.after))
        given = run.algorithm.name, problem.given, problem.given_params, run.seed
        return Call(*given, run.traced, after, "time" if run.timed else "")

    def _reply_to(self, run: Run, budget: Budget, seconds: float | None = None) -> RunResult:
        """Make one extra run, which is charged to no budget and gets no second try."""
        result = RunResult(run, Problem(run, self.truth_of(run)), Reply())
        return self._call([result], budget, seconds)[0]

    def _read(self, result: RunResult, budget: Budget) -> None:
        """Fill in the answer. A built-in algorithm must give the same one on scaled weights."""
        run, problem, reply = result.run, result.problem, result.reply
        if problem is None or not reply.answered:
            return
        try:
            result.answer = problem.read(reply.data)
        except Malformed as error:
            reply.findings.append(Finding("malformed", str(error)))
            return
        if problem.bounds.work is not None:
            result.observed = Verdict()
            judge_work(result.observed, result.answer, problem.bounds, problem.given)
        if problem.transform == "scale" and not run.algorithm.candidate:
            plain = self._reply_to(replace(run, params=without_transform(problem.params)), budget)
            self._read(plain, budget)
            result.observed = result.observed or Verdict()
            result.observed.findings += plain.reply.findings
            judge_scaled(result.observed, run.graph, result.answer, plain.answer)

    def _settle_faults(self, result: RunResult, budget: Budget) -> bool:
        """Try again if a limit was broken. Return False if the graph is merely too large."""
        if result.run.traced and broken_limit(result.reply.findings):
            result.run = replace(result.run, traced=False)
            self._call([result], budget)
        if result.problem is None or not broken_limit(result.reply.findings):
            return True
        graph, cause = result.problem.truth.graph, ""
        if budget.is_planned:
            hangs = self.faults.hangs_often(result.run.algorithm.name)
            limit = budget.limit_on(graph, self.limits, hangs)
            # The user's own time limit is a claim, except on a ladder, which is there to find it.
            is_claim = limit == self.limits.seconds and budget.purpose != "ladder"
            too_large = self._try_again(result, budget, limit, is_claim)
            is_late = any(finding.kind == "timeout" for finding in result.reply.findings)
            if too_large and not (is_claim and is_late):
                budget.skip = too_large
                return False
            cause = "" if not is_late else budgets.SLOW if too_large else budgets.HANG
        if fault := broken_limit(findings := result.reply.findings):
            size = f"{counted(graph.n, 'vertex', 'vertices')} and {counted(graph.m, 'edge')}"
            message = f"{fault.message} The graph has {size}."
            told = replace(fault, message=message, cause=cause or fault.cause)
            findings[findings.index(fault)] = told
        return True

    def _try_again(
        self, result: RunResult, budget: Budget, limit: float, is_claim: bool
    ) -> Skip | None:
        """Run graphs of doubling sizes up to the result's own, or say why they stop short."""
        run, model = replace(result.run, params=result.params), CostModel(self.limits.memory_mb)
        self.restart(run.algorithm)  # Its memory is measured from the start.
        for step in itertools.chain(smaller_runs(run), [run]):
            graph = self.truth_of(step).graph
            if too_large := model.refusal(size := graph.n + graph.m, limit, budgets.TO_TRY_AGAIN):
                return too_large
            seconds = limit if is_claim else max(limit, budgets.SURPRISE * model.predict(size)[0])
            reply = self._reply_to(step, budget, seconds).reply
            if step is run:
                result.reply = reply
            elif broken_limit(reply.findings):  # A smaller graph runs away too.
                break
            model.note(size, Usage(reply.seconds, max(reply.memory, reply.reserved)))
        return None

    def _is_given_up(self, run: Run, budget: Budget) -> bool:
        faults, name = self.faults, run.algorithm.name
        if faults.exhausted_by(name) and name not in faults.given_up:
            triangle = run.algorithm.assumptions.fit(TRIANGLE) or TRIANGLE
            plain = Run(run.algorithm, triangle, run.params)
            if budgets.cost_of(self._reply_to(plain, budget).reply.findings):
                faults.given_up.add(name)
            else:
                faults.spent[name] = 0
        return name in faults.given_up


def _differ_in_seed_alone(one: Run, other: Run) -> bool:
    return one.graph is other.graph and one.params == other.params and one.host == other.host


def _batch_from(posed: Iterator[RunResult]) -> list[RunResult]:
    batch, size, last = list[RunResult](), 0, None
    for result in posed:
        batch.append(result)
        if result.problem and result.problem is not last:
            last = result.problem
            size += last.given.n + last.given.m
        if len(batch) == _MOST_RUNS or size > _MOST_SIZE:
            break
    return batch
