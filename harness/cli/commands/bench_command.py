"""The benchmark command."""

from __future__ import annotations

import platform
from pathlib import Path
from typing import Any

import click

from harness.cli.options import Number, read_input, reading_options
from harness.cli.output import say
from harness.machine import cores, library_versions, require_posix

_USUAL = ("dijkstra", "methods", "hard")
_OF_METHODS = ("tori", "undirected", "cuts", "thin", "worlds", "scaling", "large")
_OF_CHECKS = ("checking", "regions", "verdicts", "fallback", "million")
_SECTIONS = (*_USUAL, *_OF_METHODS, *_OF_CHECKS, "loading", "startup", "cold", "audit")


@click.command()
@click.argument("files", nargs=-1)
@click.option(
    "--only",
    type=click.Choice(_SECTIONS),
    multiple=True,
    help=f"Repeatable.  [default: {', '.join(_USUAL)}]",
)
@click.option("--all", "everything", is_flag=True, help="Every section.")
@click.option(
    "--scale",
    type=Number(0, 100, min_open=True),
    default=1.0,
    metavar="X",
    help="Multiply the sizes of the generated graphs.",
)
@click.option(
    "--threads",
    type=click.IntRange(1),
    metavar="N",
    help="For the column with threads. Every ratio is on one.  [default: all cores]",
)
@click.option(
    "--against", metavar="REF", help="Time that commit's code too, in the sections that can."
)
@click.option("--markdown", is_flag=True, help="Print the tables as Markdown.")
@reading_options
def bench(**given: Any) -> None:
    """Measure time and peak memory side by side, on generated graphs and on FILES.

    A missed target is marked, and does not change the exit status.
    """
    require_posix()
    from harness.bench.rows import table
    from harness.bench.sections import Bench
    from harness.graphs.families import Recipe
    from harness.graphs.raw import RawGraph

    files = [
        Recipe("file", given=RawGraph.copy_of(read_input(file, given)), title=Path(file).stem)
        for file in given["files"]
    ]
    benchmark = Bench(files, given["threads"] or cores(), given["scale"], given["against"])
    versions = ", ".join(f"{name} {version}" for name, version in library_versions().items())
    machine, style = platform.machine(), "github" if given["markdown"] else "simple"
    click.echo(f"One thread, or {benchmark.threads} where stated, on {machine}; {versions}")
    for name in _SECTIONS if given["everything"] else given["only"] or _USUAL:
        section, rows = getattr(benchmark, name), []
        for row in section():
            say(f"Measured {row.what} {row.graph}")
            rows.append(row)
        click.echo(f"\n{section.__doc__}\n\n{table(rows, style)}")
