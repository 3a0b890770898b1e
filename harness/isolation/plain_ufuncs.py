"""Make numba's ufuncs run as plain Python, so that coverage.py can see their lines.

To measure line coverage, a sandbox sets ``NUMBA_DISABLE_JIT=1``, which turns ``@njit`` functions
back into Python. But that setting leaves functions under ``@vectorize`` and ``@guvectorize``
compiled, or breaks them. This module replaces those two decorators with versions that call the
user's function in the interpreter.
"""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from harness.isolation.compile_watch import after_import


def uncompile_ufuncs() -> None:
    """Replace numba's ``vectorize`` and ``guvectorize``, if and when numba is imported."""
    after_import("numba", _replace_decorators)


def _replace_decorators(numba: ModuleType) -> None:
    import numpy as np

    real_guvectorize = numba.guvectorize

    def elementwise(function: Callable[..., Any]) -> Callable[..., Any]:
        loop = np.frompyfunc(function, function.__code__.co_argcount, 1)
        # The loop gives Python objects. Going through a list lets numpy infer a numeric type, and
        # indexing by () turns an array without dimensions into a scalar.
        return lambda *inputs: np.array(np.asarray(loop(*inputs)).tolist())[()]

    def vectorize(first: object = None, **_: object) -> Callable[..., Any]:
        # The decorator may be used bare, or called with signatures and options.
        return elementwise(first) if isinstance(first, FunctionType) else elementwise

    def guvectorize(*layout: object, **_: object) -> Callable[..., Any]:
        # numba still does the broadcasting, but it compiles only a wrapper, in object mode.
        return lambda function: real_guvectorize(*layout, forceobj=True)(_wrapper_of(function))

    vars(numba).update(vectorize=vectorize, guvectorize=guvectorize)


def _wrapper_of(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function with as many parameters as ``function``, which does nothing but call it."""
    names = ", ".join(f"a{i}" for i in range(function.__code__.co_argcount))
    return eval(f"lambda {names}: function({names})", {"function": function})
