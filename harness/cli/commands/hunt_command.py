"""``roundtrip hunt`` searches for the input on which one algorithm has its worst stretch.

Stretch is the factor by which an answer is worse than the exact one. An audit shows that a bound on
it held on the suite's graphs. A hunt shows how near the bound the algorithm can be pushed, by
varying small graphs and seeds for a set time (see ``harness.explore.hunt``). The worst run is saved
for ``roundtrip replay``. If a run breaks a claim, it is shrunk and saved as a failure instead, and
the exit status is 1.
"""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from harness.api.options import AuditOptions
from harness.cli.commands.audit_command import audit
from harness.cli.commands.replay_command import describe_failure, message_lines
from harness.cli.options import (
    SECONDS,
    Given,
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

if TYPE_CHECKING:
    from harness.checks.claims import Algorithm
    from harness.records import Params
    from harness.runner.runs import RunResult

# The progress bar needs a finite total, and --seconds may be infinite.
_MOST_SECONDS_SHOWN = 10**9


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
    from harness.report import plain
    from harness.runner.runner import Runner

    built_in = given["built_in"] or given["algorithm"]
    if not built_in:
        # The settings file may name the user's own algorithm. A k in that file is for audits only.
        given = with_settings(given, audit) | {"k": given["k"]}
    options = AuditOptions.from_keywords((), given | {"algorithm": built_in})
    chosen = named_algorithms(options)
    if len(chosen) != 1:
        raise click.UsageError("name one algorithm, such as girth-approx3, or give one candidate")
    scratch = click.get_current_context().with_resource(tempfile.TemporaryDirectory())
    (algorithm,), limits, _ = runnable(chosen, Reporter(options, say_messages), Path(scratch))
    params = _hunt_params(algorithm, given)
    given["out"].mkdir(parents=True, exist_ok=True)

    with (
        Runner(limits, say_compiling) as runner,
        Progress("Hunting", int(min(given["seconds"], _MOST_SECONDS_SHOWN)), "s") as progress,
    ):
        worst, runs = hunt_worst_run(
            runner,
            algorithm,
            params,
            seed=given["seed"],
            seconds=given["seconds"],
            from_scratch=given["from_scratch"],
            show=_progress_callback(progress),
        )
        has_failed = worst.finding.kind != RECORD_KIND
        if has_failed:
            seconds = options.shrink_seconds
            budget = ShrinkBudget(runner, seconds) if seconds else None
            worst = shrunk_failure(worst, runner, budget, passing={})

    saved = save_under(worst, given["out"], "failures" if has_failed else "hunts")
    heading = f"FAIL ({saved.finding.kind})" if has_failed else f"The worst of {runs:,} runs"
    lines = [*describe_failure(saved), *message_lines(heading, saved.finding.message)]
    lines += [command for command in (saved.replay, saved.debug) if command]
    click.echo("\n".join(map(plain, lines)))
    return 1 if has_failed else 0


def _hunt_params(algorithm: Algorithm, given: Given) -> Params:
    """Return the algorithm's first setting of its parameters, with the user's k and preset."""
    params: Params = dict(algorithm.settings[0])
    if algorithm.takes_k:
        params["k"] = given["k"]
    if algorithm.randomized and not algorithm.candidate:
        params["preset"] = given["preset"]
    if algorithm.kind == "cover":
        params["radius"] = "least"  # This rule takes the least roundtrip of each graph.
    return params


def _progress_callback(progress: Progress) -> Callable[[RunResult], None]:
    """Return a callback that advances the bar once a second, with the worst stretch so far."""
    last_update = time.monotonic()

    def show(worst: RunResult) -> None:
        nonlocal last_update
        if time.monotonic() > last_update + 1:
            last_update = time.monotonic()
            stretch = worst.verdict.stretch or 0
            progress.advance(1, f"stretch {stretch:.4f} of {worst.bounds.stretch:g}")

    return show
