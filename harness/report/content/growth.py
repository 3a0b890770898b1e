"""Growth exponents, fitted to a ladder of the suite or to measured growth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from harness.gate.outcomes import by_algorithm, by_variant, grouped, info_of
from harness.records import LADDER_FAMILY, Exponent, Record, Results
from harness.report.content.tables import Cell, NumberCell, Table, number, typical
from harness.sizes import exponent_of, power_law

Growing = Literal["size", "work", "time", "memory"]
Points = list[tuple[int, float]]
_MEASURES: tuple[Growing, ...] = ("size", "work", "time")
# The quick suite has no size ladder, and this family of its own differs in n alone too.
_QUICK_FAMILY = "deep-chain"


@dataclass(frozen=True)
class Fit:
    """A line through the (size, measure) ``points`` of some ``graph``, on log-log axes.

    ``theorem`` is the slope of the claim, and ``all_pairs`` that of a search from every vertex.
    """

    algorithm: str
    measure: Growing
    variant: str
    points: Points
    exponent: float
    log_factor: float
    theorem: float | None
    all_pairs: float | None = None
    graph: str = LADDER_FAMILY
    axis: str = "vertices"

    def at(self, n: int) -> float:
        return math.exp(self.log_factor + self.exponent * math.log(n))


def fits(results: Results) -> list[Fit]:
    """Fit a line for each algorithm, measure and k that was run on two sizes or more."""
    found = []
    for name, records in by_algorithm(results).items():
        info, families = info_of(results, name), grouped(records, lambda record: record.family)
        family = LADDER_FAMILY if LADDER_FAMILY in families else _QUICK_FAMILY
        # A path has no edge to spare, so its sizes show nothing.
        for measure in _MEASURES if family == LADDER_FAMILY else _MEASURES[1:]:
            claimed = info.size_exponent if measure == "size" else info.work_exponent
            for variant, rungs in by_variant(typical(families.get(family, []))).items():
                if line := power_law(points := _points(rungs, measure)):
                    theorem = _theorem_exponent(claimed, rungs[0])
                    all_pairs = exponent_of((r.n, r.n * r.m) for r in rungs if measure != "size")
                    found.append(
                        Fit(name, measure, variant, points, *line, theorem, all_pairs, family)
                    )
    return found


def measured_fits(results: Results) -> Iterator[Fit]:
    """Yield the growth that was held to a claim, each followed by that of the work, if counted."""
    for one in results.growth:
        if one.exponent is None:
            continue
        points, slope = [(p.size, p.used) for p in one.points], one.exponent.value
        factor = fmean(math.log(used) - slope * math.log(size) for size, used in points)
        all_pairs = exponent_of(
            (p.size, p.n * (p.m if one.resource == "time" else p.n)) for p in one.points
        )
        fit = Fit(one.algorithm, one.resource, "", points, slope, factor, one.claimed, all_pairs)
        yield (fit := replace(fit, graph=one.graph, axis=one.axis))
        work: Points = [(p.size, p.work) for p in one.points if p.work and one.resource == "time"]
        if line := power_law(work):
            yield replace(fit, measure="work", points=work, exponent=line[0], log_factor=line[1])


def growth_table(found: list[Fit]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (fit.algorithm, fit.variant, fit.measure, *map(exponent_cell, (fit.exponent, fit.theorem)))
        for fit in found
    ]
    return Table(("algorithm", "parameters", "measure", "fitted", "theorem"), rows)


def exponent_cell(value: float | None) -> NumberCell:
    return number(None) if value is None else NumberCell(value, f"{value:.2f}")


def _points(records: list[Record], measure: Growing) -> Points:
    """Return each size's mean. Times below the quickest are left out, as they include start-up."""
    if measure == "time":
        times = sorted((r.n, r.seconds / r.runs) for r in records if r.n and r.runs and r.seconds)
        return times[min(range(len(times)), key=lambda i: times[i][1], default=0) :]
    spreads = ((record.n, getattr(record, measure)) for record in records if record.n > 0)
    return sorted((n, spread.mean) for n, spread in spreads if spread and 0 < spread.mean < 1e100)


def _theorem_exponent(claimed: Exponent | None, record: Record) -> float | None:
    if claimed is None:
        return None
    if not claimed.over_k:
        return claimed.base
    k = record.params.get("k")
    return claimed.base + claimed.over_k / k if isinstance(k, int | float) and k > 0 else None
