"""The fast path: rows of plain integer ids and plain weights, parsed by NumPy.

It never reports a fault. On anything unusual it gives up, and the format's line-by-line reader,
which defines what a file means, takes over.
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

_UNDERFLOW = re.compile(r"[eE]-\d{3}|\.0{200}")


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

    ``tag`` is a letter that fills the first column of every row.
    """
    kinds = {columns.source: "i8", columns.target: "i8", columns.weight: "f8"}
    row_type = np.dtype([(f"f{at}", kinds.get(at, "U2")) for at in range(width)])
    capacity = text.count("\n") + 1
    ends = np.empty((capacity, 2), dtype=np.int64)
    weights = None if columns.weight is None else np.empty(capacity)
    filled = 0
    for block in blocks(text, first_line):
        if any(mark[0] in block for mark in comments):
            block = "\n".join(row for row in block.split("\n") if not row.startswith(comments))
        if not block or block.isspace():
            continue
        rows = _parse(block, delimiter, row_type)
        if rows is None or (tag and (rows["f0"] != tag).any()):
            return None
        span = slice(filled, filled + len(rows))
        ends[span, 0], ends[span, 1] = rows[f"f{columns.source}"], rows[f"f{columns.target}"]
        if weights is not None:
            weights[span] = rows[f"f{columns.weight}"]
            if not _are_ordinary(weights[span], block):
                return None
        filled = span.stop
    return ends[:filled], None if weights is None else weights[:filled]


def _parse(block: str, delimiter: str, row_type: np.dtype[Any]) -> NDArray[Any] | None:
    if any(mark in block for mark in "\"'#%") or "//" in block or _has_respelled_integer(block):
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


def _has_respelled_integer(block: str) -> bool:
    """Return whether a field begins like ``007``, ``+7`` or ``-0``, which NumPy would misread."""
    if "+" in block or "-" in block:
        unsigned = block.replace("e+", "e").replace("e-", "e").replace("E+", "e").replace("E-", "e")
        if "+" in unsigned or "-0" in unsigned:
            return True
        block = unsigned
    codes = np.frombuffer(f"\n{block}\n".encode(errors="replace"), dtype=np.uint8)
    digit = codes - np.uint8(ord("0")) < 10
    inside_number = digit | (codes == ord(".")) | (codes | np.uint8(32) == ord("e"))
    return bool(((codes[1:-1] == ord("0")) & digit[2:] & ~inside_number[:-2]).any())


def _are_ordinary(weights: Floats, block: str) -> bool:
    """Return whether no weight is negative, NaN, or possibly changed by being made a float64."""
    lightest, heaviest = weights.min(), weights.max()
    if not lightest >= 0:
        return False
    if lightest == 0 and ("-" in block or "0" * 200 in block) and _UNDERFLOW.search(block):
        return False
    if heaviest < EXACT_INTEGERS:
        return True
    huge = weights[weights >= EXACT_INTEGERS]
    spelled_out = re.findall(r"(?<![a-z])inf(?:inity)?(?![a-z])", block.lower())
    return bool(np.isinf(huge).all()) and len(huge) == len(spelled_out)
