"""Reports of an audit, and its comparison with a baseline: see docs/reports.md."""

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


keep_old_names(__name__)
