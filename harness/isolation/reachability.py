"""Which definitions in some Python files a function can reach, by following the names that it uses.

This is a call graph by names, without types. A plain name leads to its own file's definition, or
through an import to another file's. An attribute leads to the methods of that name in the classes
that are reached, and to another file's definition if it is taken from that file's module. A
definition that was seen to run counts however it was reached.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from harness.isolation.statements import FUNCTIONS, Lines, body_of, parsed

_ASSIGNMENTS = (ast.Assign, ast.AnnAssign)


def within_reach(
    statements: Lines,
    entries: Iterable[str],
    executed: Mapping[str, set[int]],
    from_first: bool = False,
) -> Lines:
    """Leave out the statements that no call of the functions named ``entries`` can reach.

    Those are a script's main block, and each definition that nothing in reach names or enters.
    With ``from_first``, the entries are the names that the first file knows.
    """
    files = [_File(name, executed.get(name, set())) for name in statements]
    search = _Reach(files)
    for entry in entries:
        search.attributes.add(entry)
        for file in files[:1] if from_first else files:
            search.follow(file, entry)
    for file in files:
        search.waiting += [(file, node) for node in file.roots()]
    search.finish()
    left = {}
    for file in files:
        unreached = (node for node in file.optional() if node not in search.reached)
        left[file.name] = statements[file.name].difference(*map(body_of, unreached))
    return left


class _File:
    """One file's top-level ``definitions``, and what it ``imports``, both by name."""

    def __init__(self, name: str, executed: set[int]) -> None:
        self.name, self._executed = name, executed
        tree = parsed(Path(name)) or ast.Module([], [])
        self._top = tree.body
        self.modules = {Path(name).stem, Path(name).parent.name}
        self.definitions: dict[str, list[ast.stmt]] = {}
        for node in self._top:
            for defined in _names_defined_by(node):
                self.definitions.setdefault(defined, []).append(node)
        aliases = (node for node in ast.walk(tree) if isinstance(node, ast.alias))
        self.imports = {alias.asname or alias.name: alias.name for alias in aliases}

    def optional(self) -> Iterator[ast.stmt]:
        """Yield the functions, the methods and the main block, which run only if reached."""
        for node in self._top:
            if isinstance(node, ast.ClassDef):
                yield from (member for member in node.body if isinstance(member, FUNCTIONS))
            elif isinstance(node, FUNCTIONS) or _is_main_block(node):
                yield node

    def roots(self) -> Iterator[ast.stmt]:
        """Yield what was seen to run, and the statements that do something when the file loads."""
        yield from (node for node in self.optional() if body_of(node) & self._executed)
        yield from (n for n in self._top if not (_names_defined_by(n) or _is_main_block(n)))


class _Reach:
    """A depth-first search over definitions."""

    def __init__(self, files: list[_File]) -> None:
        self._files = files
        self.waiting: list[tuple[_File, ast.stmt]] = []
        self.reached: set[ast.stmt] = set()
        self.attributes: set[str] = set()
        self._methods: list[tuple[_File, ast.FunctionDef | ast.AsyncFunctionDef]] = []

    def finish(self) -> None:
        while self.waiting:
            file, node = self.waiting.pop()
            if node not in self.reached:
                self.reached.add(node)
                self._visit(file, node)
            if not self.waiting:
                self.waiting = [
                    (home, method)
                    for home, method in self._methods
                    if method not in self.reached
                    if method.name in self.attributes or method.name.startswith("__")
                ]

    def follow(self, file: _File, name: str) -> None:
        """Reach whatever a plain name stands for in a file."""
        if name in file.definitions:
            self._define([file], name)
        elif name in file.imports or "*" in file.imports:
            self._define(self._files, file.imports.get(name, name))

    def _define(self, files: Iterable[_File], name: str) -> None:
        self.waiting += [(file, node) for file in files for node in file.definitions.get(name, ())]

    def _visit(self, file: _File, node: ast.stmt) -> None:
        parts: list[ast.AST] = [node]
        if isinstance(node, ast.ClassDef):
            self._methods += [(file, one) for one in node.body if isinstance(one, FUNCTIONS)]
            parts = [one for one in ast.iter_child_nodes(node) if not isinstance(one, FUNCTIONS)]
        for part in (part for whole in parts for part in ast.walk(whole)):
            if isinstance(part, ast.Name):
                self.follow(file, part.id)
            elif isinstance(part, ast.Attribute):
                self.attributes.add(part.attr)
                owner = ast.unparse(part.value)
                module = file.imports.get(owner, owner).rpartition(".")[2]
                self._define((one for one in self._files if module in one.modules), part.attr)


def _names_defined_by(node: ast.stmt) -> list[str]:
    if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        return [node.name]
    if isinstance(node, _ASSIGNMENTS):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        return [target.id for target in targets if isinstance(target, ast.Name)]
    return []


def _is_main_block(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'"
