"""A line of the benchmark's table, and the targets that lines are held to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tabulate import tabulate

from harness.report import plain


@dataclass(frozen=True)
class Target:
    measure: Literal["faster", "slower", "gigabytes", "seconds"]
    limit: float

    def __str__(self) -> str:
        unit = {"faster": "× faster", "slower": "× the time", "gigabytes": " GB", "seconds": " s"}
        return f"{'≥' if self.measure == 'faster' else '≤'} {self.limit:.3g}{unit[self.measure]}"


@dataclass(frozen=True)
class Row:
    what: str
    graph: str
    seconds: float | None
    peak_bytes: int = 0
    against: str = ""
    against_seconds: float | None = None
    targets: Sequence[Target] = ()
    note: str = ""

    def meets(self, target: Target) -> bool:
        if self.seconds is None:
            return False
        share = self.seconds / (self.against_seconds or self.seconds)
        measured = {"slower": share, "gigabytes": self.peak_bytes / 1e9, "seconds": self.seconds}
        if target.measure == "faster":
            return share * target.limit <= 1
        return measured[target.measure] <= target.limit

    def cells(self) -> list[str]:
        ratio = against = ""
        if self.seconds and self.against_seconds:
            share = self.seconds / self.against_seconds
            ratio = f"{_figure(1 / share)}× faster" if share < 1 else f"{_figure(share)}× the time"
            against = f"{self.against} {duration(self.against_seconds)}"
        targets = (
            f"{target}: {'met' if self.meets(target) else 'MISSED'}" for target in self.targets
        )
        peak = f"{self.peak_bytes / 1e9:.2f}" if self.peak_bytes else ""
        taken = "" if self.seconds is None else duration(self.seconds)
        return [self.what, self.graph, taken, against, ratio, peak, "; ".join(targets), self.note]


def table(rows: Sequence[Row], style: str) -> str:
    """Columns that no row fills are left out."""
    headers = ["what", "graph", "time", "against", "ratio", "peak GB", "target", "answer"]
    cells = [[plain(cell) for cell in row.cells()] for row in rows]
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
