"""Reports of an audit, and its comparison with a baseline: see docs/reports.md."""

from harness.report.comparison import Comparison, compare
from harness.report.folder import write_reports
from harness.report.markdown import markdown_comparison
from harness.report.terminal import terminal_comparison, terminal_report
from harness.report.text import plain
from harness.report.verdicts import Verdict, verdict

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
