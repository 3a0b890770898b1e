"""The commands about one run: `replay` runs a saved one again, and `hunt` seeks the worst."""

from __future__ import annotations

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from harness.api.options import AuditOptions
from harness.cli.commands.audit_command import audit
from harness.cli.options import (
    SECONDS,
    candidate_options,
    k_option,
    limit_options,
    out_option,
    preset_option,
    seed_option,
    settings_options,
    shrink_option,
)
from harness.cli.output import Progress, say, say_compiling, say_messages
from harness.machine import require_posix
from harness.records import WARNING_KINDS, Failure, describe_params


@click.command()
@click.argument("failure")
@click.option(
    "--input",
    "prints_input",
    is_flag=True,
    help="Only print the graph that it was given, as DIMACS.",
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
    from harness.explore.saving import given_graph
    from harness.graphs.raw import RawGraph
    from harness.plan.suites import portable_params
    from harness.report import plain
    from harness.runner.runner import Runner
    from harness.storage import load_failure
    from roundtrip_algos.io import dimacs_text

    failure = load_failure(given["failure"])
    if given["prints_input"]:
        click.echo(dimacs_text(given_graph(failure)), nl=False)
        return 0
    saved = algorithm_named(failure.algorithm, failure.candidate)
    within = assuming(given["assume"] or failure.assumptions)
    if breach := within.breach(RawGraph.copy_of(given_graph(failure))):
        raise UsageError(f"this graph has {breach}, which is outside {', '.join(within)}")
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
        if algorithm is not saved:
            params = portable_params(failure, ready.takes_k)
            failure = replace(
                failure, algorithm=ready.name, candidate=ready.candidate, params=params
            )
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


def described(failure: Failure) -> list[str]:
    """Return the lines that tell a failure's run and list its edges."""
    from harness.report.content.faults import earlier_lines, edge_lines, placement

    run = " ".join(filter(None, (failure.algorithm, describe_params(failure.params))))
    size = f"{failure.graph.n} vertices and {len(failure.graph.edges)} edges"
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


@click.command()
@click.argument("built_in", metavar="[NAME]", required=False)
@click.option("--algorithm", metavar="NAME", help="The same as the argument.")
@click.option(
    "--seconds", type=SECONDS, default=30, show_default=True, metavar="S", help="The time budget."
)
@k_option
@preset_option("starved")
@click.option(
    "--from-scratch", is_flag=True, help="Start from random graphs only, not the adversarial ones."
)
@seed_option
@out_option("The record goes in hunts/ below this.")
@shrink_option
@limit_options
@candidate_options
@settings_options
def hunt(**given: Any) -> int:
    """Search for the graph and seed that push the stretch of the algorithm NAME highest."""
    require_posix()
    from harness.api.algorithms import named_algorithms
    from harness.api.progress import Reporter
    from harness.api.steps import runnable
    from harness.cli.settings import with_settings
    from harness.explore.failures import shrunk_failure
    from harness.explore.hunt import RECORD_KIND, hunt_worst_run
    from harness.explore.saving import save_under
    from harness.explore.shrinker import ShrinkBudget
    from harness.records import Params
    from harness.report import plain
    from harness.runner.runner import Runner
    from harness.runner.runs import RunResult

    built_in = given["built_in"] or given["algorithm"]
    given = given if built_in else with_settings(given, audit)
    options = AuditOptions.from_keywords((), given | {"algorithm": built_in})
    chosen = named_algorithms(options)
    if len(chosen) != 1:
        raise click.UsageError("name one algorithm, such as girth-approx3, or give one candidate")
    scratch = click.get_current_context().with_resource(tempfile.TemporaryDirectory())
    (algorithm,), limits, _ = runnable(chosen, Reporter(options, say_messages), Path(scratch))
    params: Params = dict(algorithm.settings[0])
    if algorithm.takes_k:
        params["k"] = given["k"]
    if algorithm.randomized and not algorithm.candidate:
        params["preset"] = given["preset"]
    if algorithm.kind == "cover":
        params["radius"] = "least"
    given["out"].mkdir(parents=True, exist_ok=True)
    tick = time.monotonic()

    def show(worst: RunResult) -> None:
        nonlocal tick
        if time.monotonic() > tick + 1:
            tick = time.monotonic()
            stretch = worst.verdict.stretch or 0
            progress.advance(1, f"stretch {stretch:.4f} of {worst.bounds.stretch:g}")

    with (
        Runner(limits, say_compiling) as runner,
        Progress("Hunting", int(min(given["seconds"], 10**9)), "s") as progress,
    ):
        how = {name: given[name] for name in ("seed", "seconds", "from_scratch")}
        record, runs = hunt_worst_run(runner, algorithm, params, **how, show=show)
        if has_failed := record.finding.kind != RECORD_KIND:
            cap = options.shrink_seconds
            budget = ShrinkBudget(runner, cap) if cap else None
            record = shrunk_failure(record, runner, budget, passing={})
    record = save_under(record, given["out"], "failures" if has_failed else "hunts")
    lead = f"FAIL ({record.finding.kind})" if has_failed else f"The worst of {runs:,} runs"
    lines = [*described(record), f"{lead}: {record.finding.message}", record.replay, record.debug]
    click.echo("\n".join(map(plain, filter(None, lines))))
    return int(has_failed)
