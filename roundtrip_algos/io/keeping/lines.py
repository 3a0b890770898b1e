"""Cut edges out of a file that gives each a row, and correct its counts of them."""

from __future__ import annotations

import re
from itertools import accumulate, chain, compress

from roundtrip_algos.graph import Flags
from roundtrip_algos.io.parsed import EdgeRows
from roundtrip_algos.io.text.lines import LINE_END
from roundtrip_algos.io.text.quoting import quote_cell, split_fields

_LINE = re.compile(rf"[^\r\n]*(?:{LINE_END})|[^\r\n]+")
_IS_PLAIN = re.compile(r"[-+.\w]*")


def rows_with(saved: str, text: str, rows: EdgeRows, kept: Flags) -> str:
    """Return the file ``saved`` with only the rows of the kept edges, and its counts corrected.

    ``saved`` is ``text`` with the file's own line ends and byte-order mark, which are kept.
    """
    mark = "\ufeff" if saved.startswith("\ufeff") else ""
    lines = _LINE.findall(saved.removeprefix(mark))
    for span, is_kept in zip(rows.lines(text), kept, strict=True):
        if not is_kept:
            lines[span.start - 1 : span.stop - 1] = [""] * len(span)
    for line, position in rows.counts:
        content = lines[line - 1]
        start, stop = list(re.finditer(r"\d+", content))[position].span()
        lines[line - 1] = f"{content[:start]}{kept.sum()}{content[stop:]}"
    return mark + "".join(lines)


def rows_parted_by(delimiter: str, text: str, rows: EdgeRows, kept: Flags) -> str:
    """Return only the column names and the kept rows, separated by another delimiter."""
    lines = text.split("\n")
    spans = compress(rows.lines(text), kept)
    table = (
        split_fields("\n".join(lines[x.start - 1 : x.stop - 1]), rows.delimiter) for x in spans
    )
    return "".join(
        delimiter.join(x if _IS_PLAIN.fullmatch(x) else quote_cell(x) for x in fields) + "\n"
        for fields in chain([rows.names] if rows.names else [], table)
    )


def rows_found(copy: str, text: str, rows: EdgeRows) -> list[int] | None:
    """Return the edges that ``rows_with`` would keep to make ``copy``, or None if none would."""
    lines, copied = (x.rstrip("\n").split("\n") if x.strip() else [] for x in (text, copy))
    edge_at = {span.start: (edge, len(span)) for edge, span in enumerate(rows.lines(text))}
    counting = {count.line for count in rows.counts}
    found, line, at = [], 1, 0
    while line <= len(lines) and at < len(copied):
        edge, height = edge_at.get(line, (None, 1))
        if line in counting or copied[at : at + height] == lines[line - 1 : line - 1 + height]:
            found += [] if edge is None else [edge]
            at += height
        elif edge is None:
            return None
        line += height
    return found if at == len(copied) else None


def dropped_records(text: str, rows: EdgeRows, kept: Flags) -> list[int]:
    """Return the rows of a binary table that are not kept, counted from 0.

    In ``text``, the table as CSV, one row may take several lines.
    """
    quotes = list(accumulate(line.count('"') for line in text.split("\n")))
    records_above = [0, *accumulate(count % 2 == 0 for count in quotes)]
    spans = zip(rows.lines(text), kept, strict=True)
    return [records_above[span.start - 1] for span, is_kept in spans if not is_kept]
