"""The audit command."""

from __future__ import annotations

import gc
import math
import signal
from pathlib import Path
from typing import Any

import click

from harness.cli.options import (
    Number,
    candidate_options,
    jobs_option,
    limit_options,
    oracle_options,
    out_option,
    reading_options,
    require_posix,
    seed_option,
    settings_options,
    shrink_option,
)
from harness.cli.output import AuditDisplay, say


@click.command()
@click.argument("files", nargs=-1)
@click.option(
    "--suite",
    type=click.Choice(["quick", "full"]),
    help="Generated graphs to try.  [default: quick, unless FILES are given]",
)
@click.option(
    "--algorithm",
    "algorithms",
    multiple=True,
    metavar="NAME",
    help="Audit only this one; repeatable.",
)
@click.option(
    "--family", "families", multiple=True, metavar="NAME", help="Try only this family; repeatable."
)
@click.option(
    "--integer-weights",
    is_flag=True,
    help="Leave out generated graphs with fractional or infinite weights.",
)
@click.option(
    "--search",
    type=click.IntRange(0),
    metavar="RUNS",
    help="Each algorithm's runs in the search; 0 for none.  [default: up to 2000 if quick]",
)
@click.option(
    "--search-seconds",
    type=Number(0, math.inf, max_open=True),
    metavar="S",
    help="Search for this long instead.",
)
@click.option(
    "--ladder",
    type=click.IntRange(0, 10**8),
    metavar="N",
    help="Vertices of the largest graphs; 0 for none.  [default: 70000 in the quick suite]",
)
@seed_option
@out_option("Where the results and reports go.")
@click.option(
    "--baseline", metavar="RESULTS", help="Compare with these results, and fail on a regression."
)
@click.option(
    "--against",
    metavar="REF",
    help="Audit what has changed since the merge base with this git ref, and compare.",
)
@click.option(
    "--require-coverage",
    is_flag=True,
    help="Fail if some line never ran: a changed one with --against, or else any.",
)
@click.option("--coverage", is_flag=True, help="List the lines of the code that no case ran.")
@click.option(
    "--min-edges",
    type=click.IntRange(1, 3),
    default=1,
    metavar="N",
    help="The fewest edges of a cycle that counts: 2 rules out loops, and 3 U-turns too.",
)
@click.option(
    "--save-baseline",
    metavar="FILE",
    help="If the audit passes, copy its results here; .gz is compact.",
)
@click.option(
    "--corpus", type=click.Path(path_type=Path), metavar="DIR", help="Saved failures to run first."
)
@click.option("--resume", is_flag=True, help="Finish the interrupted audit in --out.")
@click.option("--fail-fast", "-x", is_flag=True, help="Stop at the first case that fails.")
@click.option("--verbose", "-v", is_flag=True, help="Print every remark of the reports too.")
@shrink_option
@jobs_option
@limit_options
@click.option("--scheduler", metavar="ADDRESS", help="Run the cases on this Dask cluster.")
@oracle_options
@click.option(
    "--verdict-only",
    is_flag=True,
    help="Prove a large spanner's bound, without finding its worst stretch.",
)
@candidate_options
@settings_options
@reading_options
def audit(**given: Any) -> int:
    """Hold algorithms to their claims on generated graphs, or on FILES."""
    require_posix()
    from harness.api.call import run_audit
    from harness.cli.keywords import audit_keywords
    from harness.cli.settings import typed_options, with_settings
    from harness.report import terminal_report

    given = with_settings(given, audit)
    # As a setting, it waits for an audit that looks at lines.
    looks = (
        given["against"] is not None or given["coverage"] or "require_coverage" in typed_options()
    )
    given["require_coverage"] &= looks
    gc.set_threshold(50_000)  # the records are many small objects, in no cycle
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with AuditDisplay() as display:
        result = run_audit(*given["files"], **audit_keywords(given), progress=display)
    say(f"Wrote {given['out'] / 'report.html'}, with the other reports beside it.")
    click.echo(terminal_report(result.results, result.comparison, verbose=given["verbose"]))
    return 0 if result.ok else 1
