"""Collect the numeric constants in a user's Python code, in order to test at those values.

Code often changes its behaviour at a threshold, as in ``if n > 5000``, which random inputs rarely
hit. So an audit tries graph sizes and edge weights around the numbers in the source, much as a
fuzzer uses a dictionary of tokens. The numbers are read from compiled code objects and not from the
text, because compiling folds expressions such as ``1 << 16`` and ``10**5`` into numbers.
"""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

# Smaller sizes are all tested anyway, and larger numbers tend to stand for infinity.
_SMALLEST_SIZE = 16
_LARGEST_SIZE = 1_100_000
_MOST_SIZES = 12
# A collection of this many items is taken for data, and is not searched.
_LONG_COLLECTION = 1000


def numbers_in(files: Iterable[Path], function: Callable[..., Any] | None = None) -> list[float]:
    """Return the positive, finite numbers in some Python files and a function, in rising order."""
    modules: list[CodeType] = []
    for file in files:
        with contextlib.suppress(OSError, SyntaxError, ValueError):
            if file.suffix == ".py":
                modules.append(compile(file.read_bytes(), str(file), "exec", dont_inherit=True))
    numbers = (x for x in values_used_by(function, *modules) if isinstance(x, int | float))
    return sorted({float(x) for x in numbers if 0 < x < sys.float_info.max})


def sizes_in(files: Iterable[Path], function: Callable[..., Any] | None = None) -> tuple[int, ...]:
    """Return the largest few numbers in some code that could be the size of a graph."""
    integers = [int(x) for x in numbers_in(files, function) if x.is_integer()]
    sizes = [size for size in integers if _SMALLEST_SIZE <= size <= _LARGEST_SIZE]
    return tuple(sizes[-_MOST_SIZES:])


def values_used_by(function: object, *more: object) -> Iterator[object]:
    """Yield a function's code and constants, with those of what it uses from its own module.

    The values in ``more``, such as code objects, are searched in the same way.
    """
    return _walk([function, *more], getattr(function, "__module__", None), set())


def _walk(value: object, module: str | None, seen: set[int]) -> Iterator[object]:
    """Yield a value and all that it holds. Only the functions of ``module`` are entered, once."""
    yield value
    parts: Iterable[object] = ()
    if isinstance(value, list | tuple | frozenset) and len(value) < _LONG_COLLECTION:
        parts = value
    elif isinstance(value, CodeType):
        parts = value.co_consts
    elif isinstance(value, FunctionType) and value.__module__ == module and id(value) not in seen:
        seen.add(id(value))
        parts = (value.__code__, value.__defaults__, *_outer_values(value))
    for part in parts:
        yield from _walk(part, module, seen)


def _outer_values(function: FunctionType) -> list[object]:
    """Return the values of the globals and closure variables that a function uses, except lists."""
    values = [function.__globals__.get(name) for name in function.__code__.co_names]
    with contextlib.suppress(ValueError):  # A closure's cell may be empty.
        values += [cell.cell_contents for cell in function.__closure__ or ()]
    return [value for value in values if not isinstance(value, list)]
