"""Matrix Market coordinate files: entry (i, j) is an edge from i to j, even if it is 0."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.numbered import read_numbered_fast, read_numbered_rows
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import (
    EdgeCount,
    EdgeRows,
    Parsed,
    check_edge_count,
    declared_size,
    single_lines,
)
from roundtrip_algos.io.table.columns import Columns, describe_column, find_weight
from roundtrip_algos.io.text.lines import numbered_lines

_WIDTHS = {"pattern": 2, "real": 3, "double": 3, "integer": 3, "unsigned-integer": 3, "complex": 4}
_SIGNED = ("skew-symmetric", "hermitian")


def read_matrix_market(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("Matrix Market")
    width, symmetry = _banner(text, options.unweighted)
    rows = _rows(text)
    size_line, size = next(rows, (None, []))
    if size_line is None or len(size) != 3:
        raise InputError("expected the size line 'ROWS COLUMNS ENTRIES'", size_line)
    n, m = declared_size(size[0], size[2], size_line)
    if declared_size(size[1], "0", size_line)[0] != n:
        raise InputError(f"the matrix is {n} by {size[1]}, and a graph's is square", size_line)
    names = ["row", "column", "value"][:width]
    weight = 2 if width == 3 and not options.unweighted else None
    if options.weight is not None:
        weight = find_weight(options.weight, names, width)
    columns = Columns(0, 1, weight)
    parsed = read_numbered_fast(
        text, size_line + 1, n, width, columns, options, comment="%"
    ) or read_numbered_rows(rows, n, width, columns, options)
    check_edge_count(m, len(parsed.ends), size_line)
    parsed.weight_origin = describe_column(weight, names)
    parsed.undirected_by = None if symmetry == "general" else f"a {symmetry} matrix"
    parsed.unused = names[2:] if weight is None else []
    parsed.rows = EdgeRows(_edge_lines, (EdgeCount(size_line, 2),))
    return parsed


def _edge_lines(text: str) -> Iterator[range]:
    return single_lines(islice(_rows(text), 1, None))


def _banner(text: str, unweighted: bool) -> tuple[int, str]:
    """Read the banner, and return how many numbers an entry has and the matrix's symmetry.

    Every symmetry but general stores one triangle.
    """
    line, banner = next(((at, x) for at, x in numbered_lines(text) if x.strip()), (1, ""))
    words = banner.lower().lstrip("% \t").split()
    if len(words) != 5 or words[:2] != ["matrixmarket", "matrix"]:
        raise InputError("expected '%%MatrixMarket matrix coordinate FIELD SYMMETRY'", line)
    storage, field, symmetry = words[2:]
    if storage != "coordinate":
        raise InputError(
            "a dense matrix cannot tell a missing edge from a weight of 0; "
            "save it in coordinate form",
            line,
        )
    if field not in _WIDTHS or symmetry not in ("general", "symmetric", *_SIGNED):
        raise InputError(f"{shown(f'{field} {symmetry}')} is no kind of matrix", line)
    if (field == "complex" or symmetry in _SIGNED) and not unweighted:
        raise InputError(
            f"the entries of a {field} {symmetry} matrix cannot be weights; "
            "ignore them with --unweighted",
            line,
        )
    return _WIDTHS[field], symmetry


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, content in numbered_lines(text):
        if (fields := content.split()) and not fields[0].startswith("%"):
            yield line, fields
