"""The decorators that compile kernels, with a cache that no edit can leave stale.

numba's ``cache=True`` watches only the file of the cached function, so an edit to a callee in
another file goes unseen. Here the cache folder is named for the content of the kernel's module
and of everything that it imports: edited code finds no entry, and unchanged code finds its own in
any checkout or environment.
"""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.compiler_lock import global_compiler_lock

from roundtrip_algos import compiling
from roundtrip_algos.fingerprint import dependency_digest

F = TypeVar("F", bound=Callable[..., Any])

_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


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
    """Like :func:`inner`, for a few lines that are to be copied into each caller."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    dispatcher = numba.njit(**_COMMON, **options)(function)
    if numba.config.DISABLE_JIT:
        return dispatcher
    store = _Cache(function) if _cache_root() else None
    if store:
        dispatcher._cache = store
    compile_or_load = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        with global_compiler_lock:
            known = tuple(signature) in dispatcher.overloads
            if known or (store and store.holds(signature, dispatcher.targetctx)):
                return compile_or_load(signature)
            with compiling.announced(), store.locked() if store else nullcontext():
                return compile_or_load(signature)

    dispatcher.compile = compile_once
    return dispatcher


@cache
def _cache_root() -> Path | None:
    base = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    try:
        root = Path(base).expanduser() / "roundtrip-harness"
        root /= f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
        root.mkdir(parents=True, exist_ok=True)
        if os.access(root, os.W_OK):
            return root
    except (OSError, RuntimeError):
        pass
    warnings.warn(
        f"cannot write below {base}, so every run compiles; set NUMBA_CACHE_DIR", stacklevel=1
    )
    return None


class _Locator:
    """Answers numba's questions about where a function's machine code lives."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file = function.__code__.co_filename
        self._digest = dependency_digest(function.__module__)
        self._folder = f"{_cache_root()}/{function.__module__}-{self._digest}"

    def get_cache_path(self) -> str:
        return self._folder

    def ensure_cache_path(self) -> None:
        Path(self._folder).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._digest


class _Storage(CompileResultCacheImpl):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._lineno = function.__code__.co_firstlineno
        self._locator = _Locator(function)
        self._filename_base = function.__name__


class _Cache(FunctionCache):
    _impl_class = _Storage

    def holds(self, signature: Any, context: Any) -> bool:
        return self._index_key(signature, context.codegen()) in self._cache_file._load_index()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold other processes back, so that one compiles and the rest load its result."""
        self._impl.locator.ensure_cache_path()
        with Path(self.cache_path, f"{self._impl.filename_base}.lock").open("w") as lock:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX)
            yield
