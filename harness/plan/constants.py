"""Graph sizes from the numbers in a candidate's source, at which its code may branch."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

# Smaller sizes are all met anyway, and larger ones are rather stand-ins for infinity.
_LEAST, _MOST = 16, 1_100_000
_MOST_SIZES = 12


def sizes_in(files: Iterable[Path], function: Callable[..., Any] | None = None) -> tuple[int, ...]:
    """Return the sizes in some code. Compiling folds ``1 << 16`` and ``10**5`` into numbers."""
    values: list[object] = []
    for file in files:
        with contextlib.suppress(OSError, SyntaxError, ValueError):
            if file.suffix == ".py":
                values.append(compile(file.read_bytes(), str(file), "exec", dont_inherit=True))
    numbers = (x for x in values_used_by(function, *values) if isinstance(x, int | float))
    sizes = {int(x) for x in numbers if _LEAST <= x <= _MOST and x == int(x)}
    return tuple(sorted(sizes)[-_MOST_SIZES:])


def values_used_by(function: object, *more: object) -> Iterator[object]:
    """Yield a function's code and constants, with those of what it uses from its own module."""
    return _parts([function, *more], getattr(function, "__module__", None), set())


def _parts(value: object, module: str | None, seen: set[int]) -> Iterator[object]:
    yield value
    parts: Iterable[object] = ()
    if isinstance(value, list | tuple | frozenset) and len(value) < 1000:
        parts = value
    elif isinstance(value, CodeType):
        parts = value.co_consts
    elif isinstance(value, FunctionType) and value.__module__ == module and id(value) not in seen:
        seen.add(id(value))
        used = [value.__globals__.get(name) for name in value.__code__.co_names]
        with contextlib.suppress(ValueError):  # a cell may be empty
            used += [cell.cell_contents for cell in value.__closure__ or ()]
        parts = (value.__code__, value.__defaults__, *(u for u in used if not isinstance(u, list)))
    for part in parts:
        yield from _parts(part, module, seen)
