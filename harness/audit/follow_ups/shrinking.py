"""The follow-up tasks that shrink an audit's failures, and replay them on the older code.

One bug usually fails many cases, on graphs too large to read. So the findings are grouped by
algorithm, kind and cause, and each group is reduced to a few small counterexamples, as in
property-based testing. ``harness.explore`` does the shrinking itself. If the audit is compared with
an older commit, each counterexample is then run on that commit, to tell a regression from an old
bug.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass

from harness.audit.follow_ups.base import FollowUp, JudgeContext, task_id
from harness.explore.failures import FailedCase, budget_share, distinct_failures, failure_groups
from harness.explore.replaying import replay
from harness.graphs.raw import RawGraph, digest_of
from harness.isolation.statements import Lines
from harness.plan.cases import Task
from harness.records import Failure, Record, describe_params
from harness.runner.runner import Runner
from harness.storage.events import Replayed, Shrunk


@dataclass(frozen=True)
class Shrink(FollowUp):
    """Shrinks one group of ``findings``, and saves the resulting failures.

    The group gets a ``share`` of the usual number of runs, and ``seconds`` caps the time.
    ``passing_lines`` ran in some passing run, which lets a failure point out the lines that only it
    reaches.
    """

    findings: Sequence[FailedCase]
    seconds: float
    share: float
    passing_lines: Lines

    def perform(self, context: JudgeContext) -> Shrunk:
        context.announce(self.title)
        with Runner(context.setup.limits, context.on_compile, verdict_only=True) as runner:
            failures = distinct_failures(
                self.findings, runner, self.seconds, self.share, self.passing_lines
            )
            return Shrunk(self.id, [context.save(failure, "failures") for failure in failures])


def shrinking_tasks(
    records: Iterable[Record],
    tasks: Sequence[Task],
    seconds: float,
    passing_lines: Lines,
    varying: Container[str] = (),
) -> Iterator[Shrink]:
    """Yield a task for each group of findings in the ``records``.

    ``varying`` names the candidates that proved nondeterministic, which are shrunk as randomized
    algorithms are.
    """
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
    """Runs a failure on the older code, to see whether that code breaks the same claim."""

    failure: Failure

    @staticmethod
    def of(failure: Failure) -> Replay:
        title = f"replaying a failure of {failure.algorithm} on the older code"
        graph = digest_of([RawGraph.from_saved(failure.graph)])
        run = graph, failure.host, describe_params(failure.params), failure.seed
        return Replay(task_id(title, run, failure.finding.kind), title, failure)

    def perform(self, context: JudgeContext) -> Replayed:
        with Runner(context.setup.limits, context.on_compile, verdict_only=True) as runner:
            return Replayed(self.id, fails_again(self.failure, runner))


def fails_again(failure: Failure, runner: Runner) -> bool:
    """Replay a failure, and tell whether it gives a finding of the same kind."""
    findings = (finding for verdict in replay(failure, runner) for finding in verdict.findings)
    return any(finding.kind == failure.finding.kind for finding in findings)
