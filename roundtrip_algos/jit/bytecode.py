"""Tell a .pyc of older source from one that another build of Python made of the same source.

Python trusts a .pyc if the source's size and time match, so an edit can hide behind one.
"""

from __future__ import annotations

import dis
import hashlib
import importlib.machinery
import importlib.util
import logging
from collections.abc import Iterator
from pathlib import Path
from types import CodeType

_JUMP_OPCODES = {*dis.hasjrel, *dis.hasjabs, dis.EXTENDED_ARG}
_OPTIMIZATION_LEVELS = (-1, 0, 1, 2)  # this interpreter's own first; then plain, -O and -OO


def imported_code(module: str, path: Path, source: bytes) -> CodeType:
    """Return the code that importing ``module`` runs, or raise ImportError if not ``source``'s."""
    loaded = importlib.machinery.SourceFileLoader(module, str(path)).get_code(module)
    assert loaded is not None
    builds = []
    for level in _OPTIMIZATION_LEVELS:
        builds.append(compile(source, str(path), "exec", dont_inherit=True, optimize=level))
        if code_digest(builds[-1]) == code_digest(loaded):
            return loaded
    pyc = Path(importlib.util.cache_from_source(str(path)))
    try:
        pyc.unlink(missing_ok=True)
        remedy = "which is now removed; run again"
    except OSError:
        remedy = f"which cannot be removed; delete {pyc}, or set PYTHONPYCACHEPREFIX"
    if _operands(loaded) not in map(_operands, builds):
        raise ImportError(f"{path} was edited behind its .pyc, {remedy}")
    # The same operands with other jumps: a patch release can do that, and so can an edit.
    logging.getLogger(__name__).warning("%s may be newer than its .pyc, %s", path, remedy)
    return loaded


def code_digest(code: CodeType) -> str:
    """Return a digest of what ``code`` does, without lines and columns, on which builds differ."""
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    constants = [_constant(value) for value in code.co_consts]
    parts = code.co_code, code.co_exceptiontable, arguments, _names(code), constants
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def code_digests(module: CodeType) -> frozenset[str]:
    """Return the digests of a module's code and of every function in it."""
    return frozenset(map(code_digest, _nested(module)))


def _operands(module: CodeType) -> list[str]:
    """Return the operand of every instruction in order, except the jumps that compilers arrange."""
    steps = (step for code in _nested(module) for step in dis.get_instructions(code))
    return [
        _constant(step.argval)
        for step in steps
        # A compiler may repeat the `return None` that ends a function.
        if step.opcode not in _JUMP_OPCODES and not isinstance(step.argval, CodeType | None)
    ]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for value in code.co_consts:
        if isinstance(value, CodeType):
            yield from _nested(value)


def _names(code: CodeType) -> tuple[object, ...]:
    return code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars


def _constant(value: object) -> str:
    if isinstance(value, CodeType):
        return code_digest(value)
    # A set's order changes from one process to the next.
    return repr(sorted(map(repr, value)) if isinstance(value, frozenset) else value)
