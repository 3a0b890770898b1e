"""Read a git repository. Nothing here writes to its tree, its index or its refs."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

from harness.errors import UsageError


def root_of(folder: Path) -> Path:
    try:
        return Path(_git(folder, "rev-parse", "--show-toplevel")).resolve()
    except subprocess.CalledProcessError as error:
        if "not a git repository" not in error.stderr:
            raise UsageError(f"git cannot read the repository: {error.stderr}") from None
        raise UsageError(f"--against needs a git repository, and {folder} is in none") from None


def merge_base(root: Path, ref: str) -> str:
    try:
        commit = _git(root, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    except subprocess.CalledProcessError:
        raise UsageError(f"the repository in {root} has no commit {ref!r}") from None
    try:
        return _git(root, "merge-base", "HEAD", commit)
    except subprocess.CalledProcessError:
        raise UsageError(
            f"HEAD shares no history with {ref}; in a shallow clone, fetch more of it"
        ) from None


def export(root: Path, commit: str, folder: Path) -> None:
    """Write the commit's files into ``folder``, by way of an index of our own."""
    own = {"GIT_INDEX_FILE": f"{folder}.index", "GIT_LFS_SKIP_SMUDGE": "1"}
    settings = ("-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false")
    folder.mkdir()
    try:
        _git(root, *settings, "read-tree", commit, **own)
        _git(root, *settings, "checkout-index", "--all", f"--prefix={folder}/", **own)
    except subprocess.CalledProcessError as error:
        raise UsageError(f"git cannot give the files of {commit[:10]}: {error.stderr}") from None


def _git(folder: Path, *arguments: str, **env: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(folder), *arguments]
    try:
        done = subprocess.run(
            command,
            env=os.environ | {"LC_ALL": "C"} | env,
            capture_output=True,
            text=True,
            check=True,
        )
    except FileNotFoundError:
        raise UsageError("--against needs git, which is not installed") from None
    return done.stdout.removesuffix("\n")
