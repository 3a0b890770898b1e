"""Write every report of an audit into its folder, with its tables and plots as files."""

from __future__ import annotations

import csv
import io
import os
import re
from pathlib import Path

from harness.gate.comparison import Comparison
from harness.records import Results
from harness.report.content.comparison_tables import change_table, overview_table
from harness.report.content.graphs_table import graphs_table
from harness.report.content.growth import fits, growth_table
from harness.report.content.tables import (
    Cell,
    Table,
    algorithm_table,
    case_table,
    claim_table,
    family_table,
    ledger_table,
)
from harness.report.content.timing import order_table, timing_table
from harness.report.escaping import csv_text
from harness.report.html.page import html_report, svg_plots
from harness.report.junit import junit_report
from harness.report.latex import latex_table
from harness.report.markdown import markdown_report
from harness.wording import exact
from roundtrip_algos.io.atomic import write_text


def write_reports(
    results: Results, out_dir: str | os.PathLike[str], comparison: Comparison | None = None
) -> None:
    """Write report.md, report.html, junit.xml, tables/ and plots/, each file atomically."""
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
    printed = tables | {"graphs": graphs_table(results, for_print=True)}
    exact_figures = tables | {"graphs": graphs_table(results, for_print=False), "cases": cases}
    exact_figures["ledger"] = ledger_table(results, comparison)
    for suffix, export, chosen in (
        ("csv", csv_table, exact_figures),
        ("tex", latex_table, printed),
    ):
        for name, table in chosen.items():
            path = folder / "tables" / f"{name}.{suffix}"
            if table:
                write_text(path, export(table))
            else:
                # An earlier run's table would pass for this one's.
                path.unlink(missing_ok=True)
    _write_plots(results, folder / "plots")


def _write_plots(results: Results, folder: Path) -> None:
    """Write each plot under a number and its title, in place of the plots of an earlier run."""
    for earlier in folder.glob("[0-9][0-9][0-9]-*.svg"):
        earlier.unlink()
    for number, (title, svg) in enumerate(svg_plots(results), 1):
        folder.mkdir(exist_ok=True)
        stem = re.sub(r"[^a-z0-9]+", "-", title.lower())[:80].strip("-")
        write_text(folder / f"{number:03}-{stem}.svg", svg)


def csv_table(table: Table) -> str:
    """Format a table as CSV, with unrounded numbers, times in seconds and changes as fractions."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.headers)
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue()


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return csv_text(cell)
    if cell.value is None:
        return ""
    return str(cell.value) if isinstance(cell.value, int) else exact(cell.value)
