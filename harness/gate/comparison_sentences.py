"""Put the comparison of an audit with its baseline, an earlier audit, into sentences.

The verdict is one paragraph, so these sentences give counts and a few names, and leave the details
to the reports' tables. They also say what could not be compared or decided, so that a pass claims
no more than was shown. The verdict of a whole audit and that of a comparison alone share them.
"""

from __future__ import annotations

from collections.abc import Iterable

from harness.gate.changes import Change
from harness.gate.comparison import Comparison
from harness.gate.outcomes import faults_of, grouped
from harness.records import Record, Timing
from harness.wording import counted, figure, listing, percent, shorten

# These words open the sentence for each outcome of a timing. A steady timing gets no sentence.
_TIMING_LEADS = {
    "regressed": "Past the threshold",
    "undecided": "Undecided, as it varies too much",
    "improved": "Improved",
}


def what_compared(comparison: Comparison) -> list[str]:
    """Describe a comparison without regressions: how much it covered, and what it left open."""
    shared_cases = counted(comparison.compared, "shared case")
    if comparison.undecided:
        names = _largest_changes(comparison.undecided)
        sentences = [
            f"No regression was proved in {shared_cases}.",
            f"Undecided, since other seeds could explain it: {listing(names, 3)}.",
        ]
    elif comparison.compared:
        sentences = [f"Nothing regressed in {shared_cases}."]
    else:
        sentences = ["Nothing was compared."]
    sentences += timing_sentences(comparison.timings)
    for records in grouped(comparison.unmeasured, lambda record: record.status).values():
        sentences.append(_unmeasured_sentence(records))
    if retired := len(comparison.absences.retired):
        sentences.append(f"Not compared: {counted(retired, 'case')} that the suite has changed.")
    return sentences


def _largest_changes(changes: list[Change]) -> list[str]:
    """Name the largest change in each measure of each algorithm, the largest of all first."""
    ordered = sorted(changes, key=lambda change: -change.relative)
    names = []
    for group in grouped(ordered, lambda change: (change.algorithm, change.measure)).values():
        largest = group[0]
        where = largest.family or largest.setting or "all cases"
        names.append(
            f"{largest.measure} of {largest.algorithm} ({percent(largest.relative)} in {where})"
        )
    return names


def _unmeasured_sentence(records: list[Record]) -> str:
    """Say why some of the baseline's records, all failed or all skipped, were not compared."""
    if first_faults := faults_of(records[0]):
        kinds = dict.fromkeys(fault.kind for record in records for fault in faults_of(record))
        example = shorten(first_faults[0].summary, 200)
        reason = f"the older code failed ({listing(list(kinds), 3)}): {example}"
    else:
        reason = f"the older run skipped: {records[0].skip_reason}"
    return f"Not compared: {counted(len(records), 'case')} that {reason.rstrip('.')}."


def algorithms_in(records: list[Record]) -> str:
    """Name the first few algorithms that the records belong to."""
    return listing(list(dict.fromkeys(record.algorithm for record in records)), 4)


def regressions(comparison: Comparison) -> list[str]:
    """Return a sentence for each way in which the newer audit is worse."""
    sentences = []
    if broken := comparison.new_violations:
        sentences.append(f"{counted(len(broken), 'new violation')} since the baseline.")
    if skipped := comparison.newly_skipped:
        cases = counted(len(skipped), "case")
        sentences.append(f"Skipped {cases} that ran in the baseline, in {algorithms_in(skipped)}.")
    if losses := comparison.absences.lost:
        # One record may have several losses, and a record cannot be hashed.
        lost = list({id(loss.record): loss.record for loss in losses}.values())
        cases = counted(len(lost), "case")
        reason = losses[0].reason
        sentences.append(f"Lost the evidence of {cases} in {algorithms_in(lost)}: {reason}.")
    for measure, changes in grouped(comparison.regressions, lambda c: c.measure).items():
        names = listing(list(dict.fromkeys(change.algorithm for change in changes)), 4)
        sentences.append(f"{measure.capitalize()} grew past its threshold in {names}.")
    return sentences + timing_sentences(comparison.costlier)


def timing_sentences(timings: Iterable[Timing]) -> list[str]:
    """Return a sentence each for the timings that regressed, are undecided, and improved."""
    by_outcome = grouped(timings, lambda timing: str(timing.outcome))
    return [
        f"{lead}: {_largest_timings(by_outcome[outcome])}."
        for outcome, lead in _TIMING_LEADS.items()
        if outcome in by_outcome
    ]


def _largest_timings(timings: list[Timing]) -> str:
    """Name the largest change in each algorithm's time and memory, for at most four of those."""
    ordered = sorted(timings, key=_factor_of_change, reverse=True)
    groups = grouped(ordered, lambda timing: (timing.algorithm, timing.resource))
    largest = [group[0] for group in groups.values()]
    return "; ".join(
        f"the {one.resource} of {one.algorithm} ({figure(one.ratio.value)} times, on {one.graph})"
        for one in largest[:4]
    )


def _factor_of_change(timing: Timing) -> float:
    """Return the ratio or its inverse, so that a halving ranks with a doubling."""
    ratio = timing.ratio.value
    return max(ratio, 1 / (ratio or 1e-9))
