"""Find out about the machine and the installation: cores, system, versions and commit.

An audit takes its default number of jobs from the cores, and stores the versions and the commit
with its results so that they can be reproduced. This module is imported early, even on a system
that it will refuse, so its slow imports are inside the functions.
"""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

from harness.git import git

_DISTRIBUTION = "roundtrip-harness"


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def require_posix() -> None:
    """Raise ``UsageError`` on Windows, before a POSIX module is imported or a file written."""
    if os.name != "posix" or sys.platform == "win32":
        from harness.errors import UsageError  # This import loads the algorithm library.

        raise UsageError(
            "this needs Linux or macOS, to limit its worker processes; on Windows, use WSL"
        )


def library_versions() -> dict[str, str]:
    """Return the versions of Python, this package and the libraries that affect its results."""
    import importlib.metadata
    import platform

    import roundtrip_algos

    versions = {"python": platform.python_version(), _DISTRIBUTION: roundtrip_algos.__version__}
    for name in ("numpy", "numba", "igraph"):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    return versions


def commit() -> str | None:
    """Return the commit that this package comes from, if that is known.

    In a checkout it is HEAD, with "-dirty" if the code has been edited. For a package installed
    from a git URL, it is the commit that the installer recorded.
    """
    import importlib.metadata

    import roundtrip_algos

    root = Path(roundtrip_algos.__file__).parents[1]
    with contextlib.suppress(OSError, subprocess.CalledProcessError):
        if (root / ".git").exists():
            edited = git(root, "status", "--porcelain", "--", "roundtrip_algos", "harness")
            return git(root, "rev-parse", "HEAD") + ("-dirty" if edited else "")
    with contextlib.suppress(importlib.metadata.PackageNotFoundError, ValueError):
        origin = importlib.metadata.distribution(_DISTRIBUTION).read_text("direct_url.json")
        return json.loads(origin or "{}").get("vcs_info", {}).get("commit_id")
    return None
