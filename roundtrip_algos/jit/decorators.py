"""The decorators that compile kernels, and keep them in the cache."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeVar

import numba

from roundtrip_algos.jit.cache import KernelCache
from roundtrip_algos.jit.compiling import announced
from roundtrip_algos.jit.fingerprint import source_file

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
    # The shortcuts only save time and are not all documented, so any that numba lacks is left out.
    known = _numba_internal("cpu", "CPUTargetOptions")
    shortcuts["no_cfunc_wrapper"] = True
    options = {name: value for name, value in shortcuts.items() if hasattr(known, name)}
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if hasattr(dispatcher, "compile"):  # not under NUMBA_DISABLE_JIT
        dispatcher.compile = _through_the_cache(dispatcher, source_file(function.__module__))
    return dispatcher


def _through_the_cache(dispatcher: Any, source: Path | None) -> Callable[[Any], Any]:
    """Return a ``compile`` that loads what it can, and announces and saves the rest."""
    compile_anew = dispatcher.compile
    compiler_lock = _numba_internal("compiler_lock", "global_compiler_lock")
    store = KernelCache(dispatcher) if source and compiler_lock else None

    def load_or_compile(signature: Any) -> Any:
        with compiler_lock or nullcontext():
            if signature in dispatcher.signatures:
                return compile_anew(signature)
            if store is None:
                with announced():
                    return compile_anew(signature)
            if loaded := store.load(signature):
                return loaded
            with announced(), store.locked(signature):
                if loaded := store.load(signature):  # another process held the lock, and saved it
                    return loaded
                compiled = compile_anew(signature)
                store.save(signature)
                return compiled

    return load_or_compile


def _numba_internal(module: str, name: str) -> Any:
    """Return a private part of ``numba.core``, or None if this numba has moved it."""
    return getattr(sys.modules.get(f"numba.core.{module}"), name, None)
