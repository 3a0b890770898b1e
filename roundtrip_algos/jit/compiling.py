"""Let a program learn when a kernel is being compiled, without importing numba itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

NOTICE = "Compiling kernels. This happens on first use and after an edit; the result is cached."

#: Each is called with True when compiling, or waiting for it, starts, and False when it ends.
listeners: list[Callable[[bool], None]] = []


@contextmanager
def announced() -> Iterator[None]:
    """Tell the listeners that the block compiles."""
    for listener in listeners:
        listener(True)
    try:
        yield
    finally:
        for listener in listeners:
            listener(False)
