"""Read a git repository. Nothing here writes to its tree, its index or its refs."""

from __future__ import annotations

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness.errors import UsageError
from harness.git import git
from harness.isolation.sources import is_installed

_SUBMODULE = "160000"


def root_of(folder: Path) -> Path:
    try:
        return Path(git(folder, "rev-parse", "--show-toplevel")).resolve()
    except FileNotFoundError:
        raise UsageError("--against needs git, which is not installed") from None
    except subprocess.CalledProcessError as error:
        if any((parent / ".git").exists() for parent in (folder, *folder.absolute().parents)):
            raise UsageError(f"git cannot read the repository: {error.stderr}") from None
        raise UsageError(f"--against needs a git repository, and {folder} is in none") from None


def merge_base(root: Path, ref: str) -> str:
    try:
        commit = git(root, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    except subprocess.CalledProcessError:
        raise UsageError(f"the repository in {root} has no commit {ref!r}") from None
    try:
        return git(root, "merge-base", "HEAD", commit)
    except subprocess.CalledProcessError:
        raise UsageError(
            f"HEAD shares no history with {ref}; in a shallow clone, fetch more of it"
        ) from None


def export(root: Path, commit: str, folder: Path) -> None:
    """Write the commit's files into ``folder``, with those of each checked-out submodule."""
    index = Path(f"{folder}.index")
    own = {"GIT_INDEX_FILE": str(index), "GIT_LFS_SKIP_SMUDGE": "1"}
    settings = ("-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false")
    folder.mkdir(exist_ok=True)
    try:
        git(root, *settings, "read-tree", "--no-recurse-submodules", commit, **own)
        git(root, *settings, "checkout-index", "--all", f"--prefix={folder}/", **own)
        entries = git(root, *settings, "ls-files", "-z", "--stage", **own)
    except subprocess.CalledProcessError as error:
        raise UsageError(f"git cannot give the files of {commit[:10]}: {error.stderr}") from None
    index.unlink(missing_ok=True)
    for name, pinned in _submodules(root, entries):
        export(root / name, pinned, folder / name)


def attach_history(root: Path, commit: str, copy: Path) -> None:
    """Make a copy of the tree a repository of its own at ``commit``, for builds that ask git.

    It borrows the objects of ``root``, and has its tags and branches.
    """
    clone = Path(f"{copy}.clone")
    try:
        git(root, "clone", "--quiet", "--shared", "--no-checkout", ".", str(clone))
        (clone / ".git").rename(copy / ".git")
        clone.rmdir()
        updates = ("--update-head-ok", "--update-shallow")
        git(copy, "fetch", "--quiet", *updates, str(root), "+refs/*:refs/*")
        if git(root, "rev-parse", "HEAD") != git(root, "rev-parse", commit):
            git(copy, "update-ref", "--no-deref", "HEAD", commit)
        git(copy, "reset", "--quiet", "--no-recurse-submodules")
        entries = git(copy, "ls-files", "-z", "--stage")
    except subprocess.CalledProcessError as error:
        raise UsageError(f"git cannot copy the history of {root}: {error.stderr}") from None
    for name, pinned in _submodules(root, entries):
        if (copy / name).is_dir():
            attach_history(root / name, "HEAD" if commit == "HEAD" else pinned, copy / name)


def lfs_digest(path: Path) -> str | None:
    """Return the SHA-256 of the content that a Git LFS pointer stands for, if this is one."""
    if path.is_symlink() or not path.is_file() or path.stat().st_size > 1024:
        return None
    pointer = re.match(rb"version https://git-lfs.*?oid sha256:(\w+)", path.read_bytes(), re.DOTALL)
    return pointer[1].decode() if pointer else None


def working_files(root: Path) -> Iterator[Path]:
    """Yield the files that git does not ignore, relative to ``root``, submodules included."""
    for name in _listed(root, "--cached", "--others"):
        path = root / name
        if path.is_symlink() or path.is_file():
            yield name
        elif (path / ".git").exists():
            yield from (name / inner for inner in working_files(path))


def ignored_files(root: Path) -> list[Path]:
    """List the ignored files, except those in a folder that is ignored whole."""
    names = _listed(root, "--others", "--ignored", "--directory")
    return [name for name in names if (root / name).is_file()]


def _submodules(root: Path, entries: str) -> Iterator[tuple[str, str]]:
    """Yield the name and commit of each checked-out submodule in ``ls-files --stage`` output."""
    for details, _, name in (entry.partition("\t") for entry in entries.split("\0")):
        if details.startswith(_SUBMODULE) and (root / name / ".git").exists():
            yield name, details.split()[1]


def _listed(root: Path, *which: str) -> list[Path]:
    listed = git(root, "ls-files", "-z", "--exclude-standard", *which)
    names = (Path(name) for name in listed.split("\0") if name)
    return [n for n in names if "__pycache__" not in n.parts and not is_installed(root / n)]
