"""Read commits and file lists from the user's git repository, without changing it.

``roundtrip audit --against REF`` and the benchmark need an older commit's files beside the working
tree. ``git stash`` or ``git worktree`` would alter the repository, and leave a mess if the audit
were killed. So the files are exported to another folder through a temporary index, and nothing here
writes to the user's tree, index or refs. Submodules that are checked out are followed too.
"""

from __future__ import annotations

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness.errors import UsageError
from harness.git import git
from harness.isolation.sources import is_installed

# git's index gives a submodule this file mode.
_SUBMODULE_MODE = "160000"
_LARGEST_LFS_POINTER = 1024


def root_of(folder: Path) -> Path:
    """Return the top folder of the repository that holds ``folder``, or raise ``UsageError``."""
    try:
        return Path(git(folder, "rev-parse", "--show-toplevel")).resolve()
    except FileNotFoundError:
        raise UsageError("--against needs git, which is not installed") from None
    except subprocess.CalledProcessError as error:
        if any((parent / ".git").exists() for parent in (folder, *folder.absolute().parents)):
            raise UsageError(f"git cannot read the repository: {error.stderr}") from None
        raise UsageError(f"--against needs a git repository, and {folder} is in none") from None


def merge_base(root: Path, ref: str) -> str:
    """Return the commit at which HEAD branched from ``ref``."""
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
    environment = {"GIT_INDEX_FILE": str(index), "GIT_LFS_SKIP_SMUDGE": "1"}
    settings = ("-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false")
    folder.mkdir(exist_ok=True)
    try:
        git(root, *settings, "read-tree", "--no-recurse-submodules", commit, **environment)
        git(root, *settings, "checkout-index", "--all", f"--prefix={folder}/", **environment)
        entries = git(root, *settings, "ls-files", "-z", "--stage", **environment)
    except subprocess.CalledProcessError as error:
        raise UsageError(f"git cannot give the files of {commit[:10]}: {error.stderr}") from None
    index.unlink(missing_ok=True)
    for name, pinned_commit in _submodules(root, entries):
        export(root / name, pinned_commit, folder / name)


def attach_history(root: Path, commit: str, copy: Path) -> None:
    """Turn the folder ``copy`` into a repository of its own, whose HEAD is ``commit``.

    Some builds ask git for a version number, and would fail in a plain folder. The new repository
    shares the objects of ``root``, and has its tags and branches. No file of the copy is changed.
    """
    clone = Path(f"{copy}.clone")
    try:
        git(root, "clone", "--quiet", "--shared", "--no-checkout", ".", str(clone))
        (clone / ".git").rename(copy / ".git")
        clone.rmdir()
        fetch_flags = ("--update-head-ok", "--update-shallow")
        git(copy, "fetch", "--quiet", *fetch_flags, str(root), "+refs/*:refs/*")
        if git(root, "rev-parse", "HEAD") != git(root, "rev-parse", commit):
            git(copy, "update-ref", "--no-deref", "HEAD", commit)
        git(copy, "reset", "--quiet", "--no-recurse-submodules")
        entries = git(copy, "ls-files", "-z", "--stage")
    except subprocess.CalledProcessError as error:
        raise UsageError(f"git cannot copy the history of {root}: {error.stderr}") from None
    for name, pinned_commit in _submodules(root, entries):
        if (copy / name).is_dir():
            # A copy of the working tree has each submodule as it is checked out, not as pinned.
            submodule_commit = "HEAD" if commit == "HEAD" else pinned_commit
            attach_history(root / name, submodule_commit, copy / name)


def lfs_digest(path: Path) -> str | None:
    """If the file is a Git LFS pointer, return the SHA-256 of the content that it stands for."""
    if path.is_symlink() or not path.is_file() or path.stat().st_size > _LARGEST_LFS_POINTER:
        return None
    pointer = re.match(rb"version https://git-lfs.*?oid sha256:(\w+)", path.read_bytes(), re.DOTALL)
    return pointer[1].decode() if pointer else None


def working_files(root: Path) -> Iterator[Path]:
    """Yield the files that git does not ignore, relative to ``root``, submodules included."""
    for name in _list_files(root, "--cached", "--others"):
        path = root / name
        if path.is_symlink() or path.is_file():
            yield name
        elif (path / ".git").exists():
            yield from (name / inner for inner in working_files(path))


def ignored_files(root: Path) -> list[Path]:
    """List the ignored files, except those in a folder that is ignored whole."""
    names = _list_files(root, "--others", "--ignored", "--directory")
    return [name for name in names if (root / name).is_file()]


def _submodules(root: Path, entries: str) -> Iterator[tuple[str, str]]:
    """Yield the name and commit of each checked-out submodule in ``ls-files --stage`` output."""
    for entry in entries.split("\0"):
        details, _, name = entry.partition("\t")  # The details are the mode, object and stage.
        if details.startswith(_SUBMODULE_MODE) and (root / name / ".git").exists():
            yield name, details.split()[1]


def _list_files(root: Path, *flags: str) -> list[Path]:
    """Run ``git ls-files``, and leave out bytecode caches and installed packages."""
    listed = git(root, "ls-files", "-z", "--exclude-standard", *flags)
    names = (Path(name) for name in listed.split("\0") if name)
    return [n for n in names if "__pycache__" not in n.parts and not is_installed(root / n)]
