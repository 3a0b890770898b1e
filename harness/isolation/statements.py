"""The statements that an audit is expected to run: those of a change, or all of an algorithm's."""

from __future__ import annotations

import ast
import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from types import CodeType
from typing import Any

from harness.isolation.sources import is_users_code, values_used_by
from harness.records import SourceLine

#: By file, the first line of each statement.
Lines = dict[str, set[int]]

_ONLY_WHEN_COMPILED = ("roundtrip_algos/jit/*", "roundtrip_algos/search/prefetch.py")
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def add_lines(lines: Lines, more: Mapping[str, Iterable[int]]) -> None:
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
    return set(reader.analysis2(str(file))[1])


def inside_functions(file: Path) -> set[int]:
    """Return the statements that run when a function is called, and not when the file loads."""
    nodes = ast.walk(parsed(file) or ast.Module([], []))
    bodies = (body_of(n) for n in nodes if isinstance(n, FUNCTIONS))
    return statements_of(file) & set().union(*bodies)


def statements_used_by(function: Callable[..., Any]) -> Lines:
    """Return the statements of a function object, and of those that it uses from its module."""
    lines: Lines = {}
    for code in (value for value in values_used_by(function) if isinstance(value, CodeType)):
        numbers = {line for *_, line in code.co_lines() if line and line != code.co_firstlineno}
        lines.setdefault(str(Path(code.co_filename).resolve()), set()).update(numbers)
    own = (file for file in lines if is_users_code(Path(file)))
    return {file: lines[file] & inside_functions(Path(file)) for file in own}


def changed_statements(old: Path, new: Path) -> set[int]:
    """Return the first line of each statement of ``new`` that has an added or an edited line."""
    if not (statements := statements_of(new)):
        return set()
    lines = new.read_bytes().splitlines()
    before = old.read_bytes().splitlines() if old.is_file() else []
    steps = difflib.SequenceMatcher(None, before, lines, autojunk=False).get_opcodes()
    changed = (j + 1 for tag, *_, first, end in steps if tag != "equal" for j in range(first, end))
    code = (line for line in changed if lines[line - 1].strip()[:1] not in (b"", b"#"))
    return first_lines(new, code) & statements


def first_lines(file: Path, lines: Iterable[int]) -> set[int]:
    """Return the first line of the innermost statement that each line is part of."""
    first = _first_line_by_line(parsed(file))
    return {first.get(line, line) for line in lines}


@lru_cache(maxsize=64)
def _first_line_by_line(tree: ast.Module | None) -> dict[int, int]:
    first: dict[int, int] = {}
    for node in ast.walk(tree) if tree else ():  # Outer statements come first.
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
    """Quote the statements that never ran. Those of a function that no run entered name it."""
    quotes = []
    for file, lines in sorted(not_executed(statements, executed).items()):
        function_at: dict[int, str] = {}
        for node in ast.walk(parsed(Path(file)) or ast.Module([], [])):  # Outer ones come first.
            if isinstance(node, FUNCTIONS) and not body_of(node) & executed.get(file, set()):
                function_at = dict.fromkeys(body_of(node), node.name) | function_at
        for quote in quoted({file: lines}, root):
            quotes.append(replace(quote, function=function_at.get(quote.number, "")))
    return quotes


def quoted(lines: Lines, root: Path) -> list[SourceLine]:
    quotes = []
    for file, numbers in sorted(lines.items()):
        path, text = Path(file), Path(file).read_bytes().splitlines() if numbers else []
        name = str(path.relative_to(root) if path.is_relative_to(root) else path)
        for n in sorted(number for number in numbers if number <= len(text)):
            quotes.append(SourceLine(name, n, text[n - 1].decode(errors="replace").strip()))
    return quotes


def body_of(node: ast.stmt) -> set[int]:
    """Return the lines below the header of a definition or a block."""
    first = getattr(node, "body", [node])[0].lineno
    return set(range(first, (node.end_lineno or 0) + 1)) - {node.lineno}


def parsed(file: Path) -> ast.Module | None:
    try:
        return _syntax_tree(file.read_bytes()) if file.suffix == ".py" else None
    except (OSError, SyntaxError, ValueError):  # the audit itself says that
        return None


_syntax_tree = lru_cache(maxsize=64)(ast.parse)
