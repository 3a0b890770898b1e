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
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.audit.judge import AnyTask, Judge
from harness.audit.messages import Activity, Event, Setup, audited_source
from harness.deprecation import keep_old_names
from harness.errors import UsageError
from harness.runner.budgets import FaultBudget

_CONNECT_SECONDS = 15
_WORKER_WAIT_SECONDS = 120
# A judge whose audit has gone silent for this long is ended; the next task would start another.
_IDLE_SECONDS = 60
_HOW_TO_GO_ON = "; what was done is kept, and --resume goes on from there"

_idle: defaultdict[str, dict[Judge, threading.Timer]] = defaultdict(dict)
_idle_lock = threading.Lock()


class ClusterPool:
    """The judges of a cluster's workers. They all serve the one setup that the workers admitted."""

    def __init__(self, address: str, setup: Setup, tasks: int) -> None:
        """Connect, or raise whatever refuses the audit. It has about so many ``tasks``."""
        self._address, self._audit = address, uuid.uuid4().hex
        self._expected, self._futures = _code_digests(setup), set[Any]()
        self._client = _client_for(address)
        try:
            with self._explained(advice=""):
                _admit(self._client, setup, self._expected)
                threads = self._client.nthreads().values()
        except BaseException:
            self.close()
            raise
        # With few tasks, each gets the threads of its worker.
        self._threads = max(1, min(*threads, sum(threads) // max(1, tasks)))

    @property
    def capacity(self) -> int:
        """Few tasks at a time, so that giving up on an algorithm reaches those that follow."""
        with self._explained():
            return 2 * max(1, sum(self._client.nthreads().values()))

    @property
    def running(self) -> int:
        return len(self._futures)

    def start(self, task: AnyTask, setup: Setup, faults: FaultBudget) -> None:
        setup = replace(setup, limits=replace(setup.limits, threads=self._threads))
        job = self._audit, setup, self._expected, task, faults.copy()
        with self._explained():
            self._futures.add(self._client.submit(_judge_remotely, *job, pure=False))

    def events(self) -> Iterator[Event]:
        from distributed import wait

        with self._explained():
            try:
                done, self._futures = wait(self._futures, 5, "FIRST_COMPLETED")
            except TimeoutError:
                _await_a_worker(self._client)
                return
            for future in done:
                if future.status in ("lost", "pending"):  # It will run again elsewhere.
                    self._futures.add(future)
                else:
                    yield from future.result()

    def abandon(self) -> None:
        self._futures = set()  # Dask cancels a task that no future refers to.

    def close(self) -> None:
        with suppress(Exception):  # An idle judge ends by itself, if later.
            if self._client.status == "running":
                self._client.run(_end_judges, self._audit, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=2)

    @contextmanager
    def _explained(self, advice: str = _HOW_TO_GO_ON) -> Iterator[None]:
        """Turn every trouble of the cluster into one line."""
        import distributed

        try:
            yield
        except UsageError:
            raise
        except (Exception, distributed.CancelledError) as error:
            is_closed = isinstance(error, distributed.comm.CommClosedError)
            is_lost = is_closed or self._client.status != "running"
            problem = "the scheduler went away" if is_lost else f"the cluster failed: {error}"
            raise OSError(f"{problem} ({self._address}){advice}") from None


def _client_for(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask: install this package's cluster extra") from None
    # They log a traceback for what they also raise. Dask gives some loggers a level of their own.
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise OSError(f"cannot reach a Dask scheduler at {address}: {error}") from None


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
    audit: str, setup: Setup, expected: tuple[str, str], task: AnyTask, faults: FaultBudget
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
        events = [e for e in received if not isinstance(e, Activity) or e.is_evidence or e.to_write]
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


keep_old_names(__name__)
