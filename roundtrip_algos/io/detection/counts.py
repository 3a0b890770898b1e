"""Decide whether the integers at the top of a file are counts of its vertices and edges.

Many edge lists begin with a count line such as ``5 7``, for n = 5 vertices and m = 7 edges. That
line looks just like an edge from 5 to 7, and the wrong choice silently adds or loses an edge. So
format detection tests each possible meaning against the rows below: do the ids fit among n
vertices, and are there m rows? METIS files begin with the same line but list each vertex's
neighbours below it, so they are recognized here too.

The counts may be ``n m``, ``m n``, ``n m root``, ``n m s t``, ``n n m``, n and m on a line each, or
one of them alone. A root, or a source and sink ``s t``, may have a second line of its own, and is
ignored.

A first row with as many fields as the edges may be either counts or an edge. Below column names, or
with ``--format``, it is an edge. Otherwise the summary says how it was read, and an unclear case is
refused or gets a "doubt": a warning that names the flag which settles it.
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
from roundtrip_algos.io.table.columns import named_end_columns
from roundtrip_algos.io.table.layout import SAMPLE_ROWS, Layout, Row, find_layout, table_rows
from roundtrip_algos.io.text.labels import is_plain_integer, whole_float
from roundtrip_algos.io.text.lines import blocks

_TOP_ROWS = 24  # enough for the longest title, the counts and the first edge
_MAX_COUNTS_IN_A_ROW = 6
_COUNT = re.compile(r"0|[1-9][0-9]{0,17}")
_BLANK_OR_COMMENT_LINE = re.compile(r"\n[ \t,;|]*(?=[#%\n]|//)")
_ADVICE = "say which with --header or --no-header"


class CountLine(NamedTuple):
    """The decision about a table's first row.

    ``counts`` is None if the table has no count line. ``layout`` describes the edges, without any
    count line, and ``doubts`` are warnings that the decision may be wrong.
    """

    counts: Counts | None
    layout: Layout
    doubts: list[str]

    def with_doubt(self, doubt: str) -> CountLine:
        return self._replace(doubts=[doubt])


class _LeadingIntegers(NamedTuple):
    """The integers that a table begins with, and the one or two lines that they are on."""

    numbers: list[int]
    lines: list[int]
    notes: list[str]  # for the summary, if a title was skipped to reach them
    is_skipped: bool  # whether the table's layout already skips them, as a title or a header


class _Evidence(NamedTuple):
    """What the rows below the leading integers say about them."""

    top: _LeadingIntegers
    below: Layout  # the table without the leading integers
    widths: list[int]  # the number of fields in each sampled row of ``below``
    is_edge_shaped: bool  # whether the integers could be one more row of that table
    ids: set[str]  # the vertex ids in the sampled rows
    readings: list[Counts]  # every way to take the integers as counts, the likeliest first
    readings_fitting_ids: list[Counts]  # the readings whose n has room for ``ids``


def find_count_line(text: str, layout: Layout, options: ReadOptions, *, guess: bool) -> CountLine:
    """Decide whether a table begins with counts of its vertices and edges.

    A row that has the shape of an edge is taken for counts only with ``--header``, or if ``guess``
    is true, which means that the format is being guessed.
    """
    as_edge = CountLine(None, layout, [])
    evidence = None if options.header is False else _gather_evidence(text, layout, options)
    if evidence is None:
        return as_edge
    top, below, widths, is_edge_shaped, ids, readings, readings_fitting_ids = evidence
    m = _count_rows(text, below.sample, top.numbers)
    exact = next((counts for counts in readings_fitting_ids if counts.m in (m, None)), None)
    counts = exact or readings[0]
    as_counts = CountLine(counts, below._replace(notes=top.notes + below.notes), [])
    row = f"{shown(' '.join(map(str, top.numbers)))} on line {top.lines[0]}"
    is_swapped = len(top.numbers) == 2 and counts.n != top.numbers[0]

    # The counts are right, and the user or the row's shape says that it is no edge.
    if exact and (options.header or not is_edge_shaped):
        if is_swapped and not options.header:
            return as_counts.with_doubt(
                f"{row} fits only as edges and then vertices; give --header if so"
            )
        return as_counts
    if top.is_skipped and not options.header:
        return as_edge

    # The counts are half right, above a regular table. The reader will say how they are wrong.
    is_half_right = counts in readings_fitting_ids or (counts.m == m and top.numbers[0] > 1)
    may_be_ragged_edge = len(top.numbers) > 1 and _may_be_ragged(options)
    is_regular_table = len(set(widths[:-1])) < 2 and not may_be_ragged_edge
    if is_half_right and is_regular_table and not is_edge_shaped:
        return as_counts

    if options.header or not guess:
        return as_edge
    if exact and not is_swapped:
        return _choose_counts_or_edge(row, exact, ids, as_edge, as_counts)
    if is_edge_shaped:
        # Wrong or swapped counts, read as an edge, join the highest id to one beyond it.
        likely = {counts, readings[0]}.intersection(readings_fitting_ids)
        is_suspect = m > 2 and any(x.m and x.n and x.m >= x.n for x in likely)
    else:
        is_suspect = is_half_right
    if is_suspect:
        return as_edge.with_doubt(f"{row}, above {counted(m, 'edge')}, may be counts; {_ADVICE}")
    return as_edge


def is_metis(text: str, suffix: str, layout: Layout, options: ReadOptions) -> bool:
    """Return whether the text is METIS: a count line, then a row of neighbours for each vertex.

    If every vertex has two neighbours, or three, the rows look like a table of edges. A text that
    is valid both ways is refused, unless its extension or ``--header`` decides.
    """
    header, rows = metis_rows(text)
    if header is None or options.header is False or named_end_columns(layout.names):
        return False
    if suffix == ".metis":
        return True
    sample = [fields for _, fields in islice(rows, SAMPLE_ROWS)]
    neighbour_lists = [fields[header.vertex_fields :: header.step] for fields in sample]
    ids = {neighbour for neighbours in neighbour_lists for neighbour in neighbours}
    has_extra_rows = any(sample[header.n :])
    if has_extra_rows or not all(_COUNT.fullmatch(x) and int(x) <= header.n for x in ids):
        return False

    later_widths = {len(fields) for fields in sample[1:]} - {0}
    is_too_ragged = len(later_widths) > 2 and not _may_be_ragged(options)
    if header.m and (1 in later_widths or is_too_ragged):
        return True  # No table has such rows, so the METIS reader should report any fault.

    widths = {len(fields) for fields in sample} - {0}
    could_be_table = widths in (set(), {2}, {3})
    if could_be_table:
        spare_lines = _last_line(text) - header.line - header.n
        if not all(sample[:-1]):
            # The graph has sinks, whose rows are empty, and editors drop an empty last line.
            spare_lines += 1
        has_loop = any(str(vertex) in row for vertex, row in enumerate(neighbour_lists, 1))
        if has_loop or not 0 <= spare_lines < SAMPLE_ROWS:
            return False
    try:
        read_metis(text, ReadOptions())
    except InputError:
        return False

    # The text is valid METIS. It remains to see whether it is a valid table of m edges too.
    ends = {end for fields in sample for end in fields[:2]}
    if not could_be_table or not ends or not _ids_fit(header.n, ends) or suffix == ".graph":
        return True
    edge_rows = _count_rows(text, layout.sample, [])
    if not layout.names:
        edge_rows -= 1  # the count line
    if edge_rows != header.m:
        return True
    if options.header:
        return False
    raise InputError(
        "below its counts, the rows may be edges or METIS's lists of neighbours; "
        "say which with --header or --format metis"
    )


def _gather_evidence(text: str, layout: Layout, options: ReadOptions) -> _Evidence | None:
    """Examine the leading integers and the rows below, or return None if there are no counts."""
    top = _leading_integers(text, layout, options)
    if top is None:
        return None
    try:
        below = find_layout(text, replace(options, header=None), top.lines[-1] + 1)
    except InputError:
        return None
    widths = [_width(row) for row in below.sample] or [max(len(top.numbers), len(top.lines))]
    width = max(widths[:2])  # The first edge may lack its weight.
    is_edge_shaped = len(top.lines) == 1 and len(top.numbers) == width and not below.names
    ids = {whole_float(end) or end for row in below.sample for end in row.fields[:2]}
    readings = list(_readings(top.numbers, top.lines))
    readings_fitting_ids = [counts for counts in readings if _ids_fit(counts.n, ids)]
    if width < 2 or (is_edge_shaped and not readings_fitting_ids):
        return None
    return _Evidence(top, below, widths, is_edge_shaped, ids, readings, readings_fitting_ids)


def _choose_counts_or_edge(
    row: str, counts: Counts, ids: set[str], as_edge: CountLine, as_counts: CountLine
) -> CountLine:
    """Choose between two valid meanings of the first row. ``row`` describes it for messages."""
    n, m = counts.n or 0, counts.m or 0
    # In a walk, each row begins where the row before it ends, and that includes the first row.
    is_walk = all(a.fields[1:2] == b.fields[:1] for a, b in pairwise(as_edge.layout.sample))
    has_impossible_root = max(counts.others, default=0) > n
    if m < 2 or is_walk or (m < n and has_impossible_root):
        return as_edge.with_doubt(f"{row} is read as an edge, but may be counts; {_ADVICE}")
    if m > n:
        # An edge is unlikely to lead to an id that exceeds all others and equals the row count.
        as_counts.layout.notes.append(f"--no-header takes line {counts.line} as an edge")
        return as_counts
    if m < min(n, SAMPLE_ROWS) and {str(n), str(m)} <= ids:
        # As an edge the row could close a cycle, and in a short file it often fits by chance.
        raise InputError(f"{row} may count the vertices and edges, or be an edge; {_ADVICE}")
    return as_counts.with_doubt(f"{row} is read as counts, but may be an edge; {_ADVICE}")


def _may_be_ragged(options: ReadOptions) -> bool:
    """Return whether the options let a table have rows of several widths."""
    return options.unweighted or options.weight is not None


def _leading_integers(text: str, layout: Layout, options: ReadOptions) -> _LeadingIntegers | None:
    """Return the integers at the top of a table that may be counts, or None.

    ``layout`` may have taken them for the first edge, for a title or for a header.
    """
    first_edge_line = layout.sample[0].line if layout.sample else math.inf
    rows = list(islice(table_rows(text, layout.delimiter), _TOP_ROWS))

    def is_title(row: Row) -> bool:
        # A lone number above a header may be a year.
        return row.line < first_edge_line and len(_integers(row)) < 2

    notes = []
    if not (options.header and rows and _integers(rows[0])):
        below_title = list(dropwhile(is_title, rows))
        if below_title and below_title[0] != rows[0]:
            notes.append(f"skipped the title above line {below_title[0].line}")
        rows = below_title
    numbers = _integers(rows[0]) if rows else []
    if not numbers:
        return None
    if layout.names and not options.header and rows[0].line == first_edge_line:
        return None  # A row below column names is an edge.

    # A second line may hold m below n, or a root or "s t" in a row narrower than the edges.
    lines = [rows[0].line]
    more = _integers(rows[1]) if len(rows) > 1 else []
    is_narrow = len(rows) > 2 and len(numbers) == 2 and len(rows[1].fields) < _width(rows[2])
    if more and (len(numbers) == len(more) == 1 or is_narrow):
        numbers += more
        lines.append(rows[1].line)
    return _LeadingIntegers(numbers, lines, notes, is_skipped=lines[0] < first_edge_line)


def _integers(row: Row) -> list[int]:
    """Return the row's integers if it holds only a few counts, and otherwise an empty list."""
    if any(row.fields[1:]):
        words = row.fields[: _width(row)]
    else:
        # Blanks may separate the counts even where the edges have another delimiter.
        words = row.fields[0].partition("#")[0].split()
    if len(words) > _MAX_COUNTS_IN_A_ROW or not all(map(_COUNT.fullmatch, words)):
        return []
    return list(map(int, words))


def _readings(numbers: list[int], lines: list[int]) -> Iterator[Counts]:
    """Yield each way to read the leading integers as counts, the likeliest first."""
    line = lines[0]
    if len(numbers) == 1:
        yield Counts(line, n=numbers[0], m=None)
        yield Counts(line, n=None, m=numbers[0], m_at=EdgeCount(line, 0))
        return
    first, second, *others = numbers
    has_a_line_each = len(lines) == len(numbers)
    second_at = EdgeCount(lines[1], 0) if has_a_line_each else EdgeCount(line, 1)
    yield Counts(line, n=first, m=second, others=tuple(others), m_at=second_at)
    if not others:
        yield Counts(line, n=second, m=first, m_at=EdgeCount(line, 0))
    elif len(others) == 1 and first == second:
        # A sparse matrix states its numbers of rows, columns and entries.
        yield Counts(line, n=first, m=others[0], m_at=EdgeCount(line, 2))


def _ids_fit(n: int | None, ids: set[str]) -> bool:
    """Return whether ``ids`` can be some of n vertices: names, or numbers from 0 or from 1."""
    if n is None:
        return True
    if not all(map(is_plain_integer, ids)):
        return len(ids) <= n
    lowest = min(map(int, ids), default=0)
    highest = max(map(int, ids), default=-1)
    first_id = 0 if lowest == 0 else 1
    return lowest >= 0 and highest < first_id + n


def _width(row: Row) -> int:
    """Return the number of a row's fields, less the empty cells that a spreadsheet pads with."""
    return max(at for at, field in enumerate(row.fields, 1) if field or at == 1)


def _count_rows(text: str, sample: Sequence[Row], likely_counts: list[int]) -> int:
    """Count the table's rows from the first of ``sample`` on, without blank lines and comments.

    If a long table's number of lines is among ``likely_counts``, it is trusted, which saves a scan.
    """
    if not sample:
        return 0
    lines = _last_line(text) - sample[0].line + 1
    if lines in likely_counts and lines > SAMPLE_ROWS:
        return lines
    rows = 0
    for block in blocks(text, sample[0].line):
        skipped_lines = _BLANK_OR_COMMENT_LINE.findall(f"\n{block}\n")
        rows += block.count("\n") + 1 - len(skipped_lines)
    return rows


def _last_line(text: str) -> int:
    """Return the number of the text's last line."""
    line_ends = text.count("\n")
    return line_ends if text.endswith("\n") else line_ends + 1
