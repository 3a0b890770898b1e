"""Delete edges from a file that has one edge a row, such as CSV, DIMACS or Matrix Market.

This serves ``--keep-data``, which copies the input without the dropped edges and keeps its other
columns and comments. The file's reader has recorded, in an ``EdgeRows``, which lines each edge
takes up and where the file states its number of edges. Here the dropped lines are removed and those
counts corrected. In each function, ``text`` is the file as it was parsed, and ``kept`` has a flag
for each edge.

The reverse is here too: recognizing an answer as such a copy, and finding which edges it has.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, compress

from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.graph import Flags
from roundtrip_algos.io.parsed import EdgeRows
from roundtrip_algos.io.text.lines import LINE_END
from roundtrip_algos.io.text.quoting import quote_cell, split_fields

_LINE = re.compile(rf"[^\r\n]*(?:{LINE_END})|[^\r\n]+")
_NEEDS_NO_QUOTES = re.compile(r"[-+.\w]*")


def keep_rows(saved: str, text: str, rows: EdgeRows, kept: Flags) -> str:
    """Return the file ``saved`` with only the rows of the kept edges, and its counts corrected.

    ``saved`` is ``text`` with the file's own line ends and byte-order mark, which are kept.
    """
    byte_order_mark = "\ufeff" if saved.startswith("\ufeff") else ""
    lines = _LINE.findall(saved.removeprefix(byte_order_mark))
    for span, is_kept in zip(rows.lines(text), kept, strict=True):
        if not is_kept:
            lines[span.start - 1 : span.stop - 1] = [""] * len(span)
    for line, position in rows.counts:
        content = lines[line - 1]
        start, stop = list(re.finditer(r"\d+", content))[position].span()
        lines[line - 1] = f"{content[:start]}{kept.sum()}{content[stop:]}"
    return byte_order_mark + "".join(lines)


def convert_kept_rows(delimiter: str, text: str, rows: EdgeRows, kept: Flags) -> str:
    """Return only the column names and the kept rows, separated by another delimiter."""

    def format_row(fields: Sequence[str]) -> str:
        cells = (
            field if _NEEDS_NO_QUOTES.fullmatch(field) else quote_cell(field) for field in fields
        )
        return delimiter.join(cells) + "\n"

    lines = text.split("\n")
    table = [format_row(rows.names)] if rows.names else []
    for span in compress(rows.lines(text), kept):
        row = "\n".join(lines[span.start - 1 : span.stop - 1])
        table.append(format_row(split_fields(row, rows.delimiter)))
    return "".join(table)


def find_kept_rows(copy: str, text: str, rows: EdgeRows) -> list[int] | None:
    """Return the edges that ``copy`` has, if it is ``text`` less some rows, and otherwise None.

    The two are walked in step, as in a test for a subsequence. Only an edge's lines may be missing
    from the copy, and only a line with an edge count may differ.
    """
    original, copied = _split_lines(text), _split_lines(copy)
    edge_at_line = {span.start: (edge, len(span)) for edge, span in enumerate(rows.lines(text))}
    count_lines = {count.line for count in rows.counts}
    found = []
    line = 1  # the next line of the original, from 1
    matched = 0  # how many lines of the copy are accounted for
    while line <= len(original) and matched < len(copied):
        edge, height = edge_at_line.get(line, (None, 1))
        is_copied = copied[matched : matched + height] == original[line - 1 : line - 1 + height]
        if is_copied or line in count_lines:
            if edge is not None:
                found.append(edge)
            matched += height
        elif edge is None:
            return None
        line += height
    return found if matched == len(copied) else None


def dropped_records(text: str, rows: EdgeRows, kept: Flags) -> list[int]:
    """Return the rows of a workbook or Parquet table that are not kept, counted from 0.

    ``text`` is the table as CSV, in which a quoted cell may hold line breaks. So a line ends a row
    only if the number of quotes so far is even.
    """
    quotes = list(accumulate(line.count('"') for line in text.split("\n")))
    records_above = [0, *accumulate(count % 2 == 0 for count in quotes)]
    spans = zip(rows.lines(text), kept, strict=True)
    return [records_above[span.start - 1] for span, is_kept in spans if not is_kept]


def _split_lines(text: str) -> list[str]:
    return text.rstrip("\n").split("\n") if text.strip() else []


keep_old_names(
    __name__, rows_found="find_kept_rows", rows_parted_by="convert_kept_rows", rows_with="keep_rows"
)
