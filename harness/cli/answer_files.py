"""Read the answer that `check` is to judge, under the options that describe the graph's file.

An answer may be some rows of that file, or a file of another layout, such as `spanner -o` writes.
So it is read with and without those options, and the reading that finds most edges counts.
If none fits, its lines are looked up in the graph's file.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import click

from harness.checks.answers import Answer, StatedBall
from harness.cli.options import Given, reading_choices
from harness.records import Kind
from roundtrip_algos import Digraph, UsageError
from roundtrip_algos.io import AnswerFile, InputError, NotInGraph, load_graph

_ALWAYS = ("unweighted", "round_weights")
_OF_A_TABLE = ("source target", "weight", "header", "delimiter", "decimal")
_IF_THEY_FIT = (*_OF_A_TABLE, "format", "encoding", "sheet")
_BOTH_WAYS = "Each edge of the answer is taken both ways; --one-way-answer takes it as listed."
_LISTS_BOTH = "The answer lists edges in both directions itself, so it is taken as listed."
_ONE_WAY = "The answer does not fit the graph if taken both ways, so it is taken as listed."


class FiledAnswer(NamedTuple):
    """An answer from a file, with the R that a cover states and a note of what was assumed."""

    answer: Answer
    radius: float | None = None
    note: str = ""


def read_filed_answer(kind: Kind, path: str, graph: Digraph, given: Given) -> FiledAnswer:
    """Read an answer. Raises ``NotInGraph`` if it is readable, but no reading fits the graph."""

    @cache
    def opened(encoding: str | None) -> AnswerFile:
        return AnswerFile(path, graph, encoding)

    both_ways = given["both_directions"] and not given["one_way_answer"]
    readings, errors = [], []
    for options in _layouts(given):
        encoding = options.pop("encoding", None)
        try:
            file = opened(given["encoding"] if path == "-" else encoding)
            filed = _read(kind, file, options, both_ways)
            answer = replace(filed.answer, guarantee=file.guarantee())
            readings.append(filed._replace(answer=answer))
        except UsageError as error:
            errors.append(error)
    if not readings and kind == "spanner" and Path(given.get("graph", "-")).is_file():
        with suppress(InputError):
            loaded = load_graph(given["graph"], keep_data=True, **reading_choices(given))
            if (rows := opened(given["encoding"]).rows_of(loaded, both_ways)) is not None:
                return FiledAnswer(Answer(edges=tuple(rows)), note=_BOTH_WAYS if both_ways else "")
    if not readings:
        raise next((error for error in errors if isinstance(error, NotInGraph)), errors[0])
    return max(readings, key=lambda filed: len(filed.answer.edges or ()))


def radius_to_cover(filed: FiledAnswer, path: str, given: Given) -> float:
    radius = filed.radius if given["radius"] is None else given["radius"]
    if radius is None or not radius >= 0:
        raise click.UsageError(f"{path} does not state the radius that it covers; give --radius")
    return radius


def _layouts(given: Given) -> Iterator[dict[str, Any]]:
    """Yield every subset of the reading options that were given, the whole set first."""
    groups = [g.split() for g in _IF_THEY_FIT if any(given[n] is not None for n in g.split())]
    for chosen in itertools.product((True, False), repeat=len(groups)):
        names = itertools.chain(_ALWAYS, *itertools.compress(groups, chosen))
        yield {name: given[name] for name in names}


def _read(kind: Kind, file: AnswerFile, options: dict[str, Any], both_ways: bool) -> FiledAnswer:
    if kind == "cover":
        cover = file.cover()
        balls = (StatedBall(center, tuple(ball), reach) for center, ball, reach in cover.balls)
        return FiledAnswer(Answer(balls=tuple(balls)), cover.radius)
    if kind == "girth":
        cycle = file.cycle(**{name: value for name, value in options.items() if name != "format"})
        return FiledAnswer(Answer(edges=tuple(cycle.edges), length=cycle.length))
    if not file.is_graph_file:
        return FiledAnswer(Answer(edges=tuple(file.spanner(weight=options.get("weight")))))
    if not both_ways:
        return _as_listed(file, options, "")
    try:
        edges = file.spanner(both_directions=True, **options)
    except UsageError as error:
        # Where only some of the graph's edges are two-way, the others have no reverse.
        try:
            return _as_listed(file, options, _ONE_WAY)
        except InputError:
            raise error from None
    if len(set(edges)) < len(edges):
        return _as_listed(file, options, _LISTS_BOTH)
    return FiledAnswer(Answer(edges=tuple(edges)), note=_BOTH_WAYS)


def _as_listed(file: AnswerFile, options: dict[str, Any], note: str) -> FiledAnswer:
    edges = file.spanner(**options)
    # In JSON a repeated edge is a fault of the answer, which the checks name.
    listed = edges if file.is_json else dict.fromkeys(edges)
    return FiledAnswer(Answer(edges=tuple(listed)), note=note)
