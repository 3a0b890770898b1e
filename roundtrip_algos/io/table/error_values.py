"""Refuse a table of edges in which a spreadsheet has left an error value, such as ``#N/A``.

Without this check, every failed lookup would become one vertex called ``#N/A``, which creates false
cycles. A row that begins with such a value would be skipped as a comment. The message names the
cell, such as B2, so that the user can find it in the spreadsheet. In quotes, the same text is an
ordinary name, and only gets a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.table.columns import Columns
from roundtrip_algos.io.table.layout import Layout, table_rows
from roundtrip_algos.io.text.formulas import ERROR_VALUE, UNSAVED_FORMULA
from roundtrip_algos.io.text.labels import Labels

_UNQUOTED = re.compile(rf'(?:{ERROR_VALUE.pattern})(?![\w"])')
_ROLES = ("source", "target", "weight")


def refuse_error_values(text: str, layout: Layout, columns: Columns | None) -> None:
    """Refuse an error value among the ``columns``, or one that makes its row pass for a comment."""
    if ("#" not in text and "Err:" not in text) or not _UNQUOTED.search(text):
        return
    lines = text.split("\n")
    first = min(_find_error_cells(text, lines, layout, columns), default=None)
    if first is None:
        return
    line, position, role, value = first
    if value == UNSAVED_FORMULA:
        fault = "a formula without its value; open the file in a spreadsheet, and save it"
    else:
        fault = f"{shown(value)}, a spreadsheet's error value; correct it, or remove the row"
    raise InputError(f"the {role}, in cell {_cell_name(lines, line, position)}, is {fault}", line)


def doubts_about_labels(labels: Labels) -> list[str]:
    """Return a warning if a vertex's name, though stored as text, looks like an error value."""
    if isinstance(labels, range):
        return []
    for name in labels:
        if isinstance(name, str) and ERROR_VALUE.fullmatch(name):
            return [
                f"the vertex {shown(name)} may be a spreadsheet's error value rather than a name"
            ]
    return []


def column_letters(position: int) -> str:
    """Return a spreadsheet's name for the column at a position from 0."""
    higher, last = divmod(position, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def _find_error_cells(
    text: str, lines: list[str], layout: Layout, columns: Columns | None
) -> Iterator[tuple[int, int, str, str]]:
    """Yield the line, the column, the role and the text of each error value that matters."""
    for line, content in enumerate(lines, 1):
        if found := _UNQUOTED.match(content.lstrip(" ")):
            yield line, 0, "first field", found[0]
    if columns is not None:
        for line, fields in table_rows(text, layout.delimiter, layout.sample[0].line):
            for at, role in zip(columns, _ROLES, strict=True):
                value = fields[at] if at is not None and at < len(fields) else ""
                if ERROR_VALUE.fullmatch(value) and f'"{value}"' not in lines[line - 1]:
                    yield line, at or 0, role, value


def _cell_name(lines: list[str], line: int, position: int) -> str:
    """Return a cell's name, such as B2.

    A quoted cell may hold line breaks, so a line ends a row only if all quotes so far are closed.
    """
    quotes_so_far = accumulate(content.count('"') for content in lines[: line - 1])
    rows_above = sum(count % 2 == 0 for count in quotes_so_far)
    return f"{column_letters(position)}{rows_above + 1}"
