"""Hand tasks to judges on this machine, and pass on their events as they come."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from multiprocessing.connection import wait

from harness.records import Record
from harness.run.cases import Task
from harness.run.child import Child
from harness.run.judge import Event, Setup, cost_of
from harness.run.messages import ending_of


class Judge:
    """The owner's end of a judge process."""

    def __init__(self, setup: Setup) -> None:
        self._child = Child("harness.run.judge", threads=setup.limits.threads)
        self._child.connection.send(setup)
        self._graph = ""

    def fileno(self) -> int:
        return self._child.connection.fileno()

    def assign(self, task: Task, spent: Counter[str]) -> None:
        self._graph = task.recipe.name
        self._child.connection.send((task, spent))

    def receive(self) -> Event | None:
        """The next event, or None when the task is done."""
        try:
            message = self._child.connection.recv()
        except (EOFError, ConnectionError):
            raise OSError(
                f"the worker judging {self._graph} {ending_of(self.close())}; what was done is "
                "kept, and --resume goes on from there"
            ) from None
        if isinstance(message, Exception):
            raise message
        return message

    def close(self) -> int:
        return self._child.close()


def run_locally(tasks: Sequence[Task], setup: Setup, jobs: int) -> Generator[Event, None, None]:
    waiting: Iterator[Task] = iter(tasks)
    spent: Counter[str] = Counter()
    judges = [Judge(setup) for _ in range(min(jobs, len(tasks)))]
    try:
        busy = list(judges)
        for judge, task in zip(judges, waiting, strict=False):
            judge.assign(task, spent)
        while busy:
            ready = wait([judge.fileno() for judge in busy])
            for judge in [judge for judge in busy if judge.fileno() in ready]:
                event = judge.receive()
                if isinstance(event, Record):
                    spent[event.algorithm] += cost_of(event.findings)
                if event is not None:
                    yield event
                elif following := next(waiting, None):
                    judge.assign(following, spent)
                else:
                    busy.remove(judge)
    finally:
        for judge in judges:
            judge.close()
