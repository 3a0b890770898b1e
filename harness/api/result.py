"""Define ``AuditResult``, which ``run_audit`` returns, and the failures that it lists.

An audit's stored ``Results`` are detailed, and their layout follows the file format. These classes
are a small and stable view of them for scripts, tests and notebooks: the verdict, each failure with
a graph that reproduces it, and rows for a data frame.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from harness.explore.saving import given_graph
from harness.gate.comparison import Comparison
from harness.gate.verdict import Word, verdict
from harness.graphs.raw import RawGraph
from harness.records import Failure, Record, Results
from harness.report.content.tables import NumberCell, Table, algorithm_table, case_table
from harness.report.html.page import html_summary
from harness.report.terminal import terminal_report
from roundtrip_algos import Digraph


@dataclass(frozen=True)
class AuditFailure:
    """One distinct failure, made small. ``saved`` is all that is known of it."""

    saved: Failure

    @property
    def algorithm(self) -> str:
        """The name of the algorithm that failed."""
        return self.saved.algorithm

    @property
    def kind(self) -> str:
        """The claim that broke, such as ``stretch``, or how the run went wrong."""
        return self.saved.finding.kind

    @property
    def message(self) -> str:
        """What went wrong, in sentences that can be checked by hand."""
        return self.saved.finding.message

    @property
    def graph(self) -> Digraph:
        """The shrunk graph, which the message speaks of."""
        raw = RawGraph.from_saved(self.saved.graph)
        return Digraph(raw.n, raw.sources, raw.targets, raw.weights, raw.labels)

    @property
    def given(self) -> Digraph:
        """The graph as the algorithm got it: in its host, and transformed, if it was."""
        return given_graph(self.saved)

    def __repr__(self) -> str:
        return f"<{self.algorithm}: {self.kind} on {self.graph!r}>"


@dataclass(frozen=True)
class AuditResult:
    """An audit's outcome. ``str`` gives the command's report, and a notebook shows a page."""

    results: Results
    comparison: Comparison | None = None

    @property
    def ok(self) -> bool:
        """Whether the verdict is PASS."""
        return self.verdict == "PASS"

    @property
    def verdict(self) -> Word:
        """PASS, FAIL, REGRESSED, INCOMPLETE or INCONCLUSIVE."""
        return verdict(self.results, self.comparison).word

    @property
    def reason(self) -> str:
        """The sentences that explain the verdict."""
        return verdict(self.results, self.comparison).reason

    @property
    def failures(self) -> list[AuditFailure]:
        """The distinct failures, each made small."""
        return list(map(AuditFailure, self.results.failures))

    @property
    def records(self) -> list[Record]:
        """The stored record of each case."""
        return self.results.records

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A row for each algorithm, as ``pandas.DataFrame`` takes them."""
        return _rows(algorithm_table(self.results))

    @property
    def cases(self) -> list[dict[str, Any]]:
        """A row for each case, as ``pandas.DataFrame`` takes them."""
        return _rows(case_table(self.results))

    def __bool__(self) -> bool:
        """Be true only for a pass, so that ``assert run_audit(...)`` cannot pass by mistake."""
        return self.ok

    def __str__(self) -> str:
        return terminal_report(self.results, self.comparison, verbose=False)

    def __repr__(self) -> str:
        return f"<{verdict(self.results, self.comparison)}>"

    def _repr_html_(self) -> str:
        return html_summary(self.results, self.comparison)


def _rows(table: Table) -> list[dict[str, Any]]:
    """Convert a report's table to a dict for each row, with plain values in place of cells."""
    rows = []
    for cells in table.rows:
        values = [cell.value if isinstance(cell, NumberCell) else cell for cell in cells]
        rows.append(dict(zip(table.headers, values, strict=True)))
    return rows
