"""List the statements of Python files, and work out which of them have not been executed.

An audit uses this for line coverage, of a whole algorithm or only of what a commit changed. A
statement is identified by its first line, as coverage.py does it. The interpreter may report any
line of a statement that spans several, so executed lines are mapped back to first lines before the
two are compared.
"""

from __future__ import annotations

import ast
import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from types import CodeType
from typing import Any

from harness.isolation.constants import values_used_by
from harness.isolation.sources import is_users_code
from harness.records import SourceLine

#: A set of line numbers for each file. For statements, these are their first lines.
Lines = dict[str, set[int]]

# These files of the library run only with numba's compiler on, so coverage does not expect them.
_ONLY_WHEN_COMPILED = ("roundtrip_algos/jit/*", "roundtrip_algos/search/prefetch.py")
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def add_lines(lines: Lines, more: Mapping[str, Iterable[int]]) -> None:
    """Add the lines in ``more`` to ``lines``, in place."""
    for file, numbers in more.items():
        lines.setdefault(file, set()).update(numbers)


def statements_of(file: Path) -> set[int]:
    """Return the first line of each statement, including those under ``# pragma: no cover``."""
    import coverage

    if parsed(file) is None or any(map(file.match, _ONLY_WHEN_COMPILED)):
        return set()
    reader = coverage.Coverage(data_file=None, config_file=False)
    reader.clear_exclude()
    reader.exclude(r"^\s*if (typing\.)?TYPE_CHECKING:")
    _, statements, *_ = reader.analysis2(str(file))
    return set(statements)


def inside_functions(file: Path) -> set[int]:
    """Return the statements that run when a function is called, and not when the file loads."""
    bodies = map(body_of, _functions_in(file))
    return statements_of(file) & set().union(*bodies)


def _functions_in(file: Path) -> list[ast.FunctionDef | ast.AsyncFunctionDef]:
    """Return all the functions and methods of a file, each before those nested in it."""
    tree = parsed(file)
    return [node for node in ast.walk(tree) if isinstance(node, FUNCTIONS)] if tree else []


def statements_used_by(function: Callable[..., Any]) -> Lines:
    """Return the statements of a function object, and of those that it uses from its module."""
    lines: Lines = {}
    for code in values_used_by(function):
        if isinstance(code, CodeType):
            numbers = {line for *_, line in code.co_lines() if line and line != code.co_firstlineno}
            lines.setdefault(str(Path(code.co_filename).resolve()), set()).update(numbers)
    users_files = (file for file in lines if is_users_code(Path(file)))
    return {file: lines[file] & inside_functions(Path(file)) for file in users_files}


def changed_statements(old: Path, new: Path) -> set[int]:
    """Return the first line of each statement of ``new`` that has an added or an edited line."""
    statements = statements_of(new)
    if not statements:
        return set()
    new_lines = new.read_bytes().splitlines()
    old_lines = old.read_bytes().splitlines() if old.is_file() else []
    matcher = difflib.SequenceMatcher(None, old_lines, new_lines, autojunk=False)
    changed = []
    for tag, _, _, start, end in matcher.get_opcodes():
        if tag == "equal":
            continue
        for index in range(start, end):
            text = new_lines[index].strip()
            if text and not text.startswith(b"#"):
                changed.append(index + 1)
    return first_lines(new, changed) & statements


def first_lines(file: Path, lines: Iterable[int]) -> set[int]:
    """Return the first line of the innermost statement that each line is part of."""
    first = _first_line_by_line(parsed(file))
    return {first.get(line, line) for line in lines}


@lru_cache(maxsize=64)
def _first_line_by_line(tree: ast.Module | None) -> dict[int, int]:
    first: dict[int, int] = {}
    if tree is None:
        return first
    for node in ast.walk(tree):  # Inner statements come later, and overwrite the outer ones.
        if isinstance(node, ast.stmt | ast.excepthandler):
            first |= dict.fromkeys(range(node.lineno, (node.end_lineno or 0) + 1), node.lineno)
    return first


def not_executed(statements: Lines, executed: Mapping[str, set[int]]) -> Lines:
    """Return the statements of which no line has run, in the files that have any."""
    left = {}
    for file, lines in statements.items():
        if seen := executed.get(file):
            lines = lines - seen - first_lines(Path(file), seen)
        if lines:
            left[file] = lines
    return left


def quoted_unexecuted(statements: Lines, executed: Lines, root: Path) -> list[SourceLine]:
    """Return the statements that never ran, with their text, for a report.

    A statement inside a function that no run entered carries the name of the outermost such
    function.
    """
    quotes = []
    for file, lines in sorted(not_executed(statements, executed).items()):
        function_at: dict[int, str] = {}
        for function in _functions_in(Path(file)):
            body = body_of(function)
            if body.isdisjoint(executed.get(file, ())):
                for line in body:
                    function_at.setdefault(line, function.name)
        for quote in quoted({file: lines}, root):
            quotes.append(replace(quote, function=function_at.get(quote.number, "")))
    return quotes


def quoted(lines: Lines, root: Path) -> list[SourceLine]:
    """Return the lines with their text. Files below ``root`` are named relative to it."""
    quotes = []
    for file, numbers in sorted(lines.items()):
        path = Path(file)
        text = path.read_bytes().splitlines() if numbers else []
        name = str(path.relative_to(root) if path.is_relative_to(root) else path)
        for n in sorted(number for number in numbers if number <= len(text)):
            quotes.append(SourceLine(name, n, text[n - 1].decode(errors="replace").strip()))
    return quotes


def body_of(node: ast.stmt) -> set[int]:
    """Return the lines below the header of a definition or a block."""
    first = getattr(node, "body", [node])[0].lineno
    return set(range(first, (node.end_lineno or 0) + 1)) - {node.lineno}


def parsed(file: Path) -> ast.Module | None:
    """Return a file's syntax tree, or None if it is not readable, valid Python."""
    try:
        return _syntax_tree(file.read_bytes()) if file.suffix == ".py" else None
    except (OSError, SyntaxError, ValueError):  # Loading the file reports such an error.
        return None


_syntax_tree = lru_cache(maxsize=64)(ast.parse)
