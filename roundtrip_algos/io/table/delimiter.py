"""Tell from a table's first lines what separates its fields."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.table.columns import usual_ends
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.numbers import looks_numeric
from roundtrip_algos.io.text.quoting import COMMENT_MARKS

# A mark is more likely to be part of a field the later it comes here.
_MARKS = "\t;|,"
_SAMPLE_LINES = 200
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')
_DECIMAL_COMMA_ROW = re.compile(r"[^\s,]+\s+[^\s,]+(?:\s+[-+\d.]+(?:,\d+)?(?:[eE][-+]?\d+)?)+")


def find_delimiter(text: str) -> str:
    content = (line for _, line in numbered_lines(text) if line.strip())
    kept = (line for line in content if not line.lstrip().startswith(COMMENT_MARKS))
    lines = [_without_quotes_and_comments(line) for line in islice(kept, _SAMPLE_LINES)]
    inner = [bare for line in lines if (bare := line.strip().strip(",;|"))]
    marks = [mark for mark in _MARKS if any(mark in line for line in inner)]
    if all(_DECIMAL_COMMA_ROW.fullmatch(line) for line in inner if "," in line):
        marks = [mark for mark in marks if mark != ","]
    for mark in marks:
        if any(usual_ends(line.split(mark)) for line in inner[:20]):
            return mark
    best = _most_regular(marks, inner)
    return SPACE if best == "\t" and _tabs_only_align(lines) else best


def _without_quotes_and_comments(line: str) -> str:
    """Return the line without quoted text, a trailing comment, or the blanks after punctuation."""
    return re.sub(r"([,;|])\s+", r"\1", _QUOTED.sub("q", line[:10_000])).partition(" #")[0]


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
    return any(len(x.split("\t")[0].split()) != 1 or "\t" not in x for x in lines) or all(
        "\t\t" in line.strip() for line in lines
    )
