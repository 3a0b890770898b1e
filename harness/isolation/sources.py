"""The files that make up a candidate, so that an edit to any of them is noticed.

They are found by reading, not by running: a Python file's imports, and the programs that a command
or a script names. Installed libraries are left out.
"""

from __future__ import annotations

import ast
import contextlib
import glob
import hashlib
import os
import re
import shlex
import shutil
import site
import sys
import sysconfig
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from harness.records import Candidate

_PROGRAM_SUFFIXES = {
    ".py", ".sh", ".bash", ".js", ".mjs", ".ts", ".jar", ".class", ".rb", ".pl", ".pm", ".jl", ".r",
    ".lua", ".php", ".awk", ".java", ".go", ".hs", ".wasm", ".so", ".dylib", ".dll",
}  # fmt: skip
_LONGEST_SCRIPT = 2**20
_LIBRARIES = tuple(
    Path(folder).resolve()
    for folder in (
        sysconfig.get_path("stdlib"),
        site.getusersitepackages(),
        *site.getsitepackages(),
        sysconfig.get_path("scripts"),
        "/usr/bin",
        "/usr/lib",
    )
)
_OURS = [Path(__file__).resolve().parents[2] / name for name in ("harness", "roundtrip_algos")]
# Smaller sizes are all met anyway, and larger ones are rather stand-ins for infinity.
_LEAST, _MOST = 16, 1_100_000
_MOST_SIZES = 12


def candidate_files(candidate: Candidate, roots: Iterable[Path] = ()) -> list[Path]:
    """Return the candidate's files, in an order that does not depend on where it lies.

    ``roots`` are more folders in which to look for its imports.
    """
    if candidate.function:
        waiting = [candidate.file] if candidate.file.is_file() else []
    else:
        words = shlex.split(candidate.command or "")
        waiting = [Path(program) for word in words[:1] if (program := shutil.which(word))]
        waiting += _programs_named(" ".join(words[1:]), Path(), words[1:])
        for module in re.findall(r"\s-m\s*([\w.]+)", " ".join(words)):
            waiting += _module_files(f"{module}.__main__", _search_path([Path()]))
    found: dict[Path, None] = {}
    roots = [*(path.resolve().parent for path in waiting if path.suffix == ".py"), *roots]
    while waiting:
        if (path := waiting.pop(0).resolve()) not in found:
            found[path] = None
            waiting += _used_by(path, roots)
    return list(found)


def library_files(module: str, root: Path) -> list[Path]:
    """Return the file of a module of the library in ``root``, and all those that it imports."""
    found: dict[Path, None] = {}
    waiting = [module]
    while waiting:
        base = root.joinpath(*waiting.pop().split("."))
        for path in (base.with_suffix(".py"), base / "__init__.py"):
            if path.is_file() and path not in found:
                found[path] = None
                for level, name in _read_python(path.read_bytes())[0]:
                    parts = [*path.relative_to(root).parts[:-level], name] if level else [name]
                    waiting += [".".join(parts), ".".join(parts).rpartition(".")[0] or name]
    return list(found)


def digest_files(paths: Iterable[Path]) -> str:
    return hashlib.sha256(" ".join(map(digest_file, paths)).encode()).hexdigest()[:16]


def digest_file(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:16]
    except OSError:
        return "unreadable"


def _used_by(path: Path, roots: list[Path]) -> list[Path]:
    try:
        content = path.read_bytes() if path.stat().st_size <= _LONGEST_SCRIPT else b"\0"
    except OSError:
        return []
    if b"\0" in content:  # compiled, and perhaps linked to libraries that were built with it
        return [] if is_installed(path) else sorted(path.parent.glob("lib*.so*"))
    if path.suffix != ".py" and b"python" not in content.partition(b"\n")[0]:
        return list(_programs_named(content.decode(errors="replace"), path.parent))
    used: list[Path] = []
    imports, strings = _read_python(content)
    for level, module in imports:
        folders = path.parents[level - 1 : level] if level else _search_path([path.parent, *roots])
        used += _module_files(module, folders)
    return [*used, *_programs_named("", path.parent, strings)]


@lru_cache(maxsize=512)
def _read_python(content: bytes) -> tuple[list[tuple[int, str]], list[str]]:
    """Return a source's imports as (level, name), and its strings that could name a program."""
    imports: list[tuple[int, str]] = []
    strings = []
    with contextlib.suppress(SyntaxError, ValueError, RecursionError):
        for node in ast.walk(ast.parse(content)):
            if isinstance(node, ast.Import):
                imports += [(0, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                imports += [
                    (node.level, f"{node.module or ''}.{a.name}".lstrip(".")) for a in node.names
                ]
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                strings.append(node.value)
    return imports, [text for text in strings if 0 < len(text) < 200]


def _search_path(first: list[Path]) -> list[Path]:
    folders = (folder.resolve() for folder in (*first, *map(Path, sys.path)))
    return [folder for folder in dict.fromkeys(folders) if not is_installed(folder)]


def _module_files(module: str, folders: Iterable[Path]) -> Iterator[Path]:
    """Yield the file of each package on the way down to ``module``, and the module's own."""
    for folder in folders:
        for part in module.split("."):
            if (folder := folder / part) in _OURS:
                break
            files = (
                folder / "__init__.py",
                Path(f"{folder}.py"),
                *folder.parent.glob(f"{glob.escape(part)}.*so"),
            )
            yield from filter(Path.is_file, files)


def _programs_named(text: str, folder: Path, words: Iterable[str] = ()) -> Iterator[Path]:
    """Yield the programs that the text names. Data files are left out, since one may be a log."""
    pieces = re.findall(r"[\w./+-]+", text)
    for word in dict.fromkeys([*words, *pieces, *(piece.lstrip("/") for piece in pieces)]):
        for path in (Path(word), folder / word, Path(f"{word}.class"), folder / f"{word}.js"):
            with contextlib.suppress(OSError, ValueError):
                is_program = path.suffix.lower() in _PROGRAM_SUFFIXES or os.access(path, os.X_OK)
                if is_program and path.is_file():
                    yield path


def is_installed(path: Path) -> bool:
    return "site-packages" in path.parts or any(map(path.is_relative_to, _LIBRARIES))


def is_users_code(path: Path) -> bool:
    """Tell whether a resolved path is a Python file that is neither installed nor ours."""
    is_ours = any(map(path.is_relative_to, _OURS))
    return path.suffix == ".py" and not is_installed(path) and not is_ours and path.is_file()


def numbers_in(files: Iterable[Path], function: Callable[..., Any] | None = None) -> list[float]:
    """Return the positive, finite numbers in some code, in order.

    Compiling folds ``1 << 16`` and ``10**5`` into numbers.
    """
    values: list[object] = []
    for file in files:
        with contextlib.suppress(OSError, SyntaxError, ValueError):
            if file.suffix == ".py":
                values.append(compile(file.read_bytes(), str(file), "exec", dont_inherit=True))
    numbers = (x for x in values_used_by(function, *values) if isinstance(x, int | float))
    return sorted({float(x) for x in numbers if 0 < x < sys.float_info.max})


def sizes_in(files: Iterable[Path], function: Callable[..., Any] | None = None) -> tuple[int, ...]:
    """Return the numbers in some code that could be the size of a graph."""
    sizes = [int(x) for x in numbers_in(files, function) if _LEAST <= x <= _MOST and x == int(x)]
    return tuple(sizes[-_MOST_SIZES:])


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
