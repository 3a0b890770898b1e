"""Run the plan of an audit on the code as it was at the merge base."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace

from harness.audit.exchange import audited_source
from harness.audit.session import Plan
from harness.change.sides import Sides
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.examiner import Examiner
from harness.explore.reproducing import replay_verdicts
from harness.isolation.limits import Limits
from harness.isolation.sandbox import Sandbox
from harness.records import Candidate, Failure, Record


def older_plan(plan: Plan, sides: Sides, records: Mapping[str, Record]) -> Plan:
    """For the algorithms that were there: the fixed cases that have run, and any other that failed,
    to see whether that is new. The rest are not compared."""
    own = any(algorithm.candidate for algorithm in plan.algorithms)
    limits = replace(plan.setup.limits, import_first=sides.import_first(sides.old, own))
    algorithms = [a for a in plan.algorithms if sides.existed(a) and _loads(a, sides, limits)]
    names = {algorithm.name for algorithm in algorithms}

    def as_it_was(candidate: Candidate | None) -> Candidate | None:
        return candidate and sides.as_it_was(candidate)

    tasks = []
    for task in plan.tasks:
        ran = [case for case in task.cases if case.algorithm in names and case.name in records]
        failed = {case.algorithm for case in ran if records[case.name].status == "failed"}
        wanted = (case for case in ran if task.stage == "fixed" or case.algorithm in failed)
        cases = tuple(replace(case, candidate=as_it_was(case.candidate)) for case in wanted)
        tasks += [replace(task, cases=cases)] if cases else []
    candidates = [sides.as_it_was(a.candidate) for a in algorithms if a.candidate]
    setup = replace(
        plan.setup,
        limits=limits,
        source=audited_source(*candidates),
        candidate=next(iter(candidates), None),
        other_candidates=tuple(candidates[1:]),
    )
    return replace(plan, algorithms=algorithms, tasks=tasks, setup=setup)


def fails_there_too(failure: Failure, older: Plan, sides: Sides) -> bool | None:
    """Whether the older code breaks the same claim on the failure's graph; None if it is new."""
    if failure.algorithm not in {algorithm.name for algorithm in older.algorithms}:
        return None
    failure = replace(failure, candidate=failure.candidate and sides.as_it_was(failure.candidate))
    with Examiner(older.setup.limits) as examiner:
        verdicts = replay_verdicts(failure, examiner)
    return any(f.kind == failure.finding.kind for verdict in verdicts for f in verdict.findings)


def _loads(algorithm: Algorithm, sides: Sides, limits: Limits) -> bool:
    """The file may have been there without the function."""
    if algorithm.candidate is None:
        return True
    with closing(Sandbox(sides.as_it_was(algorithm.candidate), limits)) as sandbox:
        try:
            sandbox.start()
        except ValueError as error:
            if "defines no function" in str(error):
                return False
            raise UsageError(f"at {sides.ref}, {error}") from None
    return True
