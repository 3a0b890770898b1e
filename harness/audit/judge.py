"""A judge: a process that takes tasks, holds each graph's oracle, and sends back records.

The algorithms run one level further down, in its sandboxes, so nothing they do can reach an oracle.
"""

from __future__ import annotations

import math
import tempfile
import time
import traceback
from collections import Counter
from multiprocessing.connection import Connection

from harness.audit.exchange import Activity, Event, Setup, audited_source
from harness.audit.patience import Patience
from harness.audit.tasks import records_of
from harness.audit.trials import Trials
from harness.audit.worker_pool import WorkerPool
from harness.errors import UsageError
from harness.examiner import Examiner
from harness.isolation.child import Child
from harness.isolation.messages import SCRATCH, ending_of
from harness.isolation.sources import digest_file
from harness.oracles.combined import open_oracle
from harness.plan.cases import Task

_LONG_SECONDS = 8


def serve(connection: Connection) -> None:
    """For each task, send its events and then None, or the error that stops the audit."""
    setup: Setup = connection.recv()
    named = setup.oracle, setup.graph_tool_python
    trials: Trials | None = None
    told: set[str] = set()
    with (
        Examiner(setup.limits, lambda: connection.send(Activity(compiling=True))) as examiner,
        WorkerPool(setup.limits.threads, *named) as workers,
    ):
        while True:
            task, patience = connection.recv()
            try:
                if audited_source(*setup.candidates) != setup.source:
                    raise UsageError("the code under audit was edited while it ran; start again")
                trials = trials or Trials(examiner, open_oracle(*named), connection.send, workers)
                trials.patience, trials.verdict_only = patience, setup.verdict_only
                for record in records_of(task, trials):
                    if files := examiner.loaded_files - told:
                        connection.send(Activity(files={f: digest_file(f) for f in sorted(files)}))
                        told |= files
                    connection.send(record)
                if setup.limits.covered:
                    connection.send(Activity(lines=examiner.executed_lines()))
                connection.send(None)
            except (UsageError, OSError) as error:
                connection.send(UsageError(str(error)) if isinstance(error, UsageError) else error)
            except Exception:
                connection.send(RuntimeError(f"in a judge's process:\n{traceback.format_exc()}"))


class Judge:
    """The owner's end of a judge process."""

    def __init__(self, setup: Setup) -> None:
        # A judge is ended by a signal, so it cannot remove the files of its sandboxes.
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._child = Child(
            __name__, threads=setup.limits.threads, env={SCRATCH: self._scratch.name}
        )
        self._child.connection.send(setup)
        self._graph = self._case = ""
        self._since = math.inf

    def fileno(self) -> int:
        return self._child.connection.fileno()

    def assign(self, task: Task, spent: Patience | Counter[str]) -> None:
        self._graph = task.recipe.name
        self._child.connection.send(
            (task, spent if isinstance(spent, Patience) else Patience(spent))
        )

    def overdue(self) -> Activity | None:
        """Names the current case, once, when it has taken long."""
        if time.monotonic() < self._since + _LONG_SECONDS:
            return None
        self._since = math.inf
        return Activity(slow=self._case)

    def receive(self) -> Event | None:
        """The next event, or None when the task is done."""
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
