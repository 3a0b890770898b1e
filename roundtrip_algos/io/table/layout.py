"""Work out from a table's first lines whether it has a header, and where its edges begin.

Tables of edges come with or without column names, and often below a title. A header that is read as
an edge adds two false vertices, and an edge that is read as a header is lost. The ``Layout`` that
is found here is what format detection and the table reader work from.

Blank rows, comments and up to 20 title rows are skipped. The header is a row with the usual names,
such as ``source`` and ``target``, a leading comment with them, or a row of words above numbers. An
unclear case is refused, with a request for ``--header`` or ``--no-header``. Excel's first line
``sep=;`` gives the delimiter.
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
from roundtrip_algos.io.table.columns import is_weight_name, named_end_columns, normalize_name
from roundtrip_algos.io.table.delimiter import find_delimiter
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import looks_numeric
from roundtrip_algos.io.text.quoting import COMMENT_MARKS, OpenQuote, split_fields

SAMPLE_ROWS = 200
_MAX_TITLE_ROWS = 20
_MAX_LINES_IN_A_CELL = 200
_MISSING_VALUES = {"", "na", "n/a", "null", "none", "-", "?"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


class Row(NamedTuple):
    """A table's row: the line on which it begins, from 1, and its unquoted fields."""

    line: int
    fields: list[str]


class Layout(NamedTuple):
    """How a table is arranged, with a sample of its edges for further guesses."""

    delimiter: str
    names: list[str]  # the columns' names, or empty without a header
    sample: list[Row]  # the first edges
    notes: list[str]  # what was assumed, for the summary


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
    """Yield the line number and the text of each comment above the first row."""
    for number, line in numbered_lines(text):
        if line.lstrip().startswith(COMMENT_MARKS):
            yield number, line.strip()
        elif line.strip():
            return


def find_layout(text: str, options: ReadOptions, first_line: int = 1) -> Layout:
    """Find the delimiter, the header and the first edges of the table from ``first_line`` on."""
    excel_hint = _EXCEL_HINT.match(text)
    if excel_hint:
        delimiter = options.delimiter or excel_hint[1]
        first_line = max(first_line, 2)
    else:
        delimiter = options.delimiter or find_delimiter(text)
    rows = list(islice(table_rows(text, delimiter, first_line), SAMPLE_ROWS))
    if options.header is False or not rows:
        return Layout(delimiter, [], rows, [])

    notes = []
    start = _named_header(rows, options)  # the index of the first row below any title
    if start is not None:
        has_header = True
    else:
        if not options.header and (names := _commented_header(text, delimiter, rows)):
            return Layout(delimiter, names, rows, [])
        start = _title_length(rows)
        first, later = rows[start], rows[start + 1 :]
        has_header = bool(options.header) or _is_unusual_header(first, later)
        if has_header:
            notes.append(f"line {first.line} is the header")
        elif later and _has_unique_words(first, later):
            notes.append(f"line {first.line} is an edge (--header if it names the columns)")
    if start:
        notes.append(f"skipped the title above line {rows[start].line}")
    if has_header:
        return Layout(delimiter, rows[start].fields, rows[start + 1 :], notes)
    return Layout(delimiter, [], rows[start:], notes)


def _close_quote(line: str, lines: Iterator[tuple[int, str]]) -> str:
    """Extend ``line`` with the following ``lines``, until its open quote is closed."""
    for _, more in islice(lines, _MAX_LINES_IN_A_CELL):
        line += "\n" + more
        if more.count('"') % 2:
            break
    return line


def _named_header(rows: Sequence[Row], options: ReadOptions) -> int | None:
    """Return the index of the first row with the usual column names, or those of the options."""
    choices = (options.source, options.target, options.weight)
    wanted = {normalize_name(x) for x in choices if isinstance(x, str) and not x.isdecimal()} - {""}
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        later = rows[index + 1 :]
        if _has_usual_names(row.fields):
            if len(row.fields) == 2 and not options.header and _is_edge_row(row, later):
                raise InputError(
                    f"{shown(row.fields[0])} may name a column or a vertex; "
                    "say which with --header or --no-header",
                    row.line,
                )
            return index
        if len(row.fields) > 1 and wanted and wanted <= set(map(normalize_name, row.fields)):
            return index
        begins_with_two_numbers = sum(map(looks_numeric, row.fields[:2])) == 2
        if begins_with_two_numbers or _is_edge_row(row, later):
            break
    return None


def _has_usual_names(fields: list[str]) -> bool:
    """Return whether a row names a source column and a target column."""
    pairs = named_end_columns(fields)
    if not pairs:
        return False
    source, _ = pairs[0]
    if len(fields[source]) == 1:
        # Vertices are called u and v as often as columns are, so a weight must be named too.
        return len(fields) > 2 and any(map(is_weight_name, fields))
    return not any(map(looks_numeric, fields[:3]))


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
                if len(names) == len(rows[0].fields) and named_end_columns(names[:3]):
                    return names
    return []


def _title_length(rows: Sequence[Row]) -> int:
    """Count the rows of prose at the top, which are no edges and differ from the table in width."""
    width = Counter(len(row.fields) for row in reversed(rows)).most_common(1)[0][0]
    for index, row in enumerate(rows[: min(_MAX_TITLE_ROWS, len(rows) - 1)]):
        later = rows[index + 1 :]
        is_single_cell = not any(row.fields[1:]) and width > 1
        has_other_width = len(row.fields) != width
        is_above_numbers = has_other_width and all(
            looks_numeric(other.fields[0]) for other in later[1:] or later
        )
        is_above_header = has_other_width and _heads_numeric_column(later[0], later[1:])
        if not (is_single_cell or is_above_numbers or is_above_header):
            return index
        if not _has_unique_words(Row(row.line, row.fields[:1]), later):
            return index
    return min(_MAX_TITLE_ROWS, len(rows) - 1)


def _heads_numeric_column(row: Row, later: Sequence[Row]) -> bool:
    """Return whether a row has only words, one of them above a column of numbers."""
    if not later or any(map(looks_numeric, row.fields)) or not _has_unique_words(row, later):
        return False
    for at, name in enumerate(row.fields):
        if name.casefold() in _MISSING_VALUES:
            continue  # This may be an edge's missing weight.
        numbers = sum(at < len(other.fields) and looks_numeric(other.fields[at]) for other in later)
        if 2 * numbers > len(later):
            return True
    return False


def _is_unusual_header(row: Row, later: Sequence[Row]) -> bool:
    """Return whether a row without the usual names is a header, or refuse it as unclear."""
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
