"""Find out whether the older code has an algorithm. Its file may have been there without it."""

from __future__ import annotations

from dataclasses import dataclass

from harness.audit.follow_ups.base import FollowUp, Subject, Workplace
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.sandbox import NoSuchFunction
from harness.storage.events import Loaded


@dataclass(frozen=True)
class Load(FollowUp):
    """Loads an algorithm into the judge's sandbox, which then serves its cases too."""

    subject: Subject

    @staticmethod
    def of(algorithm: Algorithm) -> Load:
        title = f"loading the older code of {algorithm.name}"
        return Load(title, title, Subject.of(algorithm))

    def perform(self, workplace: Workplace) -> Loaded:
        try:
            workplace.runner.load(self.subject.algorithm())
        except NoSuchFunction:
            return Loaded(self.id, exists=False)
        except UsageError as error:
            return Loaded(self.id, exists=True, problem=str(error))
        return Loaded(self.id, exists=True)
