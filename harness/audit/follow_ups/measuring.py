"""Measure time and memory: against older code, and against an order of growth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from harness.audit.follow_ups.base import FollowUp, Subject, Workplace, task_id
from harness.checks.claims import Algorithm
from harness.explore.saving import slow_run
from harness.isolation.limits import Limits
from harness.plan.rungs import RUNGS
from harness.records import Finding, Record, Resource
from harness.runner.runs import Run
from harness.search.steering import can_search
from harness.storage.events import Measured, Timed
from harness.timing.growth import GrowthCheck
from harness.timing.ladders import Ladder
from harness.timing.measuring import measuring_runner
from harness.timing.pairs import Pairing
from harness.timing.settings import TimingSettings
from harness.timing.slow_inputs import slow_ladders

# Without a claim, only growth beyond this is worth telling, and runs of these seconds show it.
_ANY_USUAL_POWER, _RUNAWAY_SECONDS = "(n+m)**3", 0.5


@dataclass(frozen=True)
class Measuring(FollowUp):
    """A task that measures one algorithm, and has the machine to itself."""

    subject: Subject
    settings: TimingSettings
    runs_alone: ClassVar[bool] = True

    def _told(self, ladders: Iterable[Ladder], workplace: Workplace) -> Iterator[Ladder]:
        for ladder in ladders:
            workplace.tell(f"measuring {self.subject.name} on {ladder.title}")
            yield ladder


@dataclass(frozen=True)
class TimeInPairs(Measuring):
    """Runs the judge's code in turn with the older code, which has the limits ``older``."""

    older: Limits

    def perform(self, workplace: Workplace) -> Timed:
        settings, limits = self.settings, workplace.setup.limits
        assert settings.threshold is not None
        with (
            settings.generator_ladders(limits.memory_mb) as own,
            measuring_runner(self.older, workplace.on_compile) as old,
            measuring_runner(limits, workplace.on_compile) as new,
        ):
            standard = settings.standard_ladders(insist=settings.is_asked_for)
            ladders = self._told([*settings.file_ladders(), *standard, *own], workplace)
            save = partial(_save_for_profiling, workplace)
            pairing = Pairing(self.subject.algorithm(), old, new, settings.threshold, save)
            return Timed(self.id, pairing.timings(ladders, settings.seed))


@dataclass(frozen=True)
class HoldToOrder(Measuring):
    """Holds the growth of one ``resource`` to the formula ``bound``."""

    resource: Resource
    bound: str

    def perform(self, workplace: Workplace) -> Measured:
        settings, limits = self.settings, workplace.setup.limits
        algorithm, seed = self.subject.algorithm(), settings.seed
        with (
            settings.generator_ladders(limits.memory_mb) as own,
            measuring_runner(limits, workplace.on_compile) as runner,
        ):
            ladders = settings.standard_ladders(insist=True)
            if self.resource == "time" and _may_search(algorithm, settings):
                ladders += slow_ladders(algorithm, self.bound, runner, seed)
            check = GrowthCheck(
                algorithm, self.resource, self.bound, runner, settings.seconds, seed
            )
            save = partial(_save_for_profiling, workplace)
            return Measured(self.id, check.along(self._told(ladders + own, workplace), save))


@dataclass(frozen=True)
class ExplainSlowness(Measuring):
    """Finds the traits, if any, on which time grows faster than every usual power."""

    def perform(self, workplace: Workplace) -> Measured:
        algorithm, seed = self.subject.algorithm(), self.settings.seed
        workplace.tell(self.title)
        with measuring_runner(workplace.setup.limits, workplace.on_compile) as runner:
            ladders = slow_ladders(algorithm, "n+m", runner, seed, only_slow=True)
            check = GrowthCheck(algorithm, "time", _ANY_USUAL_POWER, runner, _RUNAWAY_SECONDS, seed)
            measured = check.along(ladders, partial(_save_for_profiling, workplace))
        runaways = (growth for growth in measured if growth.outcome == "failed")
        unclaimed = [replace(g, bound="", claimed=None, outcome="undecided") for g in runaways]
        return Measured(self.id, unclaimed)


def timing_task(algorithm: Algorithm, settings: TimingSettings, older: Limits) -> TimeInPairs:
    title = f"timing {algorithm.name} on both sides"
    return TimeInPairs(task_id(title, settings), title, Subject.of(algorithm), settings, older)


def growth_tasks(
    algorithm: Algorithm, settings: TimingSettings, records: Sequence[Record]
) -> Iterator[Measuring]:
    """Hold an algorithm to its orders of growth. Explain a slow one, even if it claims none."""
    name, subject, orders = algorithm.name, Subject.of(algorithm), dict(algorithm.orders)
    for resource, bound in orders.items():
        title = f"measuring how the {resource} of {name} grows"
        yield HoldToOrder(
            task_id(title, settings, bound), title, subject, settings, resource, bound
        )
    is_slow = any(_is_slow_for_its_size(record) for record in records if record.algorithm == name)
    if "time" not in orders and is_slow and _may_search(algorithm, settings):
        title = f"looking for the graphs that make {name} slow"
        yield ExplainSlowness(task_id(title, settings), title, subject, settings)


def _may_search(algorithm: Algorithm, settings: TimingSettings) -> bool:
    return settings.may_search and can_search(algorithm.assumptions)


def _is_slow_for_its_size(record: Record) -> bool:
    is_small = record.stage == "search" or (record.stage == "fixed" and record.n <= RUNGS[1])
    has_timed_out = any(finding.kind == "timeout" for finding in record.findings)
    return has_timed_out or (is_small and record.skip_kind == "time")


def _save_for_profiling(workplace: Workplace, run: Run, finding: Finding) -> str:
    """Save a run that was slow or large, and return the command that profiles it."""
    if workplace.setup.out is None:
        return ""
    return f"{workplace.save(slow_run(run, finding), 'slow').replay} --profile"
