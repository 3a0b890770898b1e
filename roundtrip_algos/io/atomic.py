"""Write a file atomically, so that neither a reader nor a crash ever sees half of it.

The content goes to a temporary file in the same folder, which is flushed to disk and then renamed
over the target. Graphs, reports and stored results are all written this way, because a truncated
edge list would still read as a valid, smaller graph, and an interrupted write must not destroy the
previous file.
"""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a scratch file that takes the place of ``path`` only if the block succeeds."""
    target = Path(path)
    if target.exists() and not target.is_file():
        # Renaming over a device or a pipe would destroy it.
        with target.open("wb") as stream:
            yield stream
        return
    target = target.resolve()
    scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        with scratch.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        if error.filename == str(scratch):
            error.filename = os.fspath(path)
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace ``path`` with ``text`` in UTF-8."""
    with replacing(path) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))
