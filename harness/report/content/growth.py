"""Fit power laws to how each algorithm's size, work, time and memory grow with its input.

The exponent of a power law is the slope of a least-squares line on log-log axes. The reports plot
it beside the exponent that the algorithm's theorem claims, so that a reader can see whether the
code scales as promised. These fits only inform, and no verdict depends on them.

The points come from two sources. ``fits`` uses the audit's ordinary cases on a ladder, a family of
graphs that differ only in size. ``measured_fits`` uses the dedicated measurements of time and
memory in ``Results.growth``. Work is the number of edges that an algorithm says it scanned.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from harness.gate.outcomes import by_algorithm, by_variant, grouped, info_of
from harness.records import LADDER_FAMILY, AlgorithmInfo, Exponent, Record, Results
from harness.report.content.tables import Cell, NumberCell, Table, number, representative_cases
from harness.sizes import exponent_of, power_law

Growing = Literal["size", "work", "time", "memory"]
Points = list[tuple[int, float]]
_LADDER_MEASURES: tuple[Growing, ...] = ("size", "work", "time")
# The quick suite has no size ladder, but the graphs of this family also differ only in n. They are
# paths, with no edge that an answer could drop, so the sizes of their answers show nothing.
_FALLBACK_FAMILY = "deep-chain"
_FALLBACK_MEASURES: tuple[Growing, ...] = ("work", "time")
# A mean from here up, such as an infinite one, is left out of a fit.
_TOO_LARGE_TO_FIT = 1e100


@dataclass(frozen=True)
class Fit:
    """The power law ``exp(log_factor) * size ** exponent``, fitted to (size, value) ``points``.

    ``graph`` names the kind of graph, and ``axis`` what its size counts. ``variant`` has the
    parameters that choose the algorithm's bound, such as "k=2". Two other exponents are there for
    comparison: ``theorem`` is the claimed one, and ``all_pairs`` is that of the naive method, a
    shortest-path search from every vertex, on the same graphs.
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
    """Fit a power law for each algorithm, measure and variant that ran on two sizes or more."""
    found: list[Fit] = []
    for name, records in by_algorithm(results).items():
        found += _ladder_fits(name, records, info_of(results, name))
    return found


def _ladder_fits(name: str, records: list[Record], info: AlgorithmInfo) -> Iterator[Fit]:
    by_family = grouped(records, lambda record: record.family)
    if LADDER_FAMILY in by_family:
        family, measures = LADDER_FAMILY, _LADDER_MEASURES
    else:
        family, measures = _FALLBACK_FAMILY, _FALLBACK_MEASURES
    variants = by_variant(representative_cases(by_family.get(family, [])))
    for measure in measures:
        claimed = info.size_exponent if measure == "size" else info.work_exponent
        for variant, rungs in variants.items():
            points = _time_points(rungs) if measure == "time" else _mean_points(rungs, measure)
            law = power_law(points)
            if law is None:
                continue
            all_pairs = None if measure == "size" else exponent_of((r.n, r.n * r.m) for r in rungs)
            yield Fit(
                algorithm=name,
                measure=measure,
                variant=variant,
                points=points,
                exponent=law.exponent,
                log_factor=law.log_factor,
                theorem=_theorem_exponent(claimed, rungs[0]),
                all_pairs=all_pairs,
                graph=family,
            )


def measured_fits(results: Results) -> Iterator[Fit]:
    """Yield a fit for each measured growth of time or memory.

    A fit of time is followed by one of the work in the same runs, if the algorithm counted it.
    """
    for growth in results.growth:
        if growth.exponent is None:
            continue
        is_time = growth.resource == "time"
        points = [(point.size, point.used) for point in growth.points]
        # The audit has already estimated the slope, so only the line's height is fitted here.
        slope = growth.exponent.value
        log_factor = fmean(math.log(used) - slope * math.log(size) for size, used in points)
        # A search from every vertex takes about n * m steps, and its distances fill n * n cells.
        all_pairs = exponent_of((p.size, p.n * (p.m if is_time else p.n)) for p in growth.points)
        fit = Fit(
            algorithm=growth.algorithm,
            measure=growth.resource,
            variant="",
            points=points,
            exponent=slope,
            log_factor=log_factor,
            theorem=growth.claimed,
            all_pairs=all_pairs,
            graph=growth.graph,
            axis=growth.axis,
        )
        yield fit
        if not is_time:
            continue
        work: Points = [(point.size, point.work) for point in growth.points if point.work]
        if law := power_law(work):
            yield replace(
                fit, measure="work", points=work, exponent=law.exponent, log_factor=law.log_factor
            )


def growth_table(found: list[Fit]) -> Table:
    """Tabulate each fitted exponent beside its theorem's."""
    rows: list[tuple[Cell, ...]] = [
        (fit.algorithm, fit.variant, fit.measure, *map(exponent_cell, (fit.exponent, fit.theorem)))
        for fit in found
    ]
    return Table(("algorithm", "parameters", "measure", "fitted", "theorem"), rows)


def exponent_cell(value: float | None) -> NumberCell:
    return number(None) if value is None else NumberCell(value, f"{value:.2f}")


def _time_points(records: list[Record]) -> Points:
    """Return the seconds of one run at each size, from the quickest size on.

    A smaller graph that took longer than the quickest must have paid for start-up.
    """
    points = sorted((r.n, r.seconds / r.runs) for r in records if r.n and r.runs and r.seconds)
    quickest = min(range(len(points)), key=lambda index: points[index][1], default=0)
    return points[quickest:]


def _mean_points(records: list[Record], measure: Growing) -> Points:
    """Return the mean size or work at each number of vertices."""
    points = []
    for record in records:
        spread = getattr(record, measure)
        if record.n > 0 and spread and 0 < spread.mean < _TOO_LARGE_TO_FIT:
            points.append((record.n, spread.mean))
    return sorted(points)


def _theorem_exponent(claimed: Exponent | None, record: Record) -> float | None:
    """Evaluate the claimed exponent, ``base + over_k / k``, at the record's k."""
    if claimed is None:
        return None
    if not claimed.over_k:
        return claimed.base
    k = record.params.get("k")
    return claimed.base + claimed.over_k / k if isinstance(k, int | float) and k > 0 else None
