"""The retired ``Audit`` class and its helpers, kept for programs written against earlier releases.

Those programs drove an audit step by step: they ran the cases, added seeds, shrank the failures and
saved the results. Now a ``Schedule`` decides the steps, and a ``Session`` runs them as phases. Each
old method here builds the matching phase, or reads the session's history.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from harness.api.progress import PhaseProgress, Reporter
from harness.api.steps import pool_for
from harness.audit.cluster import ClusterPool
from harness.audit.dispatcher import LocalPool, Pool, dispatch
from harness.audit.messages import Event, Setup
from harness.audit.order import spread_out
from harness.audit.phases import Phase
from harness.audit.plan import Plan
from harness.audit.schedule import Schedule
from harness.audit.seeds import with_more_seeds
from harness.audit.session import Session
from harness.isolation.statements import Lines
from harness.plan.cases import Task, with_unique_names
from harness.records import AuditedChange, Failure, LineCoverage, Record, Results
from harness.storage.events import Observed, Shrunk
from harness.storage.journal import Journal

if TYPE_CHECKING:
    from pathlib import Path

#: Such a function hands tasks to judges (the worker processes), and yields their events.
Runner = Callable[[Sequence[Task], Setup], Generator[Event, None, None]]


class Audit:
    """An audit under way. ``results.json`` in ``out`` is always valid, and complete at the end."""

    def __init__(
        self,
        plan: Plan,
        out: Path | None,
        *,
        resume: bool = False,
        versions: dict[str, str] | None = None,
    ) -> None:
        setup = replace(plan.setup, out=out)
        self.plan = replace(plan, tasks=with_unique_names(plan.tasks), setup=setup)
        self.out = out
        self.session = Session(self.plan, resume=resume, versions=versions)
        self._failures: list[Failure] = []
        # These fields of ``Results`` are set by the caller's steps, and not by the session.
        self._result_fields: dict[str, Any] = {"complete": False}

    @property
    def records(self) -> dict[str, Record]:
        return cast(dict[str, Record], self.session.history.of_round("new", 0))

    @records.setter
    def records(self, records: dict[str, Record]) -> None:
        given = dict(records)  # The argument may be the very dict that is cleared here.
        self.records.clear()
        self.records.update(given)

    @property
    def executed_lines(self) -> Lines:
        return self.session.history.lines

    @executed_lines.setter
    def executed_lines(self, lines: Lines) -> None:
        self.session.history.lines = lines

    @property
    def imported_files(self) -> dict[str, str]:
        return self.session.history.files["new"]

    def judge(
        self, runner: Runner, show: Callable[[Event], object], *, fail_fast: bool = False
    ) -> None:
        """Run the cases that have no record yet."""
        phase = Phase("the cases", self.plan.setup, self.plan.tasks)
        with closing(runner(phase.cases_left(self.session.history), phase.setup)) as events:
            for event in events:
                self.session.record_event(phase, event)
                show(event)
                if fail_fast and isinstance(event, Record) and event.status == "failed":
                    break

    def widen(self, cases: Collection[str], seeds: int) -> int:
        """Plan the named cases anew with about ``seeds`` runs. Returns how many had fewer."""
        wider = with_more_seeds(self.plan.tasks, cases, self.records, seeds)
        for name in self.replan(wider):
            del self.records[name]
        return len(wider)

    def replan(self, wider: Iterable[Task]) -> list[str]:
        """Put new plans of some cases in place of the old, and return their names."""
        new_cases = {case.name: case for task in wider for case in task.cases}
        tasks = [
            replace(task, cases=tuple(new_cases.get(case.name, case) for case in task.cases))
            for task in self.plan.tasks
        ]
        self.plan = replace(self.plan, tasks=tasks)
        return list(new_cases)

    def shrink(self, shrink_seconds: float, on_compile: Callable[[], object]) -> None:
        """Shrink and save the failures."""

        def watch(_: Phase, event: Event | None) -> None:
            if getattr(event, "compiling", False):
                on_compile()

        plan = replace(self.plan, shrink_seconds=shrink_seconds)
        history = self.session.history
        phase = next(Schedule(plan, history).shrinking([]))
        with closing(LocalPool(1)) as pool:
            self.session.run_phase(phase, pool, watch, fail_fast=False)
        self._failures = [f for shrunk in phase.found(history, Shrunk) for f in shrunk.failures]

    def close(self) -> None:
        """Mark the audit complete, if every case has a record."""
        self._result_fields["complete"] = all(name in self.records for name in self.plan.case_names)
        self.save()

    def finish(self, shrink_seconds: float, on_compile: Callable[[], object]) -> None:
        """Shrink the failures, and close the audit."""
        self.shrink(shrink_seconds, on_compile)
        self.close()

    def describe_change(
        self, change: AuditedChange, also_at_ref: Callable[[Failure], bool | None] = lambda _: None
    ) -> None:
        """Record the audited change, and whether the older code has each failure too."""
        self._result_fields["change"] = change
        self._failures = [replace(f, also_at_ref=also_at_ref(f)) for f in self._failures]
        self.save()

    def describe_coverage(self, coverage: LineCoverage) -> None:
        self._result_fields["coverage"] = coverage

    def results(self) -> Results:
        """Return the results so far. They list no obligations, since the caller decides those."""
        so_far = self.session.results()
        return replace(so_far, failures=list(self._failures), owed=(), **self._result_fields)

    def save(self) -> None:
        self.session.save(self.results())


def run_schedule(
    running: Audit, phases: Iterable[Phase], reporter: Reporter, fail_fast: bool = False
) -> None:
    """Run some phases of an audit, locally or on a cluster as the reporter's options say."""
    watch = PhaseProgress(reporter, running.session.history)
    with closing(pool_for(running.plan, reporter.options)) as pool:
        for phase in phases:
            running.session.run_phase(phase, pool, watch, fail_fast=fail_fast)


def judge(reporter: Reporter, running: Audit, *, again: bool = False) -> None:
    """Run the cases that have no record yet. A pass ``again`` is silent, and never stops early."""
    plan = running.plan
    announcement = "" if again else f"Auditing {len(plan.case_names):,} cases."
    phase = Phase("the cases", plan.setup, plan.tasks, announcement=announcement)
    run_schedule(running, [phase], reporter, reporter.options.fail_fast and not again)


def run_locally(tasks: Sequence[Task], setup: Setup, jobs: int) -> Generator[Event, None, None]:
    yield from _run_on(LocalPool(jobs), list(spread_out(tasks)) if jobs > 1 else tasks, setup)


def run_on_cluster(
    tasks: Sequence[Task], setup: Setup, address: str
) -> Generator[Event, None, None]:
    yield from _run_on(ClusterPool(address, setup, len(tasks)), tasks, setup)


def check_cluster(setup: Setup, address: str) -> None:
    """Connect to a Dask cluster, only to raise an error if it cannot run this audit."""
    ClusterPool(address, setup, 1).close()


def _run_on(pool: Pool, tasks: Sequence[Task], setup: Setup) -> Generator[Event, None, None]:
    with closing(pool):
        yield from dispatch(tasks, setup, pool)


# The rest are retired members of ``Journal``, and take the journal as their ``self``.


def recover(journal: Journal) -> list[Record]:
    """Return the records that an interrupted run finished, and note the files that it imported."""
    events = journal.events()
    for event in events:
        if isinstance(event, Observed) and event.side == "new":
            _files_of(journal).update(event.files)
    return [event for event in events if isinstance(event, Record)]


def note_files(journal: Journal, files: dict[str, str]) -> None:
    """Record the source files that the audit has imported. A file's first entry stands."""
    _set_files(journal, files | _files_of(journal))
    journal.append(Observed(files=_files_of(journal)))


def _files_of(journal: Journal) -> dict[str, str]:
    return vars(journal).setdefault("_files", {})


def _set_files(journal: Journal, files: dict[str, str]) -> None:
    vars(journal)["_files"] = files


files = property(_files_of, _set_files)
