"""Turn each case of a task into runs, and their results into the case's record."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from harness.audit.late_searches import ChangeSearch
from harness.audit.messages import Activity, Event
from harness.audit.search_runner import SearchRunner
from harness.audit.tally import Tally
from harness.graphs.raw import RawGraph, digest_of
from harness.graphs.symmetry import edge_count
from harness.plan.batches import SearchTask
from harness.plan.cases import Case, Task
from harness.plan.rungs import LadderTask
from harness.records import FILE_FAMILY, Record
from harness.runner.budgets import OUT_OF_TIME, OUTSIDE, Budget, LadderBudget, Skip, Usage
from harness.runner.runner import Runner
from harness.runner.runs import Run, RunResult, runs_before

_FAILED_BELOW = Skip("failed-below", "it failed on a smaller graph")


class _Stop(NamedTuple):
    """From this ``rung`` on, an algorithm's cases on a ladder are left out."""

    rung: int
    skip: Skip


class CaseRunner:
    """Lives as long as its judge, and keeps the last file's graph, and so its distances."""

    def __init__(self, runner: Runner, emit: Callable[[Event], object]) -> None:
        self._runner, self._emit = runner, emit
        self._last_file: dict[str, list[RawGraph]] = {}
        self._older: Runner | None = None  # Its sandbox ends with the judge's process.

    def records(self, task: Task) -> Iterator[Record]:
        """Yield the record of each case, as soon as it is known."""
        if isinstance(task, LadderTask):
            records = self._ladder(task)
        else:
            records = self._search(task) if isinstance(task, SearchTask) else self._fixed(task)
        for record in records:
            self._runner.faults.charge(record)
            yield record

    def record_of(self, task: Task, case: Case, result: RunResult) -> Record:
        """Return the case's record, with one extra run on its first graph as its only run."""
        tally = self._begin(task, case, task.graphs(case.recipe))
        tally.add_results([result], [result.verdict])
        return tally.record()

    def _fixed(self, task: Task) -> Iterator[Record]:
        graphs = task.graphs()
        if task.recipe.given:
            key = digest_of(graphs) + task.recipe.name
            self._last_file = {key: (graphs := self._last_file.get(key, graphs))}
        for case in task.cases:
            tally = self._begin(task, case, graphs)
            self._run_case(task, case, graphs, tally, Budget("fixed", task.suite))
            yield tally.record()

    def _ladder(self, task: LadderTask) -> Iterator[Record]:
        """Go up the rungs. An algorithm stops above a failure, and at a rung that does not fit."""
        ladders = {c.algorithm: self._ladder_budget(task, c) for c in task.cases}
        stops: dict[str, _Stop] = {}
        for _, step in itertools.groupby(task.cases, lambda case: (case.recipe, case.host)):
            graphs: list[RawGraph] | None = None
            for case in step:
                ladder = ladders[case.algorithm]
                budget = self._on_rung(case, ladder, stops.get(case.algorithm))
                if isinstance(budget, Skip):
                    tally = self._begin(task, case, [])
                    tally.add_skip(budget)
                else:
                    graphs = task.graphs(case.recipe) if graphs is None else graphs
                    tally = self._begin(task, case, graphs)
                    for result in self._run_case(task, case, graphs, tally, budget):
                        ladder.model.note(case.rung, Usage(result.seconds, result.memory))
                record = tally.record()
                if case.algorithm not in stops and (stop := _stop_after(case, record)):
                    stops[case.algorithm] = stop
                is_skipped = record.status == "skipped"
                yield replace(record, n=_planned_vertices(case)) if is_skipped else record

    def _on_rung(self, case: Case, ladder: LadderBudget, stop: _Stop | None) -> Budget | Skip:
        """Return the budget for a ladder's case, or why it is left out."""
        if stop and case.rung >= stop.rung:
            return stop.skip
        budget = ladder.on_rung(case.rung, case.promised)
        ceiling = self._runner.faults.ceiling.get(case.algorithm, math.inf)
        is_above = isinstance(budget, Budget) and _planned_vertices(case) >= ceiling
        return _FAILED_BELOW if is_above else budget

    def _search(self, task: SearchTask) -> Iterator[Record]:
        older = None
        if isinstance(task, ChangeSearch) and task.older:
            older = self._older = self._older or self._runner.beside(task.older)
        for case in task.cases:
            tally = self._begin(task, case, [])
            yield SearchRunner(task, case, tally, self._runner, older).record(self._emit)

    def _run_case(
        self, task: Task, case: Case, graphs: list[RawGraph], tally: Tally, budget: Budget
    ) -> list[RunResult]:
        """Run every seed on every graph, and return the slowest result on each."""
        algorithm, slowest = task.algorithm_of(case), []
        small_blocks = isinstance(task, LadderTask) and not task.one_block
        after = runs_before(algorithm, case.earlier) or None
        runs = (
            Run(
                algorithm,
                graph,
                case.params,
                seed,
                case.host,
                case.recipe,
                small_blocks,
                after=after,
                timed=task.recipe.family == FILE_FAMILY,
            )
            for index, graph in enumerate(graphs)
            for seed in case.seeds_on(index)
        )

        def made() -> Iterator[RunResult]:
            for result in self._runner.run(runs, budget):
                if isinstance(result, Skip):
                    tally.add_skip(result)
                else:
                    yield result

        for graph, seeds in itertools.groupby(made(), lambda result: result.run.graph):
            results = list(seeds)
            tally.add_judged(results, self._runner, budget, graphs.index(graph))
            slowest.append(max(results, key=lambda result: result.seconds))
        return slowest

    def _begin(self, task: Task, case: Case, graphs: Iterable[RawGraph]) -> Tally:
        self._emit(Activity(begun=case.name))
        graphs, recipe = list(graphs), case.recipe or task.recipe
        blank = Record(
            case=case.name,
            algorithm=case.algorithm,
            params=case.params,
            seed=case.seed,
            family=task.recipe.family,
            graph=recipe.name,
            digest=digest_of(graphs),
            n=max((graph.n for graph in graphs), default=0),
            m=max((edge_count(g, task.assumptions.undirected) for g in graphs), default=0),
            status="skipped",
            stage=task.stage,
        )
        return Tally(blank)

    def _ladder_budget(self, task: Task, case: Case) -> LadderBudget:
        return LadderBudget(self._runner.limits, task.suite or "full", bool(case.candidate))


def _stop_after(case: Case, record: Record) -> _Stop | None:
    """Stop above a failure, and at a graph that is too large. The next rung has time of its own."""
    if record.status == "failed":
        return _Stop(case.rung + 1, _FAILED_BELOW)
    skip = Skip(record.skip_kind, record.skip_reason)
    goes_on = record.status == "passed" or skip == OUT_OF_TIME or skip.kind == OUTSIDE.kind
    return None if goes_on else _Stop(case.rung, skip)


def _planned_vertices(case: Case) -> int:
    own = case.recipe.arguments.get("n", 0) if case.recipe else 0
    own = case.recipe.given.n if case.recipe and case.recipe.given else own
    return max(own, case.host.n, case.host.degree) if case.host else own
