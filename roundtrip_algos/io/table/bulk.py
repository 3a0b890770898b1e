"""Parse a table of edges with ``numpy.loadtxt``, which is far faster than a Python loop.

This is the fast path for edge lists, DIMACS and Matrix Market, and handles only plain integer ids
and plain weights. It never reports a fault. On anything unusual it returns None, and the caller
falls back to its line-by-line reader, which defines what a file means. So the checks here look for
text that NumPy would accept but read differently, such as the id ``007``.
"""

from __future__ import annotations

import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.table.columns import Columns
from roundtrip_algos.io.text.lines import blocks
from roundtrip_algos.io.text.numbers import EXACT_INTEGERS

# A number so small that it may be rounded to 0.
_UNDERFLOW = re.compile(r"[eE]-\d{3}|\.0{200}")
_ASCII_LOWER_CASE_BIT = np.uint8(32)


def read_bulk(
    text: str,
    first_line: int,
    delimiter: str,
    width: int,
    columns: Columns,
    comments: tuple[str, ...],
    tag: str | None = None,
) -> tuple[Ints, Floats | None] | None:
    """Return the ids and weights of all rows from ``first_line`` on, or None if any is unusual.

    Each row has ``width`` fields, and a line that begins with one of ``comments`` is skipped.
    ``tag`` is a letter that must fill the first column of every row, as ``a`` does in DIMACS.
    """
    # Other columns are cut to two characters, which is enough to check a one-letter tag.
    dtypes = {columns.source: "i8", columns.target: "i8", columns.weight: "f8"}
    row_type = np.dtype([(f"f{at}", dtypes.get(at, "U2")) for at in range(width)])
    capacity = text.count("\n") + 1
    ends = np.empty((capacity, 2), dtype=np.int64)
    weights = None if columns.weight is None else np.empty(capacity)
    filled = 0
    for block in blocks(text, first_line):
        if any(mark[0] in block for mark in comments):
            block = "\n".join(row for row in block.split("\n") if not row.startswith(comments))
        if not block or block.isspace():
            continue
        rows = _parse_block(block, delimiter, row_type)
        if rows is None or (tag and (rows["f0"] != tag).any()):
            return None
        span = slice(filled, filled + len(rows))
        ends[span, 0] = rows[f"f{columns.source}"]
        ends[span, 1] = rows[f"f{columns.target}"]
        if weights is not None:
            weights[span] = rows[f"f{columns.weight}"]
            if not _weights_are_safe(weights[span], block):
                return None
        filled = span.stop
    return ends[:filled], None if weights is None else weights[:filled]


def _parse_block(block: str, delimiter: str, row_type: np.dtype[Any]) -> NDArray[Any] | None:
    """Return a block's rows as a structured array, or None if it needs the line-by-line reader."""
    if any(mark in block for mark in "\"'#%") or "//" in block or _has_noncanonical_integer(block):
        return None
    with warnings.catch_warnings():
        # Before 2.3, NumPy truncates "1.5" in an integer column with only a warning.
        warnings.simplefilter("error")
        try:
            return np.loadtxt(
                block.split("\n"),
                dtype=row_type,
                delimiter=None if delimiter == SPACE else delimiter,
                comments=None,
                ndmin=1,
            )
        except (ValueError, OverflowError, Warning):
            return None


def _has_noncanonical_integer(block: str) -> bool:
    """Return whether a field begins like ``007``, ``+7`` or ``-0``.

    As a vertex id, ``007`` differs from ``7``, but NumPy would read both as the same number.
    """
    if "+" in block or "-" in block:
        unsigned = block.replace("e+", "e").replace("e-", "e").replace("E+", "e").replace("E-", "e")
        if "+" in unsigned or "-0" in unsigned:
            return True
        block = unsigned
    codes = np.frombuffer(f"\n{block}\n".encode(errors="replace"), dtype=np.uint8)
    is_digit = codes - np.uint8(ord("0")) < 10  # Codes below "0" wrap around to large values.
    is_exponent_mark = (codes | _ASCII_LOWER_CASE_BIT) == ord("e")
    is_in_number = is_digit | (codes == ord(".")) | is_exponent_mark
    # A leading zero has a digit after it, and no part of a number before it.
    is_leading_zero = (codes[1:-1] == ord("0")) & is_digit[2:] & ~is_in_number[:-2]
    return bool(is_leading_zero.any())


def _weights_are_safe(weights: Floats, block: str) -> bool:
    """Return whether no weight is negative, NaN, or possibly changed by being made a float64."""
    lightest, heaviest = weights.min(), weights.max()
    if not lightest >= 0:
        return False
    if lightest == 0 and ("-" in block or "0" * 200 in block) and _UNDERFLOW.search(block):
        return False
    if heaviest < EXACT_INTEGERS:
        return True
    # Larger weights may have been rounded or have overflowed, unless each was written as "inf".
    huge = weights[weights >= EXACT_INTEGERS]
    spelled_out = re.findall(r"(?<![a-z])inf(?:inity)?(?![a-z])", block.lower())
    return bool(np.isinf(huge).all()) and len(huge) == len(spelled_out)
