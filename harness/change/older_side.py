"""Run the plan of an audit on the code as it was at the merge base."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace

from harness.audit.session import Plan
from harness.change.sides import Sides
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.examiner import Examiner
from harness.explore.reproducing import replay_verdicts
from harness.isolation.limits import Limits
from harness.isolation.sandbox import Sandbox
from harness.plan.cases import Case, Task
from harness.records import Failure, Record


def older_plan(plan: Plan, sides: Sides, records: Mapping[str, Record]) -> Plan:
    """For the algorithms that were there: the cases that have run, at the same sizes. A search is
    not compared, so it is repeated only if it failed, to see whether that is new.

    Raises ``UsageError`` if the older code is there, and cannot be loaded.
    """
    own = any(algorithm.candidate for algorithm in plan.algorithms)
    limits = sides.limits_for(sides.old, plan.setup.limits, own)
    # Tracing takes time, so a candidate's two sides both get it.
    covered = tuple(str(sides.old / "nothing.py") for _ in limits.covered[:own])
    limits = replace(limits, covered=covered)
    algorithms = [a for a in plan.algorithms if sides.existed(a) and _loads(a, limits)]
    names = {algorithm.name for algorithm in algorithms}

    def is_wanted(task: Task, case: Case) -> bool:
        if case.algorithm not in names or case.name not in records:
            return False
        status = records[case.name].status
        return {"fixed": True, "ladder": status != "skipped", "search": status == "failed"}[
            task.stage
        ]

    tasks = []
    for task in plan.tasks:
        wanted = (case for case in task.cases if is_wanted(task, case))
        cases = tuple(replace(case, promised=task.stage == "ladder") for case in wanted)
        tasks += [replace(task, cases=cases)] if cases else []
    return replace(
        plan, algorithms=algorithms, tasks=tasks, setup=replace(plan.setup, limits=limits)
    )


def fails_there_too(failure: Failure, older: Plan, sides: Sides) -> bool | None:
    """Whether the older code breaks the same claim on the failure's graph; None if it is new."""
    if failure.algorithm not in {algorithm.name for algorithm in older.algorithms}:
        return None
    with Examiner(older.setup.limits) as examiner:
        verdicts = replay_verdicts(failure, examiner)
    return any(f.kind == failure.finding.kind for verdict in verdicts for f in verdict.findings)


def _loads(algorithm: Algorithm, limits: Limits) -> bool:
    """The file may have been there without the function."""
    with closing(Sandbox(algorithm.candidate, limits)) as sandbox:
        try:
            sandbox.start()
        except UsageError as error:
            if "defines no function" not in str(error):
                raise
            return False
    return True
