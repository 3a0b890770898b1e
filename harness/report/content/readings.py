"""The figures that stand for a group of records: its worst stretch and size, and its counters."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from harness.gate.outcomes import grouped, size_rank
from harness.records import AlgorithmInfo, Record, Sized
from harness.wording import beside

DEFAULT_PRESET = "practical"


def typical(records: list[Record]) -> list[Record]:
    """Return the passing cases under the default preset, or else under one other preset."""
    passing = (
        r
        for r in records
        if r.status == "passed" and "transform" not in r.params and r.stage != "search"
    )
    presets = grouped(passing, lambda record: record.params.get("preset", DEFAULT_PRESET))
    return presets.get(DEFAULT_PRESET) or next(iter(presets.values()), [])


def branch_totals(records: Iterable[Record]) -> dict[str, int]:
    totals: Counter[str] = Counter()
    for record in records:
        totals.update(record.branches)
    return dict(totals)


@dataclass(frozen=True)
class Reading:
    """One case's stretch or size, with the bound that it was held to."""

    record: Record
    value: float
    bound: float | None
    outcome: str | None

    @property
    def n(self) -> int:
        """The number of vertices in the graph that a size was measured on."""
        return (self.record.sized or self.record).n

    @property
    def m(self) -> int:
        return (self.record.sized or self.record).m

    @property
    def violated(self) -> bool:
        return self.outcome == "failed"

    @property
    def share_of_bound(self) -> float:
        if self.bound is None or math.isinf(self.bound) or self.value == 0:
            return 0.0
        return self.value / self.bound if self.bound > 0 else math.inf

    def shown(self) -> tuple[str, str]:
        # A check that held may exceed its bound, within the tolerance or the noise of a mean.
        doubtful = self.outcome is None and self.share_of_bound > 1
        return beside(self.value, self.bound, violated=self.violated or doubtful)


def stretch_of(record: Record) -> Reading | None:
    if record.stretch is None:
        return None
    return Reading(record, record.stretch.max, record.stretch_bound, record.checks.get("stretch"))


def size_of(record: Record, info: AlgorithmInfo) -> Reading | None:
    if record.size is None:
        return None
    if sized := record.sized:
        return Reading(record, sized.size, sized.bound, record.checks.get("size"))
    value = record.size.mean if info.size_in_expectation else record.size.max
    return Reading(record, value, record.size_bound, record.checks.get("size"))


def worst_stretch(records: Iterable[Record]) -> Reading | None:
    """Return the stretch that is nearest its bound, or furthest past it."""
    readings = filter(None, map(stretch_of, records))
    return max(readings, key=lambda r: (r.violated, r.share_of_bound, r.value), default=None)


def worst_size(records: Iterable[Record], info: AlgorithmInfo) -> Reading | None:
    """Return the size nearest a bound that it could have broken, or else the largest graph's."""

    def rank(reading: Reading) -> tuple[float, ...]:
        return size_rank(Sized(reading.value, reading.bound, reading.n, reading.m), reading.outcome)

    readings = filter(None, (size_of(record, info) for record in records))
    return max(readings, key=rank, default=None)
