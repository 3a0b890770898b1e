"""The result of every format's reader, and the checks of a header's counts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Digraph, Flags, Floats, Ints, check_size
from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.text.labels import Labels
from roundtrip_algos.memory import require_memory

UNDIRECTED_HARM = "so each edge would be a 2-cycle"


class EdgeCount(NamedTuple):
    """The place of a file's edge count: the line, and which of the whole numbers in it."""

    line: int
    position: int


class EdgeRows(NamedTuple):
    """The place of each edge in a file that gives each a row, so that some can be cut out."""

    lines: Callable[[str], Iterable[range]]  # of each edge, given the file's text
    counts: tuple[EdgeCount, ...] = ()
    delimiter: str = SPACE
    names: Sequence[str] = ()  # of the columns


def single_lines(numbered: Iterable[tuple[int, object]]) -> Iterator[range]:
    return (range(line, line + 1) for line, _ in numbered)


@dataclass
class Parsed:
    """A file's edges as listed. ``ends`` has a row of two vertex indices for each."""

    labels: Labels
    ends: Ints
    weights: Floats | None = None
    weight_origin: str | None = None
    notes: list[str] = field(default_factory=list)
    # The words by which the file declares undirected edges, and which edges if not all.
    undirected_by: str | None = None
    undirected: Flags | None = None
    counted_vertices: int | None = None  # what a count line says
    # Signs that the file means another graph, each with the flag that settles it.
    warnings: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # the columns and attributes that were not read
    places: Ints | None = None  # each edge's position in the file, if they are in another order
    rows: EdgeRows | None = None
    weight_attribute: str | None = None

    def add_undirected(self, flags: Sequence[bool | None], words: str) -> None:
        """Mark more edges as undirected. ``words`` say what in the file declares that."""
        if (more := np.array(flags, dtype=np.bool_)).any():
            self.undirected = more if self.undirected is None else self.undirected | more
            self.undirected_by = self.undirected_by or words

    def to_graph(self, both_directions: bool) -> Digraph:
        ends, weights = self.ends, self.weights
        if both_directions:
            mirrored = mirrored_edges(ends, self.undirected)
            ends = np.concatenate([ends, ends[mirrored, ::-1]])
            weights = None if weights is None else np.concatenate([weights, weights[mirrored]])
        elif self.undirected_by and len(ends):
            partly = "" if self.undirected is None or self.undirected.all() else "partly "
            raise InputError(
                f"it is {partly}undirected ({self.undirected_by}), {UNDIRECTED_HARM}; "
                "--both-directions reads each as two opposite edges"
            )
        return Digraph(len(self.labels), ends[:, 0], ends[:, 1], weights, self.labels)

    def origins(self, m: int) -> Ints:
        """Return the listed edge behind each of the ``m`` edges that ``to_graph`` gave."""
        listed = np.arange(len(self.ends))
        if m == len(listed):
            return listed
        return np.append(listed, mirrored_edges(self.ends, self.undirected))


def mirrored_edges(ends: Ints, undirected: Flags | None = None) -> Ints:
    """Return the edges that get a reversed copy. A loop is its own reverse."""
    proper = ends[:, 0] != ends[:, 1]
    return np.flatnonzero(proper if undirected is None else proper & undirected)


def as_pairs(flat: object) -> Ints:
    return np.asarray(flat, dtype=np.int64).reshape(-1, 2)


def declared_size(vertices: str, edges: str, line: int | None) -> tuple[int, int]:
    """Parse a header's counts, and refuse them if they are beyond the limits or the memory."""
    for count in (vertices, edges):
        if not re.fullmatch(r"[0-9]{1,99}", count):
            raise InputError(f"the header has {shown(count)} where a count belongs", line)
    n, m = int(vertices), int(edges)
    try:
        check_size(n, m)
        require_memory(16 * n + 48 * m, "a graph of that size")
    except ValueError as error:
        raise InputError(f"the header asks for too much: {error}", line) from None
    return n, m


def check_edge_count(promised: int, found: int, line: int | None) -> None:
    if found != promised:
        fault = "the file is truncated or the header is wrong" if found < promised else "correct it"
        raise InputError(
            f"the header promises {counted(promised, 'edge')}, but the file has {found:,}; {fault}",
            line,
        )


def numbered_vertex(text: str, n: int, line: int) -> int:
    """Return the index of a vertex in a format that numbers them from 1."""
    if text.isdecimal() and len(text) < 99 and 1 <= int(text) <= n:
        return int(text) - 1
    raise InputError(f"the vertex {shown(text)} is not one of the header's 1..{n}", line)
