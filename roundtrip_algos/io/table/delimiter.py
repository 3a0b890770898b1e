"""Guess a table's delimiter from its first lines: a tab, semicolon, pipe or comma, or else blanks.

The extension does not tell, since a ``.csv`` file may have semicolons and a ``.txt`` file anything.
The candidates can also occur inside fields, as in ``"Paris, TX"`` or the decimal comma of ``1,5``.
So quoted text is ignored, and a delimiter wins if it splits a header into the usual names of a
source and a target, or else if it occurs most regularly. ``--delimiter`` overrides the guess.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.table.columns import named_end_columns
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import looks_numeric
from roundtrip_algos.io.text.quoting import COMMENT_MARKS

# A mark is more likely to be part of a field the later it comes here.
_MARKS = "\t;|,"
_SAMPLE_LINES = 200
_HEADER_LINES = 20  # how far down a header is looked for
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')
# A row such as "a b 1,5", whose fields are separated by blanks.
_DECIMAL_COMMA_ROW = re.compile(r"[^\s,]+\s+[^\s,]+(?:\s+[-+\d.]+(?:,\d+)?(?:[eE][-+]?\d+)?)+")


def find_delimiter(text: str) -> str:
    """Return the character between a table's fields, or ``SPACE`` for any run of blanks."""
    content = (line for _, line in numbered_lines(text) if line.strip())
    uncommented = (line for line in content if not line.lstrip().startswith(COMMENT_MARKS))
    lines = [_without_quotes_and_comments(line) for line in islice(uncommented, _SAMPLE_LINES)]
    # A mark at either end of a line separates nothing.
    trimmed = [line.strip().strip(",;|") for line in lines]
    trimmed = [line for line in trimmed if line]
    marks = [mark for mark in _MARKS if any(mark in line for line in trimmed)]
    if all(_DECIMAL_COMMA_ROW.fullmatch(line) for line in trimmed if "," in line):
        marks = [mark for mark in marks if mark != ","]
    for mark in marks:
        if any(named_end_columns(line.split(mark)) for line in trimmed[:_HEADER_LINES]):
            return mark
    best = _most_regular(marks, trimmed)
    return SPACE if best == "\t" and _tabs_only_align(lines) else best


def _without_quotes_and_comments(line: str) -> str:
    """Return the line without quoted text, a trailing comment, or the blanks after punctuation."""
    unquoted = _QUOTED.sub("q", line[:10_000])  # A letter stands in for each quoted field.
    return re.sub(r"([,;|])\s+", r"\1", unquoted).partition(" #")[0]


def _most_regular(marks: Sequence[str], lines: Sequence[str]) -> str:
    """Return the first mark that is in every line below a title, or else the commonest."""
    counts = {mark: sum(mark in line for line in lines) for mark in marks}
    for mark in marks:
        first = next(at for at, line in enumerate(lines) if mark in line)
        if first + counts[mark] == len(lines) and first <= counts[mark]:
            return mark
    common = [mark for mark in marks if 2 * counts[mark] >= len(lines) or mark in lines[-1]]
    return max(common, key=counts.__getitem__, default=SPACE)


def _tabs_only_align(lines: Sequence[str]) -> bool:
    """Return whether numbers are set apart by any blanks, rather than by exactly one tab each."""
    if not all(looks_numeric(word) for line in lines for word in line.split()):
        return False
    has_other_blanks = any(
        "\t" not in line or len(line.split("\t")[0].split()) != 1 for line in lines
    )
    return has_other_blanks or all("\t\t" in line.strip() for line in lines)
