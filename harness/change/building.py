"""Run the user's command that builds a candidate."""

from __future__ import annotations

import subprocess
from pathlib import Path

from harness.errors import UsageError
from harness.git import outside_any_hook
from harness.isolation.messages import ending_of

_MOST_LINES = 40


def build(command: str, folder: Path, where: str = "") -> None:
    """If it fails, the notes of the ``UsageError`` are the end of its output."""
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=outside_any_hook(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if done.returncode:
        error = UsageError(f"the build{where} failed: {command} {ending_of(done.returncode)}")
        for line in done.stdout.strip().splitlines()[-_MOST_LINES:]:
            error.add_note(line)
        raise error
