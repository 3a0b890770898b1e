"""Options that several commands share, and turning them into a graph or a candidate."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from harness.machine import cores as cores
from harness.machine import require_posix as require_posix

if TYPE_CHECKING:
    from harness.isolation.limits import Limits
    from roundtrip_algos import Digraph
    from roundtrip_algos.io import LoadedGraph

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
Given = dict[str, Any]

PRESET = click.Choice(["practical", "paper", "starved"])


class Number(click.FloatRange):
    """A range that refuses NaN, which passes every comparison with a limit."""

    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail("nan is not a number.", param, ctx)
        return number


STRETCH = Number(1, math.inf, max_open=True)
SECONDS = Number(0, min_open=True)


class Factor(click.ParamType):
    """A stretch, or the text of a formula for one."""

    name = "stretch"

    def convert(self, value: Any, param: Any, ctx: Any) -> float | str:
        try:
            return STRETCH.convert(float(value), param, ctx)
        except ValueError:
            return str(value)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


_READING = {
    "weight": click.option(
        "--weight", metavar="COLUMN", help="The weight: a name, or a number from 1."
    ),
    "source": click.option("--source", metavar="COLUMN", help="The column of each edge's source."),
    "target": click.option("--target", metavar="COLUMN", help="The column of each edge's target."),
    "unweighted": click.option("--unweighted", is_flag=True, help="Give every edge the weight 1."),
    "both_directions": click.option(
        "--both-directions", is_flag=True, help="Take each edge both ways."
    ),
    "format": click.option("--format", metavar="NAME", help="The file's format, if not detected."),
    "sheet": click.option("--sheet", metavar="NAME", help="The workbook's sheet with the edges."),
    "encoding": click.option("--encoding", metavar="NAME", help="The file's text encoding."),
    "header": click.option(
        "--header/--no-header",
        default=None,
        help="Whether the first row is column names or counts.",
    ),
    "delimiter": click.option(
        "--delimiter", metavar="MARK", help="A character, or comma, semicolon, tab, space, pipe."
    ),
    "decimal": click.option("--decimal", metavar="MARK", help="The decimal mark: point or comma."),
    "round_weights": click.option(
        "--round-weights", is_flag=True, help="Accept weights that float64 must round."
    ),
}
reading_options = together(*_READING.values())

candidate_options = together(
    click.option("--candidate", metavar="FILE.py:FUNC", help="Your own algorithm, as a function."),
    click.option(
        "--candidate-cmd",
        metavar="CMD",
        help="Your own algorithm, as a command: DIMACS in, JSON out.",
    ),
    click.option(
        "--kind", type=click.Choice(["girth", "spanner", "cover"]), help="What it computes."
    ),
    click.option(
        "--stretch",
        type=Factor(),
        metavar="X",
        help="The factor that it claims: a number, or a formula in n, m and k such as '2*k-1'.",
    ),
    click.option(
        "--size-bound", metavar="FORMULA", help="The size that it claims, such as '4*n**1.5'."
    ),
    click.option(
        "--expected-size-bound",
        metavar="FORMULA",
        help="The size that it claims on average over seeds.",
    ),
    click.option(
        "--seeded", is_flag=True, help="The command is randomized, and reads ROUNDTRIP_SEED."
    ),
    click.option("--name", "candidate_name", metavar="NAME", help="What the reports call it."),
    click.option(
        "--assume",
        multiple=True,
        metavar="WHAT",
        help="Give it only such graphs, as in undirected or 'weights>=1'; repeatable.",
    ),
    click.option("--build", metavar="CMD", help="A shell command that builds it first."),
)

limit_options = together(
    click.option(
        "--timeout",
        type=SECONDS,
        metavar="S",
        help="Seconds for one run.  [default: 10, and more on large graphs]",
    ),
    click.option(
        "--memory",
        type=click.IntRange(64),
        default=4096,
        show_default=True,
        metavar="MB",
        help="Memory for one run.",
    ),
)

oracle_options = together(
    click.option(
        "--oracle",
        type=click.Choice(["igraph", "graph-tool", "both"]),
        default="igraph",
        show_default=True,
        help="Where exact answers come from.",
    ),
    click.option(
        "--graph-tool-python",
        metavar="PATH",
        envvar="ROUNDTRIP_GRAPH_TOOL_PYTHON",
        help="The interpreter that has graph-tool.",
    ),
)

settings_options = together(
    click.option(
        "--config",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="FILE",
        help="Take settings from its [tool.roundtrip].  [default: the nearest pyproject.toml]",
    ),
    click.option("--no-config", is_flag=True, help="Take no settings from a file."),
)

shrink_option = click.option(
    "--shrink-seconds",
    type=Number(0),
    default=15,
    show_default=True,
    metavar="S",
    help="The time to shrink one failure.",
)

jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1),
    metavar="N",
    help="Worker processes.  [default: all cores]",
)
seed_option = click.option(
    "--seed", type=int, default=0, show_default=True, help="Fixes every random choice."
)
k_option = click.option(
    "-k",
    type=click.IntRange(1),
    default=2,
    show_default=True,
    help="For the methods that have a k: larger is sparser, and stretches more.",
)


def out_option(purpose: str) -> Decorator:
    folder = click.Path(file_okay=False, path_type=Path)
    return click.option(
        "--out", type=folder, default="reports/latest", show_default=True, help=purpose
    )


def reading_choices(given: Given) -> Given:
    """The keywords for ``load_graph``."""
    return {name: given[name] for name in _READING}


def read_input(path: str, given: Given) -> Digraph:
    return load_input(path, given).graph


def load_input(path: str, given: Given, keep_data: bool = False) -> LoadedGraph:
    """Read a graph by the reading options, and say what was read."""
    from harness.cli.output import say
    from roundtrip_algos.io import load_graph

    loaded = load_graph(path, keep_data=keep_data, **reading_choices(given))
    for line in loaded.summary_lines:
        say(line)
    return loaded


def limits_from(given: Given, threads: int = 1, bounds_checks: bool = False) -> Limits:
    from harness.isolation.limits import Limits

    return Limits(given["timeout"], given["memory"], threads, bounds_checks)


def __getattr__(name: str) -> Any:
    if name == "candidate_from":  # as released
        return importlib.import_module("harness.cli.candidates").load_candidate
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
