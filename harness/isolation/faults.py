"""Describe what went wrong in a run: an exception, or the death of a process."""

from __future__ import annotations

import dataclasses
import os
import re
import signal
import traceback
from pathlib import Path
from typing import IO

from harness.checks.answers import Malformed
from harness.isolation.replies import Fault
from harness.isolation.sources import is_installed

NO_SUCH_FUNCTION = "no such function"
_TAIL = 800
_PLACE = re.compile(r'([\w-]+\.[a-z]{1,4})(?::|", line )(\d+)')
# C++, Java, Python and Rust print these when they run out of memory. No exit status tells it.
_OUT_OF_MEMORY = ("bad_alloc", "OutOfMemoryError", "MemoryError", "memory allocation of")


class RunFault(Exception):
    """A fault of the algorithm. ``cause`` tells faults of one ``kind`` apart."""

    def __init__(self, kind: str, message: str, cause: str = "") -> None:
        self.kind, self.message, self.cause = kind, message, cause

    def reported(self) -> Fault:
        return Fault(self.kind, self.message, self.cause)


def ending_of(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def crash_of(who: str, status: int, errors: IO[bytes]) -> RunFault:
    """Describe a process's death by its status, and by the last place that its errors name."""
    size = os.fstat(errors.fileno()).st_size
    tail = os.pread(errors.fileno(), _TAIL, max(0, size - _TAIL)).decode(errors="replace").strip()
    places = _PLACE.findall(tail)
    place = " at {} line {}".format(*places[-1]) if places else ""
    return RunFault(
        "memory" if any(sign in tail for sign in _OUT_OF_MEMORY) else "crash",
        f"{who} {ending_of(status)}." + (f" Its error output ends: {tail}" if tail else ""),
        (f"status {status}" if status >= 0 else f"signal {-status}") + place,
    )


def stray_output(descriptor: int) -> str:
    return os.pread(descriptor, 200, 0).decode(errors="replace").strip()


def is_refused_write(error: BaseException) -> bool:
    read_only = isinstance(error, ValueError) and "read-only" in str(error)
    return read_only or isinstance(error, dataclasses.FrozenInstanceError)


def as_fault(error: BaseException, is_ours: bool = True) -> RunFault:
    """Classify an exception. ``is_ours`` says whether a refused write was to the input."""
    if isinstance(error, RunFault):
        return error
    if isinstance(error, Malformed):
        return RunFault("malformed", str(error))
    if isinstance(error, MemoryError):
        return RunFault("memory", f"It ran out of memory: {describe(error)}")
    if type(error).__module__ == "numba.core.errors":
        lines = [line.strip() for line in str(error).splitlines() if "nopython mode" not in line]
        place = next((line.rstrip(":") for line in lines if line.startswith("File ")), "")
        return RunFault("compile-error", f"It does not compile. {place}: {' '.join(lines)[:300]}")
    if is_ours and is_refused_write(error):
        return RunFault("input-changed", f"It tried to change its input: {describe(error)}")
    return RunFault("exception", f"It raised {describe(error)}", _cause(error))


def describe(error: BaseException) -> str:
    text = f"{type(error).__name__}: {error}"[:600].removesuffix(": ")
    frames = _frames(error)
    return f"{text} (in {frames[-1].name}, {_place(frames[-1])})" if frames else text


def _cause(error: BaseException) -> str:
    """Name the exception and its last place outside any library. Recursion runs out anywhere."""
    own = [frame for frame in _frames(error) if not is_installed(Path(frame.filename))]
    placed = own and not isinstance(error, RecursionError)
    return type(error).__name__ + (f" at {_place(own[-1])}" if placed else "")


def _frames(error: BaseException) -> list[traceback.FrameSummary]:
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if Path(frame.filename).parent != Path(__file__).parent]


def _place(frame: traceback.FrameSummary) -> str:
    return f"{Path(frame.filename).name} line {frame.lineno}"
