"""An audit from its plan to its results file."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Collection, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path

from harness.audit.messages import Event, Setup
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.explore.failures import distinct_failures
from harness.explore.saving import save_under
from harness.graphs.raw import digest_of
from harness.isolation.sources import digest_file
from harness.machine import commit, library_versions
from harness.plan.cases import Case, Task
from harness.records import AuditedChange, Failure, Growth, LineCoverage, Record, Results, Scope
from harness.runner.runner import Runner
from harness.storage import save_results
from harness.storage.journal import Journal

# Checkpoints of results.json take at most about this share of the time.
_CHECKPOINT_SHARE = 0.03

#: A function that hands tasks to judges, here or on a cluster, and yields their events.
Dispatch = Callable[[Sequence[Task], Setup], Generator[Event, None, None]]


@dataclass(frozen=True)
class Plan:
    suite: str
    seed: int
    algorithms: Sequence[Algorithm]
    tasks: Sequence[Task]
    setup: Setup
    command: str = ""
    scope: Scope | None = None

    @property
    def case_names(self) -> list[str]:
        return [case.name for task in self.tasks for case in task.cases]

    def digest(self) -> str:
        """Digest all that decides a record, apart from the code. The number of jobs does not."""
        given = digest_of(dict.fromkeys(t.recipe.given for t in self.tasks if t.recipe.given))
        limits = attrgetter("seconds", "memory_mb", "bounds_checks")(self.setup.limits)
        tasks = [(task.cases, task.assumptions, vars(task).get("seconds")) for task in self.tasks]
        parts = (self.seed, tasks, given, limits, self.setup.oracle, self.setup.verdict_only)
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


class Audit:
    """An audit under way. ``results.json`` in ``out`` is always valid, and complete at the end.

    Without ``out``, nothing is written.
    """

    def __init__(
        self,
        plan: Plan,
        out: Path | None,
        *,
        resume: bool = False,
        versions: dict[str, str] | None = None,
    ) -> None:
        self.plan, self.out = plan, out
        self._started = time.monotonic()
        self._journal = Journal(out, plan.digest(), plan.setup.source, plan.command)
        self.records = {record.case: record for record in self._journal.recover()} if resume else {}
        for file, digest in self._journal.files.items():
            if digest_file(file) != digest:
                raise UsageError(f"cannot resume: {file} has changed since; start again")
        self._failures: list[Failure] = []
        self._complete = False
        #: By file, the lines that were seen to run, and those that were seen in a passing run.
        self.executed_lines: dict[str, set[int]] = {}
        self._passing_lines: dict[str, set[int]] = {}
        self._blank = Results(
            plan.suite,
            plan.seed,
            plan.setup.oracle,
            complete=False,
            planned=len(plan.case_names),
            algorithms={algorithm.name: algorithm.info() for algorithm in plan.algorithms},
            records=[],
            versions=library_versions() | (versions or {}),
            commit=commit(),
            source_digest=plan.setup.source,
            scope=plan.scope,
        )
        if out:
            out.mkdir(parents=True, exist_ok=True)
        self._journal.start(list(self.records.values()))
        self.save()

    def judge(
        self, dispatch: Dispatch, show: Callable[[Event], object], *, fail_fast: bool = False
    ) -> None:
        """Run the cases that have no record yet."""
        undone = (task.without(self.records) for task in self.plan.tasks)
        checkpoint = time.monotonic()
        with closing(dispatch([task for task in undone if task.cases], self.plan.setup)) as events:
            for event in events:
                if isinstance(event, Record):
                    self._journal.append(event)
                    self.records[event.case] = event
                else:
                    self._note_files(event.files)
                    for file, lines in event.lines.items():
                        self.executed_lines.setdefault(file, set()).update(lines)
                    for file, lines in event.passing_lines.items():
                        self._passing_lines.setdefault(file, set()).update(lines)
                show(event)
                if fail_fast and isinstance(event, Record) and event.status == "failed":
                    break
                if (now := time.monotonic()) > checkpoint:
                    self.save()
                    checkpoint = now + (time.monotonic() - now) / _CHECKPOINT_SHARE

    def widen(self, cases: Collection[str], seeds: int) -> int:
        """Plan the named cases anew with about ``seeds`` runs. Returns how many had fewer."""
        widened = 0

        def wider(case: Case) -> Case:
            nonlocal widened
            if case.name not in cases or not 0 < self.records[case.name].runs < seeds:
                return case
            widened += 1
            return replace(case, seeds=case.seeds * -(-seeds // self.records.pop(case.name).runs))

        tasks = [replace(task, cases=tuple(map(wider, task.cases))) for task in self.plan.tasks]
        self.plan = replace(self.plan, tasks=tasks)
        return widened

    def _note_files(self, files: dict[str, str]) -> None:
        for file, digest in files.items():
            if self._journal.files.get(file, digest) != digest:
                raise UsageError(f"{file} was edited while it was audited; start again")
        self._journal.note_files(files)

    def shrink(self, shrink_seconds: float, on_compile: Callable[[], object]) -> None:
        """Shrink and save the failures."""
        with Runner(self.plan.setup.limits, on_compile, verdict_only=True) as runner:
            found = self.results().records, self.plan.tasks
            for failure in distinct_failures(*found, runner, shrink_seconds, self._passing_lines):
                self._failures.append(save_under(failure, self.out) if self.out else failure)

    def close(self) -> None:
        """Mark the audit complete, if every case has a record."""
        self._complete = all(name in self.records for name in self.plan.case_names)
        self.save()
        if self._complete:
            self._journal.finish()

    @property
    def imported_files(self) -> dict[str, str]:
        """The files that the code under audit has imported, with their digests."""
        return self._journal.files

    def describe_change(
        self, change: AuditedChange, also_at_ref: Callable[[Failure], bool | None] = lambda _: None
    ) -> None:
        self._blank = replace(self._blank, change=change)
        self._failures = [replace(f, also_at_ref=also_at_ref(f)) for f in self._failures]
        self.save()

    def describe_coverage(self, coverage: LineCoverage) -> None:
        self._blank = replace(self._blank, coverage=coverage)

    def describe_growth(self, growth: Iterable[Growth]) -> None:
        self._blank = replace(self._blank, growth=tuple(growth))

    def results(self) -> Results:
        return replace(
            self._blank,
            complete=self._complete,
            records=[self.records[name] for name in self.plan.case_names if name in self.records],
            failures=list(self._failures),
            seconds=round(time.monotonic() - self._started, 3),
        )

    def save(self) -> None:
        if self.out:
            save_results(self.results(), self.out / "results.json")
