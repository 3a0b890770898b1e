"""What an audit ran with: library versions, and the commit of the code."""

from __future__ import annotations

import contextlib
import importlib.metadata
import json
import platform
import subprocess
from pathlib import Path

import roundtrip_algos
from harness.git import git

_DISTRIBUTION = "roundtrip-harness"


def library_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in (_DISTRIBUTION, "numpy", "numba", "igraph"):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    return versions


def commit() -> str | None:
    """The checkout's commit, marked if the code differs from it, or that of a git install."""
    root = Path(roundtrip_algos.__file__).parents[1]
    with contextlib.suppress(OSError, subprocess.CalledProcessError):
        if (root / ".git").exists():
            edited = git(root, "status", "--porcelain", "--", "roundtrip_algos", "harness")
            return git(root, "rev-parse", "HEAD") + ("-dirty" if edited else "")
    with contextlib.suppress(importlib.metadata.PackageNotFoundError, ValueError):
        origin = importlib.metadata.distribution(_DISTRIBUTION).read_text("direct_url.json")
        return json.loads(origin or "{}").get("vcs_info", {}).get("commit_id")
    return None
