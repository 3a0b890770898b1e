"""METIS and PACE: ``n m [fmt [ncon]]``, then each vertex's neighbours in a row, which may be empty.

PACE's directed files count every entry in m. METIS lists each edge at both ends and counts it once.
The digits of fmt say whether a row begins with a size, whether ncon vertex weights follow, and
whether each neighbour has an edge weight after it.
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
    line: int
    n: int
    m: int
    vertex_fields: int  # the numbers in a row before its neighbours
    step: int  # the numbers for each neighbour


def metis_rows(text: str) -> tuple[MetisHeader | None, Rows]:
    """Return the METIS header, or None if the first row cannot be one, and the rows below it."""
    content = (x for x in numbered_lines(text) if not x[1].lstrip().startswith(COMMENT_MARKS))
    rows = ((line, row.split()) for line, row in content)
    line, fields = next((row for row in rows if row[1]), (1, []))
    if not (header := _HEADER.fullmatch(" ".join(fields))):
        return None, rows
    size, vertex_weights, edge_weights = map(int, (header[3] or "").zfill(3))
    vertex_fields = size + vertex_weights * max(int(header[4] or 1), 1)  # METIS reads ncon 0 as 1
    return MetisHeader(line, int(header[1]), int(header[2]), vertex_fields, 1 + edge_weights), rows


def read_metis(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("METIS")
    header, rows = metis_rows(text)
    if header is None:
        raise InputError("METIS and PACE begin with 'VERTICES EDGES', and a code such as 0 or 1")
    n, m = declared_size(str(header.n), str(header.m), header.line)
    if options.weight is not None:
        names = ["source", "target", "weight"][: 1 + header.step]
        find_weight(options.weight, names, len(names))
    is_weighted = header.step == 2 and not options.unweighted
    heads, degrees, lines, weights = array("q"), array("q"), array("q"), []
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
    tails, heads = parsed.ends.T
    weights = np.ones(len(tails)) if parsed.weights is None else parsed.weights

    def in_order(first: Ints, second: Ints) -> Ints:
        return np.stack([first, second, weights])[:, np.lexsort((weights, second, first))]

    if not np.array_equal(in_order(tails, heads), in_order(heads, tails)):
        raise InputError(
            "the METIS header counts each edge once for both its ends, but the rows do not list "
            f"it alike at both; for a directed graph, make the count {len(tails)}",
            line,
        )
    kept = tails <= heads
    parsed.ends = parsed.ends[kept]
    parsed.weights = None if parsed.weights is None else parsed.weights[kept]
    parsed.undirected_by = "METIS, with each edge listed at both its ends"
