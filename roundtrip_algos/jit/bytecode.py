"""Detect a stale .pyc file, whose bytecode is not that of the source beside it.

Python trusts a .pyc if the source's size and modification time match those recorded in it. A quick
edit that keeps the size can therefore go unseen, and the old code runs. An audit would then judge
code other than what is on disk. So ``fingerprint`` has each module that kernels depend on compiled
afresh here, and compared with the bytecode that an import loads.

Not every difference is an edit. The .pyc may come from another optimization level, or from another
patch release of Python, which can change line numbers and jumps. So positions are ignored, and a
difference that leaves all operands the same gives a warning and not an error.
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
    """Return the code object that importing ``module`` runs, checked against its ``source``.

    A .pyc that does not match is removed if possible. Raises ImportError if the mismatch can only
    come from an edit.
    """
    loaded = importlib.machinery.SourceFileLoader(module, str(path)).get_code(module)
    assert loaded is not None
    fresh_builds = []
    for level in _OPTIMIZATION_LEVELS:
        fresh = compile(source, str(path), "exec", dont_inherit=True, optimize=level)
        if code_digest(fresh) == code_digest(loaded):
            return loaded
        fresh_builds.append(fresh)
    remedy = _remove_pyc(path)
    if _operands(loaded) not in map(_operands, fresh_builds):
        raise ImportError(f"{path} was edited behind its .pyc, {remedy}")
    # The operands are the same, but the instructions are not. Another patch release of Python can
    # cause that, and so can an edit.
    logging.getLogger(__name__).warning("%s may be newer than its .pyc, %s", path, remedy)
    return loaded


def _remove_pyc(source_path: Path) -> str:
    """Try to delete a source file's .pyc, and return a clause that tells the user what to do."""
    pyc = Path(importlib.util.cache_from_source(str(source_path)))
    try:
        pyc.unlink(missing_ok=True)
    except OSError:
        return f"which cannot be removed; delete {pyc}, or set PYTHONPYCACHEPREFIX"
    return "which is now removed; run again"


def code_digest(code: CodeType) -> str:
    """Return a digest of ``code`` that ignores line and column numbers, on which builds differ."""
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    constants = [_stable_repr(value) for value in code.co_consts]
    parts = code.co_code, code.co_exceptiontable, arguments, _names(code), constants
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def code_digests(module: CodeType) -> frozenset[str]:
    """Return the digests of a module's code and of every function in it."""
    return frozenset(map(code_digest, _code_objects(module)))


def _operands(module: CodeType) -> list[str]:
    """Return the operand of every instruction in order, except the jumps that compilers arrange."""
    steps = (step for code in _code_objects(module) for step in dis.get_instructions(code))
    return [
        _stable_repr(step.argval)
        for step in steps
        # A compiler may repeat the `return None` that ends a function.
        if step.opcode not in _JUMP_OPCODES and not isinstance(step.argval, CodeType | None)
    ]


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    """Yield ``code``, and that of every function and class defined in it, at any depth."""
    yield code
    for value in code.co_consts:
        if isinstance(value, CodeType):
            yield from _code_objects(value)


def _names(code: CodeType) -> tuple[object, ...]:
    return code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars


def _stable_repr(value: object) -> str:
    """Return a text for a constant that is the same in every process."""
    if isinstance(value, CodeType):
        return code_digest(value)
    if isinstance(value, frozenset):  # A set's order changes from one process to the next.
        return repr(sorted(map(repr, value)))
    return repr(value)
