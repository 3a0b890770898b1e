"""The geometry of the plots and their axes; templates/plots.html turns it into SVG."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from harness.gate.outcomes import by_algorithm, by_variant, grouped, info_of
from harness.records import Kind, Record, Results
from harness.report.content.growth import Fit, exponent_cell
from harness.report.content.tables import (
    Cell,
    Reading,
    Table,
    number,
    stretch_of,
    typical,
    worst_stretch,
)
from harness.wording import counted, figure

_MARGIN = 0.05
_UNITS = {"size": "size", "work": "edges scanned", "time": "seconds", "memory": "bytes"}
_SUFFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))
# The plotting area within the 360 by 250 view box of templates/plots.html.
LEFT, RIGHT, TOP, BOTTOM = 52, 350, 10, 210


class Tick(NamedTuple):
    at: float
    text: str


@dataclass(frozen=True)
class Axis:
    """Maps ``low``..``high`` (logarithms, if ``log``) onto the positions ``start``..``end``."""

    low: float
    high: float
    start: float
    end: float
    log: bool

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float, *, log: bool) -> Axis:
        """Return an axis with room for ``values``, which are finite, and positive if ``log``."""
        scaled = [math.log10(value) if log else value for value in values]
        low, high = min(scaled), max(scaled)
        margin = max((high - low) * _MARGIN, abs(high) * 0.01, 1e-4 if high > low else 0.35)
        return cls(low - margin, high + margin, start, end, log)

    def position(self, value: float) -> float:
        """Return where ``value`` is drawn. What lies beyond the axis is drawn at its end."""
        if self.log:
            value = math.log10(value) if value > 0 else -math.inf
        share = min(max((value - self.low) / (self.high - self.low), 0.0), 1.0)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, most: int = 6) -> list[Tick]:
        values = self._log_ticks(most) if self.log else _even_ticks(self.low, self.high, most)
        return [Tick(self.position(value), _short(value)) for value in values]

    def _log_ticks(self, most: int) -> list[float]:
        decades = range(max(math.floor(self.low), -300), min(math.ceil(self.high), 300) + 1)
        for multiples in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
            values = [multiple * 10.0**decade for decade in decades for multiple in multiples]
            values = [value for value in values if self.low <= math.log10(value) <= self.high]
            if len(values) <= most:
                return values
        return values[:: math.ceil(len(values) / most)]


def _even_ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / most
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * multiple for multiple in (1, 2, 5, 10, 20) if unit * multiple >= rough)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _short(value: float) -> str:
    for unit, suffix in _SUFFIXES:
        if unit <= value < 1000 * unit:
            return figure(value / unit) + suffix
    return figure(value)


class Point(NamedTuple):
    x: float
    y: float


class Caption(NamedTuple):
    at: Point
    text: str


@dataclass(frozen=True)
class Series:
    points: list[Point]
    line: list[Point]
    captions: list[Caption] = field(default_factory=list)
    guides: list[tuple[str, list[Point]]] = field(default_factory=list)  # Slopes to compare with.


@dataclass(frozen=True)
class Plot:
    """A plot of several series, whose ``key`` has a row for each."""

    title: str
    x_title: str
    y_title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    series: list[Series]
    key: Table


@dataclass(frozen=True)
class Strip:
    """The stretches of one algorithm and k. Positions are percentages of the width."""

    name: str
    held: list[float]
    broken: list[float]
    bounds: list[float]
    worst: Reading


def stretch_strips(results: Results) -> tuple[list[Strip], list[Tick]]:
    """Place every case's stretch and bound on one logarithmic axis that starts at 1."""
    groups = {
        f"{name} {variant}".rstrip(): members
        for name, records in by_algorithm(results).items()
        for variant, members in by_variant(records).items()
    }
    readings = {name: list(filter(None, map(stretch_of, group))) for name, group in groups.items()}
    values = [x for group in readings.values() for r in group for x in (r.value, r.bound or 1)]
    axis = Axis.around([1, 2, *(x for x in values if 1 < x < math.inf)], 1, 99, log=True)

    def positions(stretches: list[float]) -> list[float]:
        return sorted({axis.position(max(stretch, 1)) for stretch in stretches})

    strips = []
    for name, own in readings.items():
        if worst := worst_stretch(groups[name]):
            held = positions([r.value for r in own if not r.violated])
            broken = positions([r.value for r in own if r.violated])
            bounds = positions([r.bound for r in own if r.bound is not None])
            strips.append(Strip(name, held, broken, bounds, worst))
    return strips, axis.ticks(8)


def tradeoff_plots(results: Results) -> list[Plot]:
    """Plot size against stretch, for spanners and for covers."""
    plots = [_tradeoff(results, "spanner"), _tradeoff(results, "cover")]
    return [plot for plot in plots if plot]


def growth_plots(found: list[Fit]) -> list[Plot]:
    groups = grouped(found, lambda fit: (fit.algorithm, fit.measure, fit.graph, fit.axis))
    return [_growth_plot(group) for group in groups.values()]


def _growth_plot(fits: list[Fit]) -> Plot:
    """Plot each fit, with lines from its start at the slopes of its claim and of all pairs."""
    lines = []
    for fit in fits:
        first, last = fit.points[0][0], fit.points[-1][0]
        slopes = {"fit": fit.exponent, "claim": fit.theorem, "all-pairs": fit.all_pairs}
        ends = {
            kind: (last / first) ** slope for kind, slope in slopes.items() if slope is not None
        }
        start = fit.at(first)
        lines.append({kind: [(first, start), (last, start * rise)] for kind, rise in ends.items()})
    drawn = [p for fit in fits for p in fit.points] + [e[1] for d in lines for e in d.values()]
    x = Axis.around((size for size, _ in drawn), LEFT, RIGHT, log=True)
    y = Axis.around((value for _, value in drawn), BOTTOM, TOP, log=True)

    def placed(points: Iterable[tuple[int, float]]) -> list[Point]:
        return [Point(x.position(size), y.position(value)) for size, value in points]

    series, rows = [], list[tuple[Cell, ...]]()
    for fit, own in zip(fits, lines, strict=True):
        guides = [(kind, placed(ends)) for kind, ends in own.items() if kind != "fit"]
        series.append(Series(placed(fit.points), placed(own["fit"]), guides=guides))
        exponents = map(exponent_cell, (fit.exponent, fit.theorem, fit.all_pairs))
        rows.append((fit.variant or fit.measure, *exponents))
    key = Table(("exponent", "fitted", "claim", "all pairs"), rows)
    title = f"{fit.algorithm}: {fit.measure} on {fit.graph}"
    return Plot(title, fit.axis, _UNITS[fit.measure], x.ticks(), y.ticks(), series, key)


def _tradeoff(results: Results, kind: Kind) -> Plot | None:
    cases = _on_shared_graphs(results, kind)
    if not cases:
        return None
    means = {key: _mean_tradeoff(records, kind) for key, records in cases.items()}
    x = Axis.around((stretch for stretch, _ in means.values()), LEFT, RIGHT, log=False)
    y = Axis.around((size for _, size in means.values()), BOTTOM, TOP, log=False)
    dots = {key: Point(x.position(mean[0]), y.position(mean[1])) for key, mean in means.items()}
    captions = _captions(dots)
    series = []
    rows: list[tuple[Cell, ...]] = []
    for name, keys in grouped(means, lambda key: key[0]).items():
        points = [dots[key] for key in keys]
        series.append(Series(points, points, [captions[key] for key in keys if key in captions]))
        stretch, size = min((means[key] for key in keys), key=lambda mean: mean[1])
        rows.append((name, number(size), number(stretch)))
    graphs = counted(len({record.digest for group in cases.values() for record in group}), "graph")
    y_title = "share of edges kept" if kind == "spanner" else "balls per vertex"
    key = Table(("algorithm", "least size", "its stretch"), rows)
    title = f"{kind.capitalize()}s: means over {graphs}"
    return Plot(title, "stretch", y_title, x.ticks(), y.ticks(), series, key)


def _captions(dots: dict[tuple[str, str], Point]) -> dict[tuple[str, str], Caption]:
    """Name each dot's k on a side where there is room. A crowded dot goes without."""
    boxes = [(dot, 4.0) for dot in dots.values()]
    captions = {}
    for key, dot in dots.items():
        half = 3.0 * len(key[1])
        sides = (half + 5, 0), (-half - 5, 0), (0, -10), (0, 10)
        for spot in (Point(round(dot.x + dx, 1), round(dot.y + dy, 1)) for dx, dy in sides):
            inside = LEFT < spot.x - half < spot.x + half < RIGHT + 10 and spot.y < BOTTOM - 4
            clear = (abs(spot.x - at.x) > half + w or abs(spot.y - at.y) > 9 for at, w in boxes)
            if inside and all(clear):
                boxes.append((spot, half))
                captions[key] = Caption(spot, key[1])
                break
    return captions


def _on_shared_graphs(results: Results, kind: Kind) -> dict[tuple[str, str], list[Record]]:
    """Group cases by algorithm and k, on shared graphs only, so that their means compare."""
    groups = {
        (name, variant): members
        for name, records in by_algorithm(results).items()
        if info_of(results, name).kind == kind
        for variant, members in by_variant(filter(_has_tradeoff, typical(records))).items()
    }
    graphs = {key: {record.digest for record in members} for key, members in groups.items()}
    widest_first = sorted(graphs, key=lambda key: -len(graphs[key]))
    shared = graphs[widest_first[0]] if graphs else set()
    for key in widest_first:
        if 2 * len(shared & graphs[key]) >= len(shared):
            shared = shared & graphs[key]
        else:
            del groups[key]
    return {key: [r for r in members if r.digest in shared] for key, members in groups.items()}


def _has_tradeoff(record: Record) -> bool:
    spreads = record.stretch, record.size
    return min(record.n, record.m) > 0 and all(s and math.isfinite(s.mean) for s in spreads)


def _mean_tradeoff(records: list[Record], kind: Kind) -> tuple[float, float]:
    sizes = (r.size.mean / (r.m if kind == "spanner" else r.n) for r in records if r.size)
    return fmean(r.stretch.mean for r in records if r.stretch), fmean(sizes)
