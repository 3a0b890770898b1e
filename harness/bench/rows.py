"""The rows of the benchmark's tables, the targets that they are held to, and their formatting.

A row has one measurement, usually beside a baseline from the same run. A missed target is only
marked in the table, because times depend on the machine and on what else it is doing.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tabulate import tabulate

from harness.bench.probe import Measured
from harness.deprecation import RetiredMember
from harness.report import plain

_UNITS = {
    "faster": "× faster",
    "slower": "× the time",
    "gigabytes": " GB",
    "seconds": " s",
    "edges": "× its edges",
    "kept": " edges",
}
_MARKDOWN_SYNTAX = re.compile(r"[\\|<&*\[`]")


@dataclass(frozen=True)
class Target:
    """A goal for one measure of a row.

    For ``faster``, ``limit`` is the least speed-up over the baseline. For the others it is an
    upper limit: on the ratio of times (``slower``), on peak memory, on the time itself, on the
    ratio of two spanners' sizes (``edges``), or on a spanner's size (``kept``). With ``of_igraph``,
    times are compared with igraph's all-pairs distances, in place of the row's own baseline.
    """

    measure: Literal["faster", "slower", "gigabytes", "seconds", "edges", "kept"]
    limit: float
    of_igraph: bool = False

    def __str__(self) -> str:
        sign = "≥" if self.measure == "faster" else "≤"
        limit = f"{self.limit:,.0f}" if self.measure == "kept" else f"{self.limit:.3g}"
        suffix = " (igraph)" if self.of_igraph else ""
        return f"{sign} {limit}{_UNITS[self.measure]}{suffix}"


@dataclass(frozen=True)
class Row:
    """One measurement of ``what`` on ``graph``, beside the baseline that ``against`` names.

    ``seconds`` is None if it could not be measured. Only ``threaded_seconds`` uses more threads
    than the other times. For a spanner, ``kept`` is its number of edges, ``edges`` is that number
    as shown, and ``edge_ratio`` compares it with the baseline's.
    """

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

    @staticmethod
    def of(what: str, graph: str, got: Measured, *targets: Target, against: str = "") -> Row:
        """Return the row of a measurement, beside the ``baseline`` among its facts, if any."""
        baseline = got.facts.get("baseline")
        return Row(what, graph, got.seconds, got.peak_bytes, against, baseline, targets)

    def meets(self, target: Target) -> bool:
        """Tell whether the row reaches the target. A ratio that has no baseline counts as 1."""
        if self.seconds is None:
            return False
        baseline = self.igraph_seconds if target.of_igraph else self.against_seconds
        time_ratio = self.seconds / (baseline or self.seconds)
        if target.measure == "faster":
            return time_ratio * target.limit <= 1
        measured = {
            "slower": time_ratio,
            "gigabytes": self.peak_bytes / 1e9,
            "seconds": self.seconds,
            "edges": self.edge_ratio or 1,
            "kept": self.kept,
        }
        return measured[target.measure] <= target.limit

    def columns(self) -> dict[str, str]:
        """Return the text of each cell by its heading. What was not measured is empty."""
        baseline = self.against_seconds
        edge_ratio = f", {self.edge_ratio:.3f}×" if self.edge_ratio else ""
        return {
            "what": self.what,
            "graph": self.graph,
            "time": "" if self.seconds is None else duration(self.seconds),
            "edges kept": self.edges + edge_ratio,
            "against": f"{self.against} {duration(baseline)}" if baseline else "",
            "ratio": self._ratio(baseline),
            "against igraph": self._ratio(self.igraph_seconds),
            "with threads": duration(self.threaded_seconds) if self.threaded_seconds else "",
            "peak GB": f"{self.peak_bytes / 1e9:.2f}" if self.peak_bytes else "",
            "target": "; ".join(map(self._marked, self.targets)),
            "answer": self.note,
        }

    def _marked(self, target: Target) -> str:
        return f"{target}: met" if self.meets(target) else f"{target}: MISSED"

    def _ratio(self, baseline: float | None) -> str:
        if not self.seconds or not baseline:
            return ""
        time_ratio = self.seconds / baseline
        if time_ratio < 1:
            return f"{_figure(1 / time_ratio)}× faster"
        return f"{_figure(time_ratio)}× the time"

    cells = RetiredMember("helpers", use="harness.bench.rows.Row.columns")


def table(rows: Sequence[Row], style: str) -> str:
    """Format the rows in a style of ``tabulate``, without the columns that no row fills."""
    lines = [row.columns() for row in rows]
    all_headings = Row("", "", None).columns()
    headings = [heading for heading in all_headings if any(line[heading] for line in lines)]
    cells = [[_escaped(line[heading], style) for heading in headings] for line in lines]
    return tabulate(cells, headings, style, disable_numparse=True)


def duration(seconds: float) -> str:
    return f"{_figure(seconds)} s" if seconds >= 1 else f"{_figure(1000 * seconds)} ms"


def _escaped(cell: str, style: str) -> str:
    """Keep a cell as text, since a graph's name comes from the user's file."""
    if style == "github":
        return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", plain(cell))
    return plain(cell)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
