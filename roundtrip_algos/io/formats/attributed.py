"""Vertices and edges that carry named attributes, as in GraphML, GML and NetworkX edge lists."""

from __future__ import annotations

from array import array
from collections.abc import Mapping

import numpy as np

from roundtrip_algos.graph import Floats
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
    """Collects a file's vertices and edges, which may come in any order."""

    def __init__(self, *, numbers_may_be_weights: bool = True) -> None:
        """Start empty.

        Without ``numbers_may_be_weights``, only its name makes an attribute the weight.
        """
        self._numbers_may_be_weights = numbers_may_be_weights
        self.vertices: dict[str, str | None] = {}  # each id with its name, if it has one
        self.defaults: dict[str, str] = {}
        self.other_data: set[str] = set()  # the attributes of vertices and of the graph
        self._ends: list[str] = []
        self._lines = array("q")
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

        Vertices go by their names if ``use_names`` and each has its own, and otherwise by their
        ids. ``undirected_by`` are the words by which the whole graph is undirected, if it is. An
        edge's own attributes overrule them.
        """
        index = {identifier: vertex for vertex, identifier in enumerate(self.vertices)}
        ends = np.array([index.get(end, -1) for end in self._ends], dtype=np.int64)
        for at in np.flatnonzero(ends < 0)[:1]:
            raise InputError(
                f"an edge names the vertex {shown(self._ends[at])}, which is never declared",
                self._lines[at // 2],
            )
        notes: list[str] = []
        names = [name for name in self.vertices.values() if name and use_names]
        if len(set(names)) < len(index):
            if names:
                notes.append("vertices go by their ids, since their names repeat or are missing")
            names = list(index)
        parsed = Parsed(*label_names(names, as_pairs(ends), notes), notes=notes)
        name = self._weight_name(options)
        labelling = {"name", "label"} if names != list(index) else set()
        parsed.unused = [x for x in {**self._attributes, **self.defaults} if x != name]
        self._mark_directions(parsed, name, undirected_by)
        parsed.unused += sorted(self.other_data - labelling - set(parsed.unused))
        if name is not None:
            parsed.weights = self._weights(name, options, notes)
            parsed.weight_origin = f"attribute {shown(name)}"
            parsed.weight_attribute = name
        elif self._has_numbers_for_labels() and not options.unweighted:
            notes.append("the edges' labels are numbers (--weight label weighs by them)")
        return parsed

    def _mark_directions(self, parsed: Parsed, weight: str | None, by_default: str | None) -> None:
        names = [name for name in {**self._attributes, **self.defaults} if name != weight]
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
        labels = self._column("label") if "label" in self._attributes else [None]
        return all(looks_numeric(label or "") for label in labels)

    def _column(self, name: str) -> list[str | None]:
        """Return each edge's value of an attribute, or else the default, or else None."""
        column = [self.defaults.get(name)] * len(self._lines)
        for edge, value in zip(*self._attributes.get(name, ((), ())), strict=True):
            column[edge] = value
        return column

    def _weight_name(self, options: ReadOptions) -> str | None:
        if options.unweighted or not self._lines:
            return None
        names = list({**self._attributes, **self.defaults})
        if options.weight is not None:
            return names[find_column(options.weight, names, len(names), "--weight")]
        stated = {name: next(filter(None, x[1]), "") for name, x in self._attributes.items()}
        firsts = (stated.get(name) or self.defaults.get(name, "") for name in names)
        numeric = [self._numbers_may_be_weights and looks_numeric(first) for first in firsts]
        chosen = default_weight(names, numeric, range(len(names)))
        return None if chosen is None else names[chosen]

    def _weights(self, name: str, options: ReadOptions, notes: list[str]) -> Floats:
        texts = self._weight_texts(name)
        try:
            return parse_weights(texts, range(len(texts)), options, notes)
        except InputError as error:
            raise self._located(error, error.line or 0) from None

    def _located(self, error: InputError, edge: int) -> InputError:
        """Return the error with the edge's line, or with its ends where a parser tells no lines."""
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
