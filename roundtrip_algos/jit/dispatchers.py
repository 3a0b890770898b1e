"""Hand a kernel to numba, and keep its machine code in the cache."""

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


def dispatcher_of(function: Callable[..., Any], shortcuts: dict[str, bool]) -> Any:
    """Return numba's dispatcher, which compiles ``function`` for each new set of argument types."""
    # The shortcuts only save time and are not all documented, so any that numba lacks is left out.
    known = _numba_internal("cpu", "CPUTargetOptions")
    shortcuts = shortcuts | {"no_cfunc_wrapper": True}
    options: dict[str, Any] = {
        name: value for name, value in shortcuts.items() if hasattr(known, name)
    }
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if hasattr(dispatcher, "compile"):  # not under NUMBA_DISABLE_JIT
        load_or_compile = _through_the_cache(dispatcher, source_file(function.__module__))
        general = _widened if "no_cpython_wrapper" in shortcuts else numba.types.unliteral
        dispatcher.compile = lambda signature: load_or_compile(tuple(map(general, signature)))
    return dispatcher


def _widened(argument: Any) -> Any:
    """Return the type to compile for, so that one copy serves constants and all signed integers."""
    argument = numba.types.unliteral(argument)
    is_signed = isinstance(argument, numba.types.Integer) and argument.signed
    return numba.types.int64 if is_signed else argument


def _through_the_cache(dispatcher: Any, source: Path | None) -> Callable[[Any], Any]:
    """Return a ``compile`` that loads what it can, and announces and saves the rest."""
    compile_anew = dispatcher.compile
    compiler_lock = _numba_internal("compiler_lock", "global_compiler_lock")
    store = KernelCache(dispatcher) if source and compiler_lock else None

    def load_or_compile(signature: Any) -> Any:
        with compiler_lock or nullcontext(), _without_garbage_collection():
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
