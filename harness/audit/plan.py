"""An audit's plan: its cases, what is to follow them, and the list of all that it owes."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path

from harness.audit.messages import Setup
from harness.change.sides import Sides
from harness.checks.claims import Algorithm
from harness.gate import obligations
from harness.graphs.raw import digest_of
from harness.isolation.statements import Lines, changed_statements
from harness.plan.cases import Task
from harness.records import AuditedChange, Obligation, Results, Scope
from harness.timing.settings import TimingSettings


@dataclass(frozen=True)
class Against:
    """The two ``sides`` of a ``change``. ``statements`` are those that it changed, by file."""

    sides: Sides
    change: AuditedChange
    statements: Lines

    @staticmethod
    def of(sides: Sides, change: AuditedChange) -> Against:
        statements = {}
        for file in map(Path, change.files):
            if lines := changed_statements(sides.older(file), sides.new / file):
                statements[str(sides.new / file)] = lines
        return Against(sides, change, statements)


@dataclass(frozen=True)
class Plan:
    """All that is settled before the first run.

    The audit is compared with a ``baseline``, or ``against`` older code, or with neither.
    ``statements`` are those that ``--coverage`` asks about. ``settled`` holds the obligations that
    planning has ended already, such as a case that the assumptions rule out. Copies of the code lie
    in ``scratch``.
    """

    suite: str
    seed: int
    algorithms: Sequence[Algorithm]
    tasks: Sequence[Task]
    setup: Setup
    command: str = ""
    scope: Scope | None = None
    baseline: Results | None = None
    against: Against | None = None
    statements: Lines = field(default_factory=dict)
    requires_coverage: bool = False
    timing: TimingSettings = field(default_factory=TimingSettings)
    shrink_seconds: float = 15
    settled: tuple[Obligation, ...] = ()
    scratch: Path | None = None

    @property
    def case_names(self) -> list[str]:
        return [case.name for task in self.tasks for case in task.cases]

    def digest(self) -> str:
        """Digest all that decides a record, apart from the code. The number of jobs does not."""
        given = digest_of(dict.fromkeys(t.recipe.given for t in self.tasks if t.recipe.given))
        limits = attrgetter("seconds", "memory_mb", "bounds_checks")(self.setup.limits)
        tasks = [(task.cases, task.assumptions, vars(task).get("seconds")) for task in self.tasks]
        parts = (self.seed, tasks, given, limits, self.setup.oracle, self.setup.verdict_only)
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]

    def owed(self) -> dict[str, Obligation]:
        """Return all that the audit owes, by id."""
        listed = [*self._obligations(), *self.settled]
        by_id = {obligation.id: obligation for obligation in listed}
        if len(by_id) < len(listed):
            twice = next(one.id for one in listed if by_id[one.id] is not one)
            raise RuntimeError(f"the plan owes two things under the id {twice!r}")
        return by_id

    def _obligations(self) -> Iterator[Obligation]:
        for task in self.tasks:
            for case in task.cases:
                yield obligations.case(case.name, task.stage, case.algorithm)
        for algorithm in self.algorithms:
            yield from self._owed_to(algorithm)
        if self.statements or any(one.function for one in self.setup.candidates):
            yield obligations.lines(required=bool(self.statements))
        if self.against and self.against.statements:
            yield obligations.changed_lines()
        if self.algorithms and (self.against or self.baseline):
            yield obligations.comparison()

    def _owed_to(self, algorithm: Algorithm) -> Iterator[Obligation]:
        name, candidate = algorithm.name, algorithm.candidate
        yield obligations.claim(obligations.MAIN_CLAIM, name)
        if candidate and candidate.size_bound:
            yield obligations.claim("size", name, required=True)
        if candidate and candidate.work_bound:
            yield obligations.claim("work", name, required=True)
        for resource in dict(algorithm.orders):
            yield obligations.growth(resource, name, required=True)
        if self.against:
            yield obligations.timing(name, required=self.timing.is_asked_for)
