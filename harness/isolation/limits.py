"""The settings of a sandbox: the user's limits, and which version of the code it runs."""

from __future__ import annotations

import math
import os
import re
import shlex
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from harness.deprecation import RetiredMember, keep_old_names
from harness.graphs.raw import RawGraph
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
        if candidate.module:
            return candidate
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


@dataclass(frozen=True)
class Limits:
    """``seconds`` and ``memory_mb`` limit one run. ``harness.runner.budgets`` has the rule."""

    seconds: float | None = None
    memory_mb: int = 4096
    threads: int = 1
    bounds_checks: bool = False  # numba otherwise reads past an array in silence.
    import_first: tuple[str, ...] = ()  # These folders hold the version of the code to audit.
    covered: tuple[str, ...] = ()  # coverage.py records the executed lines of these files.
    compiles_when_covered: bool = False  # Compiling is faster, and hides the lines of kernels.
    library: str = ""  # This folder holds the roundtrip_algos to use.
    tree: Tree | None = None  # This copy of the user's files runs in their place.
    core: int | None = None  # The sandbox keeps to this core.

    def placed(self, candidate: Candidate) -> Candidate:
        """Return the candidate with the paths at which it is run."""
        return self.tree.candidate(candidate) if self.tree else candidate

    def seconds_for(self, graph: RawGraph, most: float = math.inf) -> float:
        """Return the user's time limit, or else 10 s and one more per 200 vertices and edges."""
        return self.seconds or min(most, 10 + (graph.n + graph.m) // 200)

    silence_for = RetiredMember("limits", use="harness.runner.budgets.Budget.limit_on")


keep_old_names(__name__)
