"""Run a saved failure again, with the code as it is now.

A ``Failure`` is plain stored data: the algorithm's name, a graph, parameters and a seed. This
module turns it back into runs and has them judged. ``roundtrip replay`` uses that to show whether a
bug is fixed. An audit of a change uses it to ask whether the older code had the bug too, and the
shrinker uses it to confirm a shrunk hang.
"""

from __future__ import annotations

from dataclasses import replace

from harness.checks.assumptions import assuming
from harness.checks.base import Verdict
from harness.checks.claims import algorithm_named
from harness.errors import UsageError
from harness.graphs.raw import RawGraph
from harness.records import FILE_FAMILY, WARNING_KINDS, Failure
from harness.runner.budgets import Budget, Skip
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, runs_before


def run_of(failure: Failure) -> Run:
    """Return the run that a saved failure describes, under its first seed."""
    algorithm = algorithm_named(failure.algorithm, failure.candidate)
    algorithm = replace(algorithm, assumptions=assuming(failure.assumptions))
    graph = RawGraph.from_saved(failure.graph)
    run = Run(algorithm, graph, failure.params, failure.seed, failure.host)
    return replace(run, after=runs_before(algorithm, failure.earlier)) if failure.earlier else run


def replay(failure: Failure, runner: Runner) -> list[Verdict]:
    """Run a saved failure again under each of its seeds, and return the verdicts.

    An intermittent failure is run until it fails, at most as often as it was first tried.
    """
    run, budget = run_of(failure), replay_budget(failure)
    runs = [replace(run, seed=run.seed + offset) for offset in range(failure.runs)]
    for _ in range(max(1, failure.tried)):
        results = list(runner.execute(runs, budget))
        if isinstance(results[0], Skip):
            raise UsageError(f"this failure cannot be run: {results[0].reason}")
        verdicts = runner.verdicts(list(without_skips(results)), budget)
        findings = (finding for verdict in verdicts for finding in verdict.findings)
        if any(finding.kind not in WARNING_KINDS for finding in findings):
            break
    return verdicts


def replay_budget(failure: Failure) -> Budget:
    """Return the budget for a replay. A timeout on a suite's graph gets that suite's time limit."""
    if failure.finding.kind != "timeout" or failure.family == FILE_FAMILY:
        return Budget("replay")
    # A failure does not store its suite, but only the full suite turns on numba's bounds checks.
    return Budget("replay", "full" if failure.bounds_checks else "quick")
