"""The command that searches for the worst case."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path
from typing import Any

import click

from harness.cli.commands.audit_command import audit
from harness.cli.commands.replay_command import described
from harness.cli.options import (
    PRESET,
    SECONDS,
    candidate_options,
    k_option,
    limit_options,
    out_option,
    require_posix,
    seed_option,
    settings_options,
    shrink_option,
)
from harness.cli.output import Progress, say_compiling, say_messages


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
@out_option("The record goes in hunts/ below this.")
@shrink_option
@limit_options
@candidate_options
@settings_options
def hunt(**given: Any) -> int:
    """Search for the graph and seed that push the stretch of the algorithm NAME highest."""
    require_posix()
    from harness.api.conduct import runnable
    from harness.api.entrants import named_algorithms
    from harness.api.running import Conductor
    from harness.cli.keywords import options_in
    from harness.cli.settings import with_settings
    from harness.examiner import Examiner
    from harness.explore.climbing import Attempt
    from harness.explore.failures import shrunk
    from harness.explore.hunt import Hunt
    from harness.explore.saving import save_under
    from harness.records import Params
    from harness.report import plain

    name = given["name"] or given["algorithm"]
    if not name:
        given = with_settings(given, audit)
    options = options_in({**given, "files": None, "algorithms": [name] if name else []})
    chosen = named_algorithms(options)
    if len(chosen) != 1:
        raise click.UsageError("name one algorithm, such as girth-approx3, or give one candidate")
    scratch = click.get_current_context().with_resource(tempfile.TemporaryDirectory())
    (algorithm,), limits, _ = runnable(chosen, Conductor(options, say_messages), Path(scratch))
    params: Params = dict(algorithm.settings[0])
    if algorithm.takes_k:
        params["k"] = given["k"]
    if algorithm.randomized and not algorithm.candidate:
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
        Examiner(limits, say_compiling) as examiner,
        Progress("Hunting", int(min(given["seconds"], 10**9)), "s") as progress,
    ):
        search = Hunt(algorithm, params, examiner, given["seed"])
        best = search.run(given["seconds"], from_scratch=given["from_scratch"], show=show)
        record = search.as_failure(best)
        if best.violation:
            record = shrunk(record, examiner, given["shrink_seconds"])
    record = save_under(record, given["out"], "failures" if best.violation else "hunts")
    lead = (
        f"FAIL ({record.finding.kind})" if best.violation else f"The worst of {search.runs:,} runs"
    )
    lines = [*described(record), f"{lead}: {record.finding.message}", record.replay, record.debug]
    click.echo("\n".join(map(plain, filter(None, lines))))
    return 1 if best.violation else 0
