"""The decorators that mark a function as a kernel: a hot loop for numba to compile.

They stand in for ``numba.njit``, which would have to import numba as soon as a kernel is defined.
That import takes about a second, so here it waits until a kernel is first needed in compiled form.
With ``NUMBA_DISABLE_JIT=1`` the functions stay plain Python, for a debugger or for coverage.

The four decorators differ in who may call the function, and in whether it may allocate arrays. The
more restricted ones compile sooner or run faster.
"""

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
    return _deferred(function)


def helper(function: F) -> F:
    """Compile a function that only other kernels call. It may allocate."""
    return _deferred(function, no_cpython_wrapper=True)


def inner(function: F) -> F:
    """Compile a hot function that only kernels call, and that neither makes nor returns arrays.

    It skips reference counting, which otherwise costs more than a heap operation.
    """
    return _deferred(function, no_cpython_wrapper=True, _nrt=False)


def inlined(function: F) -> F:
    """Compile a short function as :func:`inner` does, and inline it into each caller."""
    return _deferred(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)


def _deferred(function: F, **numba_options: bool) -> F:
    """Wrap ``function`` so that it is compiled on first need, unless compiling is turned off."""
    called_only_by_kernels = "no_cpython_wrapper" in numba_options
    interpreted = function if called_only_by_kernels else interpreting.with_plain_numbers(function)
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        return cast(F, interpreted)
    remember_sources(function.__module__)

    def build() -> Any:
        from roundtrip_algos.jit.dispatchers import dispatcher_of

        return dispatcher_of(function, numba_options)

    return cast(F, Deferred(interpreted, build))


class Deferred:
    """A lazy proxy for the numba object, such as a dispatcher, that ``build`` makes on first need.

    Both Python and compiled code can call it. While the thread is running a small job as plain
    Python, a call goes to ``function`` instead, and nothing is built.
    """

    def __init__(self, function: Callable[..., Any], build: Callable[[], Any]) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._build = build
        self._numba_objects: list[Any] = []  # empty until the first is built

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if interpreting.is_interpreting():
            return self._function(*arguments, **keywords)
        compiled = self._numba_objects[0] if self._numba_objects else self._compiled()
        return compiled(*arguments, **keywords)

    @property
    def _numba_type_(self) -> Any:
        """The type of the numba object. numba asks for it when it compiles a caller."""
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
        if not self._numba_objects:
            self._numba_objects.append(self._build())
        return self._numba_objects[0]
