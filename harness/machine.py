"""The machine's cores and system, and the versions installed. Importing this loads little else."""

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
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_posix() -> None:
    """Refuse before anything is imported that would fail, or written that would be lost."""
    if os.name != "posix" or sys.platform == "win32":
        from harness.errors import UsageError  # which loads the library

        raise UsageError(
            "this needs Linux or macOS, to limit its worker processes; on Windows, use WSL"
        )


def library_versions() -> dict[str, str]:
    import importlib.metadata
    import platform

    import roundtrip_algos

    versions = {"python": platform.python_version(), _DISTRIBUTION: roundtrip_algos.__version__}
    for name in ("numpy", "numba", "igraph"):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    return versions


def commit() -> str | None:
    """Return the checkout's commit, marked if the code differs, or that of a git install."""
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
