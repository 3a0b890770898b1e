"""A process pool that shares the work of checking one answer on a large graph.

Such a check is mostly shortest-path searches by the oracle, igraph or graph-tool. They are
independent of each other, but igraph holds the GIL, so threads would not help. Each process here
opens its own oracle, and is a supervised ``Child``: unlike a worker of the standard pools, it can
be ended in the middle of a task, and it dies with its owner.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from multiprocessing.connection import Connection, wait
from typing import Any

from harness.isolation.child import Child
from harness.isolation.faults import ending_of
from harness.oracles.combined import OracleDisagreement, open_oracle
from harness.oracles.executor import Executor, Given, Oracle, Result

# More processes would not pay: each holds its own copy of the part of the graph that it searches,
# and a check offers only a limited number of tasks at a time.
_MOST_PROCESSES = 16


class WorkerPool(AbstractContextManager["WorkerPool"]):
    """Up to ``jobs`` processes. ``oracle`` must name the oracle that the check itself uses.

    Processes start when a check first needs them, so small graphs cost nothing. One pool serves any
    number of graphs, one check at a time, and ``jobs`` may be changed between checks.
    """

    def __init__(
        self, jobs: int, oracle: str = "igraph", graph_tool_python: str | None = None
    ) -> None:
        self.jobs = min(jobs, _MOST_PROCESSES)
        self._oracle_arguments = (oracle, graph_tool_python)
        self._idle: list[Child] = []

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def map(
        self, function: Callable[[Executor, Given], Result], tasks: Iterable[Given]
    ) -> Generator[Result, None, None]:
        """Yield ``function(executor, task)`` for each task, in order, computing them in parallel.

        Closing the generator early ends the processes that are still busy.
        """
        self._idle += [Child(__name__) for _ in range(self.jobs - len(self._idle))]
        numbered = enumerate(tasks)
        busy: dict[Any, tuple[int, Child]] = {}  # A connection has its task's number and its child.
        results: dict[int, Any] = {}
        try:
            # One task is taken ahead of time, so that it is prepared while the processes work.
            upcoming = next(numbered, None)
            next_to_yield = 0
            while upcoming or busy or results:
                # Tasks go out before a result is yielded, so that no process waits for the caller.
                while upcoming and len(busy) < self.jobs:
                    number, task = upcoming
                    child = self._idle.pop()
                    busy[child.connection] = number, child
                    with _reporting_death(child):
                        child.connection.send((self._oracle_arguments, function, task))
                    del task  # A task may be large, and its process has a copy now.
                    upcoming = next(numbered, None)
                if next_to_yield in results:
                    result = results.pop(next_to_yield)
                    if isinstance(result, Exception):
                        raise result
                    yield result
                    next_to_yield += 1
                    continue
                for connection in wait(list(busy)):
                    number, child = busy[connection]
                    with _reporting_death(child):
                        results[number] = child.connection.recv()
                    del busy[connection]
                    self._idle.append(child)
        finally:
            for _, child in busy.values():  # Their results are no longer wanted.
                child.close()


@contextmanager
def _reporting_death(child: Child) -> Iterator[None]:
    """Turn a broken connection to a child into an error that says how the child ended."""
    try:
        yield
    except (EOFError, ConnectionError):
        raise ChildProcessError(f"a process of the oracle {ending_of(child.close())}") from None


def serve(connection: Connection) -> None:
    """In a worker process, answer each task with its result, or with the error that it raised."""
    oracle: Oracle | None = None
    while True:
        oracle_arguments, function, task = connection.recv()
        try:
            oracle = oracle or open_oracle(*oracle_arguments)
            result = function(Executor(oracle), task)
        except (OracleDisagreement, ValueError, OSError, MemoryError) as error:
            result = error
        connection.send(result)
