"""What went wrong in a run, as the sandbox tells it."""

from __future__ import annotations

import dataclasses
import traceback
from pathlib import Path

from harness.checks.answers import Malformed
from harness.isolation.sources import is_installed


class RunFault(Exception):
    def __init__(self, kind: str, message: str, cause: str = "") -> None:
        self.kind, self.message, self.cause = kind, message, cause


def is_refused_write(error: BaseException) -> bool:
    read_only = isinstance(error, ValueError) and "read-only" in str(error)
    return read_only or isinstance(error, dataclasses.FrozenInstanceError)


def as_fault(error: BaseException, is_ours: bool = True) -> RunFault:
    """``is_ours`` says whether it was the input's guards that refused a write, if one was."""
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
    """The exception, and its last place outside any library. Recursion runs out anywhere."""
    own = [frame for frame in _frames(error) if not is_installed(Path(frame.filename))]
    placed = own and not isinstance(error, RecursionError)
    return type(error).__name__ + (f" at {_place(own[-1])}" if placed else "")


def _frames(error: BaseException) -> list[traceback.FrameSummary]:
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if Path(frame.filename).parent != Path(__file__).parent]


def _place(frame: traceback.FrameSummary) -> str:
    return f"{Path(frame.filename).name} line {frame.lineno}"
