"""Which files of the library serve a built-in algorithm. In doubt, a file serves them all."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from harness.change.checkout import LIBRARY
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.isolation.sources import library_files

_PACKAGES = {"girth": "cycles", "spanner": "spanners", "cover": "covers"}
#: What the methods are made of. The rest of the library takes input, and reads and writes files.
METHOD_FOLDERS = (*_PACKAGES.values(), "search", "reductions")
_IMPORTS_BY_NAME = (b"importlib", b"__import__", b"sys.modules")


def module_of(algorithm: Algorithm) -> str:
    return f"{LIBRARY}.{_PACKAGES[algorithm.kind]}.{algorithm.name.partition('-')[2]}"


def files_of(algorithm: Algorithm, root: Path) -> set[Path]:
    """Return the algorithm's module and all that it imports, relative to ``root``."""
    return {file.relative_to(root) for file in library_files(module_of(algorithm), root)}


def serving(algorithm: Algorithm, changed: Iterable[Path], roots: Iterable[Path]) -> list[Path]:
    """Return the changed files of the library, except those that only other algorithms import."""
    own, others, roots = set[Path](), set[Path](), list(roots)
    for root in roots:
        own |= files_of(algorithm, root)
        own |= {file.relative_to(root) for file in library_files(LIBRARY, root)}
        others.update(*(files_of(other, root) for other in ALGORITHMS.values()))
    in_the_methods = [f for f in own if f.parts[1] in METHOD_FOLDERS]
    sources = (root / f for root in roots for f in in_the_methods if (root / f).is_file())
    if any(word in source.read_bytes() for source in sources for word in _IMPORTS_BY_NAME):
        others = set()
    idle = {file for file in others - own if file.name != "__init__.py"}
    return [file for file in changed if file.parts[0] == LIBRARY and file not in idle]
