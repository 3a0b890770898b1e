"""A builder for graphs whose vertices and edges carry named attributes, as in GraphML, GML or JSON.

The readers of such formats only parse their syntax, and add each vertex and edge here with its
attributes as text. The builder then makes the decisions that they all share: which attribute is the
weight, whether the vertices are labelled by their ids or their names, and which edges are
undirected. So every format follows the same rules as the columns of a table, and gives the same
messages.
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed, as_pairs
from roundtrip_algos.io.table.columns import default_weight, find_column
from roundtrip_algos.io.table.directions import (
    Marks,
    UnknownDirection,
    direction_columns,
    doubts_about_one_way,
    two_way_marks,
)
from roundtrip_algos.io.text.labels import label_names
from roundtrip_algos.io.text.numbers import looks_numeric, parse_weights


class AttributedGraph:
    """Collects a file's vertices and edges, in any order, until ``parsed`` makes a graph of them.

    A ``line`` is where the file has the vertex or edge, for messages, or 0 if that is unknown.
    """

    def __init__(self, *, numbers_may_be_weights: bool = True) -> None:
        """Start an empty graph.

        If ``numbers_may_be_weights`` is false, an attribute is taken for the weight only if it is
        named like one, and never merely because it holds numbers.
        """
        self._numbers_may_be_weights = numbers_may_be_weights
        self.vertices: dict[str, str | None] = {}  # each id with its name, if it has one
        self.defaults: dict[str, str] = {}  # the value of each attribute on edges that lack it
        self.other_data: set[str] = set()  # the names of the vertices' and the graph's attributes
        self._ends: list[str] = []  # the ids source, target, source, target, ...
        self._lines = array("q")  # the line of each edge
        # For each attribute, the edges that have it and their values.
        self._attributes: dict[str, tuple[array[int], list[str]]] = {}

    def add_vertex(self, identifier: str, name: str | None, line: int) -> None:
        if identifier in self.vertices:
            raise InputError(f"the vertex id {shown(identifier)} is declared twice", line)
        self.vertices[identifier] = name

    def add_edge(self, tail: str, head: str, attributes: Mapping[str, str], line: int) -> None:
        for name, value in attributes.items():
            if name not in self._attributes:
                self._attributes[name] = array("q"), []
            edges, values = self._attributes[name]
            edges.append(len(self._lines))
            values.append(value)
        self._ends += tail, head
        self._lines.append(line)

    def default_to_one(self, *names: str) -> None:
        """Give these attributes the default 1, for a format in which an edge may leave that out."""
        for name in set(names) & self._attributes.keys():
            self.defaults.setdefault(name, "1")

    def count_without(self, name: str) -> int:
        """Return how many edges lack an attribute that some have."""
        return len(self._lines) - len(self._attributes[name][0])

    def parsed(
        self, options: ReadOptions, *, use_names: bool, undirected_by: str | None = None
    ) -> Parsed:
        """Return the collected graph.

        Vertices are labelled by their names if ``use_names`` is true and each has its own, and
        otherwise by their ids. If the whole graph is undirected, ``undirected_by`` says what in the
        file declares that. An edge's own attributes overrule it.
        """
        ends = self._ends_as_indices()
        notes: list[str] = []
        ids = list(self.vertices)
        names = [name for name in self.vertices.values() if name] if use_names else []
        if len(set(names)) < len(ids):
            if names:
                notes.append("vertices go by their ids, since their names repeat or are missing")
            names = ids
        parsed = Parsed(*label_names(names, ends, notes), notes=notes)

        weight_name = self._weight_name(options)
        self._mark_directions(parsed, weight_name, undirected_by)
        used_as_labels = {"name", "label"} if names != ids else set()
        parsed.unused = [name for name in self._attribute_names() if name != weight_name]
        parsed.unused += sorted(self.other_data - used_as_labels - set(parsed.unused))
        if weight_name is not None:
            parsed.weights = self._weights(weight_name, options, notes)
            parsed.weight_origin = f"attribute {shown(weight_name)}"
            parsed.weight_attribute = weight_name
        elif self._has_numbers_for_labels() and not options.unweighted:
            notes.append("the edges' labels are numbers (--weight label weighs by them)")
        return parsed

    def _ends_as_indices(self) -> Ints:
        """Return the indices of each edge's source and target, and refuse an undeclared vertex."""
        index = {identifier: vertex for vertex, identifier in enumerate(self.vertices)}
        ends = np.array([index.get(end, -1) for end in self._ends], dtype=np.int64)
        undeclared = np.flatnonzero(ends < 0)
        if len(undeclared):
            at = undeclared[0]
            raise InputError(
                f"an edge names the vertex {shown(self._ends[at])}, which is never declared",
                self._lines[at // 2],
            )
        return as_pairs(ends)

    def _attribute_names(self) -> list[str]:
        return list({**self._attributes, **self.defaults})

    def _mark_directions(self, parsed: Parsed, weight: str | None, by_default: str | None) -> None:
        """Mark the edges that an attribute calls undirected.

        If ``by_default`` is given, the edges that state no direction are marked too.
        """
        names = [name for name in self._attribute_names() if name != weight]
        unstated = np.ones(len(self._lines), dtype=np.bool_)
        for name in (names[at] for at in direction_columns(names)):
            marks = self._marks(name)
            if True in marks:
                example = f"{name} {self._column(name)[marks.index(True)]}"
                parsed.add_undirected(marks, f"an edge has {shown(example)}")
            unstated &= np.array([mark is None for mark in marks], dtype=np.bool_)
        if by_default:
            parsed.add_undirected(unstated.tolist(), by_default)
        parsed.warnings += doubts_about_one_way(
            names, lambda at: self._column(names[at]), parsed.ends
        )

    def _marks(self, name: str) -> Marks:
        try:
            return two_way_marks(name, self._column(name))
        except UnknownDirection as error:
            raise self._located(error, error.edge) from None

    def _has_numbers_for_labels(self) -> bool:
        if "label" not in self._attributes:
            return False
        return all(looks_numeric(label or "") for label in self._column("label"))

    def _column(self, name: str) -> list[str | None]:
        """Return each edge's value of an attribute, or else the default, or else None."""
        column = [self.defaults.get(name)] * len(self._lines)
        for edge, value in zip(*self._attributes.get(name, ((), ())), strict=True):
            column[edge] = value
        return column

    def _weight_name(self, options: ReadOptions) -> str | None:
        """Choose the attribute that holds the weights, as a table's column would be chosen."""
        if options.unweighted or not self._lines:
            return None
        names = self._attribute_names()
        if options.weight is not None:
            return names[find_column(options.weight, names, len(names), "--weight")]
        numeric = [
            self._numbers_may_be_weights and looks_numeric(self._first_value(name))
            for name in names
        ]
        chosen = default_weight(names, numeric, range(len(names)))
        return None if chosen is None else names[chosen]

    def _first_value(self, name: str) -> str:
        """Return an attribute's first value that is not empty, or else its default."""
        values = self._attributes[name][1] if name in self._attributes else []
        return next(filter(None, values), self.defaults.get(name, ""))

    def _weights(self, name: str, options: ReadOptions, notes: list[str]) -> Floats:
        texts = self._weight_texts(name)
        try:
            # Edge numbers stand in for lines, so that an error tells which edge is at fault.
            return parse_weights(texts, range(len(texts)), options, notes)
        except InputError as error:
            raise self._located(error, error.line or 0) from None

    def _located(self, error: InputError, edge: int) -> InputError:
        """Return the error with the edge's line, or with its ends if the line is unknown."""
        if line := self._lines[edge]:
            return InputError(str(error), line)
        return InputError(f"on the edge {self._arrow(edge)}, {error}")

    def _arrow(self, edge: int) -> str:
        return " -> ".join(map(shown, self._ends[2 * edge : 2 * edge + 2]))

    def _weight_texts(self, name: str) -> list[str]:
        texts = []
        for edge, text in enumerate(self._column(name)):
            if text is None:
                raise InputError(
                    f"the edge has no {shown(name)} ({self._arrow(edge)}); give it one, pick "
                    "another attribute with --weight, or ignore weights with --unweighted",
                    self._lines[edge],
                )
            texts.append(text.strip())
        return texts
