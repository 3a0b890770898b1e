"""What a baseline showed that a newer run no longer does, and whether anyone is to blame."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.gate.changes import MEASURES, WORK_FLOOR, CasePair
from harness.gate.outcomes import grouped, info_of, ran
from harness.records import CORPUS_FAMILY, FILE_FAMILY, Record, Results, Scope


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
        if record.algorithm not in new.algorithms and (scope.algorithms or scope.narrowed):
            absences.not_asked.append(record)
        elif record.algorithm not in new.algorithms:
            absences.lost.append(Loss(record, "the algorithm is gone"))
        elif given and successor and successor.digest != record.digest:
            absences.lost.append(Loss(record, "the graph has changed"))
        elif (dropped and (given or scope.narrowed)) or _chose_otherwise(
            old, new, record.algorithm
        ):
            absences.left_out.append(record)
        elif revised and not given and (dropped or successor):
            absences.retired.append(record)
        elif successor and successor.digest != record.digest:
            absences.lost.append(Loss(record, "the graph has changed"))
        else:
            absences.lost.append(Loss(record, "missing"))

    # A suite changes a little at a time. If most has gone, little is left to compare.
    wanted = Counter(r.algorithm for r in ran(old.records)) - Counter(
        r.algorithm for r in absences.left_out
    )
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
