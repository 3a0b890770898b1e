"""The options that several commands share, most of them made from the audit's declarations."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from harness.api.options import OPTIONS, SETTINGS, CandidateOptions, ReadingOptions, options_of
from harness.cli.output import say
from harness.deprecation import keep_old_names

if TYPE_CHECKING:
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


class GroupedOption(click.Option):
    """An option that the help lists under the heading ``group``."""

    def __init__(self, *declarations: Any, group: str = "", **settings: Any) -> None:
        super().__init__(*declarations, **settings)
        self.group = group


def flag(name: str, **overrides: Any) -> Decorator:
    """Return the click option for an option that ``harness.api.options`` declares."""
    option, long = OPTIONS[name], "--" + name.replace("_", "-")
    settings: Given = {"help": option.help, "metavar": option.metavar, "envvar": option.envvar}
    if option.takes is bool and option.default is None:
        long, settings["default"] = f"{long}/--no-{long[2:]}", None
    elif option.takes in (bool, list):
        settings["is_flag" if option.takes is bool else "multiple"] = True
    else:
        settings |= {"type": _type_of(name), "default": option.default, "show_default": True}
    names = filter(None, (long, option.short))
    return click.option(*names, cls=GroupedOption, group=option.group, **settings | overrides)


def flags(*names: str) -> Decorator:
    return together(*map(flag, names))


def _type_of(name: str) -> click.ParamType:
    option = OPTIONS[name]
    if isinstance(option.takes, tuple):
        return click.Choice(option.takes)
    if option.takes in (int, float):
        return _Declared(name)
    return click.Path(file_okay=False, path_type=Path) if option.takes is Path else click.STRING


class _Declared(click.ParamType):
    """A number that its declaration checks, or a formula if that allows one."""

    def __init__(self, option: str) -> None:
        self._option = option
        self.name = "integer" if OPTIONS[option].takes is int else "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        option = OPTIONS[self._option]
        try:
            value = option.takes(value)
        except ValueError:
            if not option.formula:
                self.fail(f"{value!r} is not a valid {self.name}.", param, ctx)
        try:
            return option.checked("it", value)
        except ValueError as error:
            self.fail(f"{error}.", param, ctx)


reading_options = flags(*options_of(ReadingOptions))
candidate_options = flags(*options_of(CandidateOptions), "build")
limit_options = flags("timeout", "memory")
oracle_options = flags("oracle", "graph_tool_python")
shrink_option, seed_option = flag("shrink_seconds"), flag("seed")
jobs_option = flag("jobs", type=click.IntRange(1))
_setting = partial(click.option, cls=GroupedOption, group=SETTINGS)
settings_options = together(
    _setting(
        "--config",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="FILE",
        help="Take settings from its [tool.roundtrip].  [default: the nearest pyproject.toml]",
    ),
    _setting("--no-config", is_flag=True, help="Take no settings from a file."),
)
k_option = click.option(
    "-k",
    type=click.IntRange(1),
    default=2,
    show_default=True,
    help="For the methods that have a k: larger is sparser, and stretches more.",
)


def preset_option(default: str) -> Decorator:
    purpose = "The sampling constants."
    return click.option("--preset", type=PRESET, default=default, show_default=True, help=purpose)


def out_option(purpose: str) -> Decorator:
    return flag("out", default="reports/latest", help=purpose)


def reading_choices(given: Given) -> Given:
    """Pick out the keywords for ``load_graph``."""
    return {name: given[name] for name in options_of(ReadingOptions)}


def read_input(path: str, given: Given) -> Digraph:
    return load_input(path, given).graph


def load_input(path: str, given: Given, keep_data: bool = False) -> LoadedGraph:
    """Read a graph by the reading options, and say what was read."""
    from roundtrip_algos.io import load_graph

    loaded = load_graph(path, keep_data=keep_data, **reading_choices(given))
    for line in loaded.summary_lines:
        say(line)
    return loaded


keep_old_names(__name__)
