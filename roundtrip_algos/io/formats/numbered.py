"""Rows of edges between vertices numbered 1..n, as DIMACS and Matrix Market have them."""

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
    """Parse the rows from ``first_line`` on in bulk, or return None if they must go one by one."""
    if options.decimal == ",":
        return None
    if tag:
        weight = None if columns.weight is None else columns.weight + 1
        width, columns = width + 1, Columns(columns.source + 1, columns.target + 1, weight)
    bulk = read_bulk(text, first_line, SPACE, width, columns, (comment,), tag)
    if bulk is None or bulk[0].min(initial=1) < 1 or bulk[0].max(initial=0) > n:
        return None
    return Parsed(range(1, n + 1), bulk[0] - 1, bulk[1])


def read_numbered_rows(
    rows: Iterable[tuple[int, list[str]]],
    n: int,
    width: int,
    columns: Columns,
    options: ReadOptions,
) -> Parsed:
    ends, lines, weights = array("q"), array("q"), []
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
