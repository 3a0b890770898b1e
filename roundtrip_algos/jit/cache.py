"""A cache of compiled kernels that no edit can leave stale, and no fault can turn into an error.

numba's ``cache=True`` watches only the file of the cached function, so an edit to a callee in
another file goes unseen. Here a folder is named for the content of the kernel's module and of
everything that it imports, and a file in it for the kernel, its argument types, the processor and
the compiler's settings. So changed code finds no entry, and unchanged code finds its own in any
checkout.

Saving and loading machine code takes private parts of numba. They are used only under
``_as_a_miss``, so a numba that has changed them compiles on every run, and still works.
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

# Longer than any one kernel takes to compile. The holder of a lock may have been suspended.
LOCK_SECONDS = 60.0
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Every setting is part of the key unless it is listed here, so a new one costs at worst a
# compile. These concern threads, the GPU, where files lie, and the look of messages.
_IRRELEVANT_SETTINGS = re.compile(
    r"(NUMBA_)?((DEFAULT_)?NUM_THREADS|THREADING_LAYER\w*|\w*CUDA\w*|CACHE_DIR|GDB_BINARY"
    r"|DISABLE_JIT|COLOR_SCHEME|DISABLE_ERROR_MESSAGE_HIGHLIGHTING|DISABLE_PERFORMANCE_WARNINGS)"
)


class _Process:
    """The cache's state in this process.

    A kernel holds copies of its callees, so once one may differ from its key, no other can be saved
    or loaded either.
    """

    settings: str | None = None
    disabled_reason: str | None = None
    waits_for_locks = True
    has_warned = False


def cache_root() -> Path:
    base = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    version = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    return Path(base).expanduser() / "roundtrip-harness" / version


class KernelCache:
    """The entries of one kernel. The caller holds numba's compiler lock for each method."""

    def __init__(self, dispatcher: Any) -> None:
        function = dispatcher.py_func
        self._dispatcher, self._name = dispatcher, function.__qualname__
        self._folder = f"{function.__module__}-{dependency_digest(function.__module__)}"
        if not matches_its_file(function):
            _Process.disabled_reason = f"{function.__module__} changed while it was being imported"

    def load(self, signature: Any) -> Any:
        """Give the dispatcher its saved code, and return the entry point; None on a miss."""
        with _as_a_miss():
            stored = self._entry(signature).read_bytes()
            checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            # Damaged machine code would crash the process, with no exception to catch.
            if hashlib.sha256(body).digest() != checksum:
                return None
            types, parts = pickle.loads(body)
            if types != tuple(signature):  # tuple classes of one name have one file name
                return None
            context = self._dispatcher.targetctx
            context.refresh()
            code = numba.core.compiler.CompileResult._rebuild(context, *parts)
            context.insert_user_function(code.entry_point, code.fndesc, [code.library])
            self._dispatcher.add_overload(code)
            return code.entry_point
        return None

    def save(self, signature: Any) -> None:
        """Write the code just compiled, in place of whatever is there."""
        with _as_a_miss(warn=True):
            types = tuple(signature)
            code = self._dispatcher.overloads[types]
            if code.library.has_dynamic_globals:
                raise ValueError(f"{self._name} holds addresses that only this process has")
            body = numba.core.serialize.dumps((types, code._reduce()))
            _replace(self._entry(signature), hashlib.sha256(body).digest() + body)

    @contextmanager
    def locked(self, signature: Any) -> Iterator[None]:
        """Hold other processes back if possible, so that one compiles and the rest load."""
        with ExitStack() as held:
            with _as_a_miss():
                path = self._entry(signature).with_suffix(".lock")
                path.parent.mkdir(parents=True, exist_ok=True)
                _lock(held.enter_context(path.open("ab")))
            yield

    def _entry(self, signature: Any) -> Path:
        settings = compiler_settings()
        _Process.settings = _Process.settings or settings
        if settings != _Process.settings:
            _Process.disabled_reason = "numba's settings changed after the first kernel was in use"
        if _Process.disabled_reason:
            raise ValueError(_Process.disabled_reason)
        processor = self._dispatcher.targetctx.codegen().magic_tuple()
        key = hashlib.sha256(f"{tuple(signature)} {processor} {settings}".encode()).hexdigest()
        return cache_root() / self._folder / f"{self._name}-{key[:20]}.nbc"


@contextmanager
def _as_a_miss(*, warn: bool = False) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if warn and not _Process.has_warned:
            _Process.has_warned = True
            advice = "; set NUMBA_CACHE_DIR to another folder" if isinstance(error, OSError) else ""
            # Logged, since a filter can turn a warning into an error.
            logging.getLogger(__name__).warning(
                "cannot write to the kernel cache, so the next run compiles too: %s%s",
                error,
                advice,
            )


def _replace(path: Path, content: bytes) -> None:
    """Write a file atomically, so that a reader sees all of the old content or all of the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _lock(file: IO[bytes]) -> None:
    """Lock ``file`` until it is closed. After one wait in vain, this process waits no more."""
    if sys.platform == "win32":
        return
    import fcntl

    deadline = time.monotonic() + LOCK_SECONDS
    while _Process.waits_for_locks:
        with suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        time.sleep(0.05)
        _Process.waits_for_locks = time.monotonic() < deadline


def compiler_settings() -> str:
    """Return the libraries' versions and numba's settings, as a compile now would find them.

    These decide a kernel's machine code, along with its source and its argument types.
    """
    numba.config.reload_config()
    settings = {name: value for name, value in vars(numba.config).items() if name.isupper()}
    # numba reads a few variables without passing them through its config.
    settings |= {name: value for name, value in os.environ.items() if name.startswith("NUMBA_")}
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    deciding = sorted(
        item for item in settings.items() if not _IRRELEVANT_SETTINGS.fullmatch(item[0])
    )
    return repr((sys.implementation.cache_tag, versions, deciding))
