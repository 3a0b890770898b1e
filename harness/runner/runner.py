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
from harness.graphs.symmetry import edge_count
from harness.isolation.limits import Limits
from harness.isolation.messages import GENERATE, Call, Measuring
from harness.isolation.replies import LoadReport
from harness.isolation.sandbox import Reply, Sandbox
from harness.isolation.statements import add_lines
from harness.oracles.combined import OracleDisagreement
from harness.oracles.executor import Oracle
from harness.oracles.truth import Truth
from harness.plan.hosting import BY_BLOCKS_FROM, host_of, truth_in
from harness.records import ORACLE_FAULT, Candidate, Finding
from harness.runner import budgets
from harness.runner.budgets import (
    OUTSIDE,
    Budget,
    CostModel,
    FaultBudget,
    Skip,
    Usage,
    broken_limit,
)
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
        #: A sentence for each lesser way of running that had to be taken.
        self.fallbacks: set[str] = set()

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        for sandbox in self._sandboxes.values():
            sandbox.close()

    def beside(self, limits: Limits) -> Runner:
        """Return a runner for another version of the code, which shares this one's distances."""
        other = Runner(limits, self._on_compile, self._oracle, **self._checking)
        other._truths = self._truths
        return other

    def run(self, runs: Iterable[Run], budget: Budget) -> Iterator[RunResult | Skip]:
        """Make one algorithm's runs, and yield their results in order.

        A run outside the algorithm's assumptions gives the skip ``OUTSIDE``, which may come ahead
        of its turn. Any other skip is the last result, and stands for all the runs that are left.
        The results also end after one hang or four crashes.
        """
        cost, previous = 0, None
        for batch in _batches(self._posed(runs)):
            if isinstance(batch, Skip):
                yield batch
                continue
            while batch:
                if skip := self._refusal(batch[0], budget):
                    yield skip
                    return
                for result in self._make(batch, budget):
                    if result.reply.findings and (skip := self._settle_faults(result, budget)):
                        yield skip
                        return
                    result.previous, previous = previous, result.run
                    self._read(result, budget)
                    budget.seconds += result.reply.seconds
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
        most = max(len(values), mean.most_seeds)
        while budget and len(values) < most and is_open(values, mean.bound):
            again = replace(run, seed=run.seed + len(values), traced=False)
            if isinstance(result := next(self.run([again], budget)), Skip):
                most = len(values)  # The seeds so far still count.
            elif (value := result.measure(mean.claim)) is None:
                return result.verdict
            else:
                values.append(value)
        most_seeds = most if budget else None
        verdict = judge_expected_size(values, mean.bound, mean.vacuous_at, most_seeds, mean.claim)
        verdict.findings = [replace(finding, seed=run.seed) for finding in verdict.findings]
        return verdict

    def measure(self, run: Run, seconds: float, *, profile: bool = False) -> Reply:
        """Make a run for its cost alone, so that no oracle has to keep up with its graph.

        The radius must be a number. The reply's ``data`` is the count of edges scanned, if any.
        """
        measuring: Measuring = "profile" if profile else "cost"
        call = Call(run.algorithm.name, run.graph, run.params, run.seed, measuring=measuring)
        return self._start(run.algorithm.candidate, [call], [seconds])[0]

    def generate(self, generator: Candidate, n: int, seed: int, seconds: float) -> Reply:
        """Ask a user's generator for a graph. The reply's ``data`` is for ``RawGraph.of``."""
        call = Call(GENERATE, RawGraph.from_edges([]), {"n": n}, seed)
        return self._start(generator, [call], [seconds])[0]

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

    def load(self, algorithm: Algorithm) -> LoadReport:
        """Load an algorithm, and return what its signature shows. Raises ``UsageError``."""
        return self._sandbox(algorithm.candidate).load()

    def restart(self, algorithm: Algorithm) -> None:
        """Give the algorithm's next run a process that has made no other."""
        self._sandbox(algorithm.candidate).stop()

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
            add_lines(lines, sandbox.executed_lines())
        return lines

    def _sandbox(self, candidate: Candidate | None) -> Sandbox:
        if (sandbox := self._sandboxes.get(candidate)) is None:
            sandbox = self._sandboxes[candidate] = Sandbox(candidate, self.limits, self._on_compile)
        return sandbox

    def _posed(self, runs: Iterable[Run]) -> Iterator[RunResult | Skip]:
        """Yield an empty result for each run that the algorithm is to get, or else a skip."""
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
                    yield Skip("size", f"it takes at most {most:,} vertices on cycles")
                    return
            yield RunResult(run, problem, Reply()) if is_admitted else OUTSIDE

    def _refusal(self, waiting: RunResult, budget: Budget) -> Skip | None:
        """Say why no more runs are to be made, if none are."""
        if waiting.problem is None:
            return None
        if waiting.run.algorithm.candidate and budget.is_spent(self.limits):
            return budgets.OUT_OF_TIME
        return budgets.GIVEN_UP if self._is_given_up(waiting.run, budget) else None

    def _make(self, waiting: list[RunResult], budget: Budget) -> list[RunResult]:
        """Take some results from the front of ``waiting``, and fill in their replies."""
        if waiting[0].problem is None:
            return [waiting.pop(0)]
        made = self._call(list(itertools.takewhile(lambda result: result.problem, waiting)), budget)
        del waiting[: len(made)]
        return made

    def _call(
        self, batch: list[RunResult], budget: Budget, seconds: float | None = None
    ) -> list[RunResult]:
        """Make some runs within their limits, and return those that ended."""
        algorithm = batch[0].run.algorithm
        calls = [self._as_call(result.run, result.problem) for result in batch]
        hangs = self.faults.hangs_often(algorithm.name)
        limits = [seconds or budget.limit_on(call.graph, self.limits, hangs) for call in calls]
        replies = self._start(algorithm.candidate, calls, limits)
        for result, reply in zip(batch, replies, strict=False):
            result.reply = reply
            if reply.untraced:
                untraced = f"The branches of {algorithm.name} were not traced"
                self.fallbacks.add(f"{untraced}: {reply.untraced}.")
        return batch[: len(replies)]

    def _start(
        self, code: Candidate | None, calls: Sequence[Call], seconds: Sequence[float]
    ) -> list[Reply]:
        """Send calls to the sandbox of some code. Nothing else in the harness starts a run."""
        replies = self._sandbox(code).run_batch(calls, seconds)
        self._seconds += sum(reply.seconds for reply in replies)
        return replies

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

    def _settle_faults(self, result: RunResult, budget: Budget) -> Skip | None:
        """Try again if a limit was broken. Return a skip if the graph is merely too large."""
        if result.run.traced and broken_limit(result.reply.findings):
            result.run = replace(result.run, traced=False)
            self._call([result], budget)
            if not broken_limit(result.reply.findings):
                name = result.run.algorithm.name
                self.fallbacks.add(
                    f"Some runs of {name} were too slow to trace, and went untraced."
                )
        if result.problem is None or not broken_limit(result.reply.findings):
            return None
        graph, cause = result.problem.truth.graph, ""
        if budget.is_planned:
            hangs = self.faults.hangs_often(result.run.algorithm.name)
            limit = budget.limit_on(graph, self.limits, hangs)
            # The user's own time limit is a claim, except on a ladder, which is there to find it.
            is_claim = limit == self.limits.seconds and budget.purpose != "ladder"
            too_large = self._try_again(result, budget, limit, is_claim)
            is_late = any(finding.kind == "timeout" for finding in result.reply.findings)
            if too_large and not (is_claim and is_late):
                return too_large
            cause = "" if not is_late else budgets.SLOW if too_large else budgets.HANG
        if fault := broken_limit(findings := result.reply.findings):
            m = edge_count(graph, result.run.algorithm.undirected)
            size = f"{counted(graph.n, 'vertex', 'vertices')} and {counted(m, 'edge')}"
            message = f"{fault.message} The graph has {size}."
            told = replace(fault, message=message, cause=cause or fault.cause)
            findings[findings.index(fault)] = told
        return None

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


def _batches(posed: Iterable[RunResult | Skip]) -> Iterator[list[RunResult] | Skip]:
    """Group the runs into batches. A skip that ends the runs follows the last of them."""
    batch, size, last = list[RunResult](), 0, None
    for result in posed:
        if result is OUTSIDE:
            yield OUTSIDE
            continue
        if isinstance(result, Skip):
            yield from (batch, result)
            return
        batch.append(result)
        if result.problem and result.problem is not last:
            last = result.problem
            size += last.given.n + last.given.m
        if len(batch) == _MOST_RUNS or size > _MOST_SIZE:
            yield batch
            batch, size, last = [], 0, None
    yield batch


def without_skips(results: Iterable[RunResult | Skip]) -> Iterator[RunResult]:
    """Yield the runs that were made, for a caller to whom a skipped run is simply no evidence."""
    return (result for result in results if not isinstance(result, Skip))
