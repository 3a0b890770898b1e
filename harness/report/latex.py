"""Tables as LaTeX that needs no package, and that fits the page of an article.

A table that is too wide gets smaller type, and then wrapped text. If it is still too wide, or too
long, it becomes several tabulars, each with the headers and the leading columns.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Sequence

from harness.report.content.tables import Table
from harness.report.escaping import latex_text
from harness.wording import shorten

# Lengths are points in \scriptsize. The text of an article is 345 wide, and holds 50 lines.
_WIDTH, _LINES = 334, 46
_GAP, _WIDEST_GAP, _NARROWEST, _SMALL_OVER_SCRIPT = 4, 12, 36, 1.25
_LONGEST_CELL, _LONGEST_GROUP = 300, 36
_ATOM = re.compile(r"\\ensuremath\{.*?\}|\\text\w+\{\}|\\[^\w]\{\w\}|\\\w\{\w\}|\{.*?\}|\\.|.")


def latex_table(table: Table) -> str:
    widths = [_column_width(table, column) for column in range(len(table.headers))]
    is_roomy = _SMALL_OVER_SCRIPT * sum(width + _WIDEST_GAP for width in widths) <= _WIDTH
    parts = []
    for columns in _column_sets(table, widths):
        wrapped = _wrapped_widths(table, columns, widths)
        spare = _WIDTH - sum(wrapped.get(column, widths[column]) for column in columns)
        gap = min(_WIDEST_GAP, max(_GAP, spare / len(columns)))
        spacing = rf"\setlength{{\tabcolsep}}{{{gap / 2:.1f}pt}}\noindent"
        row_sets = _row_sets(table, wrapped)
        parts += [f"{spacing}\n{_tabular(table, columns, rows, wrapped)}" for rows in row_sets]
    size = r"\small" if is_roomy else r"\scriptsize"
    return f"{{{size}\n" + "\n\\par\\medskip\n".join(parts) + "\n\\par}\n"


def _width(text: str) -> float:
    """Estimate the printed width of a text, erring on the wide side."""
    escaped = latex_text(text).replace(r"\ensuremath", "")
    shown = re.sub(r"\\\w+|[{}\\]", lambda mark: "M" * (len(mark[0]) > 2), escaped)
    narrow = sum(c in " .,:;!'-()[]fijlt" for c in shown)
    wide = sum(c.isupper() or c in "mw%+=@#&" for c in shown)
    return 2.8 * narrow + 6.8 * wide + 4.1 * (len(shown) - narrow - wide)


def _column_width(table: Table, column: int) -> float:
    """Return a column's natural width. Its header is stacked, and its group's name shared out."""
    texts = [*table.headers[column].split(), *(_text(row[column]) for row in table.rows)]
    group = table.groups[column] if table.groups else ""
    share = _width(shorten(group, _LONGEST_GROUP)) / table.groups.count(group) if group else 0
    return max(share, *map(_width, texts))


def _column_sets(table: Table, widths: list[float]) -> Iterator[list[int]]:
    """Yield the columns of each tabular. A group stays together."""
    columns, groups = range(len(widths)), table.groups
    least = [w if table.numeric[c] else min(w, _NARROWEST) for c, w in enumerate(widths)]
    leading = [c for c in columns if not groups[c]] if groups else [0]
    least[0] = min(widths[0], 2 * _NARROWEST) if groups else least[0]
    others = (column for column in columns if column not in leading)
    current = list(leading)
    for _, together in itertools.groupby(
        others, lambda column: groups[column] if groups else column
    ):
        block = list(together)
        if current != leading and sum(least[c] + _GAP for c in current + block) > _WIDTH:
            yield current
            current = list(leading)
        current += block
    yield current


def _wrapped_widths(table: Table, columns: list[int], widths: list[float]) -> dict[int, float]:
    """Share what the numbers leave among the columns of text, and return those that must wrap."""
    texts = sorted((c for c in columns if not table.numeric[c]), key=widths.__getitem__)
    room = _WIDTH - _GAP * len(columns) - sum(widths[c] for c in columns if c not in texts)
    while texts and widths[texts[0]] <= room / len(texts):
        room -= widths[texts.pop(0)]
    weights = {column: math.sqrt(widths[column]) for column in texts}
    spare = max(0, room - _NARROWEST * len(texts))
    return {c: _NARROWEST + spare * weights[c] / sum(weights.values()) for c in texts}


def _row_sets(table: Table, wrapped: dict[int, float]) -> Iterator[list[int]]:
    rows, lines = list[int](), 0
    for number, row in enumerate(table.rows):
        needed = (math.ceil(1.2 * _width(_text(row[c])) / width) for c, width in wrapped.items())
        height = max([1, *needed])
        if rows and lines + height > _LINES - 4:
            yield rows
            rows, lines = [], 0
        rows, lines = [*rows, number], lines + height
    yield rows


def _tabular(table: Table, columns: list[int], rows: list[int], wrapped: dict[int, float]) -> str:
    def kind(column: int) -> str:
        if column in wrapped:
            return f"p{{{wrapped[column] / 345:.3f}\\linewidth}}"
        return "r" if table.numeric[column] else "l"

    def line(cells: Sequence[object]) -> str:
        texts = ((latex_text(_text(cells[c])), c in wrapped) for c in columns)
        return " & ".join(_breakable(text) if wraps else text for text, wraps in texts) + r" \\"

    lines = [rf"\begin{{tabular}}{{@{{}}{''.join(map(kind, columns))}@{{}}}}", r"\hline"]
    if table.groups:
        spans = itertools.groupby(table.groups[column] for column in columns)
        names = ((len(list(span)), latex_text(shorten(g, _LONGEST_GROUP))) for g, span in spans)
        lines.append(" & ".join(rf"\multicolumn{{{n}}}{{c}}{{{g}}}" for n, g in names) + r" \\")
    lines += [" & ".join(_stacked(table.headers[c]) for c in columns) + r" \\", r"\hline"]
    return "\n".join([*lines, *(line(table.rows[r]) for r in rows), r"\hline", r"\end{tabular}"])


def _text(cell: object) -> str:
    return shorten(str(cell), _LONGEST_CELL)


def _stacked(header: str) -> str:
    words = list(map(latex_text, header.split()))
    return words[0] if len(words) == 1 else r"\shortstack[r]{" + r"\\ ".join(words) + "}"


def _breakable(escaped: str) -> str:
    """Set a cell ragged, and let a word break anywhere if it is too long for its column."""
    words = (_ATOM.findall(word) for word in escaped.split(" "))
    text = " ".join((r"\penalty900 " if len(atoms) > 7 else "").join(atoms) for atoms in words)
    return rf"\rightskip=0pt plus 1fil\relax {text}"
