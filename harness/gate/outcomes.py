"""What a group of records amounts to: the questions that the verdict and the reports ask."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from harness.deprecation import keep_old_names
from harness.gate.obligations import CASE_KINDS
from harness.records import (
    ORACLE_FAULT,
    TOO_LARGE,
    TOO_SLOW,
    WARNING_KINDS,
    AlgorithmInfo,
    Differences,
    Finding,
    Record,
    Results,
    Sized,
    SkipKind,
    describe_params,
)

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
# A well-formed or small answer is worth nothing unless it is also right.
_MAIN_CLAIMS = ("stretch", "coverage")
_UNDESCRIBED = AlgorithmInfo("spanner", theorem="", randomized=False, claims={})


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Group ``items`` by ``key``, in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def by_algorithm(results: Results) -> dict[str, list[Record]]:
    """Return every algorithm's records, even if an interrupted run never reached it."""
    planned: dict[str, list[Record]] = {name: [] for name in results.algorithms}
    return planned | grouped(results.records, lambda record: record.algorithm)


def info_of(results: Results, algorithm: str) -> AlgorithmInfo:
    return results.algorithms.get(algorithm, _UNDESCRIBED)


def is_whole(results: Results) -> bool:
    """Tell whether the audit ended, with a record of each case that it was to run."""
    recorded = {record.case for record in results.records}
    waiting = (o for o in results.owed if o.kind in CASE_KINDS.values() and o.gap == "unfinished")
    has_all = len(results.records) >= results.planned and all(o.id in recorded for o in waiting)
    return results.complete and has_all


def ran(records: Iterable[Record]) -> list[Record]:
    return [record for record in records if record.status != "skipped"]


def selected_params(record: Record, *names: str) -> str:
    return describe_params({name: record.params[name] for name in names if name in record.params})


def variant(record: Record) -> str:
    """Return the parameters that choose which bound an algorithm promises: ``k=2``."""
    return selected_params(record, "k", "stretch", "epsilon")


def by_variant(records: Iterable[Record]) -> dict[str, list[Record]]:
    groups = grouped(records, variant)
    # Shorter first puts k=2 before k=10.
    return {name: groups[name] for name in sorted(groups, key=lambda name: (len(name), name))}


def size_rank(sized: Sized, outcome: str | None) -> tuple[float, ...]:
    """Rank a size by how much it shows: first by nearness to a bound that it could have broken, or
    else by its graph's size. Tiny graphs rank low, since every size is near its bound there."""
    share = sized.size / sized.bound if sized.bound else 0.0
    nearness = sized.m if outcome == "vacuous" else share
    is_large = min(sized.m, sized.size) >= 100
    return outcome == "failed", outcome == "passed", is_large, nearness, sized.size


def faults_of(record: Record) -> list[Finding]:
    """Return the findings for which a record failed: at least one if it did."""
    if record.status != "failed":
        return []
    faults = [finding for finding in record.findings if finding.kind not in WARNING_KINDS]
    broken = [claim for claim, outcome in record.checks.items() if outcome == "failed"]
    return faults or [Finding(kind, "no details were recorded") for kind in broken or ["failed"]]


def blames_algorithm(record: Record) -> bool:
    return any(finding.kind != ORACLE_FAULT for finding in faults_of(record))


def outcomes(records: Iterable[Record]) -> Counter[str]:
    """Count the checks that passed, failed and were vacuous."""
    return Counter(outcome for record in records for outcome in record.checks.values())


def outcome_of(records: list[Record]) -> str:
    """Sum up records in a word or two: "pass" only if the main claim could have failed."""
    if failed := sum(map(blames_algorithm, records)):
        return f"FAIL ({failed:,})" if len(records) > 1 else "FAIL"
    if any(record.status == "failed" for record in records):
        return "oracle fault"
    if not ran(records):
        return "skipped" if records else "not run"
    return "pass" if any(map(is_tested, ran(records))) else "vacuous"


def is_tested(record: Record) -> bool:
    """Tell whether a wrong answer could have failed the case."""
    return any(record.checks.get(claim) == "passed" for claim in _MAIN_CLAIMS)


def summed_differences(records: Iterable[Record]) -> Differences | None:
    """Add up the searches of one algorithm that ran on both sides of a change, if any did."""
    parts = [record.differences for record in records if record.differences]
    if not parts:
        return None
    runs = (part.smallest for part in parts if part.smallest)
    smallest = min(runs, key=lambda run: (run.graph.n, len(run.graph.edges)), default=None)
    compared, differing = sum(p.compared for p in parts), sum(p.differing for p in parts)
    return Differences(compared, differing, smallest)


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


def skip_kind_of(record: Record) -> SkipKind:
    """Return why a case was skipped. Results before version 4 stored that in the reason's words."""
    stored: dict[str, SkipKind] = {TOO_SLOW: "time", TOO_LARGE: "memory"}
    migrated = (kind for words, kind in stored.items() if record.skip_reason.startswith(words))
    return record.skip_kind or next(migrated, "")


def family_sizes(records: list[Record]) -> dict[str, int]:
    """Return the vertices up to which each family of one algorithm's ladders ran in full."""
    rungs = (r for r in records if r.stage == "ladder" and r.status == "passed")
    families = grouped(rungs, lambda record: record.family)
    sizes = {family: max(record.n for record in own) for family, own in families.items()}
    return sizes | {short.family: short.passed for short in shortfalls(records)}


def shortfalls(records: list[Record]) -> list[Shortfall]:
    """Return the ladders that were cut short, the one that got least far first."""
    found = []
    ladders = grouped((r for r in records if r.stage == "ladder"), lambda record: record.family)
    for family, rungs in ladders.items():
        if cut := [r for r in rungs if skip_kind_of(r) in ("time", "memory")]:
            first = min(cut, key=lambda record: record.n)
            passed = max((r.n for r in rungs if r.status == "passed" and r.n < first.n), default=0)
            found.append(Shortfall(family, passed, max(r.n for r in rungs), first.skip_reason))
    return sorted(found, key=lambda shortfall: shortfall.passed / max(1, shortfall.planned))


keep_old_names(__name__, telling="size_rank")
