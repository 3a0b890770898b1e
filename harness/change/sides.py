"""The two versions of the code: the working tree, and a copy of its merge base with a ref.

The copy has the submodules too. A candidate's file that was moved is compared with what it was. A
file in Git LFS is taken from the working tree if its content is the same, and else stays a pointer.
"""

from __future__ import annotations

import difflib
import filecmp
import hashlib
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from harness.change import repository
from harness.change.checkout import (
    LIBRARY,
    build,
    folder_of,
    importable,
    installed_elsewhere,
    library_of,
    module_of,
    serving,
)
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.limits import Limits, Tree, below
from harness.isolation.sources import candidate_files, digest_file, is_installed
from harness.records import Candidate

_LARGEST_BORROWED = 2**24
# git takes two files for one that was moved from this likeness on.
_ALIKE = 0.5


class Sides:
    """The ``old`` and ``new`` versions of the tree at ``root``, without the files of ``out``.

    ``new`` is ``root`` itself, until :meth:`build` makes it a copy. ``scratch`` is an empty folder
    that outlives this object.
    """

    def __init__(
        self, ref: str, algorithms: Iterable[Algorithm], scratch: Path, out: Path | None = None
    ) -> None:
        algorithms = list(algorithms)
        homes = {_home_of(algorithm) for algorithm in algorithms}
        if len(homes) > 1:
            raise UsageError("--against takes algorithms that lie in one repository")
        self.ref, self.root, self._scratch = ref, homes.pop(), scratch.resolve()
        self.new, self.old = self.root, self._scratch / "base"
        self.base = repository.merge_base(self.root, ref)
        repository.export(self.root, self.base, self.old)
        self._files = set(repository.working_files(self.root))
        exported = (path for path in self.old.rglob("*") if path.is_symlink() or path.is_file())
        was = {path.relative_to(self.old) for path in exported}
        reports = below(self.root, out) if out else None
        if reports and reports.parts:
            self._files -= {file for file in self._files - was if file.is_relative_to(reports)}
        #: The older side's Git LFS pointers whose content is not that of the working tree.
        self.pointers = [file for file in sorted(was) if self._stays_a_pointer(file)]
        self._changed = sorted(f for f in self._files | was if _differ(self.old / f, self.root / f))
        entries = {f for a in algorithms if a.candidate for f in self._files_of(a.candidate)}
        self._renamed = _renames(entries - was, was - self._files, self.root, self.old)
        self._mend_links(self.old, was)
        #: The ignored files that the older side was given, since git has no older version of them.
        self.borrowed: set[Path] = set()
        self.borrow(repository.ignored_files(self.root))

    @property
    def is_unchanged(self) -> bool:
        return not self._changed

    def changed_files(self, algorithm: Algorithm, loaded: Iterable[str] = ()) -> list[Path]:
        """List the files that may have changed an algorithm, relative to the root.

        For a candidate that is any file of the tree, and any ignored one that it has ``loaded``.
        """
        if algorithm.candidate is None:
            return serving(algorithm, self._changed, (self.old, self.root))
        used = self._files_of(algorithm.candidate) | _within(map(Path, loaded), self.root)
        return self._changed or sorted(used - self._files)

    def build(self, command: str) -> None:
        """Build each side. The working tree is copied first, so that none of its files changes."""
        self.new = self._scratch / "tree"
        for file in self._files:
            _copy(self.root / file, self.new / file)
        self._mend_links(self.new, self._files)
        for file in self.borrowed:
            _copy(self.old / file, self.new / file)
        repository.attach_history(self.root, "HEAD", self.new)
        repository.attach_history(self.root, self.base, self.old)
        build(command, self._tree(self.new).working_folder, " of the working tree")
        build(command, self._tree(self.old).working_folder, f" of {self.ref}")

    def borrow(self, files: Iterable[Path]) -> None:
        """Give the older side the ignored text files. A binary was built from the newer source.

        They get the earliest date, so that a build makes its own anew.
        """
        for file in set(files) - self._files:
            source, copy = self.root / file, self.old / file
            is_text = source.is_file() and source.stat().st_size < _LARGEST_BORROWED
            if is_text and not is_compiled(source) and not os.path.lexists(copy):
                _copy(source, copy)
                os.utime(copy, (0, 0))
                self.borrowed.add(file)

    def limits_for(self, side: Path, limits: Limits, for_candidates: bool) -> Limits:
        """Return the limits under which a sandbox runs the code of ``side``."""
        limits = replace(
            limits, import_first=(), library=library_of(side, self._scratch), tree=None
        )
        if not for_candidates:
            return limits
        return replace(limits, import_first=self.import_first(side, True), tree=self._tree(side))

    def existed(self, algorithm: Algorithm) -> bool:
        if candidate := algorithm.candidate:
            return (
                bool(candidate.command or candidate.module)
                or self.as_it_was(candidate).file.is_file()
            )
        return (self.old / f"{module_of(algorithm).replace('.', '/')}.py").is_file()

    def as_it_was(self, candidate: Candidate) -> Candidate:
        return self._tree(self.old).candidate(candidate)

    def older(self, file: Path) -> Path:
        return self._tree(self.old).path(self.root / file)

    def import_first(self, root: Path, for_candidates: bool) -> tuple[str, ...]:
        """Return the folders that make a sandbox import the version in ``root``."""
        if not for_candidates:
            return tuple(filter(None, [library_of(root, self._scratch)]))
        is_old = root == self.old
        files = (path.relative_to(root) for path in root.rglob("*.*")) if is_old else self._files
        folders = list(installed_elsewhere(root, files).values())
        if root != self.root:
            folders += sorted(_within((Path(folder).resolve() for folder in sys.path), self.root))
        return tuple(dict.fromkeys(str(root / folder) for folder in folders))

    def digest_of(self, imported: Mapping[str, str], root: Path) -> str:
        """Digest the names and contents of the files that a side took from ``root``."""
        own = sorted(_within(map(Path, imported), root))
        parts = " ".join(f"{file} {imported[str(root / file)]}" for file in own)
        return hashlib.sha256(parts.encode(errors="replace")).hexdigest()[:10]

    def leaks(self, imported: Iterable[str], changed: Iterable[Path]) -> list[Path]:
        """List what a copy took from the working tree, and should have had its own version of."""
        taken, changed = _within(map(Path, imported), self.root), set(changed)
        built = {file for file in taken - changed - self._files if is_compiled(self.root / file)}
        return sorted(built | (taken & changed))

    def strays(self, imported: Iterable[str], side: Path) -> list[str]:
        """List the tree's packages and modules that were imported from somewhere else."""
        names = importable(self._files)
        tops = {end for name in names for end in (f"/{name}/__init__.py", f"/{name}.py")}
        outside = (f for f in imported if is_installed(Path(f)) or not Path(f).is_relative_to(side))
        return sorted(
            file
            for file in outside
            for top in tops
            if file.endswith(top) and not Path(file.removesuffix(top), "__init__.py").exists()
        )

    def _stays_a_pointer(self, file: Path) -> bool:
        """Fill in an LFS pointer from the working tree, or return True if that differs."""
        digest, working = repository.lfs_digest(self.old / file), self.root / file
        if digest is None or not working.is_file() or repository.lfs_digest(working):
            return False
        if is_same := digest.startswith(digest_file(working)):
            _copy(working, self.old / file)
        return not is_same

    def _tree(self, side: Path) -> Tree:
        return Tree(self.root, side, tuple(self._renamed.items()) if side == self.old else ())

    def _files_of(self, candidate: Candidate) -> set[Path]:
        named = (
            [below(self.root, candidate.file)]
            if candidate.function and not candidate.module
            else []
        )
        return {*filter(None, named), *_within(candidate_files(candidate), self.root)}

    def _mend_links(self, side: Path, files: Iterable[Path]) -> None:
        """Make each link in a copy lead into that copy, or where it does from the user's tree."""
        for link in (file for file in files if (side / file).is_symlink()):
            target = self._tree(side).path((self.root / link).parent / (side / link).readlink())
            (side / link).unlink()
            (side / link).symlink_to(target)


def is_compiled(path: Path) -> bool:
    with path.open("rb") as stream:
        return b"\0" in stream.read(8000)


def _home_of(algorithm: Algorithm) -> Path:
    if algorithm.candidate:
        return repository.root_of(folder_of(algorithm.candidate))
    if not ((root := repository.root_of(Path.cwd())) / LIBRARY).is_dir():
        raise UsageError(
            f"{root} is no checkout of the built-in algorithms; name yours with --candidate"
        )
    return root


def _within(paths: Iterable[Path], root: Path) -> set[Path]:
    return {p.relative_to(root) for p in paths if p.is_relative_to(root) and not is_installed(p)}


def _differ(old: Path, new: Path) -> bool:
    if old.is_symlink() or new.is_symlink():
        return not (old.is_symlink() and new.is_symlink() and old.readlink() == new.readlink())
    return not (old.is_file() and new.is_file() and filecmp.cmp(old, new, shallow=False))


def _copy(source: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(source, copy, follow_symlinks=False)


def _renames(added: set[Path], gone: set[Path], new: Path, old: Path) -> dict[Path, Path]:
    """Return the earlier name of each file that was moved, and of its folder."""

    def likeness(now: Path, was: Path) -> float:
        texts = ((old / was).read_bytes().split(), (new / now).read_bytes().split())
        return difflib.SequenceMatcher(None, *texts).quick_ratio() + _ALIKE * (now.name == was.name)

    renamed = {}
    for now in (file for file in added if (new / file).is_file()):
        rivals = [was for was in gone if was.suffix == now.suffix and (old / was).is_file()]
        scores = {was: likeness(now, was) for was in sorted(rivals)}
        if len(scores) == 1 or max(scores.values(), default=0) >= _ALIKE:
            renamed[now] = was = max(scores, key=scores.__getitem__)
            renamed |= {} if (old / now.parent).is_dir() else {now.parent: was.parent}
    return renamed
