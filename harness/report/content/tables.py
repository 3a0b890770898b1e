"""The tables of an audit, and the worst stretch and size in them, free of any output format."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from harness.gate.comparison import Comparison
from harness.gate.ledger import algorithm_outcomes, ledger
from harness.gate.outcomes import (
    by_algorithm,
    faults_of,
    grouped,
    info_of,
    outcome_of,
    ran,
    size_rank,
)
from harness.records import AlgorithmInfo, Outcome, Record, Results, Sized, describe_params
from harness.wording import ABSENT, beside, duration, figure

DEFAULT_PRESET = "practical"
IN_EXPECTATION = "E"

_MEASURES = ("cases", "stretch", "bound", "size", "size bound", "m", "time")


def typical(records: list[Record]) -> list[Record]:
    """Return the passing cases under the default preset, or else under one other preset."""
    plain = (r for r in records if "transform" not in r.params and r.stage != "search")
    passing = (record for record in plain if record.status == "passed")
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


def work_of(record: Record) -> Reading | None:
    if (work := record.nearest_work) is None:
        return None
    return Reading(record, work.size, work.bound, record.checks.get("work"))


def worst_size(records: Iterable[Record], info: AlgorithmInfo) -> Reading | None:
    return _most_telling(size_of(record, info) for record in records)


def _most_telling(readings: Iterable[Reading | None]) -> Reading | None:
    """Return the one nearest a bound that it could have broken, or else the largest graph's."""

    def rank(reading: Reading) -> tuple[float, ...]:
        return size_rank(Sized(reading.value, reading.bound, reading.n, reading.m), reading.outcome)

    return max(filter(None, readings), key=rank, default=None)


@dataclass(frozen=True)
class NumberCell:
    """A cell that a reader sees as ``text`` and a spreadsheet gets unrounded."""

    value: float | None
    text: str

    def __str__(self) -> str:
        return self.text


Cell = str | NumberCell
_ValueAndBound = tuple[NumberCell, NumberCell]


@dataclass(frozen=True)
class Table:
    """Rows under their headers. ``groups`` may name, for each column, a heading above those."""

    headers: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    groups: tuple[str, ...] = ()

    @property
    def numeric(self) -> list[bool]:
        """Whether each column holds numbers."""
        first_row = self.rows[0] if self.rows else self.headers
        return [isinstance(cell, NumberCell) for cell in first_row]


def number(value: float | None) -> NumberCell:
    return NumberCell(value, f"{value:,}" if isinstance(value, int) else figure(value))


def algorithm_table(results: Results) -> Table:
    overall = algorithm_outcomes(results)
    rows = [
        (name, *_measures(own, info_of(results, name)), overall[name])
        for name, own in by_algorithm(results).items()
    ]
    return Table(("algorithm", *_MEASURES, "verdict"), rows)


def ledger_table(results: Results, comparison: Comparison | None) -> Table:
    """Tabulate all that the audit owed, each with its outcome."""
    rows: list[tuple[Cell, ...]] = [
        (e.id, e.kind, e.algorithm, "yes" if e.required else "no", e.outcome, e.gap, e.reason)
        for e in ledger(results, comparison)
    ]
    return Table(("id", "kind", "algorithm", "required", "outcome", "gap", "reason"), rows)


def family_table(results: Results) -> Table:
    rows = [
        (name, family, *_measures(members, info_of(results, name)), outcome_of(members))
        for name, records in by_algorithm(results).items()
        for family, members in sorted(grouped(records, lambda record: record.family).items())
    ]
    return Table(("algorithm", "family", *_MEASURES, "verdict"), rows)


def claim_table(results: Results) -> Table:
    """Tabulate each claim of each theorem."""
    rows: list[tuple[Cell, ...]] = []
    for name, records in by_algorithm(results).items():
        info = info_of(results, name)
        checked = dict.fromkeys(claim for record in records for claim in record.checks)
        for claim in {**info.claims, **checked}:
            tally = Counter(record.checks[claim] for record in records if claim in record.checks)
            worst, statement = _worst_seen(claim, records, info), _statement(claim, info)
            counts = number(tally.total()), number(tally["passed"] + tally["failed"])
            rows.append((name, claim, statement, *worst, *counts, _claim_outcome(tally)))
        own = (one for one in results.growth if one.algorithm == name and one.bound)
        for (resource, bound), shapes in grouped(own, lambda g: (g.resource, g.bound)).items():
            tally = Counter(one.outcome for one in shapes if one.outcome in ("passed", "failed"))
            cells = number(None), number(None), number(len(shapes)), number(tally.total())
            outcome = _claim_outcome(tally) if tally else "undecided"
            rows.append((name, resource, f"grows at most as {bound}", *cells, outcome))
    headers = ("algorithm", "claim", "statement", "worst seen", "bound", "cases", "could fail")
    return Table((*headers, "verdict"), rows)


def case_table(results: Results) -> Table:
    rows = [_case_row(record, info_of(results, record.algorithm)) for record in results.records]
    headers = ("algorithm", "verdict", "parameters", "family", "graph", "n", "m", "stretch")
    headers_after = ("bound", "size", "size bound", "work", "time", "runs", "seed", "remarks")
    return Table((*headers, *headers_after), rows)


def _case_row(record: Record, info: AlgorithmInfo) -> tuple[Cell, ...]:
    vacuous = [claim for claim, outcome in record.checks.items() if outcome == "vacuous"]
    kinds = dict.fromkeys(finding.kind for finding in faults_of(record) + record.findings)
    remarks = [*kinds, record.skip_reason, f"vacuous: {', '.join(vacuous)}" if vacuous else ""]
    return (
        record.algorithm,
        outcome_of([record]),
        describe_params(record.params),
        record.family,
        record.graph,
        number((record.sized or record).n),
        number((record.sized or record).m),
        *_worst_seen("stretch", [record], info),
        *_worst_seen("size", [record], info),
        number(record.work.mean if record.work else None),
        NumberCell(record.seconds, duration(record.seconds)),
        number(record.runs),
        NumberCell(record.seed, str(record.seed)),
        "; ".join(filter(None, remarks)),
    )


def _measures(records: list[Record], info: AlgorithmInfo) -> tuple[Cell, ...]:
    size = worst_size(records, info)
    seconds = sum(record.seconds for record in records)
    return (
        number(len(ran(records))),
        *_worst_seen("stretch", records, info),
        *_value_and_bound(size, info.size_in_expectation),
        number(size.m if size else None),
        NumberCell(seconds, duration(seconds)),
    )


def _worst_seen(claim: str, records: list[Record], info: AlgorithmInfo) -> _ValueAndBound:
    if claim == "size":
        return _value_and_bound(worst_size(records, info), info.size_in_expectation)
    if claim == "work":
        return _value_and_bound(_most_telling(map(work_of, records)))
    value, bound = _value_and_bound(worst_stretch(records) if claim == "stretch" else None)
    is_least = claim == "stretch" and any(record.stretch_is_lower_bound for record in records)
    return NumberCell(value.value, ("≥" if is_least else "") + value.text), bound


def _value_and_bound(reading: Reading | None, expected: bool = False) -> _ValueAndBound:
    if reading is None:
        return number(None), number(None)
    value, bound = reading.shown()
    if expected and bound != ABSENT:
        bound = f"{IN_EXPECTATION} {bound}"
    return NumberCell(reading.value, value), NumberCell(reading.bound, bound)


def _statement(claim: str, info: AlgorithmInfo) -> str:
    statement = info.claims.get(claim, "")
    if claim == "size" and info.size_in_expectation and "expect" not in statement:
        return f"{statement} (in expectation)".lstrip()
    return statement


def _claim_outcome(tally: Counter[Outcome]) -> str:
    if tally["failed"]:
        return f"FAIL ({tally['failed']:,})"
    if tally["passed"]:
        return "pass"
    return "vacuous" if tally["vacuous"] else "not checked"
