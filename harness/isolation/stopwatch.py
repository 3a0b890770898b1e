"""Measure a running algorithm's time and memory from outside, in order to enforce its limits.

Neither usual clock suits a time limit. Wall time would blame an algorithm for a busy machine, and
CPU time would never catch one that sleeps or deadlocks. So a run is charged its "own time": the
time that it spends on a core or asleep, but not waiting for a core, and not in pauses such as
compiling. The sandbox's owner estimates that by sampling the algorithm's processes while it waits
for a reply, which works even if they are stuck in compiled code.
"""

from __future__ import annotations

import time

from harness.isolation.child import Child
from harness.isolation.replies import Fault, Report, RunReport

# A pause, such as one for compiling, counts as a timeout once it has lasted this long.
_LONGEST_PAUSE_SECONDS = 900.0
# A run that computes, or sleeps, for this share of its time is said to have done only that.
_NEARLY_ALL = 0.9


class Stopwatch:
    """Measures the runs in a ``child``, one after the other."""

    def __init__(self, child: Child) -> None:
        self._child = child
        self._open_pauses = 0  # Pauses may be nested.
        self._last_look = self._pause_changed_at = time.monotonic()
        self._last_cpu: float | None = None
        # These three describe the current run. Its own seconds include those asleep.
        self._own_seconds = 0.0
        self._seconds_asleep = 0.0
        self._most_resident = 0

    def broken_limit(self, seconds: float, memory_mb: int) -> Fault | None:
        """Sample the processes, and return the fault if the run is past one of the limits."""
        now = time.monotonic()
        look = self._child.look()
        elapsed = now - self._last_look
        worked = 0.0 if self._last_cpu is None else abs(look.cpu_seconds - self._last_cpu)
        self._last_look = now
        self._last_cpu = look.cpu_seconds
        if self._open_pauses:
            has_timed_out = now > self._pause_changed_at + _LONGEST_PAUSE_SECONDS
        else:
            worked = min(worked, elapsed)  # Work on several cores at once counts only once.
            asleep = 0.0 if look.wants_a_core else elapsed - worked
            self._seconds_asleep += asleep
            self._own_seconds += worked + asleep
            self._most_resident = max(self._most_resident, look.resident)
            has_timed_out = self._own_seconds > seconds
        if has_timed_out:
            return Fault("timeout", f"It gave no answer within {seconds:.3g} s.")
        # The sample counts shared pages repeatedly, so the slower, exact count must confirm it.
        most_bytes = memory_mb * 2**20
        if look.resident > most_bytes and self._child.resident_bytes() > most_bytes:
            return Fault("memory", f"It used over {memory_mb} MB.")
        return None

    @property
    def own_seconds(self) -> float:
        """The current run's own time, as of the latest sample."""
        return self._own_seconds

    def describe_activity(self) -> str:
        """Say how the current run has spent its time, which is known even of a command.

        No observation can tell an endless loop from a long one, so the sentence leaves that open.
        """
        if self._open_pauses:
            return "It was still being compiled, or its graph or answer converted."
        computing = self._own_seconds - self._seconds_asleep
        if computing >= _NEARLY_ALL * self._own_seconds:
            return "It was computing all that time, so it is either slow or in an endless loop."
        if self._seconds_asleep >= _NEARLY_ALL * self._own_seconds:
            return "It was blocked or asleep nearly all that time, and not computing."
        share = computing / self._own_seconds
        return f"It was computing for {share:.0%} of that time, and blocked or asleep for the rest."

    def note_pause(self, starts: bool) -> None:
        """Note that work which is not charged to the run starts or ends."""
        self._open_pauses += 1 if starts else -1
        self._pause_changed_at = self._last_look = time.monotonic()
        self._last_cpu = None

    def finish(self, report: Report) -> None:
        """Put a run's own time and its memory into its report, and start on the next run."""
        # Samples miss a short run, so its reported CPU time serves as a lower bound. Its reported
        # wall time is an upper bound.
        own_seconds = max(self._own_seconds, (report.cpu or 0.0) + self._seconds_asleep)
        report.seconds = max(0.0, min(report.seconds, own_seconds))
        if isinstance(report, RunReport) and report.resident is not None:
            report.memory = max(0, self._most_resident - report.resident)
        self._own_seconds = 0.0
        self._seconds_asleep = 0.0
        self._most_resident = 0
        self._last_cpu = None
        self._last_look = time.monotonic()
