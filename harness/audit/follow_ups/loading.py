"""A follow-up task that finds out whether the older code has an algorithm, and can load it.

An audit with ``--against`` repeats its cases on an older commit. That commit may have the
algorithm's file without the function, or may fail on import. Loading the algorithm first tells a
new algorithm, which has nothing to be compared with, from older code that is broken.
"""

from __future__ import annotations

from dataclasses import dataclass

from harness.audit.follow_ups.base import FollowUp, JudgeContext, PicklableAlgorithm
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.sandbox import NoSuchFunction
from harness.storage.events import Loaded


@dataclass(frozen=True)
class Load(FollowUp):
    """Loads an algorithm into the judge's sandbox process, which can then run its cases too."""

    algorithm: PicklableAlgorithm

    @staticmethod
    def of(algorithm: Algorithm) -> Load:
        title = f"loading the older code of {algorithm.name}"
        return Load(title, title, PicklableAlgorithm.of(algorithm))

    def perform(self, context: JudgeContext) -> Loaded:
        try:
            context.runner.load(self.algorithm.rebuild())
        except NoSuchFunction:
            return Loaded(self.id, exists=False)
        except UsageError as error:
            return Loaded(self.id, exists=True, problem=str(error))
        return Loaded(self.id, exists=True)
