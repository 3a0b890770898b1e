"""Read a sparse matrix in Matrix Market coordinate format (``.mtx``) as a graph's adjacency matrix.

The SuiteSparse collection and many graph benchmarks use this format. A banner gives the type of the
entries and the symmetry, a size line gives the rows, columns and entries, and each further line is
``i j value``. That entry is an edge from i to j, even if its value is 0. A symmetric matrix stores
only one triangle, and so counts as undirected. Dense matrices are refused, since their zeros may be
weights or missing edges.
"""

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

# How many numbers an entry has, for each type of value.
_WIDTHS = {"pattern": 2, "real": 3, "double": 3, "integer": 3, "unsigned-integer": 3, "complex": 4}
# These symmetries imply negative or complex entries, which cannot be weights.
_SIGNED_SYMMETRIES = ("skew-symmetric", "hermitian")


def read_matrix_market(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("Matrix Market")
    width, symmetry = _read_banner(text, options.unweighted)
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
    parsed = read_numbered_fast(text, size_line + 1, n, width, columns, options, comment="%")
    if parsed is None:
        parsed = read_numbered_rows(rows, n, width, columns, options)
    check_edge_count(m, len(parsed.ends), size_line)
    parsed.weight_origin = describe_column(weight, names)
    parsed.undirected_by = None if symmetry == "general" else f"a {symmetry} matrix"
    parsed.unused = names[2:] if weight is None else []
    parsed.rows = EdgeRows(_edge_line_ranges, (EdgeCount(size_line, 2),))
    return parsed


def _edge_line_ranges(text: str) -> Iterator[range]:
    return single_lines(islice(_rows(text), 1, None))


def _read_banner(text: str, unweighted: bool) -> tuple[int, str]:
    """Read the banner, and return how many numbers an entry has and the matrix's symmetry."""
    filled_lines = ((line, content) for line, content in numbered_lines(text) if content.strip())
    line, banner = next(filled_lines, (1, ""))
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
    if field not in _WIDTHS or symmetry not in ("general", "symmetric", *_SIGNED_SYMMETRIES):
        raise InputError(f"{shown(f'{field} {symmetry}')} is no kind of matrix", line)
    if (field == "complex" or symmetry in _SIGNED_SYMMETRIES) and not unweighted:
        raise InputError(
            f"the entries of a {field} {symmetry} matrix cannot be weights; "
            "ignore them with --unweighted",
            line,
        )
    return _WIDTHS[field], symmetry


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the fields of the size line, and then of each entry."""
    for line, content in numbered_lines(text):
        fields = content.split()
        if fields and not fields[0].startswith("%"):
            yield line, fields
