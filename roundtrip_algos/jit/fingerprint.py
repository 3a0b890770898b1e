"""Digests of this package's source, which key the compiled cache and identify audited code."""

from __future__ import annotations

import ast
import hashlib
import importlib.util
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from roundtrip_algos.jit.bytecode import code_digest, code_digests, imported_code

PACKAGE = "roundtrip_algos"
_ROOT = Path(__file__).parents[1]


class _Module(NamedTuple):
    digest: str
    imports: frozenset[str]
    functions: frozenset[str]  # the digest of each one's code


def source_digest() -> str:
    """Return a digest of every source file in the package, as it is on disk now."""
    digest = hashlib.sha256()
    for path in sorted(_ROOT.rglob("[!.]*.py")):
        digest.update(path.relative_to(_ROOT).as_posix().encode() + b"\0")
        digest.update(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()[:16]


@cache
def dependency_digest(module: str) -> str:
    """Return a digest of ``module`` and all it imports from the package, however indirectly."""
    reached, waiting = {module}, [module]
    while waiting:
        fresh = _inspect(waiting.pop()).imports - reached
        reached |= fresh
        waiting.extend(fresh)
    parts = [f"{name}={_inspect(name).digest}" for name in sorted(reached)]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:20]


def matches_its_file(function: Callable[..., Any]) -> bool:
    """Return False if the function's file or .pyc changed between the import and the digest."""
    return code_digest(function.__code__) in _inspect(function.__module__).functions


def source_file(module: str) -> Path | None:
    """Return the file that defines ``module``, if it belongs to this package."""
    package, *parts = module.split(".")
    base = _ROOT.joinpath(*parts)
    files = (base / "__init__.py", base.with_suffix(".py")) if package == PACKAGE else ()
    return next((file for file in files if file.is_file()), None)


@cache
def remember_sources(importing: str) -> None:
    """Read the files of the modules imported so far, since digests are made only on first need.

    A file that is edited after its import must keep the digest of the code in memory. This is done
    once for each module with kernels, which is ``importing``.
    """
    for module in list(sys.modules):
        if module.startswith(PACKAGE):
            _source(module)


@cache
def _source(module: str) -> bytes | None:
    path = source_file(module)
    return path.read_bytes() if path else None


@cache
def _inspect(module: str) -> _Module:
    path, source = source_file(module), _source(module)
    if path is None or source is None:
        raise ImportError(f"{module} is not a source file of {PACKAGE}")
    if path.read_bytes() == source:
        code = imported_code(module, path, source)
    else:
        code = compile(source, str(path), "exec", dont_inherit=True)
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names: set[str] = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names.update([origin], (f"{origin}.{alias.name}" for alias in node.names))
    # The bytecode is what numba compiles, so even an old .pyc that went unnoticed has its own key.
    digest = hashlib.sha256(source + code_digest(code).encode()).hexdigest()
    return _Module(digest, frozenset(filter(source_file, names)), code_digests(code))
