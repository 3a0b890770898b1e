"""``Parsed``, the common result of every format's reader, and the checks that the readers share.

A reader returns the edges exactly as the file lists them, with what it assumed and what it doubts.
``load_graph`` then builds the ``Digraph`` and the summary from that. So the rules that hold for all
formats are in one place: undirected edges are refused unless the user asks for both directions, and
the counts in a header must be feasible and must match the edges.

The positions of the edges in the file are recorded too, so that ``--keep-data`` can later copy the
file without some of them.
"""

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

#: Why undirected edges are refused, for messages.
UNDIRECTED_HARM = "so each edge would be a 2-cycle"
_BYTES_PER_VERTEX = 16
_BYTES_PER_EDGE = 48


class EdgeCount(NamedTuple):
    """Where a file states its number of edges: the line, and the index among the integers on it."""

    line: int
    position: int


class EdgeRows(NamedTuple):
    """Where the edges are in a file that has one edge a row, so that some can be cut out.

    ``lines`` takes the file's text and yields the range of lines of each edge. It is a function, so
    that this costs nothing unless it is needed. ``counts`` are the places that state the number of
    edges, and ``names`` are the columns' names.
    """

    lines: Callable[[str], Iterable[range]]
    counts: tuple[EdgeCount, ...] = ()
    delimiter: str = SPACE
    names: Sequence[str] = ()


def single_lines(numbered: Iterable[tuple[int, object]]) -> Iterator[range]:
    """Yield a one-line range for each numbered row, in the form that ``EdgeRows.lines`` needs."""
    return (range(line, line + 1) for line, _ in numbered)


@dataclass
class Parsed:
    """A file's edges as it lists them, and what the reader found out about the file."""

    labels: Labels
    #: An m × 2 array of each edge's source and target, as indices into ``labels``.
    ends: Ints
    #: The weights, or None if every edge weighs 1.
    weights: Floats | None = None
    #: Where the weights came from, in words for the summary, such as "column 3".
    weight_origin: str | None = None
    #: What was assumed, for the summary.
    notes: list[str] = field(default_factory=list)
    #: A phrase that says what in the file declares undirected edges, or None if nothing does.
    undirected_by: str | None = None
    #: Which edges are undirected. None stands for all of them, if ``undirected_by`` is set.
    undirected: Flags | None = None
    #: The number of vertices that a table's count line states.
    counted_vertices: int | None = None
    #: Signs that the file means another graph, each with the flag that settles it.
    warnings: list[str] = field(default_factory=list)
    #: The columns and attributes that were not read.
    unused: list[str] = field(default_factory=list)
    #: Each edge's position in the file, if the reader has put them in another order.
    places: Ints | None = None
    #: The lines of each edge, in a format that has one edge a row.
    rows: EdgeRows | None = None
    #: The attribute that holds the weights, in a format with named attributes.
    weight_attribute: str | None = None

    def add_undirected(self, flags: Sequence[bool | None], words: str) -> None:
        """Mark more edges as undirected. ``words`` say what in the file declares that."""
        more = np.array(flags, dtype=np.bool_)
        if more.any():
            self.undirected = more if self.undirected is None else self.undirected | more
            self.undirected_by = self.undirected_by or words

    def to_graph(self, both_directions: bool) -> Digraph:
        """Build the graph. Undirected edges are refused unless ``both_directions`` is true.

        With ``both_directions``, reverses are appended: of the undirected edges if only some are
        marked so, and otherwise of all edges.
        """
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
        """Return for each of the ``m`` edges of ``to_graph`` the listed edge that it came from."""
        listed = np.arange(len(self.ends))
        if m == len(listed):
            return listed
        return np.append(listed, mirrored_edges(self.ends, self.undirected))


def mirrored_edges(ends: Ints, undirected: Flags | None = None) -> Ints:
    """Return the edges that get a reversed copy. A loop is its own reverse."""
    is_not_loop = ends[:, 0] != ends[:, 1]
    return np.flatnonzero(is_not_loop if undirected is None else is_not_loop & undirected)


def as_pairs(flat: object) -> Ints:
    """Reshape the ids ``source, target, source, target, ...`` into an m × 2 array."""
    return np.asarray(flat, dtype=np.int64).reshape(-1, 2)


def declared_size(vertices: str, edges: str, line: int | None) -> tuple[int, int]:
    """Parse a header's counts, and refuse them if they are beyond the limits or the memory."""
    for count in (vertices, edges):
        if not re.fullmatch(r"[0-9]{1,99}", count):
            raise InputError(f"the header has {shown(count)} where a count belongs", line)
    n, m = int(vertices), int(edges)
    try:
        check_size(n, m)
        require_memory(_BYTES_PER_VERTEX * n + _BYTES_PER_EDGE * m, "a graph of that size")
    except ValueError as error:
        raise InputError(f"the header asks for too much: {error}", line) from None
    return n, m


def check_edge_count(promised: int, found: int, line: int | None) -> None:
    """Refuse a file that has another number of edges than its header on ``line`` promises."""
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
