"""Parse and format weights: decimal marks, digit grouping, and what float64 cannot hold."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from roundtrip_algos.graph import Floats
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.options import ReadOptions

EXACT_INTEGERS = 2.0**53

_GROUPING = " '’\u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"[-+−]?(?:[.,]?\d[\d.,{_GROUPING}]*(?:e[-+]?\d+)?|inf|infinity|∞|nan)", re.IGNORECASE
)
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"([-+]?[1-9]\d{{0,2}}(?:[{other}{_GROUPING}]\d{{3}})+)([{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_INTEGER = re.compile(r"\+?(\d+)(?:\.0*)?")
_IGNORE = "ignore weights with --unweighted"
_MARK_NAMES = {".": "point", ",": "comma"}


def looks_numeric(text: str) -> bool:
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
    """Parse a whole column of weights, since one value can tell the decimal mark of the others."""
    joined = "".join(texts)
    mark = options.decimal or "."
    if options.decimal is None and ("," in joined or (semicolons and "." in joined)):
        mark = _decimal_mark(texts, lines, semicolons)
    if "," in joined:
        notes.append("decimal commas" if mark == "," else "commas group thousands")
    weights = np.empty(len(texts))
    for edge, text in enumerate(texts):
        try:
            weights[edge] = _weight(text, mark, options.round_weights)
        except InputError as error:
            error.line = lines[edge]
            raise
    return weights


def _decimal_mark(texts: Sequence[str], lines: Sequence[int], semicolons: bool) -> str:
    doubtful: dict[str, int] = {}
    for edge, text in enumerate(texts):
        marks = [character for character in text if character in ".,"]
        if not marks or not looks_numeric(text):
            continue
        if _EITHER_MARK.fullmatch(text):
            doubtful.setdefault(marks[0], edge)
        elif marks.count(marks[-1]) == 1:
            return marks[-1]
        else:
            return "." if marks[-1] == "," else ","
    # Spreadsheets separate by semicolons exactly where the comma is the decimal mark.
    usual, unusual = ",." if semicolons else ".,"
    if unusual not in doubtful:
        return usual
    edge = doubtful[unusual]
    raise InputError(
        f"the {_MARK_NAMES[unusual]} in the weight {shown(texts[edge])} may mark decimals or "
        "thousands; name the decimal mark with --decimal point or --decimal comma",
        lines[edge],
    )


def _weight(text: str, mark: str, round_weights: bool) -> float:
    plain = text
    try:
        if mark == "," or "_" in text:
            raise ValueError
        value = float(text)
    except ValueError:
        plain = _plain_spelling(text, mark)
        value = float(plain)
    if 0 < value < EXACT_INTEGERS:
        return value
    if math.isnan(value):
        raise InputError(f"the weight is NaN; write inf for an impassable edge, or {_IGNORE}")
    has_digits = any(digit in plain.lower().partition("e")[0] for digit in "123456789")
    if value < 0 or (has_digits and plain.startswith("-")):
        raise InputError(f"the weight {shown(text)} is negative; make it >= 0, or {_IGNORE}")
    if has_digits and value == math.inf:
        raise InputError(f"the weight {shown(text)} is too large for float64; scale weights down")
    if has_digits and not round_weights:
        integer = _INTEGER.fullmatch(plain)
        if value == 0 or (integer and integer[1].lstrip("0") != str(int(value))):
            raise InputError(
                f"float64 cannot hold the weight {shown(text)} exactly; --round-weights accepts "
                f"{format_weight(value)} in its place"
            )
    return value


def _plain_spelling(text: str, mark: str) -> str:
    if not text.strip():
        raise InputError(f"the weight is empty; fill it in, or {_IGNORE}")
    plain = text.strip().replace("−", "-").replace("∞", "inf")
    if not looks_numeric(plain):
        raise InputError(
            f"the weight {shown(text)} is not a number; correct it, pick another column with "
            f"--weight, or {_IGNORE}"
        )
    if grouped := _GROUPED[mark].fullmatch(plain):
        plain = re.sub(r"[^-\d]", "", grouped[1]) + (grouped[2] or "")
    if plain.count(mark) > 1 or any(c in plain for c in _GROUPING + ".,".replace(mark, "")):
        raise InputError(
            f"the weight {shown(text)} is not a number with a decimal {_MARK_NAMES[mark]}; "
            "use one decimal mark throughout, or name it with --decimal"
        )
    return plain.replace(",", ".")
