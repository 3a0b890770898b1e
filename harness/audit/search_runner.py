"""Run one batch of the search, and sum it up in a record."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from random import Random

from harness.audit.late_searches import ChangeSearch, SourceSearch
from harness.audit.messages import Activity, Event
from harness.audit.tally import Tally
from harness.explore.differences import Comparer
from harness.explore.rare_lines import RareLines
from harness.graphs.stream import Stream
from harness.isolation.sandbox import Branch
from harness.plan.batches import BATCH, Focus, SearchTask
from harness.plan.cases import Case
from harness.plan.rungs import PLACEMENTS, RUNGS, hosts_for_a_find
from harness.records import Record
from harness.runner.budgets import OUTSIDE, Budget, LadderBudget, Skip, Usage
from harness.runner.runner import Runner
from harness.runner.runs import RunResult, lines_of
from harness.search.fixed_graphs import small_fixed_graphs
from harness.search.steering import SMALLEST_SHARE, Search

# The share of a batch's graphs that have near ties. A search by the clock has one batch of all.
_NEAR_TIES: dict[Focus, float] = {"": 0.0, "near ties": 1.0, "the source": 0.0, "the change": 0.5}
_NEAR_TIES_BY_THE_CLOCK = 0.2
# The fixed cases of up to so many vertices are given near ties too.
_LARGEST_FIXED = 40
# The older code gets so many runs at a time.
_RUNS_TO_COMPARE = 40


class SearchRunner:
    """Runs one case of a search task into ``tally``. ``older`` runs the other side of a change."""

    def __init__(
        self, task: SearchTask, case: Case, tally: Tally, runner: Runner, older: Runner | None
    ) -> None:
        self._task, self._case, self._tally, self._runner = task, case, tally, runner
        # A search by the clock has been given its time, so it is not cut short.
        self._budget = Budget("search", task.suite, promised=bool(task.seconds))
        self._comparer = Comparer(runner, older, task.suite) if older else None
        self._passing_paths: set[frozenset[Branch]] = set()
        self._failing_paths: set[frozenset[Branch]] = set()

    def record(self, emit: Callable[[Event], object]) -> Record:
        task, search = self._task, self._search()
        if isinstance(task, SourceSearch):
            rng = Random(task.seed_of(self._case).encode(errors="replace"))
            rare = RareLines(task.unreached, self._runner, self._budget, rng, self._note)
            rare.work(run for known in task.known for run in known.runs(most_seeds=1))
        has_ended = not self._tally.has_failed and self._draw(search)
        if self._comparer and not self._tally.has_failed:
            self._comparer.shrink(self._note)
        if has_ended and not self._tally.has_failed:
            self._place_in_hosts(search)
        lines = lines_of(self._passing_paths | self._failing_paths)
        emit(Activity(lines=lines, passing_lines=lines_of(self._passing_paths)))
        differences = self._comparer.differences() if self._comparer else None
        return replace(self._tally.record(), differences=differences)

    def _search(self) -> Search:
        task, case = self._task, self._case
        near_ties = _NEAR_TIES_BY_THE_CLOCK if task.seconds else _NEAR_TIES[task.focus]
        given = list(task.given)
        if near_ties and task.focus:
            fixed = (graph for _, graph in small_fixed_graphs(task.recipe.seed, _LARGEST_FIXED))
            given += [graph for graph in fixed if graph.has_integer_weights()]
        return Search(
            task.algorithm_of(case),
            task.seed_of(case),
            case.params,
            smallest=round(task.number * BATCH * SMALLEST_SHARE),
            traced=not isinstance(task, ChangeSearch),
            given=given,
            near_ties=near_ties,
            numbers=task.numbers if isinstance(task, SourceSearch) else (),
        )

    def _draw(self, search: Search) -> bool:
        """Make the batch's runs, and return False if they were cut short."""
        task, uncompared, skip = self._task, list[RunResult](), None
        deadline = time.monotonic() + (task.seconds / len(task.cases) or math.inf)
        runs = math.inf if task.seconds else self._case.seeds
        for result in search.results(self._runner, self._budget, runs):
            if isinstance(result, Skip):
                self._tally.add_skip(skip := result)
                break
            self._note(result)
            uncompared.append(result)
            if len(uncompared) == _RUNS_TO_COMPARE:
                self._compare(uncompared, search)
            if time.monotonic() > deadline:
                break
        self._compare(uncompared, search)
        return skip is None

    def _compare(self, results: list[RunResult], search: Search) -> None:
        """Empty a list of results, and have the search favour those that the change affects."""
        for run in self._comparer.differing(results) if self._comparer else ():
            search.favour(run)
        results.clear()

    def _place_in_hosts(self, search: Search) -> None:
        """Go up a short ladder, with the search's best finds."""
        task, case = self._task, self._case
        ladder = LadderBudget(self._runner.limits, task.suite or "full", bool(case.candidate))
        stream = Stream(task.recipe.seed, case.name)
        # The largest host costs as much as hundreds of runs, so only the usual batches get it.
        top = min(task.top, RUNGS[1]) if task.focus else task.top
        for step, (rung, host) in enumerate(hosts_for_a_find(top, task.assumptions, stream)):
            budget, runs = ladder.on_rung(rung), []
            if isinstance(budget, Skip):
                return
            for find in search.best_finds(max(1, step)):
                placed = {} if "through" in find.params else stream.choice(PLACEMENTS)
                runs.append(replace(find, params=find.params | placed, host=host))
            for result in self._runner.run(runs, budget):
                if isinstance(result, RunResult):
                    ladder.model.note(rung, Usage(result.seconds, result.memory))
                    self._tally.add_judged([result], self._runner, budget)
                elif result is not OUTSIDE:
                    return
            if self._tally.has_failed:
                return

    def _note(self, result: RunResult) -> None:
        self._tally.add_judged([result], self._runner, self._budget)
        (self._failing_paths if result.fault else self._passing_paths).add(result.branches)
