"""The one answer that the exit status and every report agree on."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from harness.gate.changes import Change
from harness.gate.comparison import Comparison
from harness.gate.outcomes import (
    blames_algorithm,
    by_algorithm,
    faults_of,
    grouped,
    is_whole,
    largest_passed,
    outcome_of,
    outcomes,
    ran,
    shortfalls,
)
from harness.records import ORACLE_FAULT, UNDECIDED_SIZE, UNDECIDED_WORK, Record, Results, Timing
from harness.wording import counted, figure, listing, percent, shorten

Word = Literal["PASS", "FAIL", "REGRESSED", "INCOMPLETE", "INCONCLUSIVE"]


@dataclass(frozen=True)
class AuditVerdict:
    word: Word
    reason: str

    @property
    def ok(self) -> bool:
        return self.word == "PASS"

    def __str__(self) -> str:
        return f"{self.word}: {self.reason}"


def verdict(results: Results, comparison: Comparison | None = None) -> AuditVerdict:
    """Decide an audit: it passes if complete, with each algorithm tested and nothing wrong."""
    if (change := results.change) and not change.files:
        unchanged = f"Nothing that an algorithm uses has changed since {change.ref}"
        return AuditVerdict("PASS", f"{unchanged}, so none was audited.")
    failures, remarks = _failures(results), _of_change(results)
    if change and change.coverage_required and change.unexecuted:
        failures, remarks = failures + remarks, []
    failures += _broken_orders(results)
    remarks += _of_growth(results)
    if lines := results.coverage:
        told = _of_lines(lines.statements, len(lines.unexecuted), "line")
        told = f"{told[:-1]} in the cases that could be traced." if lines.partial else told
        (failures if lines.required and lines.unexecuted else remarks).append(told)
    regressions = _regressions(comparison) if comparison else []
    gaps, untested = [], []
    if not is_whole(results):
        gaps.append(f"The run stopped after {len(results.records):,} of {results.planned:,} cases.")
    elif not ran(results.records):
        failures.append("No case ran.")
    elif comparison and not comparison.new_complete:
        gaps.append("The compared run is incomplete.")
    else:
        untested = _untested(results)
        untested += [change.uncompared] if change and change.uncompared else []
    found: dict[Word, list[str]] = {
        "FAIL": failures,
        "REGRESSED": regressions,
        "INCOMPLETE": gaps,
        "INCONCLUSIVE": untested,
    }
    word = next((word for word, sentences in found.items() if sentences), None)
    if word:
        return AuditVerdict(word, " ".join(failures + regressions + gaps + untested + remarks))
    sentences = [*_what_held(results), *(_what_compared(comparison) if comparison else [])]
    if comparison and change and not change.timings:
        sentences.append("Time and memory were not compared.")
    return AuditVerdict("PASS", " ".join(sentences + remarks))


def comparison_verdict(comparison: Comparison) -> AuditVerdict:
    gaps = [] if comparison.new_complete else ["The new run is incomplete, so it cannot pass."]
    if comparison.regressed:
        reason = " ".join(_regressions(comparison) + gaps)
        return AuditVerdict("REGRESSED" if comparison.worse else "INCOMPLETE", reason)
    sentences = _what_compared(comparison)
    if failed := len(comparison.old_violations):
        sentences.append(f"As in the baseline, {counted(failed, 'case')} failed.")
    return AuditVerdict("PASS", " ".join(sentences))


def _of_change(results: Results) -> list[str]:
    if (change := results.change) is None:
        return []
    sentences = []
    if inherited := sum(failure.also_at_ref is True for failure in results.failures):
        failures = counted(len(results.failures), "failure")
        sentences.append(f"{change.ref} has {inherited} of the {failures} too.")
    if change.new:
        sentences.append(f"Not compared, since {change.ref} lacks it: {listing(change.new, 4)}.")
    if change.statements:
        sentences.append(_of_lines(change.statements, len(change.unexecuted), "changed line"))
    return sentences


def _broken_orders(results: Results) -> list[str]:
    return [
        f"The {one.resource} of {one.algorithm} grows faster than {one.bound}, on {one.graph}."
        for one in results.growth
        if one.outcome == "failed"
    ]


def _of_growth(results: Results) -> list[str]:
    """Say on how many shapes each order of growth held, of the claims that did not fail."""
    sentences = []
    claims = grouped(results.growth, lambda one: (one.algorithm, one.resource, one.bound))
    for (name, resource, bound), measured in claims.items():
        tally, subject = Counter(one.outcome for one in measured), f"{resource} of {name}"
        if not bound:
            sentences.append(f"The {subject} runs away on {measured[0].graph}.")
        elif not tally["failed"] and not tally["passed"]:
            sentences.append(f"Undecided at these sizes: whether the {subject} is within {bound}.")
        elif not tally["failed"]:
            rest = f", and is undecided on {tally['undecided']}" if tally["undecided"] else ""
            shapes = counted(tally["passed"], "shape")
            sentences.append(f"The {subject} grows within {bound} on {shapes}{rest}.")
    return sentences


def _of_lines(count: int, unexecuted: int, noun: str) -> str:
    if unexecuted:
        return f"{unexecuted:,} of {counted(count, noun)} never ran."
    return f"Every {noun} ran ({count:,})."


def _untested(results: Results) -> list[str]:
    """Say which algorithms went untested. One that was not asked for by name may be skipped."""
    named = results.scope.algorithms if results.scope else []
    why = {
        "not run": "no case was planned",
        "skipped": "every case was skipped",
        "vacuous": "no answer could have been wrong, as in a graph without cycles",
    }
    states = {name: outcome_of(records) for name, records in by_algorithm(results).items()}
    wanted = (name for name, state in states.items() if state != "skipped" or name in named)
    groups = grouped((name for name in wanted if states[name] in why), states.__getitem__)
    return [f"Nothing was shown of {listing(groups[state], 4)}: {why[state]}." for state in groups]


def _what_compared(comparison: Comparison) -> list[str]:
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
    timed = grouped(comparison.timings, lambda timing: timing.outcome)
    for outcome, lead in (
        ("undecided", "Undecided, as it varies too much"),
        ("improved", "Improved"),
    ):
        if outcome in timed:
            sentences.append(f"{lead}: {_costs(timed[outcome])}.")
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


def _algorithms(records: list[Record]) -> str:
    return listing(list(dict.fromkeys(record.algorithm for record in records)), 4)


def _failures(results: Results) -> list[str]:
    sentences = []
    if failed := [record for record in results.records if blames_algorithm(record)]:
        cases = counted(len(ran(results.records)), "case")
        sentences.append(f"{len(failed):,} of {cases} failed, in {_algorithms(failed)}.")
    disputed = sum(any(f.kind == ORACLE_FAULT for f in faults_of(r)) for r in results.records)
    if disputed:
        sentences.append(
            f"The oracles disagree in {counted(disputed, 'case')}: "
            "a fault of the oracles, not of an algorithm."
        )
    if results.failures and not sentences:
        sentences.append(f"The run saved {counted(len(results.failures), 'failure')}.")
    return sentences


def _regressions(comparison: Comparison) -> list[str]:
    sentences = []
    if broken := comparison.new_violations:
        sentences.append(f"{counted(len(broken), 'new violation')} since the baseline.")
    if skipped := comparison.newly_skipped:
        cases = counted(len(skipped), "case")
        sentences.append(f"Skipped {cases} that ran in the baseline, in {_algorithms(skipped)}.")
    if lost := list({id(loss.record): loss.record for loss in comparison.absences.lost}.values()):
        cases, reason = counted(len(lost), "case"), comparison.absences.lost[0].reason
        sentences.append(f"Lost the evidence of {cases} in {_algorithms(lost)}: {reason}.")
    for measure, changes in grouped(comparison.regressions, lambda c: c.measure).items():
        names = listing(list(dict.fromkeys(change.algorithm for change in changes)), 4)
        sentences.append(f"{measure.capitalize()} grew past its threshold in {names}.")
    if comparison.costlier:
        sentences.append(f"Past the threshold: {_costs(comparison.costlier)}.")
    return sentences


def _costs(timings: list[Timing]) -> str:
    """Name the largest change of each algorithm's time and memory."""
    ordered = sorted(timings, key=lambda one: -max(one.ratio.value, 1 / (one.ratio.value or 1e-9)))
    largest = grouped(ordered, lambda one: (one.algorithm, one.resource)).values()
    return "; ".join(
        f"the {one.resource} of {one.algorithm} ({figure(one.ratio.value)} times, on {one.graph})"
        for one, *_ in list(largest)[:4]
    )


def _what_held(results: Results) -> list[str]:
    cases = ran(results.records)
    checks = outcomes(cases)
    sentences = [
        f"{counted(len(cases), 'case')}, no violation: {counted(checks['passed'], 'check')} "
        f"passed, {checks['vacuous']:,} vacuous."
    ]
    if skipped := sum(r.status == "skipped" and r.stage != "ladder" for r in results.records):
        absent = [name for name, records in by_algorithm(results).items() if not ran(records)]
        among = f", among them all of {listing(absent, 4)}" if absent else ""
        sentences.append(f"Skipped {counted(skipped, 'case')}{among}.")
    for name, records in by_algorithm(results).items():
        if short := shortfalls(records):
            (family, passed, planned, _), largest = short[0], largest_passed(records)
            most = f" on up to {largest:,} vertices, but" if largest > passed else ""
            sentences.append(
                f"{name} was shown right{most} on {family} only up to {passed:,}"
                f"{'' if most else ' vertices'} of the {planned:,} planned."
            )
        searches = [r for r in records if r.stage == "search" and r.status != "skipped"]
        if any(record.skip_kind for record in searches):
            runs = counted(sum(record.runs for record in searches), "run")
            sentences.append(f"The search of {name} was cut short after {runs}, as it is slow.")
    for measure, kind in (("size", UNDECIDED_SIZE), ("work", UNDECIDED_WORK)):
        if unsure := [r for r in cases if any(f.kind == kind for f in r.findings)]:
            sentences.append(f"Undecided: the expected {measure} of {_algorithms(unsure)}.")
    return sentences
