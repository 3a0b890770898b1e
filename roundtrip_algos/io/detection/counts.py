"""Decide whether the integers at the top of a file count its edges, or METIS's rows.

Counts are ``n m``, ``n m root``, ``n m s t``, ``n n m``, n and m on a line each, or one of them
alone. A root, or ``s t``, may have a second line of its own, and is ignored. A first row with as
many fields as the edges may be either. Below column names, or with ``--format``, it is an edge.
Otherwise the summary says how it was read, and a doubt is a warning or a refusal.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple

from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.formats.counted import Counts
from roundtrip_algos.io.formats.metis import metis_rows, read_metis
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import EdgeCount
from roundtrip_algos.io.table.columns import usual_ends
from roundtrip_algos.io.table.layout import SAMPLE_ROWS, Layout, Row, find_layout, table_rows
from roundtrip_algos.io.text.labels import is_plain_integer, whole_float
from roundtrip_algos.io.text.lines import blocks

_TOP_ROWS = 24
_COUNT = re.compile(r"0|[1-9][0-9]{0,17}")
_NO_ROW = re.compile(r"\n[ \t,;|]*(?=[#%\n]|//)")
_ADVICE = "say which with --header or --no-header"


class CountLine(NamedTuple):
    """A table's line of counts, if it has one, the layout below it, and any doubts about them."""

    counts: Counts | None
    layout: Layout
    doubts: list[str]

    def doubting(self, doubt: str) -> CountLine:
        return self._replace(doubts=[doubt])


class _LeadingIntegers(NamedTuple):
    """The integers that a table begins with, and the lines that they are on."""

    numbers: list[int]
    lines: list[int]
    notes: list[str]
    is_skipped: bool  # whether the table's layout already skips them


def find_count_line(text: str, layout: Layout, options: ReadOptions, *, guess: bool) -> CountLine:
    """Decide whether a table begins with counts of its vertices and edges.

    A row that has the shape of an edge is taken for counts only by ``--header``, or by ``guess``.
    """
    as_edge = CountLine(None, layout, [])
    if options.header is False or (top := _leading_integers(text, layout, options)) is None:
        return as_edge
    numbers, lines, notes, is_skipped = top
    try:
        below = find_layout(text, replace(options, header=None), lines[-1] + 1)
    except InputError:
        return as_edge
    widths = [_width(row) for row in below.sample] or [max(len(numbers), len(lines))]
    width = max(widths[:2])  # the first edge may lack its weight
    is_edge_shaped = len(lines) == 1 and len(numbers) == width and not below.names
    ids = {whole_float(end) or end for row in below.sample for end in row.fields[:2]}
    readings = list(_readings(numbers, lines))
    holding = [counts for counts in readings if _ids_fit(counts.n, ids)]
    if width < 2 or (is_edge_shaped and not holding):
        return as_edge

    m = _count_rows(text, below.sample, numbers)
    fitting = next((counts for counts in holding if counts.m in (m, None)), None)
    counts = fitting or readings[0]
    as_counts = CountLine(counts, below._replace(notes=notes + below.notes), [])
    row = f"{shown(' '.join(map(str, numbers)))} on line {lines[0]}"
    is_swapped = len(numbers) == 2 and counts.n != numbers[0]
    if fitting and is_swapped and not (options.header or is_edge_shaped):
        return as_counts.doubting(
            f"{row} fits only as edges and then vertices; give --header if so"
        )
    if fitting and (options.header or not is_edge_shaped):
        return as_counts
    if is_skipped and not options.header:
        return as_edge
    is_near = counts in holding or (counts.m == m and numbers[0] > 1)
    is_table = len(set(widths[:-1])) < 2 and not (numbers[1:] and _may_be_ragged(options))
    if is_near and is_table and not is_edge_shaped:
        return as_counts  # the reader then says how the counts are wrong
    if options.header or not guess:
        return as_edge
    if fitting and not is_swapped:
        return _counts_or_edge(row, fitting, ids, as_edge, as_counts)
    # As an edge, wrong or swapped counts lead from the top of the ids to beyond it, or back.
    likely = {counts, readings[0]}.intersection(holding)
    stands_out = m > 2 and any(x.m and x.n and x.m >= x.n for x in likely)
    if stands_out if is_edge_shaped else is_near:
        return as_edge.doubting(f"{row}, above {counted(m, 'edge')}, may be counts; {_ADVICE}")
    return as_edge


def is_metis(text: str, suffix: str, layout: Layout, options: ReadOptions) -> bool:
    """Return whether the rows below a METIS header list neighbours."""
    header, rows = metis_rows(text)
    if header is None or options.header is False or usual_ends(layout.names):
        return False
    if suffix == ".metis":
        return True
    first = [fields for _, fields in islice(rows, SAMPLE_ROWS)]
    lists = [fields[header.vertex_fields :: header.step] for fields in first]
    ids = {neighbour for neighbours in lists for neighbour in neighbours}
    if any(first[header.n :]) or not all(_COUNT.fullmatch(x) and int(x) <= header.n for x in ids):
        return False
    # No table has such rows, so any fault in them is for the METIS reader to name.
    later = {len(fields) for fields in first[1:]} - {0}
    if header.m and (1 in later or (len(later) > 2 and not _may_be_ragged(options))):
        return True
    widths = {len(fields) for fields in first} - {0}
    could_be_table = widths in (set(), {2}, {3})
    if could_be_table:
        # Editors drop the last line if it is empty, as the row of a sink is.
        spare_lines = _last_line(text) - header.line - header.n + (not all(first[:-1]))
        has_loop = any(str(vertex) in neighbours for vertex, neighbours in enumerate(lists, 1))
        if has_loop or not 0 <= spare_lines < SAMPLE_ROWS:
            return False
    try:
        read_metis(text, ReadOptions())
    except InputError:
        return False
    ends = {end for fields in first for end in fields[:2]}
    if not could_be_table or not ends or not _ids_fit(header.n, ends) or suffix == ".graph":
        return True
    if _count_rows(text, layout.sample, []) - (not layout.names) != header.m:
        return True
    if options.header:
        return False
    raise InputError(
        "below its counts, the rows may be edges or METIS's lists of neighbours; "
        "say which with --header or --format metis"
    )


def _counts_or_edge(
    row: str, counts: Counts, ids: set[str], as_edge: CountLine, as_counts: CountLine
) -> CountLine:
    """Decide whether a first row that fits both ways is counts or an edge."""
    n, m = counts.n or 0, counts.m or 0
    is_walk = all(a.fields[1:2] == b.fields[:1] for a, b in pairwise(as_edge.layout.sample))
    if m < 2 or is_walk or (m < n and max(counts.others, default=0) > n):
        return as_edge.doubting(f"{row} is read as an edge, but may be counts; {_ADVICE}")
    if m > n:
        # As an edge, it would lead beyond every other id, to the very number of the rows.
        as_counts.layout.notes.append(f"--no-header takes line {counts.line} as an edge")
        return as_counts
    if m < min(n, SAMPLE_ROWS) and {str(n), str(m)} <= ids:
        # As an edge it could close a cycle, and in so short a file it fits by chance too often.
        raise InputError(f"{row} may count the vertices and edges, or be an edge; {_ADVICE}")
    return as_counts.doubting(f"{row} is read as counts, but may be an edge; {_ADVICE}")


def _may_be_ragged(options: ReadOptions) -> bool:
    """Return whether the options let a table have rows of several widths."""
    return options.unweighted or options.weight is not None


def _leading_integers(text: str, layout: Layout, options: ReadOptions) -> _LeadingIntegers | None:
    """Return the integers at the top of a table that may be counts, or None.

    They may be in the first edge's place, or have been taken for a title or a header.
    """
    first_edge = layout.sample[0].line if layout.sample else math.inf
    rows = list(islice(table_rows(text, layout.delimiter), _TOP_ROWS))
    notes = []
    if not (options.header and rows and _integers(rows[0])):
        # A lone number above a header may be a year.
        below = list(dropwhile(lambda x: x.line < first_edge and len(_integers(x)) < 2, rows))
        notes = [f"skipped the title above line {x.line}" for x in below[:1] if x != rows[0]]
        rows = below
    numbers, more = (_integers(rows[at]) if at < len(rows) else [] for at in (0, 1))
    if not numbers or (layout.names and not options.header and rows[0].line == first_edge):
        return None
    # A second line may hold m, a root, or s and t.
    is_narrow = len(rows) > 2 and len(numbers) == 2 and len(rows[1].fields) < _width(rows[2])
    if not (len(numbers) == len(more) == 1 or is_narrow):
        more = []
    lines = [row.line for row in rows[: 2 if more else 1]]
    return _LeadingIntegers(numbers + more, lines, notes, lines[0] < first_edge)


def _integers(row: Row) -> list[int]:
    # Blanks may part the counts where another mark parts the edges.
    words = (
        row.fields[: _width(row)]
        if any(row.fields[1:])
        else row.fields[0].partition("#")[0].split()
    )
    return list(map(int, words)) if len(words) <= 6 and all(map(_COUNT.fullmatch, words)) else []


def _readings(numbers: list[int], lines: list[int]) -> Iterator[Counts]:
    """Yield each way to read the leading integers as counts, the likeliest first."""
    (first, *rest), line = numbers, lines[0]
    if not rest:
        yield from (Counts(line, first, None), Counts(line, None, first, (), EdgeCount(line, 0)))
        return
    second = EdgeCount(lines[1], 0) if len(lines) == len(numbers) else EdgeCount(line, 1)
    yield Counts(line, first, rest[0], tuple(rest[1:]), second)
    if len(rest) == 1:
        yield Counts(line, rest[0], first, (), EdgeCount(line, 0))
    elif rest[:-1] == [first]:
        # A sparse matrix's rows, columns and entries.
        yield Counts(line, first, rest[1], (), EdgeCount(line, 2))


def _ids_fit(n: int | None, ids: set[str]) -> bool:
    """Return whether ``ids`` can be some of n vertices: names, or numbers from 0 or from 1."""
    if n is None or not all(map(is_plain_integer, ids)):
        return n is None or len(ids) <= n
    low, high = min(map(int, ids), default=0), max(map(int, ids), default=-1)
    return low >= 0 and high < n + min(low, 1)


def _width(row: Row) -> int:
    """Return the number of a row's fields, less the empty cells that a spreadsheet pads with."""
    return max(at for at, field in enumerate(row.fields, 1) if field or at == 1)


def _count_rows(text: str, sample: Sequence[Row], likely: list[int]) -> int:
    """Count the table's rows from the first of ``sample`` on.

    A long search is saved if the number of lines is among the ``likely`` counts.
    """
    if not sample:
        return 0
    lines = _last_line(text) - sample[0].line + 1
    if lines in likely and lines > SAMPLE_ROWS:
        return lines
    runs = (f"\n{block}\n" for block in blocks(text, sample[0].line))
    return sum(run.count("\n") - 1 - len(_NO_ROW.findall(run)) for run in runs)


def _last_line(text: str) -> int:
    return text.count("\n") + (not text.endswith("\n"))
