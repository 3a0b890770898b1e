"""Create the numba dispatcher of a kernel, and route its compiling through this package's cache.

A kernel is one of the library's hot loops. Its *dispatcher* is the object that ``numba.njit``
returns, which compiles the function once for each signature, or list of argument types. This module
replaces the dispatcher's ``compile`` method with one that loads the machine code from disk if it
can. Otherwise it tells any listeners that compiling has begun, compiles, and saves the result.

The decorators import this module, and with it numba, only when a kernel is first needed.
"""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numba

from roundtrip_algos.jit.cache import KernelCache
from roundtrip_algos.jit.compiling import announced
from roundtrip_algos.jit.fingerprint import source_file


def dispatcher_of(function: Callable[..., Any], numba_options: dict[str, bool]) -> Any:
    """Return numba's dispatcher, which compiles ``function`` for each new set of argument types."""
    # The options only save time and are not all documented, so any that numba lacks is left out.
    known = _numba_internal("cpu", "CPUTargetOptions")
    wanted = numba_options | {"no_cfunc_wrapper": True}
    options: dict[str, Any] = {name: wanted[name] for name in wanted if hasattr(known, name)}
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if not hasattr(dispatcher, "compile"):  # NUMBA_DISABLE_JIT has left it a plain function.
        return dispatcher

    load_or_compile = _cached_compile(dispatcher, source_file(function.__module__))
    # numba would compile a new copy for each constant argument, so the types are generalized first.
    called_only_by_kernels = "no_cpython_wrapper" in numba_options
    generalize = _widened if called_only_by_kernels else numba.types.unliteral
    dispatcher.compile = lambda signature: load_or_compile(tuple(map(generalize, signature)))
    return dispatcher


def _widened(argument: Any) -> Any:
    """Return the type to compile for, so that one copy serves constants and all signed integers."""
    argument = numba.types.unliteral(argument)
    is_signed = isinstance(argument, numba.types.Integer) and argument.signed
    return numba.types.int64 if is_signed else argument


def _cached_compile(dispatcher: Any, source: Path | None) -> Callable[[Any], Any]:
    """Return a replacement for ``dispatcher.compile`` that tries the cache before it compiles.

    A kernel from outside this package has no ``source``, and is never cached.
    """
    numba_compile = dispatcher.compile
    compiler_lock = _numba_internal("compiler_lock", "global_compiler_lock")
    cache = KernelCache(dispatcher) if source and compiler_lock else None

    def load_or_compile(signature: Any) -> Any:
        with compiler_lock or nullcontext(), _without_garbage_collection():
            if signature in dispatcher.signatures:  # numba has it in memory, and compiles nothing.
                return numba_compile(signature)
            if cache is None:
                with announced():
                    return numba_compile(signature)
            if loaded := cache.load(signature):
                return loaded
            with announced(), cache.locked(signature):
                # Another process may have saved the code while this one waited for the lock.
                if loaded := cache.load(signature):
                    return loaded
                compiled = numba_compile(signature)
                cache.save(signature)
                return compiled

    return load_or_compile


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause the collector, whose passes over the compiler's objects take a tenth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _numba_internal(module: str, name: str) -> Any:
    """Return a private part of ``numba.core``, or None if this numba has moved it."""
    return getattr(sys.modules.get(f"numba.core.{module}"), name, None)
