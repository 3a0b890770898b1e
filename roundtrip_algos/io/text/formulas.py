"""Keep a spreadsheet from running a label as a formula, by an apostrophe before it."""

from __future__ import annotations

import re

# A label that has apostrophes there already gets one more, so that each reads back as itself.
_FORMULA = re.compile(r"'*(?:\t|\s*[-+=@－＋＝＠])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")

#: A table with such apostrophes quotes its first name alone, and needlessly. In any other, an
#: apostrophe is part of the label. Other programs read the quoted name as the plain one.
GUARDED_START = '"source"'


def guard(label: str) -> str:
    return f"'{label}" if _FORMULA.match(label) and not _NEGATIVE_NUMBER.fullmatch(label) else label


def unguard(cell: str) -> str:
    return cell[1:] if cell == guard(cell[1:]) else cell


def is_guarded(text: str) -> bool:
    return re.match(r'"\w*"[,;|\t][^"\n\r]*[\n\r]', text) is not None
