"""Heuristics that recognize files which parse as a table of edges but mean something else.

An adjacency matrix, an adjacency list, or a table whose first column numbers the rows would each be
read without error as the wrong graph. So would timestamps that are taken for weights. Format
detection runs these checks, most of them on a sample of the first rows, so that no such mistake is
silent.

A sure sign raises ``InputError``. A weaker sign is a "doubt": a sentence that says what the file
may be and which flag settles it. The user sees a doubt as a warning if the table reads, and as a
hint in the error if it does not.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, takewhile

import numpy as np

from roundtrip_algos.graph import Floats
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.options import SPACE, ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.columns import is_weight_name, named_end_columns
from roundtrip_algos.io.table.layout import SAMPLE_ROWS, Layout
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import looks_numeric

Cells = Sequence[Sequence[str]]

_CONFIRM = "confirm the columns with --source and --target"
_MATRIX = f"an adjacency matrix; save it with one edge a row, or if it has that already, {_CONFIRM}"
_ROW_NUMBERS = f"column 1 may number the rows rather than name a source; {_CONFIRM}"
_ZERO_OR_ONE = re.compile(r"([01])(?:\.0*)?(?:e\+00)?")
# What matrices write for "no edge".
_NO_ENTRY = re.compile(r"0(?:\.0*)?(?:e\+00)?|-1?|9{3,}(?:\.0*)?|10{4,}|inf\w*|nan?|x|", re.I)
_ARROW = re.compile(r"<?[-=]+>|--|→")
# A bracket that opens in the first field and closes in a later one. The fields are joined by \0.
_BRACKETED_ROW = re.compile(r"[^\0]*[(\[{<][^\0)\]}>]*\0.*[)\]}>]|\{[^\0}]*\0.*\}")
# Unix times from 1989 to 2039, in seconds down to nanoseconds, and dates such as 20240131.
_TIME_RANGES = [(6e8 * 1000**unit, 2.2e9 * 1000**unit) for unit in range(4)]
_TIME_RANGES.append((19500101, 20391231))
#: A square of numbers with at least this many rows is taken for a matrix, whatever its entries.
SURE_MATRIX_SIZE = 8
_MAX_COLUMNS_COMPARED = 30


def check_not_matrix(layout: Layout, narrowest: int = 4) -> None:
    """Refuse a table that is surely an adjacency matrix.

    Either its rows are labelled like its columns, or it is a square of numbers, at least
    ``narrowest`` wide, that is large or has a matrix's typical entries.
    """
    rows = [row.fields for row in layout.sample]
    if _has_matrix_labels(layout.names, rows):
        raise InputError(f"it looks like {_MATRIX}")
    square = _numeric_square(rows)
    if len(square) >= narrowest and not named_end_columns(layout.names):
        has_fractional_id = any("." in cell.rstrip("0")[:-1] for row in square for cell in row[:2])
        if len(square) >= SURE_MATRIX_SIZE or has_fractional_id or is_matrix_like(square):
            raise InputError(f"it looks like {_MATRIX}")


def is_matrix_like(square: Cells) -> bool:
    """Return whether the entries are all 0 or 1, or the diagonal has one mark for "no edge"."""
    diagonal = {row[at] for at, row in enumerate(square)}
    if len(diagonal) == 1 and (_NO_ENTRY.fullmatch(square[0][0]) or len(square) > 3):
        return True
    return all(_ZERO_OR_ONE.fullmatch(cell) for row in square for cell in row)


def is_lgl(text: str, suffix: str) -> bool:
    """Return whether the text is LGL, in which a line ``# a`` is followed by the successors of a.

    Such lines pass for comments. So unless the extension is ``.lgl``, most of the names in them
    must occur as successors too.
    """
    sample = islice(numbered_lines(text), 5 * SAMPLE_ROWS)
    rows = [line.split() for _, line in sample if line.strip()]
    tail = None
    tails, heads = set(), set()
    for words in rows:
        if words[0] == "#" and len(words) == 2:
            tail = words[1]
            tails.add(tail)
        elif tail is None or len(words) > 2 or words[0][0] in "#%":
            return False
        elif words[0] != tail:
            heads.add(words[0])
    if suffix == ".lgl":
        return bool(tails)
    return 2 * len(tails & heads) > max(len(tails), 2)


def is_adjacency_list(text: str, suffix: str, layout: Layout) -> bool:
    """Return whether the text is an adjacency list, with a vertex and its successors in each row.

    The extension or NetworkX's opening comment must say so. No vertex may have two rows, except in
    NetworkX's multiline form, whose rows end in attributes.
    """
    declared = suffix == ".adjlist" or re.match(r"#.*\n# GMT ", text) is not None
    rows = [row.fields for row in layout.sample]
    if not declared or named_end_columns(layout.names) or any(row[0].endswith(":") for row in rows):
        return False
    return len({row[0] for row in rows}) == len(rows) or any(x[-1].endswith("}") for x in rows)


def doubts_about_rows(layout: Layout, options: ReadOptions) -> Iterator[str]:
    """Yield the signs in a table's first rows that they are not edges, and refuse a sure one.

    Call this only if neither a header nor an option names the source and the target.
    """
    _refuse_other_notations(layout)
    rows = [row.fields for row in layout.sample]
    if all("->" in row[0] and "->" not in "".join(row[1:]) for row in rows):
        yield f"{shown(rows[0][0])} may be a whole edge; put a blank in place of each arrow"
    if _lists_vertices_first(rows):
        yield "its first rows may name vertices, as in Trivial Graph Format; keep only the edges"
    if not layout.names and _is_tagged(rows):
        weight = "--weight 4" if len(rows[-1]) > 3 else "--unweighted"
        yield (
            f"{shown(rows[-1][0])} in column 1 may mark a row as an edge rather than name a "
            f"source; give --source 2 --target 3 {weight} if so, or else --source 1 --target 2"
        )
    if len(rows) < 4 and len(rows[-1]) > 5 and all(map(looks_numeric, rows[-1])):
        yield (
            f"it has {len(rows[-1]):,} columns and few rows, so its edges may run along the rows; "
            f"save it with one edge a row, or if it has that already, {_CONFIRM}"
        )
    square = _numeric_square(rows)
    if len(square) > 3 or (len(square) == 3 and is_matrix_like(square)):
        yield f"it may be {_MATRIX}"
    elif not layout.names and _lists_neighbours(rows):
        yield f"it may be an adjacency list; give --format adjlist if so, or else {_CONFIRM}"
    if options.header is None and layout.delimiter != SPACE and _has_pandas_column_numbers(rows):
        yield (
            f"line {layout.sample[0].line} may be pandas' numbers for the columns rather than an "
            "edge; say which with --header or --no-header"
        )
    elif len(rows[0]) > 3 and _first_column_counts_rows(rows) and _columns_overlap(rows, 1, 2):
        yield _ROW_NUMBERS


def doubts_about_ends(parsed: Parsed, layout: Layout) -> Iterator[str]:
    """Yield the signs that the wrong columns were read as the source and the target.

    In a real graph many targets are also sources, whereas unrelated columns seldom share values.
    """
    if _weights_are_targets(parsed, layout):
        yield _ROW_NUMBERS
    is_source = np.zeros(len(parsed.labels), dtype=np.bool_)
    is_source[parsed.ends[:, 0]] = True
    edges_into_sources = np.count_nonzero(is_source[parsed.ends[:, 1]])
    if 100 * edges_into_sources >= len(parsed.ends):
        return  # One edge in a hundred is enough to trust the columns.
    rows = [row.fields for row in layout.sample]
    width = min(map(len, rows))
    if width > 3 and not layout.names:
        _refuse_if_other_columns_overlap(rows, width)

    # A few edges may be disjoint by chance, above all between numbered vertices.
    if isinstance(parsed.labels[0], int):
        tolerated_edges = 9
    elif width > 3 or any(mark in end for end in rows[0][:2] for mark in ",;|\t"):
        tolerated_edges = 1  # The extra columns or the punctuation are suspicious already.
    else:
        tolerated_edges = 2
    if edges_into_sources or len(parsed.ends) <= tolerated_edges:
        return
    is_star = not np.ptp(parsed.ends, axis=0).all()
    if not is_star:
        yield (
            "no target is also a source, so it may not be a list of edges; "
            f"name the separator with --delimiter, or {_CONFIRM}"
        )


def doubts_about_weights(weights: Floats, names: Sequence[str]) -> Iterator[str]:
    """Yield a doubt if the weights look like times or edge ids, and no name calls them weights."""
    if not len(weights) or any(map(is_weight_name, names)):
        return
    advice = "give --unweighted if so, or else confirm the column with --weight"
    lightest, heaviest = weights.min(), weights.max()
    are_in_time_range = any(low <= lightest and heaviest <= high for low, high in _TIME_RANGES)
    may_count_rows = lightest <= 1 and heaviest > 19 and weights[-1] == heaviest
    if are_in_time_range and (weights % 1e6).any():  # Whole millions are just large weights.
        yield f"the weights look like timestamps or dates; {advice}"
    elif may_count_rows and (np.diff(weights) == 1).all():
        yield f"the weights run {lightest:.0f}, {lightest + 1:.0f}, ... like edge ids; {advice}"


def note_size_line(layout: Layout, n: int, m: int, notes: list[str]) -> None:
    """Add a note if the first edge that was read may really count the vertices and edges.

    The search for a count line misses one if the ids are not numbered from 0 or 1. Read as an edge,
    it has then added one to ``m``, and up to two to ``n``.
    """
    if not layout.names and m > 3 and layout.sample[0].fields[1:] == [str(m - 1)]:
        line, (first, _) = layout.sample[0]
        if first in map(str, range(n - 2, n + 1)):
            notes.append(f"line {line} is an edge (--header if it counts vertices and edges)")


def _has_matrix_labels(names: list[str], rows: list[list[str]]) -> bool:
    """Return whether the first column repeats the top row, as a matrix's labels do."""
    top, *body = [names, *rows] if names else rows or [[]]
    if len(body) < 2 or top[1 : len(body) + 1] != [row[0] for row in body]:
        return False
    has_empty_corner = not top[0]
    is_square_below_header = bool(names) and len(body) > 2 and len(top) == len(body) + 1
    return has_empty_corner or is_square_below_header


def _refuse_other_notations(layout: Layout) -> None:
    """Refuse rows that are written like ``(a, b)``, ``a -> b`` or ``a: b c``."""
    rows = [row.fields for row in layout.sample]
    bracketed = [x for x in layout.sample if _BRACKETED_ROW.match("\0".join(x.fields)[:999])]
    if 2 * len(bracketed) >= len(rows):
        raise InputError(
            f"brackets cling to ids such as {shown(bracketed[0].fields[0])}, as in printed Python "
            "tuples; remove them and keep one edge a row, or pass the list itself in Python",
            bracketed[0].line,
        )
    if all(len(row) > 2 and _ARROW.fullmatch(row[1]) for row in rows):
        raise InputError("arrows stand between the ends of its edges; give --source 1 --target 3")
    if all(row[0].endswith(":") or row[1:2] == [":"] for row in rows):
        raise InputError(
            "it looks like an adjacency list with colons; remove them, and give --format adjlist"
        )


def _refuse_if_other_columns_overlap(rows: Cells, width: int) -> None:
    """Refuse a table in which two columns of names, other than the first two, share their values.

    Columns of numbers are left out, because they overlap by chance.
    """
    compared = range(min(width, _MAX_COLUMNS_COMPARED))
    text_columns = [column for column in compared if not looks_numeric(rows[0][column])]
    for first, second in combinations(text_columns, 2):
        if second > 1 and _columns_overlap(rows, first, second):
            raise InputError(
                f"columns 1 and 2 do not share their ids, as columns {first + 1} and "
                f"{second + 1} do; pick the ends with --source and --target"
            )


def _numeric_square(rows: Cells) -> Cells:
    """Return the square of numbers that the rows form after any column of names, or no rows."""
    if rows and not looks_numeric(rows[-1][0]):
        rows = [row[1:] for row in rows]
    side = len(rows[0]) if rows else 0
    is_cut_short_by_sampling = SAMPLE_ROWS - 1 <= len(rows) < side
    is_square = len(rows) == side or is_cut_short_by_sampling
    if not is_square or any(len(row) != side for row in rows):
        return []
    cells = (cell for row in rows for cell in row[:SAMPLE_ROWS])
    return rows if all(looks_numeric(x) or _NO_ENTRY.fullmatch(x) for x in cells) else []


def _lists_neighbours(rows: Cells) -> bool:
    """Return whether each vertex has one row, and the fields after the second are vertices too."""
    tails = {row[0] for row in rows}
    if len(rows) < 3 or len(tails) < len(rows) or any(len(set(row)) < len(row) for row in rows):
        return False
    further = {field for row in rows for field in row[2:]}
    if len({len(row) for row in rows}) > 1:
        return bool(further & tails) or len(rows) == SAMPLE_ROWS
    return len(rows) > 3 and further <= tails and 2 * len(further) > len(rows)


def _lists_vertices_first(rows: Cells) -> bool:
    """Return whether rows of a number and a name are followed by edges between those numbers."""
    named = list(takewhile(lambda row: row[1:] and not looks_numeric(row[1]), rows))
    ends = {end for row in rows[len(named) :] for end in row[:2]}
    return bool(ends) and all(map(looks_numeric, ends)) and ends <= {row[0] for row in named}


def _is_tagged(rows: Cells) -> bool:
    """Return whether the rows are tagged like ``E 1 2``, after any like ``V 1``.

    Read as edges, they would form stars.
    """
    tags = {row[0] for row in rows}
    if len(rows) < 2 or len(tags) > 2 or any(map(looks_numeric, tags)):
        return False
    edges = [row for row in rows if row[0] == rows[-1][0]]
    ends = {end for row in edges for end in row[1:3]}
    return len(edges) > 1 and all(len(row) > 2 for row in edges) and all(map(str.isdigit, ends))


def _has_pandas_column_numbers(rows: Cells) -> bool:
    """Return whether the first row numbers the columns 0, 1, 2, as pandas does.

    The row ``0, 1`` is a very common edge, so it counts only above vertices that are not numbers.
    """
    names = rows[0] if rows[0][0] else rows[0][1:]  # The cell above pandas' index is empty.
    if len(rows) < 2 or list(names) != [str(at) for at in range(len(names))]:
        return False
    return len(names) > 2 or not any(looks_numeric(end) for row in rows[1:] for end in row[:2])


def _first_column_counts_rows(rows: Cells) -> bool:
    """Return whether the first column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(
        all(row[0] == str(number) for number, row in enumerate(rows, start)) for start in (0, 1)
    )


def _weights_are_targets(parsed: Parsed, layout: Layout) -> bool:
    """Return whether column 1 only numbers the rows, so that the weights are really targets.

    Each row then has a source of its own, while the targets and the weights come from one smaller
    set of values.
    """
    m = len(parsed.ends)
    rows = [row.fields for row in layout.sample]
    if parsed.weights is None or not _first_column_counts_rows(rows):
        return False
    if not isinstance(parsed.labels[0], int) or len(np.unique(parsed.ends[:, 0])) < m:
        return False
    targets = {parsed.labels[v] for v in np.unique(parsed.ends[:, 1]).tolist()}
    weights = set(np.unique(parsed.weights).tolist())
    distinct_values = len(targets | weights)
    do_values_repeat = 3 * distinct_values <= 2 * m
    are_mostly_shared = 2 * len(targets & weights) > max(distinct_values, 4)
    return do_values_repeat and are_mostly_shared


def _columns_overlap(rows: Cells, first: int, second: int) -> bool:
    """Return whether two columns share most of their values, in the rows where they differ."""
    differing = [row for row in rows if len(row) > second and row[first] != row[second]]
    tails = {row[first] for row in differing}
    heads = {row[second] for row in differing}
    return 2 * len(tails & heads) > max(len(tails), len(heads), 2)
