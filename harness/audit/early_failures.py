"""Give the user a failure before the audit has reached its phase of shrinking.

An audit shrinks its failures once all cases have run, so that the examples do not depend on which
case happened to end first. That can be minutes after a failure was found. So the first failure is
also shrunk at once, as a preview, while the other cases run. The results of a finished audit do not
include the preview. Those of an interrupted audit do, with its other findings saved unshrunk.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from harness.audit.follow_ups.shrinking import Shrink
from harness.audit.history import History
from harness.audit.plan import Plan
from harness.explore.failures import failure_groups, unshrunk_failure
from harness.explore.saving import save_under
from harness.records import Failure, Record, Results
from harness.storage.events import Shrunk

#: This is the id of the task that shrinks the preview.
PREVIEW = "shrinking the first failure"
# With fewer tasks than this still to run, the audit's own report comes soon enough.
_FEWEST_TASKS_LEFT = 6
# A preview gets this share of the usual runs and time for shrinking.
_PREVIEW_SHARE = 0.25


def preview_task(record: Record, plan: Plan, history: History, tasks_left: int) -> Shrink | None:
    """Return the task that shrinks a failed case at once, if that is worth doing."""
    if tasks_left < _FEWEST_TASKS_LEFT:
        return None
    groups = failure_groups([record], plan.tasks)
    if not groups:  # A disagreement of the oracles is no failure to shrink.
        return None
    passing_lines = history.passing_lines
    return Shrink(PREVIEW, PREVIEW, groups[0], plan.shrink_seconds, _PREVIEW_SHARE, passing_lines)


def with_unshrunk_failures(results: Results, plan: Plan, history: History) -> Results:
    """Give an interrupted audit a saved failure for each fault that it has found."""
    missing = _missing_failures(results, plan, history)
    return replace(results, failures=[*results.failures, *missing])


def _missing_failures(results: Results, plan: Plan, history: History) -> Iterator[Failure]:
    """Yield a failure for each group of findings that has none: the preview, or an unshrunk one."""
    preview = history.result_of(PREVIEW, Shrunk)
    previewed = preview.failures if preview else []
    for group in failure_groups(results.records, plan.tasks):
        if any(group[0].is_like(failure) for failure in results.failures):
            continue
        if shrunk := [failure for failure in previewed if group[0].is_like(failure)]:
            yield from shrunk
            continue
        failure = unshrunk_failure(group, plan.setup.limits.bounds_checks)
        yield save_under(failure, plan.setup.out) if plan.setup.out else failure
