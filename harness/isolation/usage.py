"""Measure one call inside a sandbox: its peak memory, and the time in each of its functions."""

from __future__ import annotations

import contextlib
import ctypes
import gc
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar

import psutil

from harness.isolation.replies import RunReport
from harness.isolation.sources import is_installed

T = TypeVar("T")
_HARNESS = Path(__file__).resolve().parents[1]


def memory_status(name: str) -> int:
    """Return one of the sizes in Linux's status of this process, in bytes, or else 0."""
    with contextlib.suppress(OSError, IndexError):
        return 1024 * int(Path("/proc/self/status").read_text().split(f"{name}:")[1].split()[0])
    return 0


class Gauge:
    """Reads what a call adds to this process's memory, and to the CPU time of its live children.

    Free memory goes back to the system first, or the call would reuse it unseen.
    """

    def __init__(self) -> None:
        gc.collect()
        self._has_peak = False
        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
        with contextlib.suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")  # This resets the peak.
            self._has_peak = True
        self._resident, self._children = memory_status("VmRSS"), _cpu_of_children()

    def add_to(self, report: RunReport) -> None:
        report.cpu = (report.cpu or 0.0) + max(0.0, _cpu_of_children() - self._children)
        if self._has_peak and report.peak is None:
            report.peak = max(0, memory_status("VmHWM") - self._resident)


def _cpu_of_children() -> float:
    seconds = 0.0
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:4])
    return seconds


def profiled(function: Callable[[], T], report: RunReport) -> T:
    """Call a function, and put the seconds of each function of the audited code into ``report``.

    The time in installed libraries, comprehensions and lambdas counts for their nearest caller.
    """
    import cProfile

    profiler = cProfile.Profile()
    result = profiler.runcall(function)
    entries = {entry.code: entry for entry in profiler.getstats()}

    def in_own_callees(code: Any, callers: frozenset[Any]) -> float:
        seconds = 0.0
        for call in entries[code].calls or ():
            if _is_own(call.code):
                seconds += call.totaltime if call.code not in callers else 0.0
            elif _is_nameless(call.code) and call.code not in callers:
                seconds += in_own_callees(call.code, callers | {call.code})
        return seconds

    own: Counter[str] = Counter()
    for code, entry in entries.items():
        if isinstance(code, CodeType) and _is_own(code):
            name = f"{code.co_qualname} ({Path(code.co_filename).name})"
            left = entry.totaltime - in_own_callees(code, frozenset([code]))
            own[name] += max(entry.inlinetime, left)  # type: ignore[assignment]
    report.profile = own
    return result


def _is_nameless(code: object) -> bool:
    return isinstance(code, CodeType) and code.co_name.startswith("<")


def _is_own(code: object) -> bool:
    if not isinstance(code, CodeType) or _is_nameless(code) or code.co_filename.startswith("<"):
        return False
    file = Path(code.co_filename)
    is_library = "roundtrip_algos" in file.parts
    return is_library or not (is_installed(file) or file.is_relative_to(_HARNESS))
