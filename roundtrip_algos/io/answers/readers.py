"""Read a spanner, a cycle or a cover that any tool wrote, matching it to a graph by labels.

An answer that cannot be read raises ``InputError``. One that can, but names a vertex or an edge
that the graph lacks, raises ``NotInGraph``. Whether it is any good is for the checks to say.
"""

from __future__ import annotations

import re
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io.answers import json_answers
from roundtrip_algos.io.answers.json_answers import ListedBall
from roundtrip_algos.io.answers.matching import Matcher, NamedEdge
from roundtrip_algos.io.detection.identify import TABLE_FORMATS, detect_format, is_json
from roundtrip_algos.io.errors import InputError, MissingColumn, naming
from roundtrip_algos.io.formats.borrowed.node_link import edge_objects
from roundtrip_algos.io.formats.successors import maps_to_successors
from roundtrip_algos.io.keeping.lines import rows_found
from roundtrip_algos.io.opening import open_file
from roundtrip_algos.io.options import SPACE, Column, ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.reading import LoadedGraph, parse_text
from roundtrip_algos.io.table.columns import usual_ends
from roundtrip_algos.io.table.layout import leading_comments, table_rows
from roundtrip_algos.io.text.json_text import load_json
from roundtrip_algos.io.text.lines import FilePath, display_name

_QUOTES_AND_COMMENTS = re.compile(
    r'"(?:[^"\\\n]|\\.)*+"|^[ \t]*(?:[#%]|//).*|[ \t]#.*', re.MULTILINE
)


class CycleAnswer(NamedTuple):
    """A cycle from a file: its edge ids in order, none for "no cycle", and any stated length."""

    edges: list[int]
    length: float | None


class CoverAnswer(NamedTuple):
    """A cover from a file: balls as (center, vertices, radius or None), and any stated radius."""

    balls: list[ListedBall]
    radius: float | None


class AnswerFile:
    """A file that is read once, and can then be taken as any kind of answer in any layout."""

    def __init__(self, path: FilePath, graph: Digraph, encoding: str | None = None) -> None:
        self._path, self._matcher = path, Matcher(graph)
        with self._naming_errors():
            self._file = open_file(path, encoding)
        self._text, self._suffix, _ = self._file.source
        self.is_json = not self._file.binary and (self._suffix == ".json" or is_json(self._text))

    @cached_property
    def is_graph_file(self) -> bool:
        """Whether the file may be read as a graph, as JSON of edge objects or successors may."""
        with self._naming_errors():
            if not self.is_json:
                return True
            document = load_json(self._text)
            return bool(edge_objects(document)) or maps_to_successors(document)

    def spanner(
        self, format: str | None = None, both_directions: bool = False, **options: Any
    ) -> list[int]:
        """Return the file's edges as ids.

        An edge that is named more often than the graph has it is repeated.
        """
        is_graph_file = format is not None or self.is_graph_file
        with self._naming_errors():
            if is_graph_file:
                try:
                    return self._listed_edges(format, ReadOptions(**options), both_directions)
                except UsageError:
                    # An answer's edges may carry any other numbers than weights.
                    if format or both_directions or not self.is_json:
                        raise
            return json_answers.spanner(self._text, self._matcher, options.get("weight"))

    def rows_of(self, loaded: LoadedGraph, both_directions: bool = False) -> list[int] | None:
        """Return the edge ids if this file is the graph's own less some rows, and otherwise None.

        A few rows may not show what the whole file did, such as its header or its decimal mark.
        """
        original = loaded.original
        if original is None or original.parsed.rows is None:
            return None
        with self._naming_errors():
            sheet = original.content.sheet if self._file.binary == "xlsx" else None
            copy = self._file.content(
                ReadOptions(sheet=sheet, decimal=original.content.options.decimal)
            )
        found = rows_found(copy.source.text, original.content.source.text, original.parsed.rows)
        if found is None or not both_directions:
            return found
        return np.flatnonzero(np.isin(original.parsed.origins(loaded.graph.m), found)).tolist()

    def cycle(self, **options: Any) -> CycleAnswer:
        with self._naming_errors():
            choices = ReadOptions(**options)
            text, matcher = self._nonempty_text(choices), self._matcher
            if self.is_json:
                return CycleAnswer(*json_answers.cycle(text, matcher, options.get("weight")))
            if (labels := _vertex_sequence(text, self._suffix, matcher)) is not None:
                return CycleAnswer(matcher.walk(labels), _stated(text, "length"))
            edges = self._listed_edges(None, choices, False)
            return CycleAnswer(matcher.in_walking_order(edges), _stated(text, "length"))

    def cover(self) -> CoverAnswer:
        with self._naming_errors():
            text = self._nonempty_text(ReadOptions())
            if self.is_json:
                return CoverAnswer(*json_answers.cover(text, self._matcher))
            balls: list[ListedBall] = []
            for labels in _label_rows(text):
                vertices = list(dict.fromkeys(map(self._matcher.vertex, labels)))
                balls.append((vertices[0], vertices, None))
            return CoverAnswer(balls, _stated(text, "radius"))

    def guarantee(self) -> float | None:
        """Return the factor that the answer claims for itself, or None if it claims none."""
        with self._naming_errors():
            return json_answers.guarantee(self._text) if self.is_json else None

    def _listed_edges(self, format: str | None, options: ReadOptions, both_ways: bool) -> list[int]:
        """Return the ids of the edges that the file lists, reading it as a graph file.

        Rows are edges if the graph has them all. Only otherwise may the first be counts.
        """
        (text, suffix, _), options, _ = self._file.content(options)
        if not text or text.isspace():
            return []
        matcher, parse = self._matcher, partial(_parse, text, suffix, binary=self._file.binary)
        is_table = format is None and detect_format(text, suffix) in TABLE_FORMATS
        told = "edgelist" if is_table else format
        try:
            return matcher.edges(_named_edges(parse(told, options)[1], both_ways))
        except UsageError:
            if is_table and options.header is None:
                with suppress(InputError):
                    found, parsed = parse(None, replace(options, header=True))
                    is_lists = found not in (*TABLE_FORMATS, self._file.binary)
                    if is_lists or parsed.counted_vertices == matcher.graph.n:
                        return matcher.edges(_named_edges(parsed, both_ways))
            raise

    def _naming_errors(self) -> AbstractContextManager[None]:
        return naming(display_name(self._path))

    def _nonempty_text(self, options: ReadOptions) -> str:
        text = self._file.content(options).source.text
        if not text.strip():
            raise InputError(
                "it is empty; write [] or a # comment for an answer that lists nothing"
            )
        return text


def read_spanner(
    path: FilePath,
    graph: Digraph,
    *,
    weight: Column = None,
    format: str | None = None,
    encoding: str | None = None,
    both_directions: bool = False,
    **options: Any,
) -> list[int]:
    """Read a spanner from a graph file or from JSON, and return its edges' ids in ``graph``.

    With weights, each edge is the parallel edge of that weight, and without them the lightest.
    ``weight`` picks the column if the file has it. Other options are those of ``load_graph``.
    """
    file = AnswerFile(path, graph, encoding)
    edges = file.spanner(format, both_directions, weight=weight, **options)
    return edges if file.is_json and format is None else list(dict.fromkeys(edges))


def read_cycle(
    path: FilePath,
    graph: Digraph,
    *,
    weight: Column = None,
    encoding: str | None = None,
    **options: Any,
) -> CycleAnswer:
    """Read a cycle from JSON, from a graph file of its edges, or from its vertices in order."""
    return AnswerFile(path, graph, encoding).cycle(weight=weight, **options)


def read_cover(path: FilePath, graph: Digraph, *, encoding: str | None = None) -> CoverAnswer:
    """Read a cover from JSON, or from text with one ball a line, its centre first."""
    return AnswerFile(path, graph, encoding).cover()


def _parse(
    text: str, suffix: str, format: str | None, options: ReadOptions, binary: str | None
) -> tuple[str, Parsed]:
    try:
        return parse_text(text, suffix, format, options, binary)
    except MissingColumn:
        # The option describes the graph's file; an answer often keeps only the one weight.
        return parse_text(text, suffix, format, replace(options, weight=None), binary)


def _named_edges(parsed: Parsed, both_directions: bool) -> list[NamedEdge]:
    listed = parsed.to_graph(both_directions)
    weights = [None] * listed.m if parsed.weights is None else listed.weights.tolist()
    tails, heads = (
        map(listed.labels.__getitem__, x.tolist()) for x in (listed.sources, listed.targets)
    )
    return list(zip(tails, heads, weights, strict=True))


def _label_rows(text: str) -> list[list[str]]:
    """Split each line into labels, at blanks or at one kind of punctuation."""
    unquoted = _QUOTES_AND_COMMENTS.sub("", text)
    delimiter = next((mark for mark in ";," if mark in unquoted), SPACE)
    if delimiter == SPACE and re.search(r"\S\t+\S", unquoted) and re.search(r"\S \S", unquoted):
        delimiter = "\t"
    rows = (row.fields for row in table_rows(text, delimiter))
    # A spreadsheet pads short rows with empty cells.
    return [fields if delimiter == SPACE else list(filter(None, fields)) for fields in rows]


def _vertex_sequence(text: str, suffix: str, matcher: Matcher) -> list[str] | None:
    """Return the labels if the text is one row or column of them, and None if it lists edges."""
    # One line of labels can look like the start of any format, but only XML fits in one line.
    lines = (line for line in text.split("\n") if line.strip() and not line.startswith("#"))
    is_one_line = len(list(islice(lines, 2))) < 2 and not text.lstrip().startswith("<")
    if not is_one_line and detect_format(text, suffix) not in TABLE_FORMATS:
        return None
    rows = _label_rows(text)
    if all(len(row) == 1 for row in rows):
        return [row[0] for row in rows]
    if len(rows) > 1:
        return None
    row = rows[0]
    # A lone edge can be a cycle only as a loop, and "a a 5" is no simple cycle of vertices.
    is_weighted_loop = len(row) == 3 and row[0] == row[1]
    is_header = bool(usual_ends(row)) and not any(map(matcher.knows, row))
    if is_weighted_loop or is_header:
        return None
    return [word for word in row if word not in ("->", "→") or matcher.knows(word)]


def _stated(text: str, quantity: str) -> float | None:
    """Return the number in a leading comment such as ``# radius 5``, or None."""
    for line, comment in leading_comments(text):
        stated = re.fullmatch(rf"#\s*{quantity}[\s:=]+([-+.\d]\S*|inf)", comment, re.IGNORECASE)
        if stated:
            try:
                return float(stated[1])
            except ValueError:
                raise InputError(f"the {quantity} is not a number", line) from None
    return None
