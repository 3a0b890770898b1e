"""Report the progress of a long job to a callback, and let the job be interrupted.

Python cannot handle a signal while compiled code is running. So a *watched* job, one with a
callback, runs in a thread of its own, while the caller's thread reports on it and stays free for
Ctrl-C.

The algorithms need no code for this. Each batch of tasks that they hand to the thread pool counts
as a *round*, and each task as a *part* of it. A job that has been abandoned stops before its next
part.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_REPORT_SECONDS = 0.25


class Progress(NamedTuple):
    """A report on a running job.

    A job is a series of rounds of searches, whose number is not known beforehand. ``share`` is how
    much of the current ``round`` is done, from 0 to 1.
    """

    seconds: float
    round: int
    share: float


@dataclass
class _Job:
    """The state that a watched job shares with the thread that reports on it."""

    round: int = 0
    parts: int = 1
    # This has an item for each finished part. Threads may append to a list without a lock.
    done: list[None] = field(default_factory=list)
    is_abandoned: bool = False


_THIS_THREAD = threading.local()


def watched(work: Callable[[], R], progress: Callable[[Progress], object] | None) -> R:
    """Run ``work`` and return its result, reporting to ``progress`` meanwhile.

    If ``progress`` raises, or the caller is interrupted, the job ends with its current part.
    """
    if progress is None:
        return work()
    job = _Job()
    outcome = Future[R]()
    started = time.monotonic()

    def run() -> None:
        _THIS_THREAD.job = job
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        while not wait([outcome], _REPORT_SECONDS).done:
            share = min(1.0, len(job.done) / job.parts)
            progress(Progress(time.monotonic() - started, job.round, share))
    finally:
        job.is_abandoned = True
    result = outcome.result()
    progress(Progress(time.monotonic() - started, job.round, 1.0))
    return result


def as_a_round(task: Callable[[T], R], parts: int) -> Callable[[T], R]:
    """Start a round of ``parts`` calls, and return ``task`` wrapped to count each call as done.

    If this thread's job is not being watched, ``task`` is returned as it is.
    """
    job: _Job | None = getattr(_THIS_THREAD, "job", None)
    if job is None:
        return task
    job.round, job.parts, job.done = job.round + 1, max(1, parts), []
    done = job.done

    def counted(item: T) -> R:
        if job.is_abandoned:
            raise CancelledError
        result = task(item)
        done.append(None)
        return result

    return counted
