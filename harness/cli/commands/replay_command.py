"""The command that runs a saved failure again."""

from __future__ import annotations

import shlex
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from harness.api.options import AuditOptions
from harness.cli.options import (
    candidate_options,
    limit_options,
)
from harness.cli.output import say, say_compiling, say_messages
from harness.machine import require_posix
from harness.records import WARNING_KINDS, Failure, describe_params

if TYPE_CHECKING:
    from harness.isolation.limits import Limits

_MOST_FUNCTIONS = 15


@click.command()
@click.argument("failure")
@click.option(
    "--input",
    "prints_input",
    is_flag=True,
    help="Only print the graph that it was given, as DIMACS or as its command read it.",
)
@click.option(
    "--profile", is_flag=True, help="Only measure the run, and show where a function's time goes."
)
@limit_options
@candidate_options
def replay(**given: Any) -> int:
    """Run a saved failure, or a hunt's record, against the code as it is now.

    A candidate's failure runs the file or command that it names, unless you give another.
    """
    require_posix()
    from harness.api.algorithms import named_algorithms
    from harness.api.progress import Reporter
    from harness.api.steps import runnable
    from harness.checks.assumptions import assuming
    from harness.checks.claims import algorithm_named
    from harness.checks.sentences import number
    from harness.errors import UsageError
    from harness.explore import shrinker
    from harness.explore.saving import given_graph, given_text
    from harness.graphs.raw import RawGraph
    from harness.plan.suites import portable_params
    from harness.report import plain
    from harness.runner.runner import Runner
    from harness.storage import load_failure

    failure = load_failure(given["failure"])
    if given["prints_input"]:
        click.echo(given_text(failure), nl=False)
        return 0
    saved = algorithm_named(failure.algorithm, failure.candidate)
    within = assuming(given["assume"] or failure.assumptions)
    options = AuditOptions.from_keywords((), given | {"assume": within.words})
    (algorithm,) = named_algorithms(options) or [saved]
    if algorithm.kind != saved.kind:
        raise UsageError(f"this failure is of --kind {saved.kind}")
    if candidate := algorithm.candidate:
        if candidate.function and candidate.file == Path():
            raise UsageError("this failure is of a function that no file defines; give --candidate")
        say(f"Running {candidate.function or candidate.command}")
        options = replace(options, build=options.build or candidate.build)
    with tempfile.TemporaryDirectory() as scratch:
        (ready,), limits, _ = runnable([algorithm], Reporter(options, say_messages), Path(scratch))
        within = within if algorithm is saved else ready.assumptions
        if breach := within.breach(RawGraph.copy_of(given_graph(failure))):
            raise UsageError(f"this graph has {breach}, which is outside {', '.join(within)}")
        if algorithm is not saved:
            params = portable_params(failure, ready.takes_k)
            failure = replace(
                failure, algorithm=ready.name, candidate=ready.candidate, params=params
            )
        if given["profile"]:
            return _profile(failure, limits, given["failure"])
        limits = replace(limits, bounds_checks=failure.bounds_checks)
        with Runner(limits, say_compiling, verdict_only=True) as runner:
            verdicts = shrinker.replay(failure, runner)
    findings = [finding for verdict in verdicts for finding in verdict.findings]
    failed = any(finding.kind not in WARNING_KINDS for finding in findings)
    lines = described(failure)
    for finding in findings:
        lead = "Warning" if finding.kind in WARNING_KINDS else "FAIL"
        lines.append(f"{lead} ({finding.kind}): {finding.message}")
    if not failed:
        stretch = max(verdict.stretch or 0 for verdict in verdicts)
        least = "at least " if any(verdict.stretch_is_lower_bound for verdict in verdicts) else ""
        often = f", in each of {failure.tried:,} runs" if failure.tried else ""
        reached = f"The stretch is {least}{number(stretch)}."
        lines.append(f"PASS: every claim holds on this graph{often}. {reached}")
    click.echo("\n".join(map(plain, lines)))
    return int(failed)


def _profile(failure: Failure, limits: Limits, path: str) -> int:
    """Print a saved run's cost, and its dearest functions or the line that runs its command."""
    from harness.checks.metamorphic import transformed_params
    from harness.explore.saving import fed_by_hand, given_graph
    from harness.explore.shrinker import run_of
    from harness.graphs.raw import RawGraph
    from harness.report import plain
    from harness.report.content.timing import amount
    from harness.timing.measuring import measured_cost, measuring_runner

    graph, params = RawGraph.copy_of(given_graph(failure)), transformed_params(failure.params)
    run, seconds = replace(run_of(failure), graph=graph, params=params), limits.seconds_for(graph)
    with measuring_runner(limits, say_compiling) as runner:
        cost = measured_cost(run, runner, seconds)
        used = f"CPU time {amount(cost.time, 'time')}, peak memory {amount(cost.memory, 'memory')}"
        lines = [described(failure)[0], cost.fault.message if cost.fault else used]
        if command := fed_by_hand(failure, "", f"roundtrip replay {shlex.quote(path)} --input"):
            lines += ["To put a profiler in front of the command:", f"  {command}"]
        elif not cost.fault:
            profile = Counter(runner.measure(run, 10 * seconds, profile=True).profile or {})
            for name, own in profile.most_common(_MOST_FUNCTIONS):
                lines.append(f"{own / profile.total():6.1%} {amount(own, 'time'):>8}  {name}")
    click.echo("\n".join(map(plain, lines)))
    return int(cost.fault is not None)


def described(failure: Failure) -> list[str]:
    """Return the lines that tell a failure's run and list its edges."""
    from harness.report.content.faults import earlier_lines, edge_lines, placement, shown_edges

    run = " ".join(filter(None, (failure.algorithm, describe_params(failure.params))))
    size = f"{failure.graph.n} vertices and {len(shown_edges(failure))} edges"
    lines = [f"{run}, seed {failure.seed}, on {size}"]
    if failure.host:
        lines[0] += f", {placement(failure)}"
    if failure.assumptions:
        lines[0] += f", assuming {', '.join(failure.assumptions)}"
    lines += [f"  {line}" for line in edge_lines(failure, arrow="→")]
    if failure.earlier:
        lines.append("after a run of the same process on:")
        lines += [f"  {line}" for line in earlier_lines(failure)]
    return lines
