"""Run a process's first few small jobs as plain Python, so that they do not wait for numba.

A job is one call of the library, such as finding a graph's girth. Its hot loops, the kernels, are
normally compiled by numba. But loading numba takes about a second, and compiling several more,
which a script that handles one tiny graph never earns back. Kernels are written in plain Python and
give the same answers either way, so such a job runs them in the interpreter. If it proves slow
after all, it is aborted and started again, compiled.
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

MAX_JOB_SIZE = 1000  # in vertices plus edges
SECONDS_FOR_A_JOB = 0.25
# This many more jobs may be interpreted. A process that starts more is likely to start many, and
# then compiled code pays off.
jobs_left = 4


class _Job(threading.local):
    """The job that this thread is interpreting, if any."""

    deadline: float | None = None  # on the thread's CPU clock, or None if there is no such job


class _TooSlow(BaseException):
    """Raised to abort a job that is past its deadline. ``except Exception`` does not catch it."""


_JOB = _Job()


def interpreted_if_small(size: int, job: Callable[[], R]) -> R:
    """Return the result of ``job``, interpreting its kernels if ``size`` is small enough.

    The job must be safe to start twice. A process that has imported numba interprets nothing, and
    the audit and the benchmark rely on that.
    """
    global jobs_left
    if size <= MAX_JOB_SIZE and jobs_left > 0 and "numba" not in sys.modules:
        jobs_left -= 1
        _JOB.deadline = time.thread_time() + SECONDS_FOR_A_JOB
        try:
            with np.errstate(all="ignore"):  # Compiled code does not warn of overflow either.
                return job()
        except _TooSlow:
            pass
        finally:
            _JOB.deadline = None
    return job()


def is_interpreting() -> bool:
    """Return whether this thread is interpreting a job, and abort the job if its time is up.

    Every call of a kernel asks this first, which is how the deadline is enforced.
    """
    if _JOB.deadline is None:
        return False
    if time.thread_time() > _JOB.deadline:
        raise _TooSlow
    return True


def with_plain_numbers(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a kernel to return Python's numbers in place of numpy's, as compiled code does."""

    @functools.wraps(kernel)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        return _to_python_numbers(kernel(*arguments, **keywords))

    return wrapper


def _to_python_numbers(value: Any) -> Any:
    if isinstance(value, tuple | list):
        rebuild = getattr(value, "_make", type(value))  # A named tuple is rebuilt by its _make.
        return rebuild(map(_to_python_numbers, value))
    return value.item() if isinstance(value, np.generic) else value
