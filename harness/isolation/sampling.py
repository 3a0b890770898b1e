"""Profile a run from outside, by sampling its stack, so that it need not end to have a profile.

cProfile, which ``usage`` uses, is exact, but keeps its figures inside the process. They are lost
when a run is killed at its time limit, and cannot be fetched while it is stuck in compiled code.
"""

from __future__ import annotations

from collections import defaultdict

from harness.isolation.stack_probe import StackProbe
from harness.isolation.stacks import Snapshot
from harness.isolation.usage import name_in_profile


class Sampler:
    """Charges the time between two snapshots to the function that the later one finds running.

    Compiled code puts off the answer until it returns, so all its time goes to its caller. As with
    cProfile, so does the time in installed libraries, comprehensions and lambdas.
    """

    def __init__(self, probe: StackProbe) -> None:
        self._probe = probe
        self._is_waiting = False
        self._charged_seconds = 0.0
        #: The seconds in each function so far.
        self.profile: defaultdict[str, float] = defaultdict(float)

    def poll(self, own_seconds: float) -> None:
        """Take in any answer, and ask again. The run has had ``own_seconds`` so far."""
        if self._is_waiting:
            snapshot = self._probe.answer()
            if snapshot is None:
                return
            self.charge(snapshot, own_seconds)
        self._is_waiting = self._probe.ask()

    def charge(self, snapshot: Snapshot, own_seconds: float) -> None:
        """Share the time since the last snapshot among the threads of this one."""
        seconds = own_seconds - self._charged_seconds
        self._charged_seconds = own_seconds
        if seconds <= 0:
            return
        stacks = snapshot.audited_stacks()
        for stack in stacks:
            named = (frame for frame in reversed(stack.frames) if frame.function[:1] != "<")
            frame = next(named, stack.frames[-1])
            self.profile[name_in_profile(frame.function, frame.file)] += seconds / len(stacks)
