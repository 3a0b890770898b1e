"""What a group of records amounts to: the questions that every report asks."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from harness.records import (
    ORACLE_FAULT,
    WARNING_KINDS,
    AlgorithmInfo,
    Finding,
    Record,
    Results,
    describe_params,
)
from harness.report.figures import beside

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

DEFAULT_PRESET = "practical"
_UNDESCRIBED = AlgorithmInfo("spanner", theorem="", randomized=False, claims={})


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """``items`` by ``key``, in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def by_algorithm(results: Results) -> dict[str, list[Record]]:
    """Every algorithm's records, also of those that an interrupted run never reached."""
    planned: dict[str, list[Record]] = {name: [] for name in results.algorithms}
    return planned | grouped(results.records, lambda record: record.algorithm)


def info_of(results: Results, algorithm: str) -> AlgorithmInfo:
    return results.algorithms.get(algorithm, _UNDESCRIBED)


def ran(records: Iterable[Record]) -> list[Record]:
    return [record for record in records if record.status != "skipped"]


def selected_params(record: Record, *names: str) -> str:
    return describe_params({name: record.params[name] for name in names if name in record.params})


def variant(record: Record) -> str:
    """The parameters that choose which bound an algorithm promises: ``k=2``."""
    return selected_params(record, "k", "stretch")


def by_variant(records: Iterable[Record]) -> dict[str, list[Record]]:
    groups = grouped(records, variant)
    # Shorter first puts k=2 before k=10.
    return {name: groups[name] for name in sorted(groups, key=lambda name: (len(name), name))}


def typical(records: list[Record]) -> list[Record]:
    """The passing cases under the constants that users get, or else under one other preset."""
    passing = (r for r in records if r.status == "passed" and "transform" not in r.params)
    presets = grouped(passing, lambda record: record.params.get("preset", DEFAULT_PRESET))
    return presets.get(DEFAULT_PRESET) or next(iter(presets.values()), [])


def faults_of(record: Record) -> list[Finding]:
    """Why a record failed: never empty if it did."""
    if record.status != "failed":
        return []
    faults = [finding for finding in record.findings if finding.kind not in WARNING_KINDS]
    broken = [claim for claim, outcome in record.checks.items() if outcome == "failed"]
    return faults or [Finding(kind, "no details were recorded") for kind in broken or ["failed"]]


def blames_algorithm(record: Record) -> bool:
    return any(finding.kind != ORACLE_FAULT for finding in faults_of(record))


def outcomes(records: Iterable[Record]) -> Counter[str]:
    """How many checks passed, failed and were vacuous."""
    return Counter(outcome for record in records for outcome in record.checks.values())


def outcome_of(records: list[Record]) -> str:
    """One word or two for a group. It is a pass only if some check could have failed."""
    if failed := sum(map(blames_algorithm, records)):
        return f"FAIL ({failed:,})" if len(records) > 1 else "FAIL"
    if any(record.status == "failed" for record in records):
        return "oracle fault"
    if not ran(records):
        return "skipped" if records else "not run"
    return "pass" if outcomes(ran(records))["passed"] else "vacuous"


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
    value = record.size.mean if info.size_in_expectation else record.size.max
    return Reading(record, value, record.size_bound, record.checks.get("size"))


def worst_stretch(records: Iterable[Record]) -> Reading | None:
    """The case nearest its bound, or furthest past it."""
    readings = filter(None, map(stretch_of, records))
    return max(readings, key=lambda r: (r.violated, r.share_of_bound, r.value), default=None)


def worst_size(records: Iterable[Record], info: AlgorithmInfo) -> Reading | None:
    """The case nearest its bound, of those that could have broken it; else the largest graph."""

    def rank(reading: Reading) -> tuple[float, ...]:
        # On a handful of edges every size is near its bound, which says nothing.
        m, outcome = reading.record.m, reading.outcome
        nearness = m if outcome == "vacuous" else reading.share_of_bound
        return reading.violated, outcome == "passed", m >= 100, nearness, reading.value

    readings = filter(None, (size_of(record, info) for record in records))
    return max(readings, key=rank, default=None)
