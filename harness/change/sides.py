"""The two versions of the code: the working tree, and a copy of its merge base with a ref."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import roundtrip_algos
from harness.change import repository
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.sources import candidate_files, is_installed, library_files
from harness.records import Candidate

LIBRARY = "roundtrip_algos"
_PACKAGES = {"girth": "cycles", "spanner": "spanners", "cover": "covers"}
# Every method is called through these. What else they import only reads and writes files.
_WAY_IN = ("__init__.py", "api.py", "io/adoption.py")


class Sides:
    """``scratch`` is an empty folder that outlives this object."""

    def __init__(self, ref: str, algorithms: Iterable[Algorithm], scratch: Path) -> None:
        homes = {repository.root_of(_home_of(algorithm)) for algorithm in algorithms}
        if len(homes) > 1:
            raise UsageError("--against takes algorithms that lie in one repository")
        self.ref, self.new, self.old = ref, homes.pop(), scratch.resolve() / "base"
        self.base = repository.merge_base(self.new, ref)
        repository.export(self.new, self.base, self.old)

    def changed_files(self, algorithm: Algorithm, loaded: Iterable[str] = ()) -> list[Path]:
        """Which of its files differ, relative to the root. It is known to import ``loaded``."""
        files = {*self._files(algorithm, self.new), *self._files(algorithm, self.old)}
        files |= self._within(map(Path, loaded), self.new)
        return sorted(
            file for file in files if _content(self.old / file) != _content(self.new / file)
        )

    def existed(self, algorithm: Algorithm) -> bool:
        if algorithm.candidate:
            return _file_of(self.as_it_was(algorithm.candidate)).is_file()
        return (self.old / f"{_module_of(algorithm).replace('.', '/')}.py").is_file()

    def as_it_was(self, candidate: Candidate) -> Candidate:
        file = self.old / _file_of(candidate).relative_to(self.new)
        return replace(candidate, function=f"{file}:{str(candidate.function).rpartition(':')[2]}")

    def import_first(self, root: Path, for_candidates: bool) -> tuple[str, ...]:
        """The folders that make a sandbox import the version in ``root``."""
        if for_candidates:
            return tuple(map(str, self._roots(root))) if root == self.old else ()
        if Path(roundtrip_algos.__file__).resolve().parents[1] == root:
            return ()
        # A folder with the library alone, since the harness beside it is not the one to use.
        folder = self.old.with_name(f"library of {'base' if root == self.old else 'tree'}")
        if not folder.exists():
            folder.mkdir()
            (folder / LIBRARY).symlink_to(root / LIBRARY)
        return (str(folder),)

    def digest_of(self, imported: Mapping[str, str], root: Path) -> str:
        """Of the files that a side imported from ``root``, by name and content."""
        own = sorted(self._within(map(Path, imported), root))
        parts = " ".join(f"{file} {imported[str(root / file)]}" for file in own)
        return hashlib.sha256(parts.encode(errors="replace")).hexdigest()[:10]

    def leaks(self, imported: Iterable[str], changed: Iterable[Path]) -> list[Path]:
        """The changed files that the older side took from the working tree."""
        return sorted(self._within(map(Path, imported), self.new).intersection(changed))

    def _files(self, algorithm: Algorithm, root: Path) -> set[Path]:
        if candidate := algorithm.candidate:
            candidate = candidate if root == self.new else self.as_it_was(candidate)
            return self._within(candidate_files(candidate, self._roots(root)), root)
        files = library_files(_module_of(algorithm), root)
        return self._within([*files, *(root / LIBRARY / file for file in _WAY_IN)], root)

    def _roots(self, root: Path) -> list[Path]:
        """Where a package of the repository may be imported from, however it was installed."""
        on_path = self._within((Path(folder).resolve() for folder in sys.path), self.new)
        folders = (root / folder for folder in [*sorted(on_path), Path("src"), Path()])
        return list(filter(Path.is_dir, folders))

    @staticmethod
    def _within(paths: Iterable[Path], root: Path) -> set[Path]:
        return {
            p.relative_to(root) for p in paths if p.is_relative_to(root) and not is_installed(p)
        }


def _home_of(algorithm: Algorithm) -> Path:
    if algorithm.candidate:
        return _file_of(algorithm.candidate).parent
    if not ((root := repository.root_of(Path.cwd())) / LIBRARY).is_dir():
        raise UsageError(
            f"{root} is no checkout of the built-in algorithms; name yours with --candidate"
        )
    return root


def _file_of(candidate: Candidate) -> Path:
    if candidate.function is None:
        raise UsageError("--against cannot build a command as it was; save a --baseline for that")
    return Path(candidate.function.rpartition(":")[0]).resolve()


def _module_of(algorithm: Algorithm) -> str:
    return f"{LIBRARY}.{_PACKAGES[algorithm.kind]}.{algorithm.name.partition('-')[2]}"


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None
