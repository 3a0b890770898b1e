"""Match the cases of two audits, and decide whether the newer one is worse or shows less."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.checks.claims import ALGORITHMS
from harness.errors import UsageError
from harness.gate.changes import (
    MEASURES,
    WORK_FLOOR,
    CasePair,
    Change,
    Measure,
    measure_changes,
    time_change,
)
from harness.gate.outcomes import faults_of, grouped, info_of, is_whole, ran, skip_kind_of
from harness.records import CORPUS_FAMILY, FILE_FAMILY, Record, Results, Scope, Timing

_SLOW_SECONDS = 7
_ALL_WORK_SINCE = 5


class Loss(NamedTuple):
    """A baseline's record whose evidence the new run lacks, with the reason."""

    record: Record
    reason: str


@dataclass
class Absences:
    """A baseline's cases that have no match. Only ``lost`` fails a comparison."""

    lost: list[Loss] = field(default_factory=list)
    not_asked: list[Record] = field(default_factory=list)
    left_out: list[Record] = field(default_factory=list)
    retired: list[Record] = field(default_factory=list)


def explain_absences(missing: list[Record], old: Results, new: Results) -> Absences:
    absences, scope = Absences(), _scope_of(new)
    planned, audited = set(scope.graphs), {(r.algorithm, r.graph): r for r in new.records}
    revised = scope.revision != _scope_of(old).revision
    for record in ran(missing):
        given = record.family in (FILE_FAMILY, CORPUS_FAMILY)
        successor = audited.get((record.algorithm, record.graph))
        dropped = record.graph not in planned
        is_left_out = dropped and (given or scope.narrowed)
        if record.algorithm not in new.algorithms and (scope.algorithms or scope.narrowed):
            absences.not_asked.append(record)
        elif record.algorithm not in new.algorithms:
            absences.lost.append(Loss(record, "the algorithm is gone"))
        elif given and successor and successor.digest != record.digest:
            absences.lost.append(Loss(record, "the graph has changed"))
        elif is_left_out or _chose_otherwise(old, new, record.algorithm):
            absences.left_out.append(record)
        elif revised and not given and (dropped or successor):
            absences.retired.append(record)
        elif successor and successor.digest != record.digest:
            absences.lost.append(Loss(record, "the graph has changed"))
        else:
            absences.lost.append(Loss(record, "missing"))

    # A suite changes a little at a time. If most has gone, little is left to compare.
    wanted = Counter(record.algorithm for record in ran(old.records))
    wanted -= Counter(record.algorithm for record in absences.left_out)
    retired, absences.retired = absences.retired, []
    for name, records in grouped(retired, lambda record: record.algorithm).items():
        if 2 * len(records) > wanted[name]:
            absences.lost += [Loss(r, "most cases differ, so save a new baseline") for r in records]
        else:
            absences.retired += records
    return absences


def _chose_otherwise(old: Results, new: Results, algorithm: str) -> bool:
    """Return whether the user asked for another suite, or for other assumptions."""
    was, now = (set(info_of(results, algorithm).assumptions) for results in (old, new))
    return old.suite != new.suite or was != now


def losses_within(pairs: list[CasePair], old: Results) -> Iterator[Loss]:
    """Yield the checks and measures that have gone from cases which pass in both runs."""
    passing = [pair for pair in pairs if pair.old.status == pair.new.status == "passed"]
    for name, cases in grouped(passing, lambda pair: pair.new.algorithm).items():
        counts = any(now.work and now.work.max for _, now in cases)
        for was, now in cases:
            gone = [m.name for m in MEASURES if getattr(was, m.name) and not getattr(now, m.name)]
            if was.work and now.work and was.work.mean > WORK_FLOOR and not counts:
                gone.append("work")
            if gone:
                yield Loss(was, f"no longer measures {', '.join(gone)}")
            if idle := [claim for claim in was.checks if _is_idle_now(claim, was, now, old, name)]:
                yield Loss(was, f"passed {', '.join(idle)}, which is now vacuous or unchecked")


def _is_idle_now(claim: str, was: Record, now: Record, old: Results, name: str) -> bool:
    if was.checks[claim] != "passed" or now.checks.get(claim) == "passed":
        return False
    if claim not in now.checks or info_of(old, name).kind != "cover":
        return True
    # Whether a cover's own guarantee could fail is a matter of its luck. Version 1 counted its
    # stretch as tested wherever it could not rule that out.
    loosened = (now.stretch_bound or 0) > (was.stretch_bound or 0)
    return not (claim == "guarantee" or (claim == "stretch" and old.version == 1 and not loosened))


def _scope_of(results: Results) -> Scope:
    """Return what an audit covered. Version 1 recorded only the algorithms and the suite."""
    graphs = [record.graph for record in results.records]
    return results.scope or Scope(1, graphs, list(results.algorithms))


@dataclass(frozen=True)
class Comparison:
    """How a run differs from its baseline. ``shared`` counts each algorithm's matched cases.

    ``missing`` has the unmatched old records; ``absences`` has them by cause, with other losses.
    """

    shared: dict[str, int]
    new_violations: list[Record]
    fixed_violations: list[Record]
    old_violations: list[Record]
    newly_skipped: list[Record]
    missing: list[Record]
    added: list[Record]
    changes: list[Change]
    old_complete: bool
    new_complete: bool
    time_threshold: float | None
    absences: Absences = field(default_factory=Absences)
    #: How many cases were measured on both sides.
    compared: int = 0
    #: The old records of the cases that pass now, but failed or were skipped then.
    unmeasured: list[Record] = field(default_factory=list)
    #: Time and memory, if both sides were run in turn, and the ratio from which they regress.
    timings: tuple[Timing, ...] = ()
    paired_threshold: float | None = None
    #: The algorithms that only the newer run has.
    new_algorithms: tuple[str, ...] = ()

    @property
    def costlier(self) -> list[Timing]:
        return [timing for timing in self.timings if timing.outcome == "regressed"]

    @property
    def undecided(self) -> list[Change]:
        return [change for change in self.changes if change.judgement == "unproven"]

    @property
    def regressions(self) -> list[Change]:
        return [change for change in self.changes if change.judgement == "regressed"]

    @property
    def worse(self) -> bool:
        """Whether the cases that did run show a regression, or evidence has been lost."""
        lost = self.newly_skipped or self.absences.lost
        return bool(self.new_violations or self.regressions or self.costlier or lost)

    @property
    def regressed(self) -> bool:
        """Whether the comparison fails, as it also does when the new run is incomplete."""
        return self.worse or not self.new_complete


def compare(old: Results, new: Results, *, time_threshold: float | None = None) -> Comparison:
    """Compare the cases with equal graph content, algorithm, parameters and seed.

    Wall time is gated only by ``time_threshold``: 0.5 lets an algorithm take 50% longer. Raises
    ``ValueError`` if the audits share no case that either ran.
    """
    if time_threshold is not None and not time_threshold >= 0:
        raise UsageError(f"the time threshold must be 0 or more, not {time_threshold}")
    before, after = _keyed(_comparable(old)), _keyed(_comparable(new))
    pairs = [CasePair(before[key], record) for key, record in after.items() if key in before]
    if all(pair.old.status == pair.new.status == "skipped" for pair in pairs):
        raise UsageError(f"the run shares no case with its baseline: {_why_disjoint(old, new)}")

    changes = []
    both_ran = [pair for pair in pairs if "skipped" not in (pair.old.status, pair.new.status)]
    alike = [pair for pair in both_ran if pair.old.status == pair.new.status]
    for name, members in grouped(both_ran, lambda pair: pair.new.algorithm).items():
        randomized = info_of(old, name).randomized or info_of(new, name).randomized
        for measure in (one for one in MEASURES if _means_the_same(one, name, old, new)):
            measured = [pair for pair in members if _shows(measure.name, pair)]
            changes += measure_changes(measured, measure, randomized=randomized)
        if timed := [pair for pair in members if _shows("time", pair)]:
            changes.append(time_change(timed, time_threshold))

    missing = [r for key, r in before.items() if key not in after and r.stage == "fixed"]
    # An unfinished run fails as such, and the cases that it did not reach are not lost.
    absences = explain_absences(missing if is_whole(new) else [], old, new)
    absences.lost += losses_within(pairs, old)
    passing = {r.case for r in new.records if r.status == "passed" and r.stage != "search"}
    return Comparison(
        compared=sum(bool(pair.old.checks and pair.new.checks) for pair in alike),
        unmeasured=[r for r in old.records if r.status != "passed" and r.case in passing],
        shared=dict(Counter(pair.new.algorithm for pair in pairs)),
        new_violations=[r for key, r in after.items() if _kinds(r) - _kinds(before.get(key))]
        + _found_by_search(old, new),
        fixed_violations=[now for was, now in pairs if _kinds(was) and now.status == "passed"],
        old_violations=[now for was, now in pairs if _kinds(now) and _kinds(now) <= _kinds(was)],
        newly_skipped=[now for was, now in pairs if _is_newly_skipped(was, now)],
        missing=missing,
        added=[r for key, r in after.items() if key not in before and r.stage == "fixed"],
        changes=changes,
        old_complete=old.complete,
        new_complete=is_whole(new),
        absences=absences,
        time_threshold=time_threshold,
        new_algorithms=tuple(name for name in new.algorithms if name not in old.algorithms),
    )


def _shows(measure: str, pair: CasePair) -> bool:
    """Tell whether a case shows how a measure changed.

    A wrong answer's size or work says nothing of a right one's. But a case that breaks the bound on
    the measure itself shows its rise best, and one that is only too costly has a right answer.
    """
    broken = _kinds(pair.old) | _kinds(pair.new)
    return pair.old.status == pair.new.status or broken <= {measure, "size", "work"}


def _means_the_same(measure: Measure, algorithm: str, old: Results, new: Results) -> bool:
    """Tell whether two results count alike. The built-in algorithms once counted less as work."""
    is_across = (old.version < _ALL_WORK_SINCE) != (new.version < _ALL_WORK_SINCE)
    return not (measure.name == "work" and is_across and algorithm in ALGORITHMS)


def _comparable(results: Results) -> list[Record]:
    """Return the records to match. Searches depend on answers, and skipped rungs on speed."""
    planned = (record for record in results.records if record.stage != "search")
    return [record for record in planned if record.stage == "fixed" or record.status != "skipped"]


def _is_newly_skipped(was: Record, now: Record) -> bool:
    """Detect a new skip, unless the case was slow already: the machine or limit may differ."""
    still_slow = skip_kind_of(now) == "time" and was.seconds >= _SLOW_SECONDS
    return was.status != now.status == "skipped" and not still_slow


def _found_by_search(old: Results, new: Results) -> list[Record]:
    """Return the search's records that show a kind of fault which the baseline lacks."""
    known = {(record.algorithm, kind) for record in old.records for kind in _kinds(record)}
    searches = (record for record in new.records if record.stage == "search")
    return [r for r in searches if {(r.algorithm, kind) for kind in _kinds(r)} - known]


def _keyed(records: list[Record]) -> dict[Hashable, Record]:
    """Key records by identity. Duplicates, as of two files with one graph, match in order."""
    twins: Counter[Hashable] = Counter()
    keyed: dict[Hashable, Record] = {}
    for record in records:
        key = (record.digest, record.algorithm, frozenset(record.params.items()), record.seed)
        keyed[key, twins[key]] = record
        twins[key] += 1
    return keyed


def _kinds(record: Record | None) -> set[str]:
    return {finding.kind for finding in faults_of(record)} if record else set()


def _why_disjoint(old: Results, new: Results) -> str:
    if not old.records or not new.records:
        return f"the {'run' if old.records else 'baseline'} holds none"
    if old.seed != new.seed:
        return f"it has seed {new.seed} and the baseline seed {old.seed}"
    if not {r.algorithm for r in old.records} & {r.algorithm for r in new.records}:
        return "they audit different algorithms"
    if not {r.digest for r in old.records} & {r.digest for r in new.records}:
        return "they have no graph in common"
    return "none ran with the same graph, algorithm, parameters and seed in both"
