"""The one dispatcher, which hands every task of an audit to a pool of judges."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from multiprocessing.connection import wait
from typing import Protocol

from harness.audit.judge import AnyTask, Judge
from harness.audit.messages import Activity, Event, Setup
from harness.records import Record
from harness.runner.budgets import FaultBudget


class Pool(Protocol):
    """Some judges, on this machine or on a cluster."""

    @property
    def capacity(self) -> int:
        """How many tasks it should have at a time."""

    @property
    def running(self) -> int:
        """How many tasks have started and not ended."""

    def start(self, task: AnyTask, setup: Setup, faults: FaultBudget) -> None: ...

    def events(self) -> Iterator[Event]:
        """Wait a little, and yield what the running tasks have sent."""

    def abandon(self) -> None:
        """Give up the tasks that are running."""

    def close(self) -> None: ...


def dispatch(
    tasks: Iterable[AnyTask], setup: Setup, pool: Pool, faults: FaultBudget | None = None
) -> Generator[Event, None, None]:
    """Start the tasks in order, and yield their events. One that ``runs_alone`` shares no time.

    Each task learns of the ``faults`` so far, so that an algorithm which hangs is given up on.
    """
    waiting, faults, is_exclusive = deque(tasks), faults or FaultBudget(), False
    try:
        while waiting or pool.running:
            while waiting and pool.running < pool.capacity:
                if pool.running and (is_exclusive or waiting[0].runs_alone):
                    break
                task = waiting.popleft()
                is_exclusive = task.runs_alone
                pool.start(task, setup, faults)
            for event in pool.events():
                if isinstance(event, Record):
                    faults.charge(event)
                yield event
    finally:
        pool.abandon()


class LocalPool:
    """Up to ``capacity`` judges on this machine. An idle one keeps its sandboxes loaded."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._busy: list[Judge] = []
        self._idle: list[Judge] = []
        self._starting: list[tuple[Judge, AnyTask, FaultBudget]] = []
        self._setup: Setup | None = None

    @property
    def running(self) -> int:
        return len(self._busy)

    def start(self, task: AnyTask, setup: Setup, faults: FaultBudget) -> None:
        # An idle sandbox may still have busy threads, which would disturb a timing.
        if setup != self._setup or task.runs_alone:
            _close_all(self._idle)
        self._setup = setup
        self._busy.append(judge := self._idle.pop() if self._idle else Judge(setup))
        self._starting.append((judge, task, faults))

    def events(self) -> Iterator[Event]:
        # Sending a large task waits for its judge to start, so all are launched before that.
        while self._starting:
            judge, task, faults = self._starting.pop(0)
            judge.assign(task, faults)
        ready = wait([judge.fileno() for judge in self._busy], timeout=1)
        yield from filter(None, (judge.overdue() for judge in self._busy))
        if not ready:
            yield Activity()  # The progress then shows that time passes.
        for judge in [judge for judge in self._busy if judge.fileno() in ready]:
            event = judge.receive()
            if event is None:
                self._busy.remove(judge)
                self._idle.append(judge)
            else:
                yield event

    def abandon(self) -> None:
        self._starting.clear()
        _close_all(self._busy)

    def close(self) -> None:
        self.abandon()
        _close_all(self._idle)


def _close_all(judges: list[Judge]) -> None:
    while judges:
        judges.pop().close()
