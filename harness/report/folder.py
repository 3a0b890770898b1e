"""Write every report of an audit into its folder, and its tables as CSV and LaTeX."""

from __future__ import annotations

import os
from pathlib import Path

from harness.gate.comparison import Comparison
from harness.records import Results
from harness.report.content.comparison_tables import change_table, overview_table
from harness.report.content.growth import fits, growth_table
from harness.report.content.tables import algorithm_table, case_table, claim_table, family_table
from harness.report.exports import csv_table, latex_table
from harness.report.html.page import html_report
from harness.report.junit import junit_report
from harness.report.markdown import markdown_report
from roundtrip_algos.io.atomic import write_text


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
