"""Detect when numba compiles a user's functions, so that compiling is not counted as running time.

A first call that takes seconds to compile would otherwise look like a slow or hung algorithm. numba
announces compilations through its event API, but importing numba is slow, and most users' code does
not need it. So the sandbox installs a post-import hook, which subscribes to the events only if the
user's code imports numba itself.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


class _AfterImport:
    """An import hook that calls a function once one module has been imported."""

    def __init__(self, name: str, then: Callable[[ModuleType], None]) -> None:
        self._name = name
        self._then = then

    def find_spec(self, name: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        spec: Any = PathFinder.find_spec(name, path) if name == self._name else None
        if spec:
            execute = spec.loader.exec_module

            def execute_and_notify(module: ModuleType) -> None:
                execute(module)
                self._then(module)

            spec.loader.exec_module = execute_and_notify
        return spec


class CompileWatch(_AfterImport):
    """An import hook that calls ``tell`` with True when numba starts compiling, and False after.

    A compilation that is nested in another is not reported.
    """

    def __init__(self, tell: Callable[[bool], None]) -> None:
        super().__init__("numba.core.event", self._listen)
        self._tell = tell
        self._depth = 0

    def _listen(self, events: ModuleType) -> None:
        """Subscribe to numba's compiler lock, which covers compiling and loading from its cache."""
        change_depth = self._change_depth

        class LockListener(events.Listener):  # type: ignore[name-defined]
            def on_start(self, event: object) -> None:
                change_depth(1)

            def on_end(self, event: object) -> None:
                change_depth(-1)

        events.register("numba:compiler_lock", LockListener())

    def _change_depth(self, change: int) -> None:
        before = self._depth
        self._depth += change
        if before == 0 or self._depth == 0:
            self._tell(self._depth > 0)


def after_import(name: str, then: Callable[[ModuleType], None]) -> None:
    """Arrange for ``then(module)`` to be called when the module ``name`` has been imported."""
    sys.meta_path.insert(0, _AfterImport(name, then))


def watch_compiling(tell: Callable[[bool], None]) -> None:
    sys.meta_path.insert(0, CompileWatch(tell))
