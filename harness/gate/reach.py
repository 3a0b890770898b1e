"""How large a graph an algorithm was shown right on, and where that is short of the plan."""

from __future__ import annotations

from typing import NamedTuple

from harness.gate.outcomes import grouped
from harness.records import TOO_LARGE, TOO_SLOW, Record


class Shortfall(NamedTuple):
    """A ladder cut short, with the vertices planned and the most that passed below the cut."""

    family: str
    passed: int
    planned: int
    reason: str


def largest_passed(records: list[Record]) -> int:
    """Return the vertices of the largest graph that passed, or 0 if any case failed."""
    if any(record.status == "failed" for record in records):
        return 0
    return max((record.n for record in records if record.status == "passed"), default=0)


def shortfalls(records: list[Record]) -> list[Shortfall]:
    """Return the ladders that were cut short, the one that got least far first."""
    found = []
    ladders = grouped((r for r in records if r.stage == "ladder"), lambda record: record.family)
    for family, rungs in ladders.items():
        if cut := [r for r in rungs if r.skip_reason.startswith((TOO_SLOW, TOO_LARGE))]:
            first = min(cut, key=lambda record: record.n)
            passed = max((r.n for r in rungs if r.status == "passed" and r.n < first.n), default=0)
            found.append(Shortfall(family, passed, max(r.n for r in rungs), first.skip_reason))
    return sorted(found, key=lambda shortfall: shortfall.passed / max(1, shortfall.planned))
