"""Parse edge weights from text, and format them so that they read back exactly.

All readers of graph files parse weights here. Spreadsheets write numbers by their locale, so
``1,234.5``, ``1.234,5`` and ``1 234,5`` are all accepted. The decimal mark is inferred from the
whole column, and a column that leaves it open, as ``1,234`` does, is refused.

A weight must be at least 0, and ``inf`` means an impassable edge. An integer that float64 would
round, or a number that would become 0 or infinite, is refused, since it could change which cycle is
the shortest.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from roundtrip_algos.graph import Floats
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.options import ReadOptions

#: float64 holds every integer up to this one exactly.
EXACT_INTEGERS = 2.0**53

# Blanks and apostrophes that group thousands.
_GROUPING = " '’\u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"[-+−]?(?:[.,]?\d[\d.,{_GROUPING}]*(?:e[-+]?\d+)?|inf|infinity|∞|nan)", re.IGNORECASE
)
# In a number such as 1,234, the mark may set off decimals or thousands.
_AMBIGUOUS_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# For each decimal mark, this matches a grouped integer part and any fraction.
_GROUPED = {
    mark: re.compile(rf"([-+]?[1-9]\d{{0,2}}(?:[{other}{_GROUPING}]\d{{3}})+)([{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_INTEGER = re.compile(r"\+?(\d+)(?:\.0*)?")
_IGNORE_WEIGHTS = "ignore weights with --unweighted"
_MARK_NAMES = {".": "point", ",": "comma"}


def looks_numeric(text: str) -> bool:
    """Return whether the text is shaped like a number in some locale, valid or not."""
    return _NUMBER.fullmatch(text) is not None


def format_weight(weight: float) -> str:
    """Return text that reads back as exactly this float, and as an integer where it is one."""
    return str(int(weight)) if abs(weight) < 2.0**63 and weight.is_integer() else repr(weight)


def parse_weights(
    texts: Sequence[str],
    lines: Sequence[int],
    options: ReadOptions,
    notes: list[str],
    *,
    semicolons: bool = False,
) -> Floats:
    """Parse a whole column of weights, since one value can tell the decimal mark of the others.

    ``lines`` has each weight's line, for errors. ``semicolons`` says that the table is separated by
    them. A note is appended to ``notes`` if any weight has a comma.
    """
    joined = "".join(texts)
    mark = options.decimal or "."
    if options.decimal is None and ("," in joined or (semicolons and "." in joined)):
        mark = _infer_decimal_mark(texts, lines, semicolons)
    if "," in joined:
        notes.append("decimal commas" if mark == "," else "commas group thousands")
    weights = np.empty(len(texts))
    for edge, text in enumerate(texts):
        try:
            weights[edge] = _parse_weight(text, mark, options.round_weights)
        except InputError as error:
            error.line = lines[edge]
            raise
    return weights


def _infer_decimal_mark(texts: Sequence[str], lines: Sequence[int], semicolons: bool) -> str:
    """Return the decimal mark that the first unambiguous weight shows, or else the usual one."""
    first_ambiguous: dict[str, int] = {}  # for each mark, the first edge that leaves its role open
    for edge, text in enumerate(texts):
        marks = [character for character in text if character in ".,"]
        if not marks or not looks_numeric(text):
            continue
        if _AMBIGUOUS_NUMBER.fullmatch(text):
            first_ambiguous.setdefault(marks[0], edge)
        elif marks.count(marks[-1]) == 1:
            return marks[-1]
        else:  # A mark that repeats groups thousands.
            return "." if marks[-1] == "," else ","
    # Spreadsheets separate by semicolons exactly where the comma is the decimal mark.
    usual, unusual = (",", ".") if semicolons else (".", ",")
    if unusual not in first_ambiguous:
        return usual
    edge = first_ambiguous[unusual]
    raise InputError(
        f"the {_MARK_NAMES[unusual]} in the weight {shown(texts[edge])} may mark decimals or "
        "thousands; name the decimal mark with --decimal point or --decimal comma",
        lines[edge],
    )


def _parse_weight(text: str, mark: str, round_weights: bool) -> float:
    plain = text
    try:
        if mark == "," or "_" in text:
            raise ValueError  # float() would take a point for the decimal mark, and accepts 1_000.
        value = float(text)
    except ValueError:
        plain = _plain_spelling(text, mark)
        value = float(plain)
    if 0 < value < EXACT_INTEGERS:
        return value
    if math.isnan(value):
        raise InputError(
            f"the weight is NaN; write inf for an impassable edge, or {_IGNORE_WEIGHTS}"
        )
    mantissa = plain.lower().partition("e")[0]
    has_nonzero_digit = any(digit in mantissa for digit in "123456789")
    if value < 0 or (has_nonzero_digit and plain.startswith("-")):
        raise InputError(
            f"the weight {shown(text)} is negative; make it >= 0, or {_IGNORE_WEIGHTS}"
        )
    if has_nonzero_digit and value == math.inf:
        raise InputError(f"the weight {shown(text)} is too large for float64; scale weights down")
    if has_nonzero_digit and not round_weights:
        integer = _INTEGER.fullmatch(plain)
        is_rounded_integer = integer is not None and integer[1].lstrip("0") != str(int(value))
        if value == 0 or is_rounded_integer:
            raise InputError(
                f"float64 cannot hold the weight {shown(text)} exactly; --round-weights accepts "
                f"{format_weight(value)} in its place"
            )
    return value


def _plain_spelling(text: str, mark: str) -> str:
    """Respell a number with the decimal ``mark`` so that ``float`` reads it, or refuse it."""
    if not text.strip():
        raise InputError(f"the weight is empty; fill it in, or {_IGNORE_WEIGHTS}")
    plain = text.strip().replace("−", "-").replace("∞", "inf")
    if not looks_numeric(plain):
        raise InputError(
            f"the weight {shown(text)} is not a number; correct it, pick another column with "
            f"--weight, or {_IGNORE_WEIGHTS}"
        )
    if grouped := _GROUPED[mark].fullmatch(plain):
        plain = re.sub(r"[^-\d]", "", grouped[1]) + (grouped[2] or "")
    other_mark = "," if mark == "." else "."
    if plain.count(mark) > 1 or any(character in plain for character in _GROUPING + other_mark):
        raise InputError(
            f"the weight {shown(text)} is not a number with a decimal {_MARK_NAMES[mark]}; "
            "use one decimal mark throughout, or name it with --decimal"
        )
    return plain.replace(",", ".")
