"""Running a candidate in a copy of its repository, as if the user had typed the same there."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from harness.isolation.sources import is_installed
from harness.records import Candidate

_PIECE = re.compile(r"""[^\s'"=:|;&<>()]+""")


@dataclass(frozen=True)
class Tree:
    """A ``copy`` of the repository at ``root``. ``renamed`` pairs paths with their names there."""

    root: Path
    copy: Path
    renamed: tuple[tuple[Path, Path], ...] = ()

    @property
    def working_folder(self) -> Path:
        folder = self.path(Path.cwd())
        return next(parent for parent in (folder, *folder.parents) if parent.is_dir())

    def path(self, path: str | Path) -> Path:
        """Return the absolute path, moved into the copy if it lies in the repository."""
        inner = below(self.root, path)
        if inner is None or is_installed(self.root / inner):
            return Path(path).absolute()
        return self.copy / dict(self.renamed).get(inner, inner)

    def candidate(self, candidate: Candidate) -> Candidate:
        if candidate.function:
            moved = f"{self.path(candidate.file)}:{candidate.function_name}"
            return replace(candidate, function=moved)
        program, *arguments = shlex.split(candidate.command or "")
        words = (shutil.which(program) or program, *arguments)
        return replace(candidate, command=shlex.join(map(self._word, words)))

    def _word(self, word: str) -> str:
        """Move a word of a command that names a file, or the files that a script in it names."""
        if os.path.isfile(word) or (os.path.isabs(word) and os.path.exists(word)):  # noqa: PTH110, PTH113, PTH117
            return str(self.path(word))
        if _PIECE.fullmatch(word):
            return str(self.path(word)) if word.startswith("/") else word
        return _PIECE.sub(lambda piece: self._piece(piece[0]), word)

    def _piece(self, piece: str) -> str:
        return self._word(piece) if "/" in piece else piece


def below(root: Path, path: str | Path) -> Path | None:
    """Return ``path`` relative to ``root``. A link inside is kept, since a copy's may differ."""
    path = Path(os.path.abspath(path))  # noqa: PTH100
    for ancestor in (*reversed(path.parents), path):
        if (real := ancestor.resolve()).is_relative_to(root):
            return real.relative_to(root) / path.relative_to(ancestor)
    return None
