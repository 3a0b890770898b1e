"""Keep SIGTERM from cutting short coverage.py's saving of a process's lines.

A pool tells its workers to end and terminates them at once, so the signal tends to arrive just as
they save. coverage.py's handler then finds nothing new to save, and ends the process.
"""

from __future__ import annotations

import signal
import threading

import coverage


def put_off_sigterm_while_saving() -> None:
    save = coverage.Coverage.save

    def save_whole(self: coverage.Coverage) -> None:
        if threading.current_thread() is not threading.main_thread():  # it alone sets handlers
            return save(self)
        received: list[int] = []
        handler = signal.signal(signal.SIGTERM, lambda number, _: received.append(number))
        try:
            save(self)
        finally:
            signal.signal(signal.SIGTERM, handler)
            if received:
                signal.raise_signal(signal.SIGTERM)

    coverage.Coverage.save = save_whole  # type: ignore[method-assign]
