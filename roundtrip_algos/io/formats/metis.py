"""Read the adjacency-list format of the METIS partitioner, and the PACE challenge's variant of it.

The header is ``n m [fmt [ncon]]``. Row i below it lists the neighbours of vertex i, from 1, and may
be empty. The three digits of fmt say whether a row begins with a vertex size, whether ncon vertex
weights follow, and whether each neighbour has an edge weight after it. Vertex sizes and weights are
ignored.

The two variants are told apart by m. PACE's directed files count every listed neighbour. METIS's
undirected files list each edge at both ends and count it once, so they have 2m neighbours.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed, declared_size, numbered_vertex
from roundtrip_algos.io.table.columns import find_weight
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import parse_weights
from roundtrip_algos.io.text.quoting import COMMENT_MARKS

_HEADER = re.compile(r"([0-9]{1,99}) ([0-9]{1,99})(?: ([01]{1,3})(?: ([0-9]{1,3}))?)?")

Rows = Iterator[tuple[int, list[str]]]


class MetisHeader(NamedTuple):
    """The header's line and counts, and the layout of the rows that its format code implies."""

    line: int
    n: int
    m: int
    vertex_fields: int  # how many numbers a row has before its neighbours
    step: int  # how many numbers each neighbour has: 2 with edge weights, and otherwise 1


def metis_rows(text: str) -> tuple[MetisHeader | None, Rows]:
    """Return the METIS header, or None if the first row cannot be one, and the rows below it."""
    rows = (
        (line, content.split())
        for line, content in numbered_lines(text)
        if not content.lstrip().startswith(COMMENT_MARKS)
    )
    line, fields = next(((line, fields) for line, fields in rows if fields), (1, []))
    header = _HEADER.fullmatch(" ".join(fields))
    if not header:
        return None, rows
    n, m, fmt, ncon = header.groups()
    has_size, has_vertex_weights, has_edge_weights = (x == "1" for x in (fmt or "").zfill(3))
    vertex_fields = 1 if has_size else 0
    if has_vertex_weights:
        vertex_fields += max(int(ncon or 1), 1)  # METIS reads an ncon of 0 as 1.
    step = 2 if has_edge_weights else 1
    return MetisHeader(line, int(n), int(m), vertex_fields, step), rows


def read_metis(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("METIS")
    header, rows = metis_rows(text)
    if header is None:
        raise InputError("METIS and PACE begin with 'VERTICES EDGES', and a code such as 0 or 1")
    n, m = declared_size(str(header.n), str(header.m), header.line)
    if options.weight is not None:
        names = ["source", "target", "weight"][: 1 + header.step]
        find_weight(options.weight, names, len(names))  # This only refuses a wrong choice.
    is_weighted = header.step == 2 and not options.unweighted
    heads = array("q")
    degrees = array("q")
    weights = []
    lines = array("q")  # the line of each weight, for messages
    for line, fields in rows:
        entries = fields[header.vertex_fields :]
        if fields and len(degrees) >= n:
            raise InputError(f"METIS has a row for each vertex, and its header counts {n:,}", line)
        if len(entries) % header.step:
            raise InputError(f"the METIS neighbour {shown(entries[-1])} has no weight", line)
        heads.extend(numbered_vertex(entry, n, line) for entry in entries[:: header.step])
        degrees.append(len(entries) // header.step)
        if is_weighted:
            weights += entries[1::2]
            lines.extend([line] * degrees[-1])
    tails = np.repeat(np.arange(len(degrees)), np.asarray(degrees))
    parsed = Parsed(range(1, n + 1), np.column_stack([tails, heads]))
    if is_weighted:
        parsed.weights = parse_weights(weights, lines, options, parsed.notes)
        parsed.weight_origin = "the number after each neighbour"
    if m and len(heads) == 2 * m:
        _keep_one_direction(parsed, header.line)
    elif len(heads) != m:
        raise InputError(
            f"the METIS or PACE header promises {counted(m, 'edge')}, but the rows list "
            f"{counted(len(heads), 'neighbour')}; the file is truncated or the header is wrong",
            header.line,
        )
    if len(degrees) < n:
        parsed.warnings.append(f"it ends before the row of vertex {n:,}, the last")
    return parsed


def _keep_one_direction(parsed: Parsed, line: int) -> None:
    """Check that each edge is listed alike at both ends, keep one copy, and mark it undirected."""
    tails, heads = parsed.ends.T
    weights = np.ones(len(tails)) if parsed.weights is None else parsed.weights

    def sorted_edges(first: Ints, second: Ints) -> Ints:
        return np.stack([first, second, weights])[:, np.lexsort((weights, second, first))]

    if not np.array_equal(sorted_edges(tails, heads), sorted_edges(heads, tails)):
        raise InputError(
            "the METIS header counts each edge once for both its ends, but the rows do not list "
            f"it alike at both; for a directed graph, make the count {len(tails)}",
            line,
        )
    kept = tails <= heads
    parsed.ends = parsed.ends[kept]
    parsed.weights = None if parsed.weights is None else parsed.weights[kept]
    parsed.undirected_by = "METIS, with each edge listed at both its ends"
