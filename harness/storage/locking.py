"""Lock an audit's output folder, so that a second audit cannot write to it at the same time.

Two audits in one folder would share a journal, and each would take the other's results for its own.
The lock is an advisory ``flock`` on the folder itself. The system releases it however the process
ends, so a killed audit leaves no stale lock behind.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness.errors import UsageError


@contextmanager
def locked(folder: Path) -> Iterator[str]:
    """Hold the folder's lock, or raise ``UsageError`` if another audit holds it.

    The value yielded is empty, unless the file system cannot lock: it then gives the reason, and
    the audit goes on unlocked. Folders that were created for the lock are removed if they stay
    empty.
    """
    import fcntl  # Windows lacks this module, and must get as far as a clear refusal.

    created_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY)
    problem = ""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise UsageError(
            f"another audit is writing to {folder}; wait for it, or give another --out"
        ) from None
    except OSError as error:
        problem = error.strerror or str(error)
    try:
        yield problem
    finally:
        with suppress(OSError):
            for path in created_folders:
                path.rmdir()
        os.close(descriptor)
