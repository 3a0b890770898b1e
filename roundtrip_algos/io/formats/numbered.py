"""Read rows of edges between vertices numbered 1..n, for the DIMACS and Matrix Market readers.

Those formats hold the largest graphs, so there are two paths. The fast one parses all rows in bulk
with NumPy, and gives up on anything unusual. The caller then falls back to the row-by-row one,
which accepts more spellings of a weight and reports a fault with its line.

In both, a row has ``width`` numbers, and ``columns`` says which are the source, the target and the
weight.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from roundtrip_algos.io.errors import InputError, counted
from roundtrip_algos.io.options import SPACE, ReadOptions
from roundtrip_algos.io.parsed import Parsed, as_pairs, numbered_vertex
from roundtrip_algos.io.table.bulk import read_bulk
from roundtrip_algos.io.table.columns import Columns
from roundtrip_algos.io.text.numbers import parse_weights


def read_numbered_fast(
    text: str,
    first_line: int,
    n: int,
    width: int,
    columns: Columns,
    options: ReadOptions,
    *,
    comment: str,
    tag: str | None = None,
) -> Parsed | None:
    """Parse the rows from ``first_line`` on in bulk, or return None if they must go one by one.

    Lines that begin with ``comment`` are skipped. ``tag`` is a letter that precedes each row's
    numbers, as ``a`` does in DIMACS.
    """
    if options.decimal == ",":
        return None
    if tag:
        weight = None if columns.weight is None else columns.weight + 1
        columns = Columns(columns.source + 1, columns.target + 1, weight)
        width += 1
    bulk = read_bulk(text, first_line, SPACE, width, columns, (comment,), tag)
    if bulk is None:
        return None
    ids, weights = bulk
    if ids.min(initial=1) < 1 or ids.max(initial=0) > n:
        return None
    return Parsed(range(1, n + 1), ids - 1, weights)


def read_numbered_rows(
    rows: Iterable[tuple[int, list[str]]],
    n: int,
    width: int,
    columns: Columns,
    options: ReadOptions,
) -> Parsed:
    """Parse rows, given as line numbers and fields, and refuse the first that is faulty."""
    ends = array("q")
    weights = []
    lines = array("q")  # the line of each weight, for messages
    for line, fields in rows:
        if len(fields) != width:
            raise InputError(
                f"the edge has {counted(len(fields), 'number')} where {width} are expected", line
            )
        ends.extend(numbered_vertex(fields[at], n, line) for at in columns[:2])
        if columns.weight is not None:
            weights.append(fields[columns.weight])
            lines.append(line)
    parsed = Parsed(range(1, n + 1), as_pairs(ends))
    if columns.weight is not None:
        parsed.weights = parse_weights(weights, lines, options, parsed.notes)
    return parsed
