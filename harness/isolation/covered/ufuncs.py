"""Let coverage.py see into numba's ufuncs."""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from harness.isolation.compile_watch import after_import


def uncompile_ufuncs() -> None:
    """NUMBA_DISABLE_JIT leaves these compiled, or breaks them. Here their bodies run as Python."""
    after_import("numba", _replace_decorators)


def _replace_decorators(numba: ModuleType) -> None:
    compile_by_rows = numba.guvectorize

    def elementwise(function: Callable[..., Any]) -> Callable[..., Any]:
        loop = np.frompyfunc(function, function.__code__.co_argcount, 1)
        return lambda *inputs: np.array(np.asarray(loop(*inputs)).tolist())[()]

    def vectorize(first: object = None, **_: object) -> Callable[..., Any]:
        return elementwise(first) if isinstance(first, FunctionType) else elementwise

    def guvectorize(*layout: object, **_: object) -> Callable[..., Any]:
        return lambda function: compile_by_rows(*layout, forceobj=True)(_calling(function))

    vars(numba).update(vectorize=vectorize, guvectorize=guvectorize)


def _calling(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of as many parameters, which numba compiles in place of the one that it calls."""
    names = ", ".join(f"a{i}" for i in range(function.__code__.co_argcount))
    return eval(f"lambda {names}: function({names})", {"function": function})
