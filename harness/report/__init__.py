"""Render the results of an audit, and their comparison with a baseline, for people and for CI.

An audit tests graph algorithms against exact answers, and a baseline is an earlier audit's saved
results. ``harness.gate`` decides the verdict; this package only presents it. ``content`` builds
what the reports say, and the other modules each write that in one format: terminal text, Markdown,
HTML, JUnit XML, CSV or LaTeX. docs/reports.md describes the output.

The names below are public. They include the verdict and the comparison, so that a script needs
only this import.
"""

from harness.deprecation import keep_old_names
from harness.gate.comparison import Comparison, compare
from harness.gate.verdict import AuditVerdict as Verdict
from harness.gate.verdict import verdict
from harness.report.escaping import plain
from harness.report.folder import write_reports
from harness.report.markdown import markdown_comparison
from harness.report.terminal import terminal_comparison, terminal_report

__all__ = [
    "Comparison",
    "Verdict",
    "compare",
    "markdown_comparison",
    "plain",
    "terminal_comparison",
    "terminal_report",
    "verdict",
    "write_reports",
]


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
