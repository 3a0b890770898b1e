"""Catch the rows of a table that would be taken for an edge, or skipped, by mistake."""

from __future__ import annotations

import re
from collections.abc import Collection

from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.table.columns import Columns, usual_ends
from roundtrip_algos.io.table.layout import Layout, table_rows

_MARKED_NAME = re.compile(r"^[ \t]*((?:[#%]|//)[^\s#%].*)", re.MULTILINE)


def check_header_is_single(
    layout: Layout, columns: Columns, vertices: Collection[str], text: str
) -> None:
    """Refuse a repeated header, which joined tables have and which may pass for an edge."""
    if columns.weight is None and layout.names and layout.names[columns.source] in vertices:
        for line, fields in table_rows(text, layout.delimiter, layout.sample[0].line):
            if fields == layout.names:
                raise InputError("the header is repeated; remove this line", line)


def check_comments_hide_no_edge(
    text: str, layout: Layout, vertices: Collection[str], notes: list[str]
) -> None:
    """Refuse a comment that begins with a vertex's name, and note any shaped like an edge.

    A row that begins with a name such as a hashtag looks like a comment.
    """
    separator = None if layout.delimiter == SPACE else layout.delimiter
    width, skipped = len(layout.sample[0].fields if layout.sample else layout.names), 0
    for comment in _MARKED_NAME.finditer(text):
        fields = comment[1].split(separator)
        if fields[0].strip() in vertices:
            raise InputError(
                f"{shown(fields[0])} is a vertex but begins a comment here; put it in quotes",
                text.count("\n", 0, comment.start()) + 1,
            )
        skipped += len(fields) > 1 and width in (0, len(fields)) and not usual_ends(fields)
    if skipped:
        notes.append(
            f"skipped {counted(skipped, 'comment')} shaped like an edge (quote a name with #)"
        )
