"""Shrink each group of findings to a few small failures, and try those on the older code."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass

from harness.audit.follow_ups.base import FollowUp, Workplace, task_id
from harness.explore.failures import FailedCase, budget_share, distinct_failures, failure_groups
from harness.explore.shrinker import replay
from harness.graphs.raw import RawGraph, digest_of
from harness.isolation.statements import Lines
from harness.plan.cases import Task
from harness.records import Failure, Record, describe_params
from harness.runner.runner import Runner
from harness.storage.events import Replayed, Shrunk


@dataclass(frozen=True)
class Shrink(FollowUp):
    """Shrinks the findings of one algorithm, kind and cause, within a ``share`` of the budget."""

    findings: Sequence[FailedCase]
    seconds: float
    share: float
    passing_lines: Lines

    def perform(self, workplace: Workplace) -> Shrunk:
        workplace.tell(self.title)
        with Runner(workplace.setup.limits, workplace.on_compile, verdict_only=True) as runner:
            failures = distinct_failures(
                self.findings, runner, self.seconds, self.share, self.passing_lines
            )
            return Shrunk(self.id, [workplace.save(failure, "failures") for failure in failures])


def shrinking_tasks(
    records: Iterable[Record],
    tasks: Sequence[Task],
    seconds: float,
    passing_lines: Lines,
    varying: Container[str] = (),
) -> Iterator[Shrink]:
    """Yield a task for each group. The ``varying`` candidates are shrunk as randomized ones are."""
    groups = failure_groups(records, tasks)
    for group in groups:
        name, finding = group[0].case.algorithm, group[0].finding
        title = f"shrinking the {finding.kind} failure of {name}"
        inputs = [one.case.name for one in group], finding.cause, seconds, len(groups)
        findings = [one._replace(varies=name in varying) for one in group]
        share = budget_share(len(groups))
        yield Shrink(task_id(title, inputs), title, findings, seconds, share, passing_lines)


@dataclass(frozen=True)
class Replay(FollowUp):
    """Tells whether the judge's code, which is the older, breaks the same claim on a failure."""

    failure: Failure

    @staticmethod
    def of(failure: Failure) -> Replay:
        title = f"replaying a failure of {failure.algorithm} on the older code"
        graph = digest_of([RawGraph.from_saved(failure.graph)])
        run = graph, failure.host, describe_params(failure.params), failure.seed
        return Replay(task_id(title, run, failure.finding.kind), title, failure)

    def perform(self, workplace: Workplace) -> Replayed:
        with Runner(workplace.setup.limits, workplace.on_compile, verdict_only=True) as runner:
            return Replayed(self.id, fails_again(self.failure, runner))


def fails_again(failure: Failure, runner: Runner) -> bool:
    findings = (finding for verdict in replay(failure, runner) for finding in verdict.findings)
    return any(finding.kind == failure.finding.kind for finding in findings)
