"""A judge is a process that takes tasks, holds each graph's oracle, and sends back records.

The algorithms run one level further down, in its sandboxes, so nothing they do can reach an oracle.
"""

from __future__ import annotations

import math
import tempfile
import time
import traceback
from collections.abc import Generator, Sequence
from multiprocessing.connection import Connection, wait

from harness.audit.case_runner import CaseRunner
from harness.audit.messages import Activity, Event, Setup, audited_source
from harness.audit.order import spread_out
from harness.audit.worker_pool import WorkerPool
from harness.errors import UsageError
from harness.isolation.child import Child
from harness.isolation.faults import ending_of
from harness.isolation.messages import SCRATCH
from harness.isolation.sources import digest_file
from harness.oracles.combined import open_oracle
from harness.plan.cases import Task
from harness.records import Record
from harness.runner.budgets import FaultBudget
from harness.runner.runner import Runner

_LONG_SECONDS = 8


def serve(connection: Connection) -> None:
    """For each task, send its events and then None, or the error that stops the audit."""
    setup: Setup = connection.recv()
    named, news, told = (setup.oracle, setup.graph_tool_python), _News(connection), set[str]()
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
                for record in cases.records(task):
                    if files := runner.loaded_files - told:
                        connection.send(Activity(files={f: digest_file(f) for f in sorted(files)}))
                        told |= files
                    connection.send(record)
                if setup.limits.covered:
                    connection.send(Activity(lines=runner.executed_lines()))
                connection.send(None)
    except (UsageError, OSError) as error:
        connection.send(UsageError(str(error)) if isinstance(error, UsageError) else error)
    except Exception:
        connection.send(RuntimeError(f"in a judge's process:\n{traceback.format_exc()}"))
    while True:  # The owner ends this process, once it has read the error.
        connection.recv()


class _News:
    """Passes a judge's events on, and names the current case in those of the oracle."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._case, self._shown = connection, "", 0.0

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
        self._graph = self._case = ""
        self._since = math.inf

    def fileno(self) -> int:
        return self._child.connection.fileno()

    def assign(self, task: Task, spent: FaultBudget) -> None:
        self._graph = task.recipe.name
        self._child.connection.send((task, spent))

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
            raise ChildProcessError(
                f"the worker judging {self._graph} {ending_of(self.close())}; what was done is "
                "kept, and --resume goes on from there"
            ) from None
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


def run_locally(tasks: Sequence[Task], setup: Setup, jobs: int) -> Generator[Event, None, None]:
    faults = FaultBudget()
    judges = [Judge(setup) for _ in range(min(jobs, len(tasks)))]
    try:
        busy = list(judges)
        waiting = iter(spread_out(tasks) if len(judges) > 1 else tasks)
        for judge, task in zip(judges, waiting, strict=False):
            judge.assign(task, faults)
        while busy:
            ready = wait([judge.fileno() for judge in busy], timeout=1)
            yield from filter(None, (judge.overdue() for judge in busy))
            if not ready:
                yield Activity()  # so that the progress shows that time passes
            for judge in [judge for judge in busy if judge.fileno() in ready]:
                event = judge.receive()
                if isinstance(event, Record):
                    faults.charge(event)
                if event is not None:
                    yield event
                elif following := next(waiting, None):
                    judge.assign(following, faults)
                else:
                    busy.remove(judge)
    finally:
        for judge in judges:
            judge.close()
