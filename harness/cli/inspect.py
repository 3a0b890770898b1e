"""The commands that look closer: compare, replay, hunt and list."""

from __future__ import annotations

import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from harness.cli.options import (
    PRESET,
    SECONDS,
    Number,
    candidate_from,
    candidate_options,
    k_option,
    limit_options,
    limits_from,
    seed_option,
)
from harness.cli.output import Progress, say, say_compiling

if TYPE_CHECKING:
    from harness.records import Failure


@click.command()
@click.argument("old")
@click.argument("new")
@click.option("--markdown", is_flag=True, help="Print Markdown, for a pull-request comment.")
@click.option(
    "--time-threshold",
    type=Number(0),
    metavar="X",
    help="Also fail if wall time grows by this fraction.",
)
def compare(old: str, new: str, markdown: bool, time_threshold: float | None) -> int:
    """Say whether the results NEW are worse than OLD."""
    from harness import report
    from harness.storage import load_results

    comparison = report.compare(load_results(old), load_results(new), time_threshold=time_threshold)
    click.echo((report.markdown_comparison if markdown else report.terminal_comparison)(comparison))
    return 1 if comparison.regressed else 0


@click.command()
@click.argument("failure")
@limit_options
@candidate_options
def replay(**given: Any) -> int:
    """Run a saved failure, or a hunt's record, against the code as it is now.

    A candidate's failure runs the file or command that it names, unless you give another.
    """
    from harness.checks.claims import algorithm_named
    from harness.checks.verdict import number
    from harness.records import WARNING_KINDS
    from harness.report import plain
    from harness.run.examiner import Examiner
    from harness.run.failures import portable_params, replay_verdicts
    from harness.storage import load_failure

    failure = load_failure(given["failure"])
    if own := candidate_from(given):
        if own.kind != (kind := algorithm_named(failure.algorithm, failure.candidate).kind):
            raise click.UsageError(f"this failure is of --kind {kind}")
        failure = replace(
            failure, algorithm=own.name, candidate=own.candidate, params=portable_params(failure)
        )
    if failure.candidate:
        say(f"Running {failure.candidate.function or failure.candidate.command}")
    with Examiner(limits_from(given), say_compiling) as examiner:
        verdicts = replay_verdicts(failure, examiner)
    findings = [finding for verdict in verdicts for finding in verdict.findings]
    failed = any(finding.kind not in WARNING_KINDS for finding in findings)
    lines = _described(failure)
    for finding in findings:
        lead = "Warning" if finding.kind in WARNING_KINDS else "FAIL"
        lines.append(f"{lead} ({finding.kind}): {finding.message}")
    if not failed:
        stretch = max(verdict.stretch or 0 for verdict in verdicts)
        lines.append(f"PASS: every claim holds on this graph. The stretch is {number(stretch)}.")
    click.echo("\n".join(map(plain, lines)))
    return int(failed)


def _described(failure: Failure) -> list[str]:
    from harness.checks.verdict import number
    from harness.graphs.raw import RawGraph
    from harness.records import describe_params

    graph = RawGraph.from_saved(failure.graph)
    run = " ".join(filter(None, (failure.algorithm, describe_params(failure.params))))
    lines = [f"{run}, seed {failure.seed}, on {graph.n} vertices and {graph.m} edges"]
    if graph.m <= 40:
        for edge, (u, v, weight) in enumerate(graph.edges()):
            lines.append(
                f"  edge {edge}: {graph.name_of(u)} → {graph.name_of(v)}, weight {number(weight)}"
            )
    return lines


@click.command()
@click.argument("name", required=False)
@click.option("--algorithm", metavar="NAME", help="The same as the argument.")
@click.option(
    "--seconds", type=SECONDS, default=30, show_default=True, metavar="S", help="The time budget."
)
@k_option
@click.option(
    "--preset", type=PRESET, default="starved", show_default=True, help="The sampling constants."
)
@click.option(
    "--from-scratch", is_flag=True, help="Start from random graphs only, not the adversarial ones."
)
@seed_option
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="reports/latest",
    show_default=True,
    help="The record goes in hunts/ below this.",
)
@limit_options
@candidate_options
def hunt(**given: Any) -> int:
    """Search for the graph and seed that push the stretch of the algorithm NAME highest."""
    from harness.checks.claims import algorithm_named
    from harness.records import Params
    from harness.report import plain
    from harness.run.examiner import Examiner
    from harness.run.failures import save_under
    from harness.run.hunt import Attempt, Hunt

    name, own = given["name"] or given["algorithm"], candidate_from(given)
    if bool(name) == bool(own):
        raise click.UsageError("name one algorithm, such as girth-approx3, or give a candidate")
    algorithm = own or algorithm_named(name)
    params: Params = dict(algorithm.settings[0])
    if algorithm.takes_k:
        params["k"] = given["k"]
    if algorithm.randomized and not own:
        params["preset"] = given["preset"]
    if algorithm.kind == "cover":
        params["radius"] = "least"
    given["out"].mkdir(parents=True, exist_ok=True)
    tick = time.monotonic()

    def show(best: Attempt) -> None:
        nonlocal tick
        if time.monotonic() > tick + 1:
            tick = time.monotonic()
            progress.advance(1, f"stretch {best.stretch:.4f} of {best.bound:g}")

    with (
        Examiner(limits_from(given), say_compiling) as examiner,
        Progress("Hunting", int(min(given["seconds"], 10**9)), "s") as progress,
    ):
        search = Hunt(algorithm, params, examiner, given["seed"])
        best = search.run(given["seconds"], from_scratch=given["from_scratch"], show=show)
    record = save_under(
        search.as_failure(best), given["out"], "failures" if best.violation else "hunts"
    )
    lead = (
        f"FAIL ({record.finding.kind})" if best.violation else f"The worst of {search.runs:,} runs"
    )
    lines = [*_described(record), f"{lead}: {record.finding.message}", record.replay]
    click.echo("\n".join(map(plain, lines)))
    return 1 if best.violation else 0


@click.command("list")
def list_all() -> None:
    """Show the algorithms with their claims, and the graph families."""
    from tabulate import tabulate

    from harness.checks.claims import ALGORITHMS
    from harness.graphs.families import families, purpose_of

    claims = [
        (
            name,
            algorithm.stretch.stated(),
            ""
            if algorithm.size is None
            else algorithm.size.stated("{} expected" if algorithm.size_in_expectation else "{}"),
        )
        for name, algorithm in ALGORITHMS.items()
    ]
    click.echo(
        tabulate(
            claims,
            ["algorithm", "stretch", "size"],
            maxcolwidths=[None, 42, 34],
            disable_numparse=True,
        )
    )
    purposes = [(name, purpose_of(name)) for name in families()]
    click.echo("\n" + tabulate(purposes, ["family", "what it is for"], maxcolwidths=[None, 76]))
