"""A table as CSV for a spreadsheet, or as LaTeX for a paper."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable

from harness.report.content.tables import Cell, Table
from harness.report.escaping import csv_text, latex_text
from harness.wording import exact, shorten

_LONGEST_LATEX_CELL = 300
_WIDEST_UNWRAPPED_COLUMN = 48


def csv_table(table: Table) -> str:
    """Format a table as CSV, with unrounded numbers, times in seconds and changes as fractions."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.headers)
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue()


def latex_table(table: Table) -> str:
    """Format a table as a LaTeX ``tabular``, which needs no package."""
    columns = "".join(_latex_column(table, column) for column in range(len(table.headers)))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", _latex_row(table.headers), r"\hline"]
    return "\n".join([*lines, *map(_latex_row, table.rows), r"\hline", r"\end{tabular}", ""])


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return csv_text(cell)
    if cell.value is None:
        return ""
    return str(cell.value) if isinstance(cell.value, int) else exact(cell.value)


def _latex_column(table: Table, column: int) -> str:
    if table.numeric[column]:
        return "r"
    is_prose = any(len(str(row[column])) > _WIDEST_UNWRAPPED_COLUMN for row in table.rows)
    return r"p{0.3\linewidth}" if is_prose else "l"


def _latex_row(cells: Iterable[Cell]) -> str:
    return " & ".join(latex_text(shorten(str(c), _LONGEST_LATEX_CELL)) for c in cells) + r" \\"
