"""Measured time and memory as tables and remarks, free of any output format."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from harness.records import Estimate, Growth, Resource, Timing
from harness.report.content.growth import exponent_cell
from harness.report.content.tables import Cell, NumberCell, Table, number
from harness.wording import duration, figure

#: From this exponent on, growth is called exponential.
EXPONENTIAL = 4.5
_WORDS = {"regressed": "REGRESSED", "steady": "ok", "failed": "FAIL", "passed": "pass"}


def amount(value: float, resource: Resource) -> str:
    return duration(value) if resource == "time" else f"{figure(value / 2**20)} MB"


def timing_table(timings: Iterable[Timing]) -> Table:
    """Tabulate the paired comparisons of time and memory."""
    rows: list[tuple[Cell, ...]] = [
        (
            *(one.algorithm, one.graph, number(one.n), number(one.m), one.resource),
            *(NumberCell(used, amount(used, one.resource)) for used in (one.old, one.new)),
            *_with_interval(one.ratio),
            _WORDS.get(one.outcome, one.outcome),
        )
        for one in timings
    ]
    headers = ("algorithm", "graph", "n", "m", "measure", "old", "new", "ratio", "low", "high")
    return Table((*headers, "verdict"), rows)


def order_table(measured: Iterable[Growth]) -> Table:
    """Tabulate each measured exponent beside that of its claim."""
    rows: list[tuple[Cell, ...]] = [
        (
            *(one.algorithm, one.resource, one.graph, one.axis),
            number(one.points[-1].size if one.points else None),
            *_with_interval(one.exponent),
            exponent_cell(one.claimed),
            _WORDS.get(one.outcome, one.outcome),
        )
        for one in measured
    ]
    headers = ("algorithm", "measure", "graph", "in", "up to", "exponent", "low", "high", "claimed")
    return Table((*headers, "verdict"), rows)


def by_change(timings: Iterable[Timing]) -> list[Timing]:
    return sorted(timings, key=lambda one: -abs(math.log(one.ratio.value or 1e-9)))


def timing_line(timing: Timing) -> tuple[str, str]:
    """Tell one comparison, as a subject and a remark."""
    ratio, resource = timing.ratio, timing.resource
    where = f"{timing.graph}, with {timing.n:,} vertices and {timing.m:,} edges"
    interval = f"{figure(ratio.low)} to {figure(ratio.high)}"
    amounts = f"{amount(timing.new, resource)} against {amount(timing.old, resource)}"
    change = f"{figure(ratio.value)} times the {resource} ({interval}), {amounts},"
    change = "it now fails" if ratio.value == math.inf else change
    return timing.algorithm, f"{change} on {where}. {timing.remark}".strip()


def growth_lines(measured: Iterable[Growth]) -> Iterator[tuple[str, str]]:
    """Yield a remark on each growth that broke its claim, or that is worth telling without one."""
    for one in measured:
        if (exponent := one.exponent) and (one.outcome == "failed" or not one.bound):
            first, last = one.points[0], one.points[-1]
            power = f"{one.axis}^{exponent.value:.2f} ({exponent.low:.2f} to {exponent.high:.2f})"
            how = f"exponentially, it seems: as {power}" if is_exponential(one) else f"as {power}"
            claim = f", and {one.bound} allows {one.claimed:.2f}" if one.bound else ""
            ends = (
                f"{amount(point.used, one.resource)} at n={point.n:,}, m={point.m:,}"
                for point in (first, last)
            )
            grows = f"its {one.resource} on {one.graph} grows {how}{claim}"
            yield one.algorithm, f"{grows}. It went from {' to '.join(ends)}."


def is_exponential(growth: Growth) -> bool:
    return growth.exponent is not None and growth.exponent.value >= EXPONENTIAL


def profile_commands(measured: Iterable[Timing | Growth]) -> list[str]:
    return list(dict.fromkeys(one.profile for one in measured if one.profile))


def _with_interval(estimate: Estimate | None) -> Iterator[NumberCell]:
    return map(
        exponent_cell, (estimate.value, estimate.low, estimate.high) if estimate else [None] * 3
    )
