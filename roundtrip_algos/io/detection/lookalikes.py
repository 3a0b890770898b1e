"""Signs that rows which parse as edges mean something else.

A sure sign is refused. Any other is a doubt: a warning if the table reads, and a hint if not.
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
from roundtrip_algos.io.table.columns import is_weight_name, usual_ends
from roundtrip_algos.io.table.layout import SAMPLE_ROWS, Layout
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import looks_numeric

Cells = Sequence[Sequence[str]]

_CONFIRM = "confirm the columns with --source and --target"
_MATRIX = f"an adjacency matrix; save it with one edge a row, or if it has that already, {_CONFIRM}"
_ROW_NUMBERS = f"column 1 may number the rows rather than name a source; {_CONFIRM}"
_ZERO_OR_ONE = re.compile(r"([01])(?:\.0*)?(?:e\+00)?")
_NO_ENTRY = re.compile(r"0(?:\.0*)?(?:e\+00)?|-1?|9{3,}(?:\.0*)?|10{4,}|inf\w*|nan?|x|", re.I)
_ARROW = re.compile(r"<?[-=]+>|--|→")
_BRACKETED_ROW = re.compile(r"[^\0]*[(\[{<][^\0)\]}>]*\0.*[)\]}>]|\{[^\0}]*\0.*\}")
# Seconds from 1989 to 2039 in any of the usual units, and dates such as 20240131.
_TIMES = [(6e8 * 1000**unit, 2.2e9 * 1000**unit) for unit in range(4)] + [(19500101, 20391231)]


def check_not_matrix(layout: Layout, narrowest: int = 4) -> None:
    """Refuse rows labelled like the columns, and a square of numbers too wide to be edges."""
    rows = [row.fields for row in layout.sample]
    top, *rest = [layout.names, *rows] if layout.names else rows or [[]]
    labelled = len(rest) > 1 and top[1 : len(rest) + 1] == [row[0] for row in rest]
    if labelled and (not top[0] or (len(top) == len(rest) + 1 > 3 and bool(layout.names))):
        raise InputError(f"it looks like {_MATRIX}")
    square = _square(rows)
    if len(square) >= narrowest and not usual_ends(layout.names):
        has_fraction = any("." in cell.rstrip("0")[:-1] for row in square for cell in row[:2])
        if len(square) > 7 or has_fraction or is_matrix_like(square):
            raise InputError(f"it looks like {_MATRIX}")


def is_matrix_like(square: Cells) -> bool:
    """Return whether the entries are all 0 or 1, or the diagonal has one mark for "no edge"."""
    diagonal = {row[at] for at, row in enumerate(square)}
    if len(diagonal) == 1 and (_NO_ENTRY.fullmatch(square[0][0]) or len(square) > 3):
        return True
    return all(_ZERO_OR_ONE.fullmatch(cell) for row in square for cell in row)


def is_lgl(text: str, suffix: str) -> bool:
    """Return whether the text is LGL, whose comments such as ``# a`` name the rows' targets too."""
    lines = [x.split() for _, x in islice(numbered_lines(text), 5 * SAMPLE_ROWS) if x.strip()]
    tail, tails, heads = None, set(), set()
    for words in lines:
        if words[0] == "#" and len(words) == 2:
            tails.add(tail := words[1])
        elif tail is None or len(words) > 2 or words[0][0] in "#%":
            return False
        elif words[0] != tail:
            heads.add(words[0])
    return bool(tails) if suffix == ".lgl" else 2 * len(tails & heads) > max(len(tails), 2)


def is_adjacency_list(text: str, suffix: str, layout: Layout) -> bool:
    """Return whether the text is an adjacency list.

    The extension or NetworkX's comment must say so, and no vertex may have two rows.
    """
    declared = suffix == ".adjlist" or re.match(r"#.*\n# GMT ", text) is not None
    rows = [row.fields for row in layout.sample]
    if not declared or usual_ends(layout.names) or any(row[0].endswith(":") for row in rows):
        return False
    return len({row[0] for row in rows}) == len(rows) or any(x[-1].endswith("}") for x in rows)


def doubts_about_rows(layout: Layout, options: ReadOptions) -> Iterator[str]:
    """Yield the signs in a table's first rows that they are not edges, and refuse a sure one.

    This is for a table whose ends no header and no option names.
    """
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
    square = _square(rows)
    if len(square) > 3 or (len(square) == 3 and is_matrix_like(square)):
        yield f"it may be {_MATRIX}"
    elif not layout.names and _lists_neighbours(rows):
        yield f"it may be an adjacency list; give --format adjlist if so, or else {_CONFIRM}"
    if options.header is None and layout.delimiter != SPACE and _numbers_columns(rows):
        yield (
            f"line {layout.sample[0].line} may be pandas' numbers for the columns rather than an "
            "edge; say which with --header or --no-header"
        )
    elif (
        len(rows[0]) > 3
        and _is_consecutive([row[0] for row in rows])
        and _columns_overlap(rows, 1, 2)
    ):
        yield _ROW_NUMBERS


def doubts_about_ends(parsed: Parsed, layout: Layout) -> Iterator[str]:
    """Yield the signs that the columns read as source and target are not the ends of edges.

    Other columns than a graph's ends seldom share their values.
    """
    if _weights_are_ends(parsed, layout):
        yield _ROW_NUMBERS
    is_source = np.zeros(len(parsed.labels), dtype=np.bool_)
    is_source[parsed.ends[:, 0]] = True
    continued = np.count_nonzero(is_source[parsed.ends[:, 1]])
    if 100 * continued >= len(parsed.ends):
        return
    rows = [row.fields for row in layout.sample]
    width = min(map(len, rows))
    # Columns of numbers overlap by chance.
    worded = [at for at in range(min(width, 30)) if not looks_numeric(rows[0][at])]
    for first, second in combinations(worded if width > 3 and not layout.names else [], 2):
        if second > 1 and _columns_overlap(rows, first, second):
            raise InputError(
                f"columns 1 and 2 do not share their ids, as columns {first + 1} and "
                f"{second + 1} do; pick the ends with --source and --target"
            )
    # A few edges between numbers may well be apart, and so are those of a star.
    is_odd = width > 3 or any(mark in end for end in rows[0][:2] for mark in ",;|\t")
    few = 9 if isinstance(parsed.labels[0], int) else 1 if is_odd else 2
    if not continued and len(parsed.ends) > few and np.ptp(parsed.ends, axis=0).all():
        yield (
            "no target is also a source, so it may not be a list of edges; "
            f"name the separator with --delimiter, or {_CONFIRM}"
        )


def doubts_about_weights(weights: Floats, names: Sequence[str]) -> Iterator[str]:
    if not len(weights) or any(map(is_weight_name, names)):
        return
    settle = "give --unweighted if so, or else confirm the column with --weight"
    lightest, heaviest = weights.min(), weights.max()
    if any(low <= lightest and heaviest <= high for low, high in _TIMES) and (weights % 1e6).any():
        yield f"the weights look like timestamps or dates; {settle}"
    elif (
        lightest <= 1
        and heaviest > 19
        and weights[-1] == heaviest
        and (np.diff(weights) == 1).all()
    ):
        yield f"the weights run {lightest:.0f}, {lightest + 1:.0f}, ... like edge ids; {settle}"


def note_size_line(layout: Layout, n: int, m: int, notes: list[str]) -> None:
    """Add a note if the first edge may be a line that counts the vertices and edges.

    Counts pass for an edge where the ids are not numbered from 0 or 1.
    """
    if not layout.names and m > 3 and layout.sample[0].fields[1:] == [str(m - 1)]:
        line, (first, _) = layout.sample[0]
        if first in map(str, range(n - 2, n + 1)):
            notes.append(f"line {line} is an edge (--header if it counts vertices and edges)")


def _square(rows: Cells) -> Cells:
    """Return the square of numbers that the rows form after any column of names, or no rows."""
    if rows and not looks_numeric(rows[-1][0]):
        rows = [row[1:] for row in rows]
    side = len(rows[0]) if rows else 0
    is_square = len(rows) == side or SAMPLE_ROWS - 1 <= len(rows) < side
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


def _numbers_columns(rows: Cells) -> bool:
    """Return whether the first row numbers the columns 0, 1, 2, as pandas does.

    As an edge, 0, 1 alone is too usual to doubt by itself.
    """
    names = rows[0][not rows[0][0] :]
    if len(rows) < 2 or list(names) != [str(at) for at in range(len(names))]:
        return False
    return len(names) > 2 or not any(looks_numeric(end) for row in rows[1:] for end in row[:2])


def _is_consecutive(column: Sequence[str]) -> bool:
    return any(list(column) == [str(at + first) for at in range(len(column))] for first in (0, 1))


def _weights_are_ends(parsed: Parsed, layout: Layout) -> bool:
    """Return whether column 1 only numbers the rows, so that the weights are really targets.

    Each row then has a source of its own, and targets and weights share far fewer values.
    """
    m, first_column = len(parsed.ends), [row.fields[0] for row in layout.sample]
    if parsed.weights is None or not _is_consecutive(first_column):
        return False
    if not isinstance(parsed.labels[0], int) or len(np.unique(parsed.ends[:, 0])) < m:
        return False
    targets = {parsed.labels[v] for v in np.unique(parsed.ends[:, 1]).tolist()}
    weights = set(np.unique(parsed.weights).tolist())
    values = len(targets | weights)
    return 3 * values <= 2 * m and 2 * len(targets & weights) > max(values, 4)


def _columns_overlap(rows: Cells, first: int, second: int) -> bool:
    """Return whether two columns share most of their values, and differ within a row."""
    pairs = [(row[first], row[second]) for row in rows if len(row) > second]
    tails, heads = ({pair[at] for pair in pairs if pair[0] != pair[1]} for at in (0, 1))
    return 2 * len(tails & heads) > max(len(tails), len(heads), 2)
