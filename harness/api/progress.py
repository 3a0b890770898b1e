"""Run an audit's cases, and tell whoever listens how far it is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from harness.api.options import AuditOptions
from harness.audit.cluster import run_on_cluster
from harness.audit.judge import run_locally
from harness.audit.messages import Event
from harness.audit.session import Audit, Dispatch
from harness.records import Record
from harness.wording import counted
from roundtrip_algos.jit.compiling import NOTICE

_STAGES = {"fixed": "small graphs", "ladder": "large graphs", "search": "the search"}


@dataclass(frozen=True, kw_only=True)
class AuditProgress:
    """Either a ``message``, or how many cases are ``done`` and what the audit is ``busy_with``."""

    message: str = ""
    done: int = 0
    total: int = 0
    failed: int = 0
    busy_with: str = ""


Listener = Callable[[AuditProgress], object]


class Reporter:
    """Runs an audit's cases where its options say, and tells a listener how they go."""

    def __init__(self, options: AuditOptions, listener: Listener | None = None) -> None:
        self.options, self._listener = options, listener or (lambda _: None)
        self._has_compiled = False

    def say(self, message: str) -> None:
        self._listener(AuditProgress(message=message))

    def count(self, done: int, total: int, busy_with: str, failed: int = 0) -> None:
        self._listener(AuditProgress(done=done, total=total, failed=failed, busy_with=busy_with))

    def compiling(self) -> None:
        if not self._has_compiled:
            self._has_compiled = True
            self.say(NOTICE)

    def judge(self, running: Audit, *, again: bool = False) -> None:
        """Run the cases that have no record yet."""
        options, total, done = self.options, len(running.plan.case_names), len(running.records)
        dispatch: Dispatch = partial(run_locally, jobs=options.processes)
        if options.scheduler:
            dispatch = partial(run_on_cluster, address=options.scheduler)
        if total and not again:
            resumed = f", of which {done:,} are done" if done else ""
            self.say(f"Auditing {counted(total, 'case')}{resumed}.")
        failed, stage = 0, ""

        def show(event: Event) -> None:
            nonlocal failed, stage
            if isinstance(event, Record):
                failed += event.status == "failed"
                stage = "your graphs" if options.suite_name == "files" else _STAGES[event.stage]
                self.count(len(running.records), total, stage, failed)
                return
            if event.compiling:
                self.compiling()
            # A notice names a choice that the user has only about their own graphs.
            if event.slow or (event.notice and options.graphs):
                self.say(event.notice or f"Still running {event.slow}")
            check = f"{event.share:.0%} of the check of {event.case}" if event.case else stage
            self.count(len(running.records), total, check, failed)

        running.judge(dispatch, show, fail_fast=options.fail_fast and not again)
