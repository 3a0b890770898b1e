"""Work out from a table's first lines which is its header, and where its edges begin.

Blank rows, comments and up to 20 title rows are skipped. The header is a row with the usual names,
a leading comment with them, or a row of words above numbers. Excel's ``sep=;`` gives the delimiter.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.options import SPACE, ReadOptions
from roundtrip_algos.io.table.columns import is_weight_name, squeezed, usual_ends
from roundtrip_algos.io.table.delimiter import find_delimiter
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import looks_numeric
from roundtrip_algos.io.text.quoting import COMMENT_MARKS, OpenQuote, split_fields

SAMPLE_ROWS = 200
_TITLE_ROWS = 20
_LINES_IN_A_CELL = 200
_MISSING_VALUES = {"", "na", "n/a", "null", "none", "-", "?"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    fields: list[str]


class Layout(NamedTuple):
    delimiter: str
    names: list[str]
    sample: list[Row]  # the first edges
    notes: list[str]


def table_rows(text: str, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Yield every row of a table that is not blank or a comment."""
    lines = numbered_lines(text, first_line)
    for number, line in lines:
        if line.lstrip().startswith(COMMENT_MARKS):
            continue
        try:
            try:
                fields = split_fields(line, delimiter)
            except OpenQuote:
                fields = split_fields(_close_quote(line, lines), delimiter)
        except InputError as error:
            error.line = number
            raise
        if any(fields) or (fields and delimiter == SPACE):
            yield Row(number, fields)


def leading_comments(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if line.lstrip().startswith(COMMENT_MARKS):
            yield number, line.strip()
        elif line.strip():
            return


def find_layout(text: str, options: ReadOptions, first_line: int = 1) -> Layout:
    hint = _EXCEL_HINT.match(text)
    delimiter = options.delimiter or (hint[1] if hint else find_delimiter(text))
    rows = list(islice(table_rows(text, delimiter, max(first_line, 2 if hint else 1)), SAMPLE_ROWS))
    if options.header is False or not rows:
        return Layout(delimiter, [], rows, [])
    start = _named_header(rows, options)
    if start is None and not options.header and (names := _commented_header(text, delimiter, rows)):
        return Layout(delimiter, names, rows, [])
    has_header, notes = start is not None, []
    if start is None:
        start = _title_length(rows)
        has_header = bool(options.header) or _is_unusual_header(rows[start], rows[start + 1 :])
        if has_header:
            notes.append(f"line {rows[start].line} is the header")
        elif start + 1 < len(rows) and _has_unique_words(rows[start], rows[start + 1 :]):
            notes.append(f"line {rows[start].line} is an edge (--header if it names the columns)")
    if start:
        notes.append(f"skipped the title above line {rows[start].line}")
    return Layout(
        delimiter, rows[start].fields if has_header else [], rows[start + has_header :], notes
    )


def _close_quote(line: str, lines: Iterator[tuple[int, str]]) -> str:
    for _, more in islice(lines, _LINES_IN_A_CELL):
        line += "\n" + more
        if more.count('"') % 2:
            break
    return line


def _named_header(rows: Sequence[Row], options: ReadOptions) -> int | None:
    """Return the index of the first row with the usual column names, or those of the options."""
    choices = (options.source, options.target, options.weight)
    wanted = {squeezed(x) for x in choices if isinstance(x, str) and not x.isdecimal()} - {""}
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        ends = usual_ends(row.fields)
        if ends and len(row.fields[ends[0][0]]) == 1:
            # Vertices are called u and v as often as columns are.
            named = any(map(is_weight_name, row.fields)) and len(row.fields) > 2
        else:
            named = bool(ends) and not any(map(looks_numeric, row.fields[:3]))
        if (
            named
            and len(row.fields) == 2
            and _is_edge_row(row, rows[index + 1 :])
            and not options.header
        ):
            raise InputError(
                f"{shown(row.fields[0])} may name a column or a vertex; "
                "say which with --header or --no-header",
                row.line,
            )
        if named or (len(row.fields) > 1 and wanted and wanted <= set(map(squeezed, row.fields))):
            return index
        if sum(map(looks_numeric, row.fields[:2])) == 2 or _is_edge_row(row, rows[index + 1 :]):
            break
    return None


def _is_edge_row(row: Row, later: Sequence[Row]) -> bool:
    """Return whether a row is plainly an edge, because its source recurs below."""
    if len(row.fields) < 2 or not all(row.fields[:2]):
        return False
    alike = (x.fields for x in later if len(x.fields) == len(row.fields) and x.fields != row.fields)
    return any(row.fields[0] in fields[:2] for fields in alike)


def _has_unique_words(row: Row, later: Sequence[Row]) -> bool:
    """Return whether the first two fields are words that no later row has as a vertex."""
    seen = {field for other in later for field in other.fields[:2]}
    return not any(field and (looks_numeric(field) or field in seen) for field in row.fields[:2])


def _commented_header(text: str, delimiter: str, rows: Sequence[Row]) -> list[str]:
    """Return the column names in a comment, as SNAP and ``numpy.savetxt`` write them."""
    for _, comment in reversed(list(leading_comments(text))):
        for mark in (delimiter, SPACE, ","):
            with suppress(InputError):
                names = split_fields(comment.lstrip("#%/ \t"), mark)
                if len(names) == len(rows[0].fields) and usual_ends(names[:3]):
                    return names
    return []


def _title_length(rows: Sequence[Row]) -> int:
    """Count the rows of prose at the top, which are no edges and differ from the table in width."""
    width = Counter(len(row.fields) for row in reversed(rows)).most_common(1)[0][0]
    for index, row in enumerate(rows[: min(_TITLE_ROWS, len(rows) - 1)]):
        later = rows[index + 1 :]
        lone = not any(row.fields[1:]) and width > 1
        above_numbers = len(row.fields) != width and all(
            looks_numeric(other.fields[0]) for other in later[1:] or later
        )
        above_header = len(row.fields) != width and _heads_numeric_column(later[0], later[1:])
        if not (lone or above_numbers or above_header):
            return index
        if not _has_unique_words(Row(row.line, row.fields[:1]), later):
            return index
    return min(_TITLE_ROWS, len(rows) - 1)


def _heads_numeric_column(row: Row, later: Sequence[Row]) -> bool:
    """Return whether a row has only words, one of them above a column of numbers."""
    if not later or any(map(looks_numeric, row.fields)) or not _has_unique_words(row, later):
        return False
    return any(
        name.casefold() not in _MISSING_VALUES
        and 2 * sum(at < len(x.fields) and looks_numeric(x.fields[at]) for x in later) > len(later)
        for at, name in enumerate(row.fields)
    )


def _is_unusual_header(row: Row, later: Sequence[Row]) -> bool:
    if _heads_numeric_column(row, later):
        return True
    numbered = all(looks_numeric(field) for other in later for field in other.fields[:2])
    if later and numbered and _has_unique_words(row, later):
        raise InputError(
            f"{shown(' '.join(row.fields))} may be a header or an edge, above numbered vertices; "
            "say which with --header or --no-header, or begin a title with #",
            row.line,
        )
    return False
