"""Run a process's first few small jobs as plain Python, so that they do not wait for numba.

Loading numba takes about a second, and compiling several more. Kernels are plain Python and give
the same answers either way. A job that proves slow is started again, compiled.
"""

from __future__ import annotations

import functools
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

R = TypeVar("R")

MOST_SIZE = 1000  # in vertices and edges
SECONDS_FOR_A_JOB = 0.25
# A process that makes more calls than this is likely to make many, which compiled code repays.
jobs_left = 4


class _Job(threading.local):
    deadline: float | None = None  # on the thread's CPU clock, while it interprets


class _TooSlow(BaseException):
    """Ends a job that has been interpreted for long enough."""


_JOB = _Job()


def interpreted_if_small(size: int, job: Callable[[], R]) -> R:
    """Return the result of ``job``, which must be safe to start twice.

    A process that has imported numba interprets nothing. The audit and the benchmark rely on that.
    """
    global jobs_left
    if size <= MOST_SIZE and jobs_left > 0 and "numba" not in sys.modules:
        jobs_left -= 1
        _JOB.deadline = time.thread_time() + SECONDS_FOR_A_JOB
        try:
            with np.errstate(all="ignore"):  # as in compiled code
                return job()
        except _TooSlow:
            pass
        finally:
            _JOB.deadline = None
    return job()


def goes_on() -> bool:
    """Return whether this thread is interpreting a job, and end the job if its time is up."""
    if _JOB.deadline is None:
        return False
    if time.thread_time() > _JOB.deadline:
        raise _TooSlow
    return True


def with_plain_numbers(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a kernel to return Python's numbers in place of numpy's, as compiled code does."""
    return functools.wraps(kernel)(lambda *given, **named: _plain(kernel(*given, **named)))


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return getattr(value, "_make", type(value))(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
