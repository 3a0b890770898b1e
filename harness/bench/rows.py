"""A line of the benchmark's table, and the targets that lines are held to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tabulate import tabulate

from harness.report import plain

_UNITS = {
    "faster": "× faster",
    "slower": "× the time",
    "gigabytes": " GB",
    "seconds": " s",
    "edges": "× its edges",
    "kept": " edges",
}


@dataclass(frozen=True)
class Target:
    """A goal for a row. A ratio is to its baseline, or if ``of_igraph`` to igraph's all pairs."""

    measure: Literal["faster", "slower", "gigabytes", "seconds", "edges", "kept"]
    limit: float
    of_igraph: bool = False

    def __str__(self) -> str:
        sign = "≥" if self.measure == "faster" else "≤"
        limit = f"{self.limit:,.0f}" if self.measure == "kept" else f"{self.limit:.3g}"
        return f"{sign} {limit}{_UNITS[self.measure]}" + (" (igraph)" if self.of_igraph else "")


@dataclass(frozen=True)
class Row:
    """A line of the table. Only ``threaded_seconds`` uses more threads than the other times."""

    what: str
    graph: str
    seconds: float | None
    peak_bytes: int = 0
    against: str = ""
    against_seconds: float | None = None
    targets: Sequence[Target] = ()
    note: str = ""
    threaded_seconds: float | None = None
    igraph_seconds: float | None = None
    edges: str = ""
    edge_ratio: float | None = None
    kept: int = 0

    def meets(self, target: Target) -> bool:
        if self.seconds is None:
            return False
        baseline = self.igraph_seconds if target.of_igraph else self.against_seconds
        share = self.seconds / (baseline or self.seconds)
        measured = {
            "slower": share,
            "gigabytes": self.peak_bytes / 1e9,
            "seconds": self.seconds,
            "edges": self.edge_ratio or 1,
            "kept": self.kept,
        }
        if target.measure == "faster":
            return share * target.limit <= 1
        return measured[target.measure] <= target.limit

    def columns(self) -> dict[str, str]:
        baseline = self.against_seconds
        targets = (
            f"{target}: {'met' if self.meets(target) else 'MISSED'}" for target in self.targets
        )
        return {
            "what": self.what,
            "graph": self.graph,
            "time": "" if self.seconds is None else duration(self.seconds),
            "edges kept": self.edges + (f", {self.edge_ratio:.3f}×" if self.edge_ratio else ""),
            "against": f"{self.against} {duration(baseline)}" if baseline else "",
            "ratio": self._ratio(baseline),
            "against igraph": self._ratio(self.igraph_seconds),
            "with threads": duration(self.threaded_seconds) if self.threaded_seconds else "",
            "peak GB": f"{self.peak_bytes / 1e9:.2f}" if self.peak_bytes else "",
            "target": "; ".join(targets),
            "answer": self.note,
        }

    def _ratio(self, baseline: float | None) -> str:
        if not self.seconds or not baseline:
            return ""
        share = self.seconds / baseline
        return f"{_figure(1 / share)}× faster" if share < 1 else f"{_figure(share)}× the time"


def table(rows: Sequence[Row], style: str) -> str:
    """Format the rows as a table, without the columns that no row fills."""
    headers = list(Row("", "", None).columns())
    cells = [[plain(cell) for cell in row.columns().values()] for row in rows]
    if style == "github":
        cells = [
            ["".join("\\" + c if c in "\\|<&*[`" else c for c in cell) for cell in line]
            for line in cells
        ]
    used = [i for i in range(len(headers)) if any(line[i] for line in cells)]
    shown = [[line[i] for i in used] for line in cells]
    return tabulate(shown, [headers[i] for i in used], style, disable_numparse=True)


def duration(seconds: float) -> str:
    return f"{_figure(seconds)} s" if seconds >= 1 else f"{_figure(1000 * seconds)} ms"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
