"""Tell whoever listens how far an audit is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from harness.api.options import AuditOptions
from harness.audit.history import History
from harness.audit.messages import Activity, Event
from harness.audit.phases import Phase
from harness.deprecation import RetiredMember, keep_old_names
from harness.records import Record
from roundtrip_algos.jit.compiling import NOTICE

_STAGES = {"fixed": "small graphs", "ladder": "large graphs", "search": "the search"}


@dataclass(frozen=True, kw_only=True)
class AuditProgress:
    """Either a ``message``, or how many cases or tasks of a phase are ``done``.

    ``busy_with`` says what the audit is doing, and ``failed`` counts the phase's failed cases.
    """

    message: str = ""
    done: int = 0
    total: int = 0
    failed: int = 0
    busy_with: str = ""


Listener = Callable[[AuditProgress], object]


class Reporter:
    """Passes an audit's messages and progress on to a listener."""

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

    judge = RetiredMember("auditing", use="harness.audit.session.Session.run")


class PhaseProgress:
    """Watches an audit's phases, and turns their events into a reporter's messages and counts."""

    def __init__(self, reporter: Reporter, history: History) -> None:
        self._reporter, self._history = reporter, history
        self._left: set[str] = set()
        self._total, self._failed, self._doing = 0, 0, ""

    def __call__(self, phase: Phase, event: Event | None) -> None:
        reporter, check = self._reporter, ""
        if event is None:
            self._begin(phase)
            return
        if isinstance(event, Record):
            self._left.discard(event.case)
            self._failed += event.status == "failed"
            is_files = reporter.options.suite_name == "files"
            self._doing = "your graphs" if is_files else _STAGES[event.stage]
        elif isinstance(event, Activity):
            self._doing = event.doing or self._doing
            check = f"{event.share:.0%} of the check of {event.case}" if event.case else ""
            if event.compiling:
                reporter.compiling()
            # A notice names a choice that the user has only about their own graphs.
            if event.slow or (event.notice and reporter.options.graphs):
                reporter.say(event.notice or f"Still running {event.slow}")
        else:
            self._left.discard(event.task)
        done = self._total - len(self._left)
        reporter.count(done, self._total, check or self._doing, self._failed)

    def _begin(self, phase: Phase) -> None:
        recorded = self._history.of_round(phase.side, phase.round)
        cases = [case.name for task in phase.cases for case in task.cases]
        self._left = {name for name in cases if name not in recorded}
        self._left |= {task.id for task in phase.follow_ups_left(self._history)}
        self._total, self._failed = len(cases) + len(phase.follow_ups), 0
        self._doing = "" if cases else phase.name
        if phase.announcement:
            self._reporter.say(phase.announcement)


keep_old_names(__name__, Conductor="Reporter")
