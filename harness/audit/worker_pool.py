"""Processes that share the work of one check. Threads would wait for igraph's GIL."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager
from multiprocessing.connection import Connection, wait
from typing import Any

from harness.isolation.child import Child
from harness.isolation.faults import ending_of
from harness.oracles.combined import OracleDisagreement, open_oracle
from harness.oracles.executor import Executor, Given, Oracle, Result

# Each process holds its own copy of a region, and a wave has only so many tasks to share.
_MOST_PROCESSES = 16


class WorkerPool(AbstractContextManager["WorkerPool"]):
    """Processes that share one large check. Give it the name of the oracle that the check uses.

    Processes start when a check first needs them, so small graphs cost nothing. One pool serves any
    number of graphs, one check at a time, and ``jobs`` may be changed between checks.
    """

    def __init__(
        self, jobs: int, oracle: str = "igraph", graph_tool_python: str | None = None
    ) -> None:
        self.jobs = min(jobs, _MOST_PROCESSES)
        self._oracle = (oracle, graph_tool_python)
        self._idle: list[Child] = []

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def map(
        self, function: Callable[[Executor, Given], Result], tasks: Iterable[Given]
    ) -> Generator[Result, None, None]:
        self._idle += [Child(__name__) for _ in range(self.jobs - len(self._idle))]
        numbered = enumerate(tasks)
        busy: dict[Any, tuple[int, Child]] = {}
        results: dict[int, Any] = {}
        try:
            upcoming = next(numbered, None)  # made ready while the processes work
            turn = 0
            while upcoming or busy or results:
                # Before a result is handed over, so that no process waits for its reader.
                while upcoming and len(busy) < self.jobs:
                    child = self._idle.pop()
                    busy[child.connection] = upcoming[0], child
                    _exchange(child, child.connection.send, (self._oracle, function, upcoming[1]))
                    upcoming = next(numbered, None)
                if turn in results:
                    if isinstance(result := results.pop(turn), Exception):
                        raise result
                    yield result
                    turn += 1
                    continue
                for connection in wait(list(busy)):
                    number, child = busy[connection]
                    results[number] = _exchange(child, child.connection.recv)
                    self._idle.append(busy.pop(connection)[1])
        finally:
            for _, child in busy.values():  # their results are no longer wanted
                child.close()


def _exchange(child: Child, action: Callable[..., Any], *message: object) -> Any:
    try:
        return action(*message)
    except (EOFError, ConnectionError):
        raise ChildProcessError(f"a process of the oracle {ending_of(child.close())}") from None


def serve(connection: Connection) -> None:
    oracle: Oracle | None = None
    while True:
        named, function, task = connection.recv()
        try:
            oracle = oracle or open_oracle(*named)
            result = function(Executor(oracle), task)
        except (OracleDisagreement, ValueError, OSError, MemoryError) as error:
            result = error
        connection.send(result)
