"""The one way that git is called. Nothing here writes to a repository."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

# git tells its hooks where the repository is, and they would take us there from any folder.
_OF_ONE_REPOSITORY = (
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
)


def outside_any_hook() -> dict[str, str]:
    """Return the environment, without what git exports to a hook."""
    return {name: value for name, value in os.environ.items() if name not in _OF_ONE_REPOSITORY}


def git(folder: Path, *arguments: str, **env: str) -> str:
    """Return git's output. Raises ``CalledProcessError``, or ``FileNotFoundError`` without git."""
    done = subprocess.run(
        ["git", "--no-optional-locks", "-C", str(folder), *arguments],
        env=outside_any_hook() | {"LC_ALL": "C"} | env,
        capture_output=True,
        text=True,
        errors="surrogateescape",
        check=True,
    )
    return done.stdout.removesuffix("\n")
