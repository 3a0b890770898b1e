"""A phase of an audit: some tasks that may run in any order, once the phases before have ended."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from harness.audit.follow_ups.base import FollowUp
from harness.audit.history import History
from harness.audit.messages import Setup
from harness.plan.cases import Task
from harness.storage.events import Finished, Side

AnyFinished = TypeVar("AnyFinished", bound=Finished)


@dataclass(frozen=True)
class Phase:
    """The ``cases`` and ``follow_ups`` that run under one ``setup``.

    The verdict calls it by its ``name`` if it is unfinished, and the user is told its
    ``announcement`` when it starts. Its records belong to one ``side`` and ``round``. If it
    ``is_planned``, its cases are the plan's own, and ``--fail-fast`` stops at the first that fails.
    """

    name: str
    setup: Setup
    cases: Sequence[Task] = ()
    follow_ups: Sequence[FollowUp] = ()
    announcement: str = ""
    side: Side = "new"
    round: int = 0
    is_planned: bool = False

    def cases_left(self, history: History) -> list[Task]:
        done = history.of_round(self.side, self.round)
        left = (task.without(done) for task in self.cases)
        return [task for task in left if task.cases]

    def follow_ups_left(self, history: History) -> list[FollowUp]:
        return [task for task in self.follow_ups if not history.has_finished(task.id)]

    def has_ended(self, history: History) -> bool:
        return not self.cases_left(history) and not self.follow_ups_left(history)

    def found(self, history: History, kind: type[AnyFinished]) -> list[AnyFinished]:
        """Return what its follow-ups of one kind have found, in the order of the tasks."""
        results = (history.result_of(task.id, kind) for task in self.follow_ups)
        return [result for result in results if result]
