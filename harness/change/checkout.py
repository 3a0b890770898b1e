"""The code in a tree: build it, make a sandbox import it, and tell which algorithms it serves."""

from __future__ import annotations

import contextlib
import filecmp
import hashlib
import importlib.util
import os
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import roundtrip_algos
from harness.change import repository
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.errors import UsageError
from harness.git import outside_any_hook
from harness.isolation.faults import ending_of
from harness.isolation.limits import Limits
from harness.isolation.sources import is_installed, library_files
from harness.records import Candidate

LIBRARY = "roundtrip_algos"
_OUR_LIBRARY = Path(roundtrip_algos.__file__).resolve().parent
_PROJECT_FILES = ("pyproject.toml", "setup.py", "setup.cfg")
_MOST_LINES = 40
_PACKAGES = {"girth": "cycles", "spanner": "spanners", "cover": "covers"}
#: What the methods are made of. The rest of the library takes input, and reads and writes files.
METHOD_FOLDERS = (*_PACKAGES.values(), "search", "reductions")
_IMPORTS_BY_NAME = (b"importlib", b"__import__", b"sys.modules")


def build(command: str, folder: Path, where: str = "") -> None:
    """Run the user's build. If it fails, the notes of the ``UsageError`` end with its output."""
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=outside_any_hook(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if done.returncode:
        error = UsageError(f"the build{where} failed: {command} {ending_of(done.returncode)}")
        for line in done.stdout.strip().splitlines()[-_MOST_LINES:]:
            error.add_note(line)
        raise error


def in_the_working_tree(limits: Limits, candidates: Iterable[Candidate], scratch: Path) -> Limits:
    """Return the limits, with the folders that make the user's own files the ones that run."""
    folders: list[str] = []
    for home in dict.fromkeys(map(folder_of, candidates)):
        with contextlib.suppress(UsageError):  # outside a repository there is no tree to prefer
            root = repository.root_of(home)
            homes = installed_elsewhere(root, repository.working_files(root))
            folders += [str(root / folder) for folder in homes.values()]
    checkout = next((f for f in (Path.cwd(), *Path.cwd().parents) if _has_library(f)), None)
    named = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    on_path = {Path(folder).resolve() for folder in named if folder}
    is_meant = checkout is None or _OUR_LIBRARY.parent in on_path or _is_our_library(checkout)
    library = "" if is_meant or checkout is None else library_of(checkout, scratch)
    return replace(limits, import_first=tuple(dict.fromkeys(folders)), library=library)


def folder_of(candidate: Candidate) -> Path:
    is_file = candidate.function and candidate.file.is_file()
    return candidate.file.absolute().parent if is_file else Path.cwd()


def library_of(root: Path, scratch: Path) -> str:
    """Make a folder with the tree's library alone, since the harness beside it must not run."""
    if not _has_library(root) or (root / LIBRARY).resolve() == _OUR_LIBRARY:
        return ""
    folder = scratch / f"library {hashlib.sha256(os.fsencode(root)).hexdigest()[:12]}"
    if not folder.exists():
        folder.mkdir()
        (folder / LIBRARY).symlink_to(root / LIBRARY)
    return str(folder)


def importable(files: Iterable[Path]) -> dict[str, Path]:
    """Return a tree's top-level packages, and the modules of its projects, each with its folder."""
    files = sorted(files, key=lambda file: len(file.parts))
    packages = {file.parent for file in files if file.name == "__init__.py"}
    projects = {Path(), *(file.parent for file in files if file.name in _PROJECT_FILES)}
    projects |= {folder / "src" for folder in projects}
    homes: dict[str, Path] = {}
    for file in (file for file in files if file.suffix == ".py"):
        if inside := [folder for folder in file.parents[:-1] if folder in packages]:
            top = inside[-1]
        else:
            top = file.with_suffix("") if file.parent in projects else file.parent
        if inside or top.parent in projects:
            homes.setdefault(top.name, top.parent)
    foreign = {*sys.stdlib_module_names, "harness", LIBRARY}
    return {name: homes[name] for name in homes if name.isidentifier() and name not in foreign}


def installed_elsewhere(root: Path, files: Iterable[Path]) -> dict[str, Path]:
    """Return the tree's packages and modules that an import would find outside the tree."""

    def is_elsewhere(name: str) -> bool:
        try:
            spec = importlib.util.find_spec(name)
        except (ImportError, ValueError):
            return False
        places = [spec.origin] if spec and spec.origin else spec and spec.submodule_search_locations
        found = [Path(place).resolve() for place in places or ()]
        return any(is_installed(place) or not place.is_relative_to(root) for place in found)

    return {name: home for name, home in importable(files).items() if is_elsewhere(name)}


def _has_library(root: Path) -> bool:
    return (root / LIBRARY / "api.py").is_file()


def _is_our_library(root: Path) -> bool:
    library = root / LIBRARY
    ours, theirs = ({f.relative_to(p) for f in p.rglob("*.py")} for p in (_OUR_LIBRARY, library))
    return ours == theirs and all(filecmp.cmp(_OUR_LIBRARY / f, library / f, False) for f in ours)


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
