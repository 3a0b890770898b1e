"""Messages and progress, which go to stderr so that stdout holds only results."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, Self

from harness.wording import plain

if TYPE_CHECKING:
    from harness.api.progress import AuditProgress
    from roundtrip_algos import Progress as JobProgress

# A log gets a line after this long, and then each time that the wait so far has grown so much.
_FIRST_LOG_SECONDS, _LOG_GROWTH, _MOST_LOG_SECONDS = 3.5, 4, 120
# The time left is told only from this share on, when the rate of work is known.
_ENOUGH_TO_ESTIMATE = 0.2


_SIGN_OF_LIFE = threading.Event()


@contextmanager
def heartbeat() -> Iterator[None]:
    """Print a line now and then during any long step that shows no progress of its own."""
    started, over = time.monotonic(), threading.Event()

    def beat() -> None:
        silent_since, delay = started, _FIRST_LOG_SECONDS
        while not over.wait(0.25):
            now = time.monotonic()
            if now > silent_since + delay and not _SIGN_OF_LIFE.is_set():
                say(f"Working: {now - started:.0f} s so far")
                delay = min(_MOST_LOG_SECONDS, _LOG_GROWTH * delay)
            if _SIGN_OF_LIFE.is_set():
                _SIGN_OF_LIFE.clear()
                silent_since = now

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        over.set()


def say(text: str) -> None:
    from tqdm import tqdm

    _SIGN_OF_LIFE.set()
    tqdm.write(plain(text), file=sys.stderr)


def say_messages(progress: AuditProgress) -> None:
    if progress.message:
        say(progress.message)


@cache
def say_compiling() -> None:
    """Say that kernels are being compiled, at most once for each command."""
    from roundtrip_algos.jit.compiling import NOTICE

    say(NOTICE)


class _StatusLine:
    """Shows progress: a bar on a terminal, or in a log a line now and then if the job is long."""

    def __init__(self, what: str, total: float, shape: str) -> None:
        from tqdm import tqdm

        self._what = what
        self._started = time.monotonic()
        self._next_log = self._started + _FIRST_LOG_SECONDS
        self._bar: Any = None
        if sys.stderr.isatty():
            self._bar = tqdm(total=total, bar_format=shape, leave=False, delay=0.5, miniters=0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def _show(self, text: str, done: float) -> None:
        now = time.monotonic()
        _SIGN_OF_LIFE.set()
        if self._bar is not None:
            self._bar.set_description_str(plain(text), refresh=False)
            self._bar.update(done - self._bar.n)
        elif now > self._next_log:
            self._next_log = now + min(_MOST_LOG_SECONDS, (_LOG_GROWTH - 1) * (now - self._started))
            say(text)

    def _outlook(self, share: float) -> str:
        from tqdm import tqdm

        if not _ENOUGH_TO_ESTIMATE <= share < 1:
            return f"{int(100 * share)}% done"
        left = tqdm.format_interval((time.monotonic() - self._started) * (1 - share) / share)
        return f"{int(100 * share)}% done, about {left} left"


class Progress(_StatusLine):
    """Shows how many items are done, and the time left."""

    def __init__(self, what: str, total: int, unit: str, *, done: int = 0, work: float = 0) -> None:
        """Start the display. ``work`` is what is left to do, if the items are not all alike."""
        self._total, self._unit, self._done = total, unit, done
        self._work, self._worked = work or max(1, total - done), 0.0
        super().__init__(what, self._work, "{bar:20} {desc}")

    def advance(self, count: int = 1, note: str = "", work: float | None = None) -> None:
        self._done += count
        self._worked += count if work is None else work
        parts = [f"{self._what}: {self._done:,} of {self._total:,} {self._unit}"]
        parts += [self._outlook(self._worked / self._work), note]
        self._show(", ".join(filter(None, parts)), self._worked)


class ShareDone(_StatusLine):
    """Shows the share of a job that is done, and the time left."""

    def __init__(self, what: str) -> None:
        super().__init__(what, 1, "{desc} {bar}")

    def reach(self, share: float) -> None:
        """Show that ``share`` is done. A share of 0 restarts the clock."""
        if share == 0:
            self._started = time.monotonic()
        elif share < 1 or self._bar is not None:
            self._show(f"{self._what}: {self._outlook(share)}", share)


class JobDisplay(_StatusLine):
    """Shows the progress of a library call, whose total is unknown."""

    def __init__(self) -> None:
        super().__init__("Working", 1, "{bar:20} {desc}")

    def __call__(self, progress: JobProgress) -> None:
        searches = f", round {progress.round:,} of searches {progress.share:.0%} done"
        text = f"{self._what}: {progress.seconds:.0f} s so far"
        self._show(text + searches if progress.round else text, progress.share)


class AuditDisplay(_StatusLine):
    """Shows an audit's progress, but no time left, since its cases differ a thousandfold."""

    def __init__(self) -> None:
        super().__init__("Auditing", 1, "{bar:20} {desc} [{elapsed}]")

    def __call__(self, progress: AuditProgress) -> None:
        if progress.message:
            say(progress.message)
            return
        parts = [f"{self._what}: {progress.done:,} of {progress.total:,}", progress.busy_with]
        parts += [f"{progress.failed:,} failed"] if progress.failed else []
        self._show(", ".join(filter(None, parts)), progress.done / max(1, progress.total))
