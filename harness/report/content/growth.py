"""Growth exponents, fitted to the size ladder."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import linear_regression
from typing import Literal

from harness.gate.outcomes import by_algorithm, by_variant, info_of
from harness.records import LADDER_FAMILY, Exponent, Record, Results
from harness.report.content.tables import Cell, NumberCell, Table, number, typical

Growing = Literal["size", "work"]
_MEASURES: tuple[Growing, ...] = ("size", "work")


@dataclass(frozen=True)
class Fit:
    """The least-squares line through the (n, measure) ``points`` on log-log axes."""

    algorithm: str
    measure: Growing
    variant: str
    points: list[tuple[int, float]]
    exponent: float
    log_factor: float
    theorem: float | None

    def at(self, n: int) -> float:
        return math.exp(self.log_factor + self.exponent * math.log(n))


def fits(results: Results) -> list[Fit]:
    """Fit a line for each algorithm, measure and k that was run on two sizes or more."""
    found = []
    for name, records in by_algorithm(results).items():
        info = info_of(results, name)
        ladder = typical([record for record in records if record.family == LADDER_FAMILY])
        for measure in _MEASURES:
            claimed = info.size_exponent if measure == "size" else info.work_exponent
            for variant, rungs in by_variant(ladder).items():
                points = _points(rungs, measure)
                sizes = [math.log(n) for n, _ in points]
                if len(set(sizes)) > 1:
                    line = linear_regression(sizes, [math.log(value) for _, value in points])
                    theorem = _theorem_exponent(claimed, rungs[0])
                    found.append(Fit(name, measure, variant, points, *line, theorem))
    return found


def growth_table(found: list[Fit]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (fit.algorithm, fit.variant, fit.measure, _exponent(fit.exponent), _exponent(fit.theorem))
        for fit in found
    ]
    return Table(("algorithm", "parameters", "measure", "fitted", "theorem"), rows)


def _exponent(value: float | None) -> NumberCell:
    return number(None) if value is None else NumberCell(value, f"{value:.2f}")


def _points(records: list[Record], measure: Growing) -> list[tuple[int, float]]:
    spreads = ((record.n, getattr(record, measure)) for record in records if record.n > 0)
    return sorted((n, spread.mean) for n, spread in spreads if spread and 0 < spread.mean < 1e100)


def _theorem_exponent(claimed: Exponent | None, record: Record) -> float | None:
    if claimed is None:
        return None
    if not claimed.over_k:
        return claimed.base
    k = record.params.get("k")
    return claimed.base + claimed.over_k / k if isinstance(k, int | float) and k > 0 else None
