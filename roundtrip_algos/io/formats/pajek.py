"""Read a network in Pajek's format (``.net``), which is common in social network analysis.

The file is a series of sections. ``*Vertices n`` declares the vertices 1..n and may name them.
``*Arcs`` lists directed edges and ``*Edges`` undirected ones, as ``source target [weight]``.
``*Arcslist`` and ``*Edgeslist`` give a vertex and its neighbours in each row, and ``*Matrix`` is a
dense adjacency matrix in which 0 means no edge. A missing weight is 1. Drawing options and the data
sections of a project file are ignored.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator

import numpy as np

from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed, as_pairs, declared_size, numbered_vertex
from roundtrip_algos.io.table.columns import find_weight
from roundtrip_algos.io.text.labels import label_names
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import parse_weights
from roundtrip_algos.io.text.quoting import split_words
from roundtrip_algos.io.unfolding import NAMES
from roundtrip_algos.memory import require_memory

_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
# A project file goes on with data about the vertices, under a *Vertices line of its own.
_VERTEX_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# Where one of these follows an edge's ends, it begins a drawing option and the weight is missing.
_DRAWING_KEYS = {"w", "c", "p", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font"}
_BYTES_PER_NAME = 200
_ZERO = re.compile(r"[-+]?0*\.?0*(?:[eE][-+]?\d+)?")

_Edge = tuple[int, int, str | None]  # the source, the target and the text of any weight


def read_pajek(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("Pajek")
    if options.weight is not None:
        # There is only one choice, so this just refuses any other.
        find_weight(options.weight, ["source", "target", "weight"], 3)
    network = _Network()
    for line, content in numbered_lines(text):
        content = content.strip()
        try:
            if content.startswith("*"):
                network.begin_section(content.lower().split(), line)
            elif content and content[0] not in "%#":
                network.add_row(content, line)
        except InputError as error:
            error.line = error.line or line
            raise
    if network.names:
        NAMES.check(network.n or 0, len(text), "correct the count of vertices, or name none")
    return network.parsed(options)


class _Network:
    """The state of the parser: the current section, and the vertices and edges so far."""

    def __init__(self) -> None:
        self.n: int | None = None
        self.section = ""
        self.names: dict[int, str] = {}
        self.ends = array("q")
        self.lines = array("q")
        self.weights: list[str | None] = []
        self.undirected: list[bool] = []
        self.matrix_cells = 0  # how many entries of the current *Matrix have been read
        self.has_edge_section = False

    def begin_section(self, words: list[str], line: int) -> None:
        self._check_matrix_is_whole()
        section = words[0]
        if section == "*vertices" and self.section in _VERTEX_DATA:
            return
        if section == "*vertices":
            if self.n is not None:
                raise InputError("a second network begins; keep one network a file")
            count = words[1] if len(words) > 1 else ""
            self.n, _ = declared_size(count, "0", line)
        elif section in _EDGE_SECTIONS:
            self.has_edge_section = True
        elif section != "*network" and section not in _VERTEX_DATA:
            raise InputError(f"the section {shown(section)} is unknown")
        self.section = section
        self.matrix_cells = 0

    def add_row(self, content: str, line: int) -> None:
        if self.section in _VERTEX_DATA:
            return
        if self.n is None:
            raise InputError("expected '*Vertices COUNT'")
        if self.section == "*vertices":
            number, *rest = split_words(content)
            vertex = numbered_vertex(number, self.n, line)
            if vertex in self.names:
                raise InputError(f"vertex {number} is declared twice")
            self.names[vertex] = rest[0] if rest else number
            return
        for tail, head, weight in self._edges(content.split(), self.n, line):
            self.ends.extend((tail, head))
            self.weights.append(weight)
            self.lines.append(line)
            self.undirected.append(self.section.startswith("*edges"))

    def parsed(self, options: ReadOptions) -> Parsed:
        self._check_matrix_is_whole()
        if self.n is None or not self.has_edge_section:
            raise InputError("it lacks *Vertices or *Arcs, so it is truncated or not Pajek")
        parsed = Parsed(range(1, self.n + 1), as_pairs(self.ends))
        if self.names:
            require_memory(_BYTES_PER_NAME * self.n, "naming that many vertices")
            names = [self.names.get(vertex, str(vertex + 1)) for vertex in range(self.n)]
            if len(set(names)) == self.n:
                parsed.labels, parsed.ends = label_names(names, parsed.ends, parsed.notes)
            else:
                parsed.notes.append("vertices go by their numbers, since their names repeat")
        missing = self.weights.count(None)
        if missing < len(self.weights) and not options.unweighted:
            texts = [weight or "1" for weight in self.weights]
            parsed.weights = parse_weights(texts, self.lines, options, parsed.notes)
            parsed.weight_origin = "each arc's value"
            if missing:
                parsed.notes.append(f"Pajek's default of 1 for {counted(missing, 'missing value')}")
        if any(self.undirected):
            parsed.undirected_by, parsed.undirected = "it has *Edges", np.array(self.undirected)
        return parsed

    def _edges(self, words: list[str], n: int, line: int) -> Iterator[_Edge]:
        """Yield the edges in one row of the current section."""
        if self.section == "*matrix":
            if self.matrix_cells + len(words) > n * n:
                raise InputError(f"the matrix has more than {n} by {n} entries")
            for cell, word in enumerate(words, self.matrix_cells):
                if not _ZERO.fullmatch(word):
                    tail, head = divmod(cell, n)
                    yield tail, head, word
            self.matrix_cells += len(words)
        elif self.section.endswith("list"):
            tail, *heads = (numbered_vertex(word, n, line) for word in words)
            yield from ((tail, head, None) for head in heads)
        elif len(words) < 2 or self.section not in _EDGE_SECTIONS:
            raise InputError(f"expected 'SOURCE TARGET WEIGHT', found {shown(' '.join(words))}")
        else:
            tail, head = (numbered_vertex(word, n, line) for word in words[:2])
            has_weight = len(words) > 2 and words[2] not in _DRAWING_KEYS
            yield tail, head, words[2] if has_weight else None

    def _check_matrix_is_whole(self) -> None:
        if self.section == "*matrix" and self.n and self.matrix_cells < self.n**2:
            raise InputError(f"the matrix has fewer than {self.n} by {self.n} entries")
