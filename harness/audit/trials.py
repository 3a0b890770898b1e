"""Try a case on one graph, within the time that the audit can spare, and tally what happens."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace

from harness.audit.exchange import Activity, Event
from harness.audit.patience import GIVEN_UP, Patience, cost_of
from harness.audit.tally import Tally
from harness.checks.claims import Algorithm, algorithm_named
from harness.examiner import Examiner, Run, broken_limit, verdicts_of
from harness.explore.smaller import smaller_graphs
from harness.graphs.raw import RawGraph, digest_of
from harness.isolation.limits import (
    AFTER_HANGS,
    HANG,
    LIMITS_FOR_A_CASE,
    MOST_SECONDS,
    SLOW,
    Usage,
    climb_again,
)
from harness.oracles.combined import OracleDisagreement
from harness.oracles.executor import Oracle, Workers
from harness.oracles.truth import Truth
from harness.plan.assumptions import assuming
from harness.plan.cases import Case, Task
from harness.plan.hosting import truth_in
from harness.plan.radii import with_radius
from harness.records import ORACLE_FAULT, TOO_SLOW, Finding, Host, Params, Record

OUT_OF_TIME = f"{TOO_SLOW} to make all its runs"
_PLAIN = RawGraph.from_edges([(u, v, 1) for u in range(3) for v in range(3) if u != v])


class Trials:
    """Lives as long as its judge, and keeps the last large graph's oracle for the next task."""

    def __init__(
        self,
        examiner: Examiner,
        oracle: Oracle,
        emit: Callable[[Event], object],
        workers: Workers | None = None,
    ) -> None:
        self._examiner, self._oracle, self._emit, self._workers = examiner, oracle, emit, workers
        self._kept: dict[str, Truth] = {}
        self._case, self._shown = "", 0.0
        self.patience, self.verdict_only = Patience(), False

    @property
    def memory_mb(self) -> int:
        return self._examiner.limits.memory_mb

    def truth_of(
        self, graph: RawGraph, host: Host | None = None, assumptions: tuple[str, ...] = ()
    ) -> Truth:
        if host or graph.n < 1000:
            return truth_in(graph, host, assuming(assumptions), self._oracle)
        key = digest_of([graph]) + str(graph.labels and graph.labels[:100])
        if key not in self._kept:
            self._kept.clear()
            self._kept[key] = Truth(
                graph,
                self._oracle,
                workers=self._workers,
                verdict_only=self.verdict_only,
                on_share=self._show_share,
                on_notice=lambda text: self._emit(Activity(notice=f"{self._case}: {text}")),
            )
        return self._kept[key]

    def begin(self, task: Task, case: Case, graphs: list[RawGraph]) -> Tally:
        self._case = case.name
        self._emit(Activity(begun=case.name))
        recipe = case.recipe or task.recipe
        n, m = (max((getattr(graph, size) for graph in graphs), default=0) for size in "nm")
        identity = (
            case.name,
            case.algorithm,
            case.params,
            case.seed,
            task.recipe.family,
            recipe.name,
        )
        return Tally(Record(*identity, digest_of(graphs), n, m, "skipped", stage=task.stage))

    def end(self, tally: Tally) -> Record:
        self.patience.charge(record := tally.record())
        return record

    def run(
        self, tally: Tally, task: Task, case: Case, truth: Callable[[], Truth], index: int = 0
    ) -> list[Run]:
        """The runs that count. Afterwards ``tally.is_closed`` says whether the case should end."""
        try:
            return self._run(tally, task, case, truth(), index)
        except OracleDisagreement as disagreement:
            tally.note(Finding(ORACLE_FAULT, str(disagreement), graph_index=index), 0)
            return []

    def _run(self, tally: Tally, task: Task, case: Case, truth: Truth, index: int) -> list[Run]:
        algorithm, graph = algorithm_named(case.algorithm, case.candidate), truth.graph
        if self._is_given_up(algorithm, task, case.params):
            tally.skip_reason = GIVEN_UP
            return []
        if algorithm.most_vertices and len(truth.cyclic) > algorithm.most_vertices:
            tally.skip_reason = f"it takes at most {algorithm.most_vertices:,} vertices on cycles"
            return []
        budget = self.budget_for(task, case) - tally.seconds
        runs, tally.skip_reason = self._runs_of(task, case, truth, case.seeds_on(index), budget)
        if runs:
            # Proving a broken size bound again, on another graph of the case, takes many runs.
            verdicts = (
                verdicts_of(runs, graph)
                if tally.broke("size")
                else self._examiner.verdicts(truth, algorithm, runs, budget - _seconds_of(runs))
            )
            tally.add(runs, graph, index, verdicts, truth)
        return runs

    def _runs_of(
        self, task: Task, case: Case, truth: Truth, seeds: range, budget: float
    ) -> tuple[list[Run], str]:
        """Up to the first fault that is slow to repeat, or else with the reason for making no
        more."""
        algorithm, runs = algorithm_named(case.algorithm, case.candidate), list[Run]()
        while len(runs) < len(seeds) and not (runs and cost_of(runs[-1].own.findings)):
            if (left := budget - _seconds_of(runs)) <= 0:
                return runs, OUT_OF_TIME
            limit = self._limit_now(task, algorithm, truth.graph)
            runs += self._examiner.judged(
                truth, algorithm, case.params, seeds[len(runs) :], seconds=limit, budget=left
            )
            if runs[-1].broken_limit:
                outcome = self._tried_again(runs.pop(), task, case, truth, limit)
                if isinstance(outcome, str):
                    return runs, outcome
                runs.append(outcome)
        return runs, ""

    def has_time_for(self, tally: Tally, task: Task) -> bool:
        """Whether a case of many graphs may go on to the next."""
        return not tally.is_closed

    def limit_on(self, task: Task) -> float:
        """The seconds that a rung must be predicted to fit in. A longer limit of the user's own is
        there for safety, and must not make the audit climb for hours."""
        usual = MOST_SECONDS["quick" if task.brisk else "full"]
        return min(usual, self._examiner.limits.seconds or usual)

    def budget_for(self, task: Task, case: Case) -> float:
        """For all the runs of a case or a rung. The plan has made sure of a built-in's time."""
        is_excused = case.promised or (self._examiner.limits.seconds and task.stage != "ladder")
        is_bounded = case.candidate and task.brisk and not is_excused
        return LIMITS_FOR_A_CASE * MOST_SECONDS["quick"] if is_bounded else math.inf

    def _limit_now(self, task: Task, algorithm: Algorithm, graph: RawGraph) -> float:
        most = self.limit_on(task) if task.brisk or task.stage == "ladder" else math.inf
        limit = self._examiner.limits.seconds_for(graph, most)
        has_hung = task.brisk and self.patience.hangs_often(algorithm.name)
        return min(limit, AFTER_HANGS * MOST_SECONDS["quick"]) if has_hung else limit

    def _tried_again(
        self, run: Run, task: Task, case: Case, truth: Truth, limit: float
    ) -> Run | str:
        """The run that counts, or why the limit that it broke is no failure."""
        examiner, algorithm = self._examiner, algorithm_named(case.algorithm, case.candidate)
        # A time limit that the user chose is a claim, except on a ladder, which is there to find
        # it.
        is_claim = limit == examiner.limits.seconds and task.stage != "ladder"

        def probe(graph: RawGraph, seconds: float) -> Usage | None:
            reply = examiner.probe(
                algorithm, graph, run.params, run.seed, limit if is_claim else seconds
            )
            if broken_limit(reply.findings):
                return None
            return Usage(reply.seconds, max(reply.memory, reply.reserved))

        examiner.restart(algorithm)
        smaller = smaller_graphs(task, case, truth)
        second = climb_again(truth.graph, smaller, probe, limit, self.memory_mb)
        if second.seconds:
            seed, seconds = range(run.seed, run.seed + 1), limit if is_claim else second.seconds
            (run,) = examiner.judged(truth, algorithm, run.params, seed, seconds=seconds)
        fault = run.broken_limit
        if second.excuse and not (is_claim and fault and fault.kind == "timeout"):
            return second.excuse
        if fault and fault.kind == "timeout":
            cause = SLOW if second.excuse else HANG
            run.own.findings[run.own.findings.index(fault)] = replace(fault, cause=cause)
        return run

    def _is_given_up(self, algorithm: Algorithm, task: Task, params: Params) -> bool:
        patience, name = self.patience, algorithm.name
        if patience.exhausted_by(name) and name not in patience.given_up:
            graph = assuming(task.assumptions).fit(_PLAIN) or _PLAIN
            params = with_radius(params, Truth(graph))
            reply = self._examiner.probe(
                algorithm, graph, params, 0, self._limit_now(task, algorithm, graph)
            )
            if cost_of(reply.findings):
                patience.given_up.add(name)
            else:
                patience.spent[name] = 0
        return name in patience.given_up

    def _show_share(self, share: float) -> None:
        if time.monotonic() > self._shown + 1:
            self._shown = time.monotonic()
            self._emit(Activity(case=self._case, share=share))


def _seconds_of(runs: list[Run]) -> float:
    return sum(run.seconds for run in runs)
