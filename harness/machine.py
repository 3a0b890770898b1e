"""What the machine offers. It imports little, so that a command can ask before it loads more."""

from __future__ import annotations

import os
import sys


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_posix() -> None:
    """Refuse before anything is imported that would fail, or written that would be lost."""
    if os.name != "posix" or sys.platform == "win32":
        from harness.errors import UsageError  # which loads the library

        raise UsageError(
            "this needs Linux or macOS, to limit its worker processes; on Windows, use WSL"
        )
