"""The command that runs a saved failure again."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from harness.cli.options import (
    candidate_from,
    candidate_options,
    limit_options,
    limits_from,
    require_posix,
)
from harness.cli.output import say, say_compiling
from harness.errors import UsageError

if TYPE_CHECKING:
    from harness.records import Failure


@click.command()
@click.argument("failure")
@limit_options
@candidate_options
def replay(**given: Any) -> int:
    """Run a saved failure, or a hunt's record, against the code as it is now.

    A candidate's failure runs the file or command that it names, unless you give another.
    """
    require_posix()
    from harness.checks.claims import algorithm_named
    from harness.checks.sentences import number
    from harness.cli.candidates import assumed
    from harness.examiner import Examiner
    from harness.explore.reproducing import replay_verdicts
    from harness.graphs.raw import RawGraph
    from harness.plan.assumptions import assuming
    from harness.plan.corpus import portable_params
    from harness.records import WARNING_KINDS
    from harness.report import plain
    from harness.storage import load_failure

    failure = load_failure(given["failure"])
    if own := candidate_from(given):
        if own.kind != (kind := algorithm_named(failure.algorithm, failure.candidate).kind):
            raise click.UsageError(f"this failure is of --kind {kind}")
        failure = replace(
            failure, algorithm=own.name, candidate=own.candidate, params=portable_params(failure)
        )
    words = assumed(given) or failure.assumptions
    if breach := assuming(words).breach(RawGraph.from_saved(failure.graph), failure.params):
        raise UsageError(f"this graph has {breach}, which is outside {', '.join(words)}")
    if failure.candidate:
        say(f"Running {failure.candidate.function or failure.candidate.command}")
    with Examiner(
        limits_from(given, bounds_checks=failure.bounds_checks), say_compiling
    ) as examiner:
        verdicts = replay_verdicts(failure, examiner)
    findings = [finding for verdict in verdicts for finding in verdict.findings]
    failed = any(finding.kind not in WARNING_KINDS for finding in findings)
    lines = described(failure)
    for finding in findings:
        lead = "Warning" if finding.kind in WARNING_KINDS else "FAIL"
        lines.append(f"{lead} ({finding.kind}): {finding.message}")
    if not failed:
        stretch = max(verdict.stretch or 0 for verdict in verdicts)
        lines.append(f"PASS: every claim holds on this graph. The stretch is {number(stretch)}.")
    click.echo("\n".join(map(plain, lines)))
    return int(failed)


def described(failure: Failure) -> list[str]:
    from harness.checks.sentences import number
    from harness.graphs.raw import RawGraph
    from harness.records import describe_params

    graph = RawGraph.from_saved(failure.graph)
    run = " ".join(filter(None, (failure.algorithm, describe_params(failure.params))))
    lines = [f"{run}, seed {failure.seed}, on {graph.n} vertices and {graph.m} edges"]
    if failure.assumptions:
        lines[0] += f", assuming {', '.join(failure.assumptions)}"
    if graph.m <= 40:
        for edge, (u, v, weight) in enumerate(graph.edges()):
            lines.append(
                f"  edge {edge}: {graph.name_of(u)} → {graph.name_of(v)}, weight {number(weight)}"
            )
    return lines
