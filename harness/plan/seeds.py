"""The seeds and the sizes that a case gets when it is to be compared with a baseline."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from harness.plan.cases import Case, Task
from harness.records import FILE_FAMILY, Results

#: With fewer runs than this in the baseline, no number of new ones can tell a change from luck.
FEWEST_TO_DECIDE = 3
#: What an undecided case gets. Against three old runs, z can then reach 5.8.
DECIDING_SEEDS = 32


def with_seeds_of(
    baseline: Results, tasks: Iterable[Task], randomized: Collection[str]
) -> list[Task]:
    """Give tasks the baseline's seeds and passed sizes, so that unchanged code shows no change."""
    passed = {(r.case, r.seed): r.runs for r in baseline.records if r.status == "passed"}

    def matched(task: Task, case: Case) -> Case:
        runs = passed.get((case.name, case.seed), 0)
        if task.stage == "ladder":
            return replace(case, promised=runs > 0)
        if (
            task.stage != "fixed"
            or case.algorithm not in randomized
            or runs in (0, case.seeds * task.recipe.copies)
        ):
            return case
        seeds = runs // len(task.graphs())
        fewest = (
            min(case.seeds, FEWEST_TO_DECIDE) if task.recipe.family == FILE_FAMILY else case.seeds
        )
        return replace(case, seeds=seeds) if seeds >= fewest else case

    return [replace(t, cases=tuple(matched(t, case) for case in t.cases)) for t in tasks]
