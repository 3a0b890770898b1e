"""The retired classes for what an audit is compared with, kept for programs of earlier releases.

Such a reference is nothing, the saved results of an earlier audit, or the code before a git change.
It was an object whose methods were called between the steps of an audit, and ``carry_out`` took
those steps. Now the reference is part of the ``Plan``, and the ``Schedule`` has phases for it. The
adapters here run those phases on the old step-by-step ``Audit``, as do the old functions that
report which source lines never ran.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from harness import report
from harness.api.progress import Reporter
from harness.api.result import AuditResult
from harness.api.steps import oracle_versions
from harness.audit import seeds
from harness.audit.follow_ups.shrinking import fails_again
from harness.audit.follow_ups.tracing import tracing_tasks
from harness.audit.lines import audited_statements
from harness.audit.older_side import OlderSide, older_setup, older_tasks
from harness.audit.phases import Phase
from harness.audit.plan import Against, Plan
from harness.audit.results import older_results
from harness.audit.schedule import Schedule
from harness.change.sides import Sides
from harness.checks.claims import Algorithm
from harness.gate.comparison import compare
from harness.isolation.limits import Limits
from harness.isolation.sandbox import NoSuchFunction
from harness.isolation.statements import Lines, not_executed, quoted
from harness.plan.cases import DECIDING_SEEDS, FEWEST_TO_DECIDE
from harness.records import AuditedChange, Failure, LineCoverage, Record, Results
from harness.released.adapters.auditing import Audit, judge, run_schedule
from harness.runner.runner import Runner


class Saved:
    """A reference that is the saved results of an earlier audit, or None for no comparison."""

    def __init__(self, results: Results | None, conductor: Reporter) -> None:
        self.results, self.conductor = results, conductor

    def settle(self, running: Audit) -> None:
        """Draw more seeds where a change could still be luck. The cases must have run."""
        names = undecided_cases(self.results, running) if self.results else set()
        if running.widen(names, DECIDING_SEEDS):
            judge(self.conductor, running, again=True)

    def describe(self, running: Audit) -> None:
        """Add the reference's own findings to the results, once the failures have been shrunk."""


class OlderCode(Saved):
    """A reference that is the same cases, run on the code as it was at the git merge base."""

    def __init__(self, sides: Sides, change: AuditedChange, conductor: Reporter) -> None:
        super().__init__(None, conductor)
        self._against = Against.of(sides, change)
        self.statements = self._against.statements

    def settle(self, running: Audit) -> None:
        """Run the cases on the older code, and draw more seeds where a change could be luck."""
        plan = replace(running.plan, against=self._against)
        history = running.session.history
        schedule = Schedule(plan, history)

        def phases() -> Iterator[Phase]:
            yield from schedule.older_cases()
            if len(running.records) == len(plan.case_names):
                tasks_with_more_seeds = yield from schedule.more_seeds()
                running.replan(tasks_with_more_seeds)

        run_schedule(running, phases(), self.conductor)
        self.results = older_results(plan, OlderSide(plan, self._against, history), history)

    def describe(self, running: Audit) -> None:
        """Trace the changed statements, and replay each failure on the older code."""
        older = OlderSide(running.plan, self._against, running.session.history)
        unexecuted(older.changed_statements(), running, self.conductor)
        plan = replace(running.plan, algorithms=older.algorithms, setup=older.setup)
        running.describe_change(
            older.described(was_traced=True),
            lambda failure: fails_there_too(failure, plan, self._against.sides),
        )


def carry_out(plan: Plan, reference: Saved, statements: Lines | None = None) -> AuditResult:
    """Run a plan, and write its reports. ``statements`` are those to list if no case runs them."""
    reporter, options = reference.conductor, reference.conductor.options
    running = Audit(plan, options.out, resume=options.resume, versions=oracle_versions(options))
    comparison = None
    try:
        judge(reporter, running)
        reference.settle(running)
        running.shrink(options.shrink_seconds, reporter.compiling)
        reference.describe(running)
        if statements:
            running.describe_coverage(line_coverage(statements, running, reporter, Path.cwd()))
        running.close()
        if reference.results:
            comparison = compare(reference.results, running.results())
    finally:
        running.save()
        if options.out:
            report.write_reports(running.results(), options.out, comparison)
    return AuditResult(running.results(), comparison)


def undecided_cases(old: Results, running: Audit, fewest: int = FEWEST_TO_DECIDE) -> set[str]:
    """Name the cases that more seeds could decide, of those with ``fewest`` old runs."""
    if len(running.records) < len(running.plan.case_names):
        return set()
    return seeds.undecided_cases(old, running.results(), fewest)


def unexecuted(statements: Lines, running: Audit, conductor: Reporter) -> Lines:
    """Run an audit's cases again with tracing, and return the statements that none of them ran."""
    plan, history = running.plan, running.session.history
    wanted = not_executed(statements, history.lines)
    tasks = tracing_tasks(
        wanted, plan.algorithms, plan.tasks, plan.setup, running.records, history.watched
    )
    # Each call may ask for other lines, so its tasks must not pass for those of an earlier one.
    traces = [replace(task, id=f"{task.id} {sorted(wanted.items())}") for task in tasks]
    run_schedule(running, [Phase("tracing", plan.setup, follow_ups=traces)], conductor)
    return {file: set[int]() for file in statements} | not_executed(statements, history.lines)


def line_coverage(
    statements: Lines, running: Audit, conductor: Reporter, root: Path
) -> LineCoverage:
    """Count the statements that are within reach, and quote those that no case ran."""
    asked = audited_statements(replace(running.plan, statements=statements), running.executed_lines)
    is_required = conductor.options.require_coverage and conductor.options.against is None
    left = unexecuted(asked, running, conductor)
    return LineCoverage(sum(map(len, asked.values())), quoted(left, root), is_required)


def older_plan(plan: Plan, sides: Sides, records: Mapping[str, Record]) -> Plan:
    """Plan the cases that have run, for the algorithms that the older code has."""
    setup = older_setup(plan, sides)
    algorithms = [a for a in plan.algorithms if sides.existed(a) and _loads(a, setup.limits)]
    tasks = older_tasks(plan, [algorithm.name for algorithm in algorithms], records)
    return replace(plan, algorithms=algorithms, tasks=tasks, setup=setup)


def fails_there_too(failure: Failure, older: Plan, sides: Sides) -> bool | None:
    """Tell whether the older code breaks the same claim there, or None if the algorithm is new."""
    if failure.algorithm not in {algorithm.name for algorithm in older.algorithms}:
        return None
    with Runner(older.setup.limits, verdict_only=True) as runner:
        return fails_again(failure, runner)


def _loads(algorithm: Algorithm, limits: Limits) -> bool:
    try:
        with Runner(limits) as runner:
            runner.load(algorithm)
    except NoSuchFunction:
        return False
    return True
