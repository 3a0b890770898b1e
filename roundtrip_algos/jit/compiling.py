"""Let a program learn when numba is compiling a kernel, one of the library's hot loops.

Compiling can take many seconds, which would look like a hang, or like a slow algorithm. A program
adds a function to ``listeners``, for instance to show ``NOTICE``, and the code that compiles calls
it through ``announced``. This module does not import numba, so listening costs nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

NOTICE = "Compiling kernels. This happens on first use and after an edit; the result is cached."

#: Each is called with True when compiling, or waiting for it, starts, and False when it ends.
listeners: list[Callable[[bool], None]] = []


@contextmanager
def announced() -> Iterator[None]:
    """Tell the listeners that compiling starts as the block is entered, and ends as it is left."""
    for listener in listeners:
        listener(True)
    try:
        yield
    finally:
        for listener in listeners:
            listener(False)
