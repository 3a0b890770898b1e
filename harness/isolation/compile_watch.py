"""Learn when numba compiles a candidate's own functions, without importing it for those without."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


class _AfterImport:
    """An import hook that calls a function once one module has been imported."""

    def __init__(self, name: str, then: Callable[[ModuleType], None]) -> None:
        self._name, self._then = name, then

    def find_spec(self, name: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        spec: Any = PathFinder.find_spec(name, path) if name == self._name else None
        if spec:
            execute = spec.loader.exec_module

            def execute_and_tell(module: ModuleType) -> None:
                execute(module)
                self._then(module)

            spec.loader.exec_module = execute_and_tell
        return spec


class CompileWatch(_AfterImport):
    """An import hook that reports when numba starts and stops compiling."""

    def __init__(self, tell: Callable[[bool], None]) -> None:
        super().__init__("numba.core.event", self._listen)
        self._tell, self._depth = tell, 0

    def _listen(self, events: ModuleType) -> None:
        """Every kind of compiling, and loading from numba's cache, is done under this lock."""
        methods = {"on_start": lambda *_: self._step(1), "on_end": lambda *_: self._step(-1)}
        events.register("numba:compiler_lock", type("Watch", (events.Listener,), methods)())

    def _step(self, change: int) -> None:
        before, self._depth = self._depth, self._depth + change
        if 0 in (before, self._depth):
            self._tell(self._depth > 0)


def after_import(name: str, then: Callable[[ModuleType], None]) -> None:
    sys.meta_path.insert(0, _AfterImport(name, then))


def watch_compiling(tell: Callable[[bool], None]) -> None:
    sys.meta_path.insert(0, CompileWatch(tell))
