"""Turn each case of a task into runs, and their results into the case's record."""

from __future__ import annotations

import itertools
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from harness.audit.messages import Activity, Event
from harness.audit.tally import Tally
from harness.graphs.raw import RawGraph, digest_of
from harness.graphs.stream import Stream
from harness.isolation.sandbox import Branch
from harness.plan.batches import BATCH, SearchTask
from harness.plan.cases import Case, Task
from harness.plan.rungs import PLACEMENTS, LadderTask, hosts_for_a_find
from harness.records import FILE_FAMILY, OUTSIDE_THE_ASSUMPTIONS, Record
from harness.runner.budgets import OUT_OF_TIME, Budget, LadderBudget, Skip, Usage
from harness.runner.runner import Runner
from harness.runner.runs import Run, RunResult, lines_of, runs_before
from harness.search.steering import SMALLEST_SHARE, Search

_FAILED_BELOW = Skip("failed-below", "it failed on a smaller graph")
_OUTSIDE = Skip("assumptions", OUTSIDE_THE_ASSUMPTIONS)


class CaseRunner:
    """Lives as long as its judge, and keeps the last file's graph, and so its distances."""

    def __init__(self, runner: Runner, emit: Callable[[Event], object]) -> None:
        self._runner, self._emit = runner, emit
        self._last_file: dict[str, list[RawGraph]] = {}

    def records(self, task: Task) -> Iterator[Record]:
        """Yield the record of each case, as soon as it is known."""
        if isinstance(task, LadderTask):
            records = self._ladder(task)
        else:
            records = self._search(task) if isinstance(task, SearchTask) else self._fixed(task)
        for record in records:
            self._runner.faults.charge(record)
            yield record

    def _fixed(self, task: Task) -> Iterator[Record]:
        graphs = task.graphs()
        if task.recipe.given:
            key = digest_of(graphs) + task.recipe.name
            self._last_file = {key: (graphs := self._last_file.get(key, graphs))}
        for case in task.cases:
            tally, budget = self._begin(task, case, graphs), Budget("fixed", task.suite)
            self._run_case(task, case, graphs, tally, budget)
            yield tally.record(budget.skip)

    def _ladder(self, task: LadderTask) -> Iterator[Record]:
        """Go up the rungs. An algorithm stops above a failure, and at a rung that does not fit."""
        ladders = {c.algorithm: self._ladder_budget(task, c) for c in task.cases}
        stops: dict[str, tuple[float, Skip | None]] = defaultdict(lambda: (math.inf, None))
        for _, step in itertools.groupby(task.cases, lambda case: (case.recipe, case.host)):
            graphs: list[RawGraph] | None = None
            for case in step:
                name, ladder = case.algorithm, ladders[case.algorithm]
                budget, vertices = ladder.on_rung(case.rung, case.promised), _planned_vertices(case)
                skip = stops[name][1] if case.rung >= stops[name][0] else budget.skip
                if vertices >= self._runner.faults.ceiling.get(name, math.inf):
                    skip = skip or _FAILED_BELOW
                if not skip and graphs is None:
                    graphs = task.graphs(case.recipe)
                tally = self._begin(task, case, [] if skip else graphs or [])
                if not skip:
                    for result in self._run_case(task, case, graphs or [], tally, budget):
                        ladder.model.note(case.rung, Usage(result.seconds, result.memory))
                    skip = budget.skip or (None if tally.runs else _OUTSIDE)
                record = tally.record(skip)
                if record.status == "failed" and not stops[name][1]:
                    stops[name] = case.rung + 1, _FAILED_BELOW
                elif skip not in (None, OUT_OF_TIME, _OUTSIDE) and not stops[name][1]:
                    stops[name] = case.rung, skip
                yield replace(record, n=vertices) if record.status == "skipped" else record

    def _search(self, task: SearchTask) -> Iterator[Record]:
        for case in task.cases:
            first = round(task.number * BATCH * SMALLEST_SHARE)
            algorithm, seed = task.algorithm_of(case), task.seed_of(case)
            search = Search(algorithm, seed, case.params, first, given=task.given)
            # A search by the clock has been given its time, so it is not cut short.
            budget = Budget("search", task.suite, promised=bool(task.seconds))
            tally = self._begin(task, case, [])
            deadline = time.monotonic() + (task.seconds / len(task.cases) or math.inf)
            passing, failing = set[frozenset[Branch]](), set[frozenset[Branch]]()
            runs = math.inf if task.seconds else case.seeds
            for result in search.results(self._runner, budget, runs):
                self._add(tally, [result], budget)
                (failing if result.fault else passing).add(result.branches)
                if time.monotonic() > deadline:
                    break
            if not tally.has_failed and not budget.skip:
                self._place_in_hosts(search, task, case, tally)
            self._emit(Activity(lines=lines_of(passing | failing), passing_lines=lines_of(passing)))
            yield tally.record(budget.skip)

    def _place_in_hosts(self, search: Search, task: SearchTask, case: Case, tally: Tally) -> None:
        """Go up a short ladder, with the search's best finds."""
        ladder, stream = self._ladder_budget(task, case), Stream(task.recipe.seed, case.name)
        for step, (rung, host) in enumerate(hosts_for_a_find(task.top, task.assumptions, stream)):
            budget, runs = ladder.on_rung(rung), []
            for find in search.best_finds(max(1, step)):
                placed = {} if "through" in find.params else stream.choice(PLACEMENTS)
                runs.append(replace(find, params=find.params | placed, host=host))
            for result in self._runner.run(runs, budget):
                ladder.model.note(rung, Usage(result.seconds, result.memory))
                self._add(tally, [result], budget)
            if budget.skip or tally.has_failed:
                return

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
        made = self._runner.run(runs, budget)
        for graph, seeds in itertools.groupby(made, lambda result: result.run.graph):
            self._add(tally, results := list(seeds), budget, graphs.index(graph))
            slowest.append(max(results, key=lambda result: result.seconds))
        return slowest

    def _add(self, tally: Tally, results: list[RunResult], budget: Budget, index: int = 0) -> None:
        # Proving a broken bound again, on another graph of the case, would take many runs.
        more_seeds = None if tally.has_broken_size else budget
        tally.add_results(results, self._runner.verdicts(results, more_seeds), index)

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
            m=max((graph.m for graph in graphs), default=0),
            status="skipped",
            stage=task.stage,
        )
        return Tally(blank)

    def _ladder_budget(self, task: Task, case: Case) -> LadderBudget:
        return LadderBudget(self._runner.limits, task.suite or "full", bool(case.candidate))


def _planned_vertices(case: Case) -> int:
    own = case.recipe.arguments.get("n", 0) if case.recipe else 0
    own = case.recipe.given.n if case.recipe and case.recipe.given else own
    return max(own, case.host.n, case.host.degree) if case.host else own
