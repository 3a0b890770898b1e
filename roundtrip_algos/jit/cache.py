"""An on-disk cache of the machine code that numba compiles for kernels, the library's hot loops.

Compiling takes far longer than most jobs, so the code must be kept between processes. But numba's
own ``cache=True`` watches only the file of the cached function, so after an edit to a callee in
another file it loads stale code. Here a folder is named for the content of the kernel's module and
of everything that it imports from this package. A file in that folder is named for the kernel, its
argument types, the processor and the compiler's settings. So changed code finds no entry, and
unchanged code finds its own in any checkout.

Trouble with the cache never fails a job: any error counts as a cache miss. That includes errors
from the private parts of numba that saving and loading need, so a numba that has changed them
compiles in every process, and still works.
"""

from __future__ import annotations

import hashlib
import logging
import os
import pickle
import re
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import llvmlite
import numba
import numpy as np

from roundtrip_algos.jit.fingerprint import dependency_digest, matches_its_file

# A process waits at most this long for another to compile a kernel, since the other may have been
# suspended. It is longer than any one kernel takes to compile.
LOCK_SECONDS = 60.0
_LOCK_POLL_SECONDS = 0.05
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Every setting is part of the key unless it is listed here, so a new one costs at worst a
# compile. These concern threads, the GPU, where files lie, and the look of messages.
_IRRELEVANT_SETTINGS = re.compile(
    r"(NUMBA_)?((DEFAULT_)?NUM_THREADS|THREADING_LAYER\w*|\w*CUDA\w*|CACHE_DIR|GDB_BINARY"
    r"|DISABLE_JIT|COLOR_SCHEME|DISABLE_ERROR_MESSAGE_HIGHLIGHTING|DISABLE_PERFORMANCE_WARNINGS)"
)


class _ProcessState:
    """The state that the caches of all kernels share in this process.

    A kernel's machine code holds copies of its callees. So once any kernel may differ from what its
    key says, ``disabled_reason`` is set, and no kernel is saved or loaded any more.
    """

    settings: str | None = None  # the compiler's settings when the cache was first used
    disabled_reason: str | None = None
    waits_for_locks = True
    has_warned = False


def cache_root() -> Path:
    """Return the cache's folder for these versions of Python and numba."""
    base = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    version = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    return Path(base).expanduser() / "roundtrip-harness" / version


class KernelCache:
    """The cache entries of one kernel, with a file for each signature, or list of argument types.

    ``dispatcher`` is numba's object for the kernel. The caller must hold numba's compiler lock
    while it calls any method.
    """

    def __init__(self, dispatcher: Any) -> None:
        function = dispatcher.py_func
        self._dispatcher, self._name = dispatcher, function.__qualname__
        self._folder = f"{function.__module__}-{dependency_digest(function.__module__)}"
        if not matches_its_file(function):
            _ProcessState.disabled_reason = (
                f"{function.__module__} changed while it was being imported"
            )

    def load(self, signature: Any) -> Any:
        """Add the saved code to the dispatcher and return its entry point, or None on a miss."""
        with _errors_as_misses():
            stored = self._entry_path(signature).read_bytes()
            checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            # Damaged machine code would crash the process, with no exception to catch.
            if hashlib.sha256(body).digest() != checksum:
                return None
            types, parts = pickle.loads(body)
            # Two named tuple classes of the same name lead to the same file, so check the types.
            if types != tuple(signature):
                return None
            context = self._dispatcher.targetctx
            context.refresh()
            code = numba.core.compiler.CompileResult._rebuild(context, *parts)
            context.insert_user_function(code.entry_point, code.fndesc, [code.library])
            self._dispatcher.add_overload(code)
            return code.entry_point
        return None

    def save(self, signature: Any) -> None:
        """Store the code just compiled for ``signature``, replacing any earlier entry."""
        with _errors_as_misses(warn=True):
            types = tuple(signature)
            code = self._dispatcher.overloads[types]
            if code.library.has_dynamic_globals:
                raise ValueError(f"{self._name} holds addresses that only this process has")
            body = numba.core.serialize.dumps((types, code._reduce()))
            _write_atomically(self._entry_path(signature), hashlib.sha256(body).digest() + body)

    @contextmanager
    def locked(self, signature: Any) -> Iterator[None]:
        """Lock the entry if possible, so that one process compiles it and the others load it."""
        with ExitStack() as held:
            with _errors_as_misses():
                path = self._entry_path(signature).with_suffix(".lock")
                path.parent.mkdir(parents=True, exist_ok=True)
                _lock(held.enter_context(path.open("ab")))
            yield

    def _entry_path(self, signature: Any) -> Path:
        """Return the file for ``signature``, or raise ValueError if the cache is disabled."""
        settings = compiler_settings()
        if _ProcessState.settings is None:
            _ProcessState.settings = settings
        if settings != _ProcessState.settings:
            _ProcessState.disabled_reason = (
                "numba's settings changed after the first kernel was in use"
            )
        if _ProcessState.disabled_reason:
            raise ValueError(_ProcessState.disabled_reason)
        processor = self._dispatcher.targetctx.codegen().magic_tuple()
        key = hashlib.sha256(f"{tuple(signature)} {processor} {settings}".encode()).hexdigest()
        return cache_root() / self._folder / f"{self._name}-{key[:20]}.nbc"


@contextmanager
def _errors_as_misses(*, warn: bool = False) -> Iterator[None]:
    """Suppress any exception in the block. With ``warn``, log it, but only once in a process."""
    try:
        yield
    except Exception as error:
        if warn and not _ProcessState.has_warned:
            _ProcessState.has_warned = True
            advice = "; set NUMBA_CACHE_DIR to another folder" if isinstance(error, OSError) else ""
            # This is logged, since a filter could turn a Python warning into an error.
            logging.getLogger(__name__).warning(
                "cannot write to the kernel cache, so the next run compiles too: %s%s",
                error,
                advice,
            )


def _write_atomically(path: Path, content: bytes) -> None:
    """Write a file atomically, so that a reader sees all of the old content or all of the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _lock(file: IO[bytes]) -> None:
    """Lock ``file`` until it is closed. Once a wait has timed out, this process takes no locks."""
    if sys.platform == "win32":
        return
    import fcntl

    deadline = time.monotonic() + LOCK_SECONDS
    while _ProcessState.waits_for_locks:
        with suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        time.sleep(_LOCK_POLL_SECONDS)
        _ProcessState.waits_for_locks = time.monotonic() < deadline


def compiler_settings() -> str:
    """Return the libraries' versions and numba's settings, as a compile now would find them.

    These decide a kernel's machine code, along with its source and its argument types.
    """
    numba.config.reload_config()
    settings = {name: value for name, value in vars(numba.config).items() if name.isupper()}
    # numba reads a few variables without passing them through its config.
    settings |= {name: value for name, value in os.environ.items() if name.startswith("NUMBA_")}
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    relevant = sorted(
        item for item in settings.items() if not _IRRELEVANT_SETTINGS.fullmatch(item[0])
    )
    return repr((sys.implementation.cache_tag, versions, relevant))
