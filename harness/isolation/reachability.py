"""Static reachability: which definitions in some Python files a given function can call.

An audit reports the statements of an algorithm that never ran. Users' files also hold tests, demos
and other algorithms, which should not count as gaps, and this module filters those out.

It searches a call graph that is built from names alone, without types. A plain name leads to its
own file's definition, or through an import to another file's. An attribute leads to the methods of
that name in the classes that are reached, and to another file's definition if it is taken from that
file's module. A definition that was seen to run always counts, which covers calls that names do not
show.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from harness.isolation.statements import FUNCTIONS, Lines, body_of, parsed

_ASSIGNMENTS = (ast.Assign, ast.AnnAssign)


def within_reach(
    statements: Lines,
    entries: Iterable[str],
    executed: Mapping[str, set[int]],
    from_first: bool = False,
) -> Lines:
    """Return ``statements`` without those that the functions named ``entries`` cannot reach.

    A function, a method or a script's main block is dropped if no reachable code names it, and none
    of its lines was ``executed``. The entries are looked up in every file, or with ``from_first``,
    only in the first.
    """
    files = [_File(name, executed.get(name, set())) for name in statements]
    search = _Search(files)
    entry_files = files[:1] if from_first else files
    for entry in entries:
        search.attributes.add(entry)  # An entry may be the name of a method.
        for file in entry_files:
            search.follow(file, entry)
    for file in files:
        search.waiting += [(file, node) for node in file.roots()]
    search.finish()
    reachable = {}
    for file in files:
        unreached = (node for node in file.conditional_code() if node not in search.reached)
        reachable[file.name] = statements[file.name].difference(*map(body_of, unreached))
    return reachable


class _File:
    """One parsed source file.

    ``definitions`` maps each top-level name to the statements that define it. ``imports`` maps each
    imported name to its name before any ``as``. ``module_names`` are the names by which other files
    may refer to this one: its own, and its folder's.
    """

    def __init__(self, name: str, executed: set[int]) -> None:
        self.name = name
        self._executed = executed
        tree = parsed(Path(name)) or ast.Module([], [])
        self._top_level = tree.body
        self.module_names = {Path(name).stem, Path(name).parent.name}
        self.definitions: dict[str, list[ast.stmt]] = {}
        for node in self._top_level:
            for defined in _names_defined_by(node):
                self.definitions.setdefault(defined, []).append(node)
        aliases = (node for node in ast.walk(tree) if isinstance(node, ast.alias))
        self.imports = {alias.asname or alias.name: alias.name for alias in aliases}

    def conditional_code(self) -> Iterator[ast.stmt]:
        """Yield the functions, the methods and the main block, which run only if reached."""
        for node in self._top_level:
            if isinstance(node, ast.ClassDef):
                yield from (member for member in node.body if isinstance(member, FUNCTIONS))
            elif isinstance(node, FUNCTIONS) or _is_main_block(node):
                yield node

    def roots(self) -> Iterator[ast.stmt]:
        """Yield what was seen to run, and the statements that do something when the file loads."""
        for node in self.conditional_code():
            if body_of(node) & self._executed:
                yield node
        for node in self._top_level:
            if not _names_defined_by(node) and not _is_main_block(node):
                yield node


class _Search:
    """A depth-first search over definitions.

    ``waiting`` is its stack, and ``attributes`` holds every attribute name that the ``reached``
    code uses.
    """

    def __init__(self, files: list[_File]) -> None:
        self._files = files
        self.waiting: list[tuple[_File, ast.stmt]] = []
        self.reached: set[ast.stmt] = set()
        self.attributes: set[str] = set()
        self._methods: list[tuple[_File, ast.FunctionDef | ast.AsyncFunctionDef]] = []

    def finish(self) -> None:
        """Search until nothing new is reached.

        A method is reached once its class is, if its name is used as an attribute anywhere in
        reached code or starts with two underscores. Either may be found first, so the methods are
        looked at again whenever the stack runs empty.
        """
        while self.waiting:
            file, node = self.waiting.pop()
            if node not in self.reached:
                self.reached.add(node)
                self._visit(file, node)
            if not self.waiting:
                self.waiting = [
                    (file, method)
                    for file, method in self._methods
                    if method not in self.reached
                    if method.name in self.attributes or method.name.startswith("__")
                ]

    def follow(self, file: _File, name: str) -> None:
        """Reach whatever a plain name stands for in a file."""
        if name in file.definitions:
            self._enqueue_definitions([file], name)
        elif name in file.imports or "*" in file.imports:
            self._enqueue_definitions(self._files, file.imports.get(name, name))

    def _enqueue_definitions(self, files: Iterable[_File], name: str) -> None:
        self.waiting += [(file, node) for file in files for node in file.definitions.get(name, ())]

    def _visit(self, file: _File, node: ast.stmt) -> None:
        """Follow the names in a statement. The methods of a class are set aside for ``finish``."""
        parts: list[ast.AST] = [node]
        if isinstance(node, ast.ClassDef):
            self._methods += [(file, one) for one in node.body if isinstance(one, FUNCTIONS)]
            parts = [one for one in ast.iter_child_nodes(node) if not isinstance(one, FUNCTIONS)]
        for part in chain.from_iterable(map(ast.walk, parts)):
            if isinstance(part, ast.Name):
                self.follow(file, part.id)
            elif isinstance(part, ast.Attribute):
                self.attributes.add(part.attr)
                owner = ast.unparse(part.value)
                module = file.imports.get(owner, owner).rpartition(".")[2]
                files = [one for one in self._files if module in one.module_names]
                self._enqueue_definitions(files, part.attr)


def _names_defined_by(node: ast.stmt) -> list[str]:
    if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        return [node.name]
    if isinstance(node, _ASSIGNMENTS):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        return [target.id for target in targets if isinstance(target, ast.Name)]
    return []


def _is_main_block(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'"
