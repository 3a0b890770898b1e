"""The command that searches for an algorithm's worst run."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path
from typing import Any

import click

from harness.api.options import AuditOptions
from harness.cli.commands.audit_command import audit
from harness.cli.commands.replay_command import described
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
from harness.cli.output import Progress, say_compiling, say_messages
from harness.deprecation import renamed_keywords
from harness.machine import require_posix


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
@renamed_keywords(candidate_name="name")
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
    given = given if built_in else with_settings(given, audit) | {"k": given["k"]}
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
