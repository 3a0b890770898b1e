"""The sandbox under coverage.py, and the processes that an algorithm starts in it."""

from __future__ import annotations

from multiprocessing.connection import Connection


def serve(connection: Connection) -> None:
    # Each of those processes imports this package, and should not wait for numpy.
    from harness.isolation.covered import watch

    watch.serve(connection)
