"""Read what a table declares in SNAP's and KONECT's comments, or in a column of directions."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import islice

from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.graph import Flags
from roundtrip_algos.io.errors import InputError
from roundtrip_algos.io.parsed import EdgeCount, declared_size
from roundtrip_algos.io.table.directions import (
    UnknownDirection,
    direction_columns,
    may_hold_directions,
    undirected_cells,
)
from roundtrip_algos.io.table.layout import Layout, leading_comments, table_rows

_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)(?:\s+\w+)?")
_KONECT_SIZE = re.compile(r"%\s*(\d+)\s+(\d+)\s+\d+")
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*(\d+),?\s+Edges:\s*(\d+)\b(?![,.]\d)", re.IGNORECASE)
_UNDIRECTED = re.compile(
    r"[#%/\s]+(?:(?:(?:graph|type|graph type)\s*[:=]\s*)?undirected\b(?!\s*[:=,;\t])"
    r"|directed\s*[:=]\s*(?:false|no|0)\b|undirected\s*[:=]\s*(?:true|yes|1)\b)",
    re.IGNORECASE,
)


def declared_in_comments(text: str) -> tuple[tuple[int, int] | None, str | None]:
    """Return what SNAP's and KONECT's comments declare, with None for what they do not.

    That is the edge count with its line, and the words that call the graph undirected.
    """
    promise, undirected_by, konect = None, None, False
    for line, comment in leading_comments(text):
        if kind := _KONECT_KIND.fullmatch(comment):
            konect = True
            if kind[1] == "bip":
                raise InputError("it is bipartite, and its two sides use the same numbers", line)
            undirected_by = "KONECT's 'sym'" if kind[1] == "sym" else None
        elif konect and (size := _KONECT_SIZE.fullmatch(comment)):
            promise = declared_size(size[2], size[1], line)[1], line
        elif size := _SNAP_SIZE.match(comment):
            promise = declared_size(size[1], size[2], line)[1], line
        elif _UNDIRECTED.match(comment):
            undirected_by = f"says line {line}"
    return promise, undirected_by


def count_in_comment(text: str, line: int) -> EdgeCount:
    """Return the place of the edge count in a comment: first for KONECT, and second for SNAP."""
    return EdgeCount(line, 0 if dict(leading_comments(text))[line].startswith("%") else 1)


def declared_in_columns(
    text: str, layout: Layout, taken: Collection[int | None] = ()
) -> tuple[Flags | None, str | None]:
    """Return flags for the edges that a column calls undirected, and words naming that column.

    Both are None if no column calls any edge so.
    """
    undirected, words = None, None
    # Without a header, any further column may be like Gephi's.
    names = layout.names or ["type"] * max((len(row.fields) for row in layout.sample), default=0)
    for at in direction_columns(names, taken) if layout.sample else ():
        if not may_hold_directions(name := names[at], text):
            continue  # which saves a pass over a long table
        try:
            flags = undirected_cells(name, column_cells(text, layout, at))
        except UnknownDirection as error:
            rows = table_rows(text, layout.delimiter, layout.sample[0].line)
            error.line = next(islice(rows, error.edge, None)).line
            raise
        if flags.any():
            undirected = flags if undirected is None else undirected | flags
            words = f"says its {name} column" if layout.names else f"says column {at + 1}"
    return undirected, words


def column_cells(text: str, layout: Layout, position: int) -> list[str]:
    rows = table_rows(text, layout.delimiter, layout.sample[0].line)
    return ["".join(row.fields[position : position + 1]) for row in rows]


keep_old_names(__name__)
