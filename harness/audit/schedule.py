"""The phases of an audit, in order. Each follows from the plan and from the phases before it.

Nothing here runs an algorithm or keeps any state of its own. A resumed audit therefore walks the
same schedule, finds the same tasks, and skips those that its history holds.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

from harness.audit.follow_ups.measuring import growth_tasks, timing_task
from harness.audit.follow_ups.repeating import repeating_tasks
from harness.audit.follow_ups.shrinking import Replay, shrinking_tasks
from harness.audit.follow_ups.tracing import tracing_tasks
from harness.audit.history import History
from harness.audit.late_searches import late_searches
from harness.audit.lines import audited_statements, function_statements
from harness.audit.older_side import OlderSide
from harness.audit.phases import Phase
from harness.audit.plan import Plan
from harness.audit.seeds import undecided_cases, with_more_seeds
from harness.audit.summing import TRACING, bare_results, older_results, varying_candidates
from harness.isolation.statements import Lines, add_lines, not_executed
from harness.plan.batches import SearchTask, is_late
from harness.plan.cases import DECIDING_SEEDS, FEWEST_TO_DECIDE, Task
from harness.storage.events import Shrunk
from harness.wording import counted

# Both sides run again with this many runs a case, for as long as a difference is undecided.
_RUNS_ON_BOTH_SIDES = (16, 64, 256)


class Schedule:
    """Iterating gives each phase in turn. The caller runs it into ``history`` before the next."""

    def __init__(self, plan: Plan, history: History) -> None:
        self._plan, self._history = plan, history
        self._older = OlderSide(plan, plan.against, history) if plan.against else None

    def __iter__(self) -> Iterator[Phase]:
        plan, history = self._plan, self._history
        early = [task for task in plan.tasks if not is_late(task)]
        cases = Phase("the cases", plan.setup, early, is_planned=True)
        yield cases
        yield from self.older_cases()
        if cases.has_ended(history):
            cases = self.late_searches()
            yield cases
        # After --fail-fast has stopped the cases, only the failures are worth more time.
        if not cases.has_ended(history):
            yield from self.shrinking([])
            return
        yield from self.repeating()
        widened = yield from self.more_seeds()
        yield from self.shrinking(widened)
        yield self.tracing()
        yield self.paired_timing()
        yield self.growth()

    def older_cases(self) -> Iterator[Phase]:
        if not (older := self._older) or not self._plan.against:
            return
        older.refuse_other_code("new")
        older.borrow_ignored_files()
        yield Phase("loading the older code", older.setup, follow_ups=older.loads, side="old")
        said = f"Running the same cases on {self._plan.against.sides.ref}."
        yield Phase("the older code's cases", older.setup, older.tasks(), (), said, side="old")
        older.refuse_other_code("old")

    def late_searches(self) -> Phase:
        plan, history, older = self._plan, self._history, self._older
        shared = {one.name: older.setup.limits for one in older.algorithms} if older else {}
        unreached = Lines()
        if any(isinstance(task, SearchTask) and task.focus == "the source" for task in plan.tasks):
            statements = function_statements(plan, history.passing_lines)
            unreached = not_executed(statements, history.passing_lines)
        records = history.of_round("new", 0)
        tasks = list(late_searches(plan.tasks, plan.setup, records, unreached, shared))
        said = "Searching where the two sides differ." if shared else ""
        return Phase("the later searches", plan.setup, tasks, (), said, is_planned=True)

    def repeating(self) -> Iterator[Phase]:
        plan, new = self._plan, self._history.of_round("new", 0)
        old = self._history.of_round("old", 0)
        if plan.baseline:
            old = {record.case: record for record in plan.baseline.records}
        tasks = list(repeating_tasks(plan.algorithms, plan.tasks, "new", new, old))
        yield Phase("repeating runs", plan.setup, follow_ups=tasks)
        if older := self._older:
            known = varying_candidates(plan, self._history, "new")
            others = [algorithm for algorithm in older.algorithms if algorithm.name not in known]
            tasks = list(repeating_tasks(others, plan.tasks, "old", old, new))
            yield Phase("repeating the older code's runs", older.setup, (), tasks, side="old")

    def more_seeds(self) -> Generator[Phase, None, list[Task]]:
        """Run undecided cases again, on both sides if there are two. Returns their new plans."""
        plan, history, older = self._plan, self._history, self._older
        widened: list[Task] = []
        for round, runs in enumerate(_RUNS_ON_BOTH_SIDES if older else [DECIDING_SEEDS], 1):
            old = older_results(plan, older, history, round) if older else plan.baseline
            if old is None:
                break
            new = bare_results(plan, history, before_round=round)
            names = undecided_cases(old, new, fewest=1 if older else FEWEST_TO_DECIDE)
            records = history.records("new", before_round=round)
            tasks = with_more_seeds([*plan.tasks, *widened], names, records, runs)
            widened += tasks
            where, cases = " on both sides" if older else "", counted(len(tasks), "case")
            said = f"Drawing more seeds{where} for {cases}, to tell a change from luck."
            yield Phase(f"round {round} of more seeds", plan.setup, tasks, (), said, "new", round)
            if older:
                name = f"round {round} of more seeds on the older code"
                yield Phase(name, older.setup, tasks, side="old", round=round)
        return widened

    def shrinking(self, widened: list[Task]) -> Iterator[Phase]:
        plan, history = self._plan, self._history
        tasks = shrinking_tasks(
            bare_results(plan, history).records,
            [*plan.tasks, *widened],
            plan.shrink_seconds,
            history.passing_lines,
            varying_candidates(plan, history, "new"),
        )
        shrinking = Phase("shrinking", plan.setup, (), list(tasks), "Shrinking the failures.")
        yield shrinking
        if older := self._older:
            shared = {algorithm.name for algorithm in older.algorithms}
            failures = (f for shrunk in shrinking.found(history, Shrunk) for f in shrunk.failures)
            replays = [Replay.of(failure) for failure in failures if failure.algorithm in shared]
            yield Phase("replaying on the older code", older.setup, (), replays, side="old")

    def tracing(self) -> Phase:
        plan, history = self._plan, self._history
        statements = audited_statements(plan, history.lines)
        if self._older:
            add_lines(statements, self._older.changed_statements())
        wanted, records = not_executed(statements, history.lines), history.records()
        tasks = list(
            tracing_tasks(wanted, plan.algorithms, plan.tasks, plan.setup, records, history.watched)
        )
        is_slow = any(task.uncompiled for task in tasks)
        said = "Looking for the lines that ran inside compiled code." if is_slow else ""
        return Phase(TRACING, plan.setup, (), tasks, said)

    def paired_timing(self) -> Phase:
        """Time each algorithm that both sides have, and that has passed its cases."""
        plan, older, tasks = self._plan, self._older, []
        failed = {r.algorithm for r in self._history.records().values() if r.status == "failed"}
        if older and plan.timing.threshold and plan.timing.has_graphs:
            passed = (algorithm for algorithm in older.algorithms if algorithm.name not in failed)
            tasks = [timing_task(one, plan.timing, older.setup.limits) for one in passed]
        return Phase("paired timing", plan.setup, (), tasks, "Timing both sides.")

    def growth(self) -> Phase:
        plan, records = self._plan, list(self._history.records().values())
        tasks = [t for one in plan.algorithms for t in growth_tasks(one, plan.timing, records)]
        return Phase("measuring growth", plan.setup, (), tasks, "Measuring how the cost grows.")
