"""Read what a table of edges says about itself: how many edges it has, and which are undirected.

Files from the SNAP and KONECT collections say so in their leading comments, and other tables have a
column such as Gephi's ``Type``. The table reader uses the count to notice a truncated file. It
needs the directions so as not to read an undirected edge as a one-way edge, which would change the
cycles.
"""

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
    """Return the edge count and the direction that a table's leading comments declare.

    The first result is the number of edges and the line that states it. The second is a phrase for
    messages, which says what declares the graph undirected. Either is None if no comment says so.
    """
    count_and_line = None
    undirected_by = None
    is_konect = False
    for line, comment in leading_comments(text):
        if kind := _KONECT_KIND.fullmatch(comment):
            is_konect = True
            if kind[1] == "bip":
                raise InputError("it is bipartite, and its two sides use the same numbers", line)
            undirected_by = "KONECT's 'sym'" if kind[1] == "sym" else None
        elif is_konect and (size := _KONECT_SIZE.fullmatch(comment)):
            _, m = declared_size(vertices=size[2], edges=size[1], line=line)
            count_and_line = m, line
        elif size := _SNAP_SIZE.match(comment):
            _, m = declared_size(vertices=size[1], edges=size[2], line=line)
            count_and_line = m, line
        elif _UNDIRECTED.match(comment):
            undirected_by = f"says line {line}"
    return count_and_line, undirected_by


def count_in_comment(text: str, line: int) -> EdgeCount:
    """Return the place of the edge count in a comment: first for KONECT, and second for SNAP."""
    is_konect = dict(leading_comments(text))[line].startswith("%")
    return EdgeCount(line, position=0 if is_konect else 1)


def declared_in_columns(
    text: str, layout: Layout, taken: Collection[int | None] = ()
) -> tuple[Flags | None, str | None]:
    """Return flags for the edges that a column calls undirected, and a phrase naming that column.

    Both are None if no column calls any edge so. The columns in ``taken`` are not examined.
    """
    if not layout.sample:
        return None, None
    undirected = None
    undirected_by = None
    # Without a header, any further column may be like Gephi's "Type".
    names = layout.names or ["type"] * max(len(row.fields) for row in layout.sample)
    for at in direction_columns(names, taken):
        name = names[at]
        if not may_hold_directions(name, text):
            continue  # This saves a pass over a long table.
        try:
            flags = undirected_cells(name, column_cells(text, layout, at))
        except UnknownDirection as error:
            rows = table_rows(text, layout.delimiter, layout.sample[0].line)
            error.line = next(islice(rows, error.edge, None)).line
            raise
        if flags.any():
            undirected = flags if undirected is None else undirected | flags
            undirected_by = f"says its {name} column" if layout.names else f"says column {at + 1}"
    return undirected, undirected_by


def column_cells(text: str, layout: Layout, position: int) -> list[str]:
    """Return each edge's cell in one column, which is empty where the row is too short."""
    rows = table_rows(text, layout.delimiter, layout.sample[0].line)
    return [fields[position] if position < len(fields) else "" for _, fields in rows]


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
