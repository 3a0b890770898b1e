"""Hand tasks to judges on a Dask cluster.

A Dask worker only relays: it starts the same judge and sandboxes as a local audit, so the limits
hold, a hang costs no worker, and the code that runs is what is on its disk now.
"""

from __future__ import annotations

import hashlib
import logging
import threading
import uuid
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.audit.judge import Judge
from harness.audit.messages import Event, Setup, audited_source
from harness.errors import UsageError
from harness.plan.cases import Task
from harness.records import Record
from harness.runner.budgets import FaultBudget

_CONNECT_SECONDS = 15
_WORKER_WAIT_SECONDS = 120
# A judge whose audit has gone silent for this long is ended; the next task would start another.
_IDLE_SECONDS = 60

_idle: defaultdict[str, dict[Judge, threading.Timer]] = defaultdict(dict)
_idle_lock = threading.Lock()


def check_cluster(setup: Setup, address: str) -> None:
    """Raise now whatever would refuse the audit, before it has replaced an earlier report."""
    with _connected(address, "") as client:
        _admit(client, setup, _code_digests(setup))


def run_on_cluster(
    tasks: Sequence[Task], setup: Setup, address: str
) -> Generator[Event, None, None]:
    audit, expected = uuid.uuid4().hex, _code_digests(setup)
    waiting, faults, running = list(tasks)[::-1], FaultBudget(), set[Any]()
    with _connected(address, "; what was done is kept, and --resume goes on from there") as client:
        from distributed import wait

        try:
            _admit(client, setup, expected)
            threads = client.nthreads().values()  # with few tasks, each gets its worker's threads
            spare = max(1, min(*threads, sum(threads) // max(1, len(tasks))))
            setup = replace(setup, limits=replace(setup.limits, threads=spare))
            while waiting or running:
                # Few at a time, so that giving up on an algorithm reaches the tasks that follow.
                while waiting and len(running) < 2 * max(1, sum(client.nthreads().values())):
                    job = (audit, setup, expected, waiting.pop(), faults.copy())
                    running.add(client.submit(_judge_remotely, *job, pure=False))
                try:
                    done, running = wait(running, 5, "FIRST_COMPLETED")
                except TimeoutError:
                    _await_a_worker(client)
                    continue
                for future in done:
                    if future.status in ("lost", "pending"):  # it will run again elsewhere
                        running.add(future)
                        continue
                    for event in future.result():
                        if isinstance(event, Record):
                            faults.charge(event)
                        yield event
        finally:
            with suppress(Exception):  # an idle judge ends by itself, if later
                if client.status == "running":
                    client.run(_end_judges, audit, on_error="ignore")


@contextmanager
def _connected(address: str, advice: str) -> Iterator[Any]:
    """Yield a client, with every trouble of the cluster turned into one line."""
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask: install this package's cluster extra") from None
    # They log a traceback for what they also raise. Dask gives some loggers a level of their own.
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise OSError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client
    except UsageError:
        raise
    except (Exception, distributed.CancelledError) as error:
        lost = client.status != "running" or isinstance(error, distributed.comm.CommClosedError)
        problem = "the scheduler went away" if lost else f"the cluster failed: {error}"
        raise OSError(f"{problem} ({address}){advice}") from None
    finally:
        with suppress(Exception):
            client.close(timeout=2)


def _await_a_worker(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
    except TimeoutError:
        raise OSError(f"the scheduler had no worker for {_WORKER_WAIT_SECONDS} s") from None


def _admit(client: Any, setup: Setup, expected: tuple[str, str]) -> None:
    try:
        client.run_on_scheduler(_end_judges, "")  # does nothing there, but has to be imported
    except (ImportError, AttributeError) as error:
        raise UsageError(
            f"the scheduler cannot read our tasks ({error}); install the same commit of "
            "roundtrip-harness there as on the workers"
        ) from None
    _await_a_worker(client)
    answers = client.run(_refuse_other_code, setup, expected, on_error="return")
    for worker, refusal in answers.items():
        if refusal is not None:
            raise UsageError(f"worker {worker} is refused: {refusal}")


def _code_digests(setup: Setup) -> tuple[str, str]:
    files = sorted(Path(__file__).parents[1].rglob("[!.]*.py"))
    harness = hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
    # A command's interpreter or binary may rightly differ from machine to machine.
    return audited_source(*(one for one in setup.candidates if one.function)), harness


def _refuse_other_code(setup: Setup, expected: tuple[str, str]) -> None:
    parts = zip(("algorithm", "harness"), _code_digests(setup), expected, strict=True)
    for part, here, there in parts:
        if here != there:
            raise UsageError(
                f"a worker's {part} source ({here}) differs from the client's ({there})"
            )


def _judge_remotely(
    audit: str, setup: Setup, expected: tuple[str, str], task: Task, faults: FaultBudget
) -> list[Event]:
    with _idle_lock:
        judge, timer = _idle[audit].popitem() if _idle[audit] else (None, None)
    if timer:
        timer.cancel()
    if judge is None:
        _refuse_other_code(setup, expected)  # this worker may have joined late
        judge = Judge(replace(setup, source=audited_source(*setup.candidates)))
    try:
        judge.assign(task, faults)
        received = iter(judge.receive, None)
        events = [e for e in received if isinstance(e, Record) or e.files or e.lines]
    except BaseException:
        judge.close()
        raise
    timer = threading.Timer(_IDLE_SECONDS, _end_judges, [audit])
    timer.daemon = True
    with _idle_lock:
        _idle[audit][judge] = timer
    timer.start()
    return events


def _end_judges(audit: str) -> None:
    with _idle_lock:
        judges = _idle.pop(audit, {})
    for judge, timer in judges.items():
        timer.cancel()
        judge.close()
