"""Write every report of an audit into its folder, and its tables as CSV and LaTeX."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path

from harness.gate.comparison import Comparison
from harness.records import Results
from harness.report.content.comparison_tables import change_table, overview_table
from harness.report.content.growth import fits, growth_table
from harness.report.content.tables import (
    Cell,
    Table,
    algorithm_table,
    case_table,
    claim_table,
    family_table,
)
from harness.report.content.timing import order_table, timing_table
from harness.report.escaping import csv_text, latex_text
from harness.report.html.page import html_report
from harness.report.junit import junit_report
from harness.report.markdown import markdown_report
from harness.wording import exact, shorten
from roundtrip_algos.io.atomic import write_text

_LONGEST_LATEX_CELL = 300
_WIDEST_UNWRAPPED_COLUMN = 48


def write_reports(
    results: Results, out_dir: str | os.PathLike[str], comparison: Comparison | None = None
) -> None:
    """Write report.md, report.html, junit.xml and tables/, each file replaced atomically."""
    folder, cases = Path(out_dir), case_table(results)
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    write_text(folder / "report.md", markdown_report(results, comparison))
    write_text(folder / "report.html", html_report(results, comparison, cases))
    write_text(folder / "junit.xml", junit_report(results, comparison))
    exponents = fits(results)
    tables = {
        "algorithms": algorithm_table(results),
        "families": family_table(results),
        "claims": claim_table(results),
        "growth": growth_table(exponents) if exponents else None,
        "orders": order_table(results.growth) if results.growth else None,
        "timings": timing_table(comparison.timings) if comparison and comparison.timings else None,
        "comparison": overview_table(comparison) if comparison else None,
        "changes": change_table(comparison) if comparison else None,
    }
    for name, table in tables.items():
        for suffix, export in (("csv", csv_table), ("tex", latex_table)):
            path = folder / "tables" / f"{name}.{suffix}"
            if table:
                write_text(path, export(table))
            else:
                # An earlier run's table would pass for this one's.
                path.unlink(missing_ok=True)
    write_text(folder / "tables" / "cases.csv", csv_table(cases))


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
