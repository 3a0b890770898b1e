"""``roundtrip export`` writes the audit's test graphs to a folder, each with its exact answer.

The files are plain text, so a project in any language can check them in and test against them,
with no need for Python or this harness in its own CI. ``harness.api.exporting`` does the writing.
"""

from __future__ import annotations

from typing import Any

import click

from harness.cli.options import flag, flags


@click.command()
@flag("kind", required=True, help="The kind of algorithm that the graphs are for.")
@flag("out", required=True, help="The folder for the graphs, their answers and index.csv.")
@flag("takes", help="The form of the files: dimacs, edges or matrix.  [default: dimacs]")
@flags("count_from", "no_cycle", "no_edge", "assume", "min_edges")
@flag("stretch", help="The factor that near misses are made for.  [default: 3 for a spanner, or 1]")
@flag("suite", help="The suite to take the graphs from.  [default: quick]")
@flags("seed", "family", "generator")
@flag("search", help="Graphs to draw as the search does.  [default: 300]")
@flag("ladder", help="Add the large graphs, with up to this many vertices.")
def export(**given: Any) -> int:
    """Write the graphs of a suite with their exact answers, for tests in any language."""
    from harness.api import exporting
    from harness.api.examples import suite_examples
    from harness.report import plain
    from harness.wording import counted

    graph_count = exporting.export(suite_examples(given, as_text=True), given["out"])
    index = given["out"] / exporting.INDEX
    graphs = counted(graph_count, "graph")
    click.echo(plain(f"Wrote {graphs} with their answers, listed in {index}."))
    return 0
