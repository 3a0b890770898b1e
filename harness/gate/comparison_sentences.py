"""What a comparison found, in the sentences of a verdict."""

from __future__ import annotations

from collections.abc import Iterable

from harness.gate.changes import Change
from harness.gate.comparison import Comparison
from harness.gate.outcomes import faults_of, grouped
from harness.records import Record, Timing
from harness.wording import counted, figure, listing, percent, shorten

_TIMING_LEADS = {
    "regressed": "Past the threshold",
    "undecided": "Undecided, as it varies too much",
    "improved": "Improved",
}


def what_compared(comparison: Comparison) -> list[str]:
    """Say how many cases were compared and with what outcome, and why the rest were not."""
    where = f" in {counted(comparison.compared, 'shared case')}"
    sentences = [f"Nothing regressed{where}." if comparison.compared else "Nothing was compared."]
    if undecided := sorted(comparison.undecided, key=lambda change: -change.relative):
        largest = grouped(undecided, lambda change: (change.algorithm, change.measure)).values()
        names = [
            f"{c.measure} of {c.algorithm} ({percent(c.relative)} in {_place(c)})"
            for c, *_ in largest
        ]
        sentences = [
            f"No regression was proved{where}.",
            f"Undecided, since other seeds could explain it: {listing(names, 3)}.",
        ]
    sentences += timing_sentences(comparison.timings)
    for records in grouped(comparison.unmeasured, lambda r: r.status).values():
        cases, first = counted(len(records), "case"), records[0]
        if faults := faults_of(first):
            kinds = listing(list(dict.fromkeys(f.kind for r in records for f in faults_of(r))), 3)
            reason = f"the older code failed ({kinds}): {shorten(faults[0].message, 200)}"
        else:
            reason = f"the older run skipped: {first.skip_reason}"
        sentences.append(f"Not compared: {cases} that {reason.rstrip('.')}.")
    if retired := len(comparison.absences.retired):
        sentences.append(f"Not compared: {counted(retired, 'case')} that the suite has changed.")
    return sentences


def _place(change: Change) -> str:
    return change.family or change.setting or "all cases"


def algorithms_in(records: list[Record]) -> str:
    return listing(list(dict.fromkeys(record.algorithm for record in records)), 4)


def regressions(comparison: Comparison) -> list[str]:
    """Say in which ways the newer run is worse."""
    sentences = []
    if broken := comparison.new_violations:
        sentences.append(f"{counted(len(broken), 'new violation')} since the baseline.")
    if skipped := comparison.newly_skipped:
        cases = counted(len(skipped), "case")
        sentences.append(f"Skipped {cases} that ran in the baseline, in {algorithms_in(skipped)}.")
    if lost := list({id(loss.record): loss.record for loss in comparison.absences.lost}.values()):
        cases, reason = counted(len(lost), "case"), comparison.absences.lost[0].reason
        sentences.append(f"Lost the evidence of {cases} in {algorithms_in(lost)}: {reason}.")
    for measure, changes in grouped(comparison.regressions, lambda c: c.measure).items():
        names = listing(list(dict.fromkeys(change.algorithm for change in changes)), 4)
        sentences.append(f"{measure.capitalize()} grew past its threshold in {names}.")
    return sentences + timing_sentences(comparison.costlier)


def timing_sentences(timings: Iterable[Timing]) -> list[str]:
    """Tell the timings that moved."""
    by_outcome = grouped(timings, lambda timing: str(timing.outcome))
    moved = (outcome for outcome in _TIMING_LEADS if outcome in by_outcome)
    return [f"{_TIMING_LEADS[outcome]}: {_costs(by_outcome[outcome])}." for outcome in moved]


def _costs(timings: list[Timing]) -> str:
    """Name the largest change of each algorithm's time and memory."""
    ordered = sorted(timings, key=lambda one: -max(one.ratio.value, 1 / (one.ratio.value or 1e-9)))
    largest = grouped(ordered, lambda one: (one.algorithm, one.resource)).values()
    return "; ".join(
        f"the {one.resource} of {one.algorithm} ({figure(one.ratio.value)} times, on {one.graph})"
        for one, *_ in list(largest)[:4]
    )
