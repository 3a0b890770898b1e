"""Call git for the harness, which reads commits and diffs to audit a change.

All calls go through here so that they behave alike: in the C locale, without optional locks, and on
the repository of the given folder even when the audit was started by a git hook. Nothing here
writes to a repository.
"""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

# git sets these variables for its hooks. If they were inherited, git would use the hook's
# repository, whatever folder it is called in.
_HOOK_VARIABLES = (
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
)


def outside_any_hook() -> dict[str, str]:
    """Return the environment, without what git exports to a hook."""
    return {name: value for name, value in os.environ.items() if name not in _HOOK_VARIABLES}


def git(folder: Path, *arguments: str, **env: str) -> str:
    """Return git's output. Raises ``CalledProcessError``, or ``FileNotFoundError`` without git."""
    process = subprocess.run(
        ["git", "--no-optional-locks", "-C", str(folder), *arguments],
        env=outside_any_hook() | {"LC_ALL": "C"} | env,
        capture_output=True,
        text=True,
        errors="surrogateescape",
        check=True,
    )
    return process.stdout.removesuffix("\n")
