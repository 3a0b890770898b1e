"""Read the file of an answer (a spanner, a cycle or a cover) for ``roundtrip check`` to judge.

The command has one set of options for the layout of files, such as the delimiter and the names of
the columns, and they describe the graph's file. The answer may share that layout, if it is some
rows of the graph's file, or have another, such as ``roundtrip spanner -o`` writes. So the answer is
read under every subset of those options, and the reading that finds the most edges is taken. If no
reading of a spanner fits the graph, its lines are looked up among the lines of the graph's file.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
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

# These options change the graph's weights, so they must apply to the answer too.
_ALWAYS_APPLIED = ("unweighted", "round_weights")
# Each group of these options is tried both with and without.
_LAYOUT_OPTIONS = (
    ("source", "target"),
    ("weight",),
    ("header",),
    ("delimiter",),
    ("decimal",),
    ("format",),
    ("encoding",),
    ("sheet",),
)
_BOTH_WAYS = "Each edge of the answer is taken both ways; --one-way-answer takes it as listed."
_LISTS_BOTH = "The answer lists edges in both directions itself, so it is taken as listed."
_ONE_WAY = "The answer does not fit the graph if taken both ways, so it is taken as listed."


class FiledAnswer(NamedTuple):
    """An answer that was read from a file.

    ``radius`` is the R that a cover's file states, and ``note`` tells the user of any assumption
    that the reading made.
    """

    answer: Answer
    radius: float | None = None
    note: str = ""


def read_filed_answer(kind: Kind, path: str, graph: Digraph, given: Given) -> FiledAnswer:
    """Read an answer. Raises ``NotInGraph`` if it is readable, but no reading fits the graph."""

    @cache
    def open_answer(encoding: str | None) -> AnswerFile:
        return AnswerFile(path, graph, encoding)

    both_ways = given["both_directions"] and not given["one_way_answer"]
    readings = []
    errors = []
    for options in _layouts(given):
        encoding = options.pop("encoding", None)
        if path == "-":  # Standard input can be read only once, so only one encoding is tried.
            encoding = given["encoding"]
        try:
            file = open_answer(encoding)
            reading = _read(kind, file, options, both_ways)
            answer = replace(reading.answer, guarantee=file.guarantee())
            readings.append(reading._replace(answer=answer))
        except UsageError as error:
            errors.append(error)
    if readings:
        return max(readings, key=lambda reading: len(reading.answer.edges or ()))
    if kind == "spanner" and (matched := _match_rows(open_answer, both_ways, given)):
        return matched
    # An answer that was understood but is not in the graph is wrong, which says more than that some
    # other layout could not be parsed.
    raise next((error for error in errors if isinstance(error, NotInGraph)), errors[0])


def radius_to_cover(filed: FiledAnswer, path: str, given: Given) -> float:
    """Return the R to check a cover at: that of ``--radius``, or else the one in its file."""
    radius = filed.radius if given["radius"] is None else given["radius"]
    if radius is None or not radius >= 0:  # This refuses NaN too.
        raise click.UsageError(f"{path} does not state the radius that it covers; give --radius")
    return radius


def _layouts(given: Given) -> Iterator[dict[str, Any]]:
    """Yield every subset of the layout options that were given, the whole set first."""
    groups = [group for group in _LAYOUT_OPTIONS if any(given[name] is not None for name in group)]
    for is_included in itertools.product((True, False), repeat=len(groups)):
        names = itertools.chain(_ALWAYS_APPLIED, *itertools.compress(groups, is_included))
        yield {name: given[name] for name in names}


def _match_rows(
    open_answer: Callable[[str | None], AnswerFile], both_ways: bool, given: Given
) -> FiledAnswer | None:
    """Read a spanner by finding its lines in the graph's file, or return None if that fails."""
    if not Path(given.get("graph", "-")).is_file():
        return None
    try:
        loaded = load_graph(given["graph"], keep_data=True, **reading_choices(given))
        edges = open_answer(given["encoding"]).rows_of(loaded, both_ways)
    except InputError:
        return None
    if edges is None:
        return None
    return FiledAnswer(Answer(edges=tuple(edges)), note=_BOTH_WAYS if both_ways else "")


def _read(kind: Kind, file: AnswerFile, options: dict[str, Any], both_ways: bool) -> FiledAnswer:
    """Read an answer under one layout."""
    if kind == "cover":
        cover = file.cover()
        balls = (StatedBall(center, tuple(ball), radius) for center, ball, radius in cover.balls)
        return FiledAnswer(Answer(balls=tuple(balls)), cover.radius)
    if kind == "girth":
        cycle = file.cycle(**{name: value for name, value in options.items() if name != "format"})
        return FiledAnswer(Answer(edges=tuple(cycle.edges), length=cycle.length))
    if not file.is_graph_file:
        return FiledAnswer(Answer(edges=tuple(file.spanner(weight=options.get("weight")))))
    if both_ways:
        return _spanner_both_ways(file, options)
    return _spanner_as_listed(file, options)


def _spanner_both_ways(file: AnswerFile, options: dict[str, Any]) -> FiledAnswer:
    """Read each listed edge as standing for its reverse too, unless the file shows otherwise."""
    try:
        edges = file.spanner(both_directions=True, **options)
    except UsageError as error:
        # Where only some of the graph's edges are two-way, the others have no reverse.
        try:
            return _spanner_as_listed(file, options, _ONE_WAY)
        except InputError:
            raise error from None
    if len(set(edges)) < len(edges):
        return _spanner_as_listed(file, options, _LISTS_BOTH)
    return FiledAnswer(Answer(edges=tuple(edges)), note=_BOTH_WAYS)


def _spanner_as_listed(file: AnswerFile, options: dict[str, Any], note: str = "") -> FiledAnswer:
    edges = file.spanner(**options)
    # Repeated edges are dropped, except in JSON, where they are a fault for the checks to report.
    listed = edges if file.is_json else dict.fromkeys(edges)
    return FiledAnswer(Answer(edges=tuple(listed)), note=note)
