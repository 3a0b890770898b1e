"""The decorators that mark kernels. numba is imported only when the first of them is compiled."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

from roundtrip_algos.jit import interpreting
from roundtrip_algos.jit.fingerprint import remember_sources

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and may allocate."""
    return _compiled(function)


def helper(function: F) -> F:
    """Compile a function that only other kernels call. It may allocate."""
    return _compiled(function, no_cpython_wrapper=True)


def inner(function: F) -> F:
    """Compile a hot function that only other kernels call, and that neither makes nor returns
    arrays. It skips reference counting, which otherwise costs more than a heap operation."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False)


def inlined(function: F) -> F:
    """Compile a few lines as :func:`inner` does, and copy them into each caller."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)


def _compiled(function: F, **shortcuts: bool) -> F:
    is_callee = "no_cpython_wrapper" in shortcuts
    interpreted = function if is_callee else interpreting.with_plain_numbers(function)
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        return cast(F, interpreted)
    remember_sources(function.__module__)

    def build() -> Any:
        from roundtrip_algos.jit.dispatchers import dispatcher_of

        return dispatcher_of(function, shortcuts)

    return cast(F, Deferred(interpreted, build))


class Deferred:
    """A Python function, which stands for the numba object that ``build`` makes on first need.

    Both Python and compiled code can call it.
    """

    def __init__(self, function: Callable[..., Any], build: Callable[[], Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._build = function, build
        self._built: list[Any] = []

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if interpreting.goes_on():
            return self._function(*arguments, **keywords)
        return (self._built[0] if self._built else self._compiled())(*arguments, **keywords)

    @property
    def _numba_type_(self) -> Any:
        """The type that numba gives this object where a kernel names it."""
        from numba.core.registry import cpu_target

        compiled = self._compiled()
        cpu_target.typing_context.refresh()  # so that it knows an intrinsic that was just made
        return cpu_target.typing_context.resolve_value_type(compiled)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._compiled(), name)

    def _compiled(self) -> Any:
        # If two threads build at once, both use the first. A lock could deadlock with numba's.
        if not self._built:
            self._built.append(self._build())
        return self._built[0]
