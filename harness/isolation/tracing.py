"""Record the branches that one call of a Python candidate takes.

coverage.py's public interface takes milliseconds to start and stop, which is longer than most runs.
So its tracer is driven directly. If a release of coverage.py changes that tracer, no branch is
reported, the search goes on without them, and the verdict says so.
"""

from __future__ import annotations

import importlib.util
import os
import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from harness.isolation.replies import RunReport
from harness.isolation.sources import is_users_code

T = TypeVar("T")
# The tracer packs an arc into one integer: two line numbers of this many bits, then their signs.
_LINE_BITS = 28
_MOST_PATHS = 5000
_COMPILED = "coverage.tracer"
# This is found before a candidate is loaded, which may bring a coverage.py of its own.
_COVERAGE = PathFinder.find_spec("coverage")


class Tracer:
    """Traces the user's own files. Each distinct set of branches is spelled out only once."""

    def __init__(self) -> None:
        self._arcs: dict[str, set[int]] = {}
        self._paths: dict[tuple[tuple[str, frozenset[int]], ...], int] = {}
        self._tracer = _coverage_tracer(self._arcs, is_users_code) if _tracer_works() else None

    def call(self, function: Callable[[], T], report: RunReport) -> T:
        """Call a function. ``report`` gets the number of its path, and a new path's branches."""
        if self._tracer is None:
            report.untraced = "the installed coverage.py has no compiled tracer that works here"
            return function()
        earlier = sys.gettrace()
        self._tracer.start()
        try:
            return function()
        finally:
            sys.settrace(earlier)
            path = tuple([(file, frozenset(arcs)) for file, arcs in self._arcs.items() if arcs])
            if path not in self._paths:
                self._paths = self._paths if len(self._paths) < _MOST_PATHS else {}
                self._paths[path] = len(self._paths)
                report.branches = [(file, *_lines(arc)) for file, arcs in path for arc in arcs]
            report.path = self._paths[path]
            for arcs in self._arcs.values():
                arcs.clear()


def _tracer_works() -> bool:
    """Trace one call in a fork, so that even a crash of the tracer is blamed on no algorithm."""
    if fork := os.fork():
        return os.waitpid(fork, 0)[1] == 0
    try:
        arcs: dict[str, set[int]] = {}
        _coverage_tracer(arcs, lambda _: True).start()
        _lines(0)
        sys.settrace(None)
        lines = {_lines(arc)[1] for arc in arcs[os.path.realpath(__file__)]}
        os._exit(_lines.__code__.co_firstlineno + 2 not in lines)
    finally:
        os._exit(1)


def _compiled_module() -> ModuleType:
    """Return coverage.py's compiled module. Loading only that is quick.

    It works only the first time that a process executes it, and numba may have imported it already.
    """
    if _COMPILED in sys.modules:
        return sys.modules[_COMPILED]
    spec = _COVERAGE and PathFinder.find_spec(_COMPILED, _COVERAGE.submodule_search_locations)
    assert spec is not None and spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _coverage_tracer(arcs: dict[str, set[int]], is_wanted: Callable[[Path], bool]) -> Any:
    """Make a tracer that fills ``arcs``."""
    compiled = _compiled_module()

    def should_trace(file: str, _frame: object) -> Any:
        choice = compiled.CFileDisposition()
        choice.source_filename = os.path.realpath(file)
        choice.trace = is_wanted(Path(choice.source_filename))
        choice.file_tracer, choice.has_dynamic_filename = None, False
        return choice

    tracer = compiled.CTracer()
    tracer.data, tracer.trace_arcs = arcs, True
    tracer.should_trace, tracer.should_trace_cache = should_trace, {}
    tracer.file_tracers, tracer.lock_data, tracer.unlock_data = {}, tuple, tuple
    tracer.check_include = tracer.concur_id_func = tracer.should_start_context = None
    return tracer


def _lines(arc: int) -> tuple[int, int]:
    """Return the lines that an arc leaves and enters. A function's entry and exit are 0."""
    mask, signs = (1 << _LINE_BITS) - 1, arc >> 2 * _LINE_BITS
    return 0 if signs & 1 else arc & mask, 0 if signs & 2 else arc >> _LINE_BITS & mask
