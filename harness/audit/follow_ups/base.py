"""What all follow-up tasks share: an id for the journal, and what a judge lends them."""

from __future__ import annotations

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from harness.audit.messages import Activity, Event, Setup
from harness.checks.assumptions import Assumptions
from harness.checks.claims import Algorithm, algorithm_named
from harness.explore.saving import located
from harness.records import Candidate, Failure, Params
from harness.runner.runner import Runner
from harness.storage.events import Finished


@dataclass(frozen=True)
class Workplace:
    """A judge's ``setup``, the ``runner`` that made its cases, and the way to ``emit`` news."""

    setup: Setup
    runner: Runner
    emit: Callable[[Event], object]

    def on_compile(self) -> None:
        self.emit(Activity(compiling=True))

    def tell(self, doing: str) -> None:
        self.emit(Activity(doing=doing))

    def save(self, failure: Failure, folder: str) -> Failure:
        """Have the audit's own process write a failure, since a judge may be on another machine."""
        if self.setup.out:
            failure = located(failure, self.setup.out, folder)
            self.emit(Activity(to_write=failure))
        return failure


@dataclass(frozen=True)
class FollowUp(ABC):
    """A task that is no group of cases. It travels to a judge by pickle, and ends in one event.

    A resumed audit skips a task whose ``id`` is in its journal. So the id must change with all that
    the result depends on, apart from the plan and the code, which the journal checks itself.
    """

    id: str
    title: str
    #: A task that measures time has the machine to itself.
    runs_alone: ClassVar[bool] = False

    @abstractmethod
    def perform(self, workplace: Workplace) -> Finished:
        """Do the work in a judge's process, and return what it found."""


def task_id(title: str, *inputs: object) -> str:
    """Return an id made of a task's title and a digest of its inputs."""
    return f"{title} {hashlib.sha256(ascii(inputs).encode()).hexdigest()[:12]}"


class Subject(NamedTuple):
    """An algorithm as the audit asks it, without its formulas, which cannot be pickled."""

    name: str
    candidate: Candidate | None
    assumptions: Assumptions
    settings: tuple[Params, ...]
    extras: tuple[Params, ...]

    @staticmethod
    def of(algorithm: Algorithm) -> Subject:
        return Subject(*(getattr(algorithm, name) for name in Subject._fields))

    def algorithm(self) -> Algorithm:
        named = algorithm_named(self.name, self.candidate)
        return replace(
            named, assumptions=self.assumptions, settings=self.settings, extras=self.extras
        )
