"""The options of `girth` and `check` that say which cycles count."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from harness.cli.options import Given, together

if TYPE_CHECKING:
    from roundtrip_algos import Digraph

cycle_options = together(
    click.option(
        "--min-edges",
        type=click.IntRange(1, 3),
        default=1,
        show_default=True,
        metavar="N",
        help="The fewest edges of a cycle: 2 rules out loops, and 3 U-turns too.",
    ),
    click.option("--through", metavar="LABEL", help="Count only the cycles through this vertex."),
)


def vertex_to_pass(graph: Digraph, given: Given) -> int | None:
    from harness.errors import UsageError
    from roundtrip_algos.io import InputError, NotInGraph
    from roundtrip_algos.io.answers.matching import Matcher

    try:
        return None if given["through"] is None else Matcher(graph).vertex(given["through"])
    except (InputError, NotInGraph) as error:
        raise UsageError(f"--through: {error}") from None


def which_cycles(given: Given) -> str:
    """Return the words to put after "cycle" if not every cycle counts."""
    edges = f" of at least {given['min_edges']} edges" if given["min_edges"] > 1 else ""
    return edges + ("" if given["through"] is None else f" through {given['through']!r}")
