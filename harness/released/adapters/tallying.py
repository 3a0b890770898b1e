"""The retired members of ``Tally``, kept for programs written against earlier releases.

A tally sums the runs of one case into a record. It once took runs in an older form, and also
decided when its case should stop, which the runner's budgets do now. ``Tally`` declares these
members with ``RetiredMember``, so each function here takes the tally as its ``self``. The one
figure that a tally no longer keeps, the cost of its faults, is stored in its ``__dict__``.
"""

from __future__ import annotations

from collections.abc import Sequence

from harness.audit.tally import Tally
from harness.checks.base import Verdict
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.released.adapters.examining import Run, as_result, verdicts_of
from harness.runner.budgets import FAULTS_FOR_A_CASE, Skip, penalty_of


def add(
    tally: Tally,
    runs: Sequence[Run],
    graph: RawGraph,
    index: int,
    verdicts: Sequence[Verdict] = (),
    truth: Truth | None = None,
) -> None:
    """Add the runs on graph ``index``. ``truth`` is needed if the graph is embedded in a host."""
    verdicts = verdicts or verdicts_of(runs, graph)
    truth = truth or Truth(graph)
    tally.add_results([as_result(run, truth) for run in runs], verdicts, index)
    cost = penalty_of(finding for verdict in verdicts for finding in verdict.findings)
    vars(tally)["_cost"] = vars(tally).get("_cost", 0) + cost


def broke(tally: Tally, claim: str) -> bool:
    """Tell whether the tally has a finding of this kind."""
    return any(finding.kind == claim for finding in tally.record().findings)


def leave_out(tally: Tally, skip: Skip | None) -> None:
    """Note why runs were left out, or that none were."""
    tally._skip = skip


def _skip_reason(tally: Tally) -> str:
    return tally._skip.reason if tally._skip else ""


def _set_skip_reason(tally: Tally, reason: str) -> None:
    leave_out(tally, Skip("", reason) if reason else None)


def has_ended(tally: Tally) -> bool:
    """Tell whether the case was skipped, or has had enough slow faults, such as hangs, to stop."""
    cost = max(vars(tally).get("_cost", 0), penalty_of(tally.record().findings))
    return bool(_skip_reason(tally)) or cost >= FAULTS_FOR_A_CASE


skip_reason = property(_skip_reason, _set_skip_reason)
is_closed = property(has_ended)
