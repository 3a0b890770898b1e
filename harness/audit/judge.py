"""A judge is a process that takes tasks, holds each graph's oracle, and sends back events.

The algorithms run one level further down, in its sandboxes, so nothing they do can reach an oracle.
"""

from __future__ import annotations

import math
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Mapping
from multiprocessing.connection import Connection

from harness.audit.case_runner import CaseRunner
from harness.audit.follow_ups.base import FollowUp, Workplace
from harness.audit.messages import Activity, Event, Setup, audited_source
from harness.audit.worker_pool import WorkerPool
from harness.deprecation import warn
from harness.errors import UsageError
from harness.isolation.child import Child
from harness.isolation.faults import ending_of
from harness.isolation.messages import SCRATCH
from harness.isolation.sources import digest_file
from harness.isolation.statements import Lines, add_lines
from harness.oracles.combined import open_oracle
from harness.plan.cases import Task
from harness.records import Record
from harness.runner.budgets import FaultBudget
from harness.runner.runner import Runner
from harness.storage.events import Finished

#: Whatever a judge can be given.
AnyTask = Task | FollowUp
_LONG_SECONDS = 8


def serve(connection: Connection) -> None:
    """For each task, send its events and then None, or the error that stops the audit."""
    setup: Setup = connection.recv()
    named, news = (setup.oracle, setup.graph_tool_python), _News(connection)
    try:
        with (
            WorkerPool(setup.limits.threads, *named) as workers,
            Runner(
                setup.limits,
                lambda: connection.send(Activity(compiling=True)),
                open_oracle(*named),
                workers=workers,
                verdict_only=setup.verdict_only,
                on_share=news.share,
                on_notice=news.notice,
            ) as runner,
        ):
            cases = CaseRunner(runner, news.send)
            while True:
                task, runner.faults = connection.recv()
                if audited_source(*setup.candidates) != setup.source:
                    raise UsageError("the code under audit was edited while it ran; start again")
                if isinstance(task, FollowUp):
                    news.send_result(task.perform(Workplace(setup, runner, news.send)), runner)
                else:
                    for record in cases.records(task):
                        news.send_result(record, runner)
                    if setup.limits.covered:
                        news.send_lines(task, runner.executed_lines())
                connection.send(None)
    except (UsageError, OSError) as error:
        connection.send(UsageError(str(error)) if isinstance(error, UsageError) else error)
    except Exception:
        connection.send(RuntimeError(f"in a judge's process:\n{traceback.format_exc()}"))
    while True:  # The owner ends this process, once it has read the error.
        connection.recv()


class _News:
    """Passes a judge's events on, with what is new of the code that its runner has run."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._case, self._shown = connection, "", 0.0
        self._files, self._fallbacks, self._lines = set[str](), set[str](), Lines()

    def send_result(self, event: Record | Finished, runner: Runner) -> None:
        """Send an event, after the files and the fallbacks that it rests on."""
        files, fallbacks = runner.loaded_files - self._files, runner.fallbacks - self._fallbacks
        if files or fallbacks:
            digests = {file: digest_file(file) for file in sorted(files)}
            self.send(Activity(files=digests, fallbacks=tuple(sorted(fallbacks))))
            self._files |= files
            self._fallbacks |= fallbacks
        self.send(event)

    def send_lines(self, task: Task, executed: Lines) -> None:
        new = {file: lines - self._lines.get(file, set()) for file, lines in executed.items()}
        add_lines(self._lines, new)
        watched = tuple(case.name for case in task.cases)
        self.send(Activity(lines={file: new[file] for file in new if new[file]}, watched=watched))

    def send(self, event: Event) -> None:
        self._case = getattr(event, "begun", "") or self._case
        self._connection.send(event)

    def notice(self, text: str) -> None:
        self.send(Activity(notice=f"{self._case}: {text}"))

    def share(self, share: float) -> None:
        if time.monotonic() > self._shown + 1:
            self._shown = time.monotonic()
            self.send(Activity(case=self._case, share=share))


class Judge:
    """The owner's end of a judge process."""

    def __init__(self, setup: Setup) -> None:
        # A judge is ended by a signal, so it cannot remove the files of its sandboxes.
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        env = {SCRATCH: self._scratch.name}
        self._child = Child(__name__, threads=setup.limits.threads, env=env)
        self._child.connection.send(setup)
        self._title = self._case = ""
        self._since = math.inf

    def fileno(self) -> int:
        return self._child.connection.fileno()

    def assign(self, task: AnyTask, spent: FaultBudget | Mapping[str, int]) -> None:
        if isinstance(spent, Mapping):
            warn("a Counter as spent", "harness.runner.budgets.FaultBudget")
            spent = FaultBudget(Counter(spent))
        self._title, self._since = task.title, math.inf
        try:
            self._child.connection.send((task, spent))
        except ConnectionError:
            raise self._death() from None

    def overdue(self) -> Activity | None:
        """Name the current case, once, when it has taken long."""
        if time.monotonic() < self._since + _LONG_SECONDS:
            return None
        self._since = math.inf
        return Activity(slow=self._case)

    def receive(self) -> Event | None:
        """Return the next event, or None when the task is done."""
        try:
            message = self._child.connection.recv()
        except (EOFError, ConnectionError):
            raise self._death() from None
        if isinstance(message, Exception):
            raise message
        if isinstance(message, Activity) and message.begun:
            self._case, self._since = message.begun, time.monotonic()
        elif not isinstance(message, Activity) or message.compiling or message.case:
            self._since = math.inf  # it has ended, or the wait has been explained
        return message

    def close(self) -> int:
        with self._scratch:
            return self._child.close()

    def _death(self) -> ChildProcessError:
        return ChildProcessError(
            f"the worker busy with {self._title} {ending_of(self.close())}; what was done is "
            "kept, and --resume goes on from there"
        )
