"""Record the branches that one call of a user's Python function takes.

The audit's search is a coverage-guided fuzzer: it favours the graphs that take rare branches. This
module supplies that feedback, from inside the sandbox process in which the function runs.
A branch is an arc, as coverage tools call it: a step from one line of a file to the next line that
runs in the same call. Line 0 stands for entering or leaving a function, and so for suspending or
resuming a generator too. coverage.py takes milliseconds to start and stop, which is longer than
most runs, so the interpreter is asked directly: by ``sys.monitoring`` from Python 3.12 on, and by
``sys.settrace`` before that. Only the calling thread and the user's own files are traced.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path
from threading import get_ident
from types import CodeType, FrameType
from typing import Any, Protocol, TypeVar

from harness.isolation.replies import RunReport
from harness.isolation.sources import is_users_code

T = TypeVar("T")
Arc = tuple[int, int]

# The table of numbered paths is emptied at this size, to bound its memory.
_MOST_PATHS = 5000
# These ids of ``sys.monitoring`` are not reserved for debuggers, profilers or other such tools.
_UNRESERVED_TOOL_IDS = (3, 4)


class Tracer:
    """Traces calls, and reports each one's path, which is the set of all the arcs that it took.

    Most runs take a path that an earlier one took. So paths are numbered, and a report spells out
    the arcs of a path only the first time.
    """

    def __init__(self) -> None:
        self._arcs = _ArcsByFile()
        self._path_numbers: dict[tuple[tuple[str, frozenset[Arc]], ...], int] = {}
        self._hook: _Hook = _Monitoring.if_available(self._arcs) or _TraceFunction(self._arcs)

    def call(self, function: Callable[[], T], report: RunReport) -> T:
        """Call a function. ``report`` gets the number of its path, and a new path's branches."""
        self._hook.start()
        try:
            result = function()
        finally:
            ran_to_the_end = self._hook.stop()
            self._report_path(report)
        if not ran_to_the_end:
            report.untraced = "it turned tracing off, or recovered from too deep a recursion"
        return result

    def _report_path(self, report: RunReport) -> None:
        path = self._arcs.take()
        if path not in self._path_numbers:
            if len(self._path_numbers) >= _MOST_PATHS:
                self._path_numbers.clear()
            self._path_numbers[path] = len(self._path_numbers)
            report.branches = [(file, *arc) for file, arcs in path for arc in arcs]
        report.path = self._path_numbers[path]


class _ArcsByFile(dict[str, set[Arc] | None]):
    """The arcs of the current call, by the file name in a code object.

    A file that is not the user's own maps to None. Different names of one file share a set.
    """

    def __init__(self) -> None:
        self._by_real_path: dict[str, set[Arc]] = {}

    def __missing__(self, file_name: str) -> set[Arc] | None:
        real_path = os.path.realpath(file_name)
        is_traced = is_users_code(Path(real_path))
        self[file_name] = self._by_real_path.setdefault(real_path, set()) if is_traced else None
        return self[file_name]

    def take(self) -> tuple[tuple[str, frozenset[Arc]], ...]:
        """Return the arcs of each file that has any, and forget them."""
        path = tuple((file, frozenset(arcs)) for file, arcs in self._by_real_path.items() if arcs)
        for arcs in self._by_real_path.values():
            arcs.clear()
        return path


class _Hook(Protocol):
    """A way to have the interpreter report arcs."""

    def start(self) -> None:
        """Begin to record the arcs of the functions that this thread calls."""

    def stop(self) -> bool:
        """End the recording, and tell whether it had stayed on since it began."""


class _TraceFunction:
    """Records arcs by ``sys.settrace``, which every Python has."""

    def __init__(self, arcs_by_file: _ArcsByFile) -> None:
        def on_call(frame: FrameType, _event: str, _argument: object) -> Any:
            arcs = arcs_by_file[frame.f_code.co_filename]
            if arcs is None:
                return None
            add = arcs.add
            last_line = 0

            def on_step(frame: FrameType, event: str, _argument: object) -> Any:
                nonlocal last_line
                if event == "line":
                    line = frame.f_lineno
                    add((last_line, line))
                    last_line = line
                elif event == "return" and last_line:
                    add((last_line, 0))
                return frame.f_trace

            return on_step

        self._on_call = on_call
        self._previous_trace_function: Any = None

    def start(self) -> None:
        self._previous_trace_function = sys.gettrace()
        sys.settrace(self._on_call)

    def stop(self) -> bool:
        stayed_on = sys.gettrace() is self._on_call
        sys.settrace(self._previous_trace_function)
        return stayed_on


class _Monitoring:
    """Records arcs by ``sys.monitoring``, which can leave other people's code at full speed."""

    def __init__(self, arcs_by_file: _ArcsByFile, monitoring: Any, tool: int) -> None:
        self._arcs_by_file = arcs_by_file
        self._monitoring = monitoring
        self._tool = tool
        self._thread = get_ident()
        self._last_lines = [0]  # This stack has the latest line of each traced call under way.
        events = monitoring.events
        # An event that is tied to one instruction can be disabled there. An exception's cannot.
        callbacks = {
            events.PY_START: self._only_if_traced(self._enter, monitoring.DISABLE),
            events.PY_RESUME: self._only_if_traced(self._enter, monitoring.DISABLE),
            events.PY_THROW: self._only_if_traced(self._enter, None),
            events.LINE: self._only_if_traced(self._step, monitoring.DISABLE),
            events.PY_RETURN: self._only_if_traced(self._leave, monitoring.DISABLE),
            events.PY_YIELD: self._only_if_traced(self._leave, monitoring.DISABLE),
            events.PY_UNWIND: self._only_if_traced(self._leave, None),
        }
        monitoring.use_tool_id(tool, "roundtrip-harness")
        for event, callback in callbacks.items():
            monitoring.register_callback(tool, event, callback)
        self._events = sum(callbacks)  # Each event is one bit.

    @classmethod
    def if_available(cls, arcs_by_file: _ArcsByFile) -> _Monitoring | None:
        """Return None if this Python has no ``sys.monitoring``, or other tools have taken it."""
        monitoring = getattr(sys, "monitoring", None)
        if monitoring is None:
            return None
        free = [tool for tool in _UNRESERVED_TOOL_IDS if monitoring.get_tool(tool) is None]
        return cls(arcs_by_file, monitoring, free[0]) if free else None

    def start(self) -> None:
        self._thread = get_ident()
        self._last_lines = [0]
        self._monitoring.set_events(self._tool, self._events)

    def stop(self) -> bool:
        stayed_on = self._monitoring.get_events(self._tool) == self._events
        self._monitoring.set_events(self._tool, 0)
        return stayed_on

    def _only_if_traced(
        self, record: Callable[[set[Arc], int], None], otherwise: object
    ) -> Callable[..., object]:
        """Return a callback that passes the events of the user's code on to ``record``.

        For any other code, the callback returns ``otherwise`` to the interpreter.
        """
        arcs_by_file = self._arcs_by_file

        def callback(code: CodeType, position: int, _value: object = None) -> object:
            arcs = arcs_by_file[code.co_filename]
            if arcs is None:
                return otherwise
            if get_ident() == self._thread:
                record(arcs, position)
            return None

        return callback

    def _enter(self, _arcs: set[Arc], _offset: int) -> None:
        self._last_lines.append(0)

    def _step(self, arcs: set[Arc], line: int) -> None:
        arcs.add((self._last_lines[-1], line))
        self._last_lines[-1] = line

    def _leave(self, arcs: set[Arc], _offset: int) -> None:
        last_line = self._last_lines.pop() if len(self._last_lines) > 1 else 0
        if last_line:
            arcs.add((last_line, 0))
