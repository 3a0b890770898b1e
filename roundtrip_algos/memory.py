"""Refuse a job up front when its tables cannot fit in memory."""

from __future__ import annotations

from pathlib import Path

import psutil

from roundtrip_algos.errors import UsageError

_CGROUP_LIMIT = Path("/sys/fs/cgroup/memory.max")


def machine_memory() -> int:
    """Return the bytes that this machine, or the container around this process, offers in all."""
    total = int(psutil.virtual_memory().total)
    try:
        return min(total, int(_CGROUP_LIMIT.read_text()))
    except (OSError, ValueError):
        return total


def require_memory(needed: float, job: str, advice: str = "use a machine with more") -> None:
    """Raise ``ValueError`` if ``job`` needs more bytes than there are."""
    if needed > 2**28 and needed > (offered := machine_memory()):
        raise UsageError(
            f"{job} needs about {needed / 1e9:,.1f} GB of memory, and there are "
            f"{offered / 1e9:,.1f} GB; {advice}"
        )
