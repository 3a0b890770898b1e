"""Keep two audits out of one folder, where each would take the other's records for its own."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness.errors import UsageError


@contextmanager
def locked(folder: Path) -> Iterator[str]:
    """Hold a lock on the folder, which the system lifts however this process ends.

    Yields why the folder is not locked after all, if its file system has no locks. A folder that
    was made only for the lock is removed again.
    """
    import fcntl  # Windows lacks this module, and has been refused by now.

    made = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    descriptor, problem = os.open(folder, os.O_RDONLY), ""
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
            for path in made:
                path.rmdir()
        os.close(descriptor)
