"""The one answer that the exit status and every report agree on. It follows from the ledger."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from harness.gate.comparison import Comparison
from harness.gate.comparison_sentences import algorithms_in, regressions, what_compared
from harness.gate.extent import extent
from harness.gate.ledger import ledger
from harness.gate.obligations import CASE_KINDS
from harness.gate.outcomes import blames_algorithm, faults_of, grouped, ran
from harness.records import ORACLE_FAULT, Obligation, Results
from harness.wording import counted, listing

Word = Literal["PASS", "FAIL", "REGRESSED", "INCOMPLETE", "INCONCLUSIVE"]
_GRAVEST_FIRST: tuple[Word, ...] = ("FAIL", "REGRESSED", "INCOMPLETE", "INCONCLUSIVE", "PASS")


@dataclass(frozen=True)
class AuditVerdict:
    word: Word
    reason: str

    @property
    def ok(self) -> bool:
        return self.word == "PASS"

    def __str__(self) -> str:
        return f"{self.word}: {self.reason}"


def word_for(entry: Obligation) -> Word:
    """Return the best verdict that an audit with this entry in its ledger can have."""
    if entry.outcome == "broken":
        return "REGRESSED" if entry.kind in ("comparison", "timing") else "FAIL"
    if entry.gap == "unfinished":
        return "INCOMPLETE"
    return "INCONCLUSIVE" if entry.required and entry.outcome == "not checked" else "PASS"


def verdict(results: Results, comparison: Comparison | None = None) -> AuditVerdict:
    """Decide an audit: it passes if nothing is broken, unfinished, or asked for and unchecked."""
    entries = ledger(results, comparison)
    by_word = grouped(entries, word_for)
    word: Word = min(by_word, key=_GRAVEST_FIRST.index, default="PASS")
    sentences = list(_failed_cases(results))
    for grave in _GRAVEST_FIRST[:-1]:
        own = by_word.get(grave, [])
        sentences += _unfinished(own, results) if grave == "INCOMPLETE" else _reasons(own)
    if (change := results.change) and not change.files:
        unchanged = f"Nothing that an algorithm uses has changed since {change.ref}"
        sentences.append(f"{unchanged}, so none was audited.")
    elif word == "PASS":
        sentences += extent(entries, results)
    sentences += _of_the_older_code(results)
    # What held in a comparison is no comfort beside a failure.
    remarks = (e for e in by_word.get("PASS", []) if word != "FAIL" or e.kind != "comparison")
    sentences += _reasons(remarks)
    return AuditVerdict(word, " ".join(dict.fromkeys(sentences)))


def comparison_verdict(comparison: Comparison) -> AuditVerdict:
    gaps = [] if comparison.new_complete else ["The new run is incomplete, so it cannot pass."]
    if comparison.regressed:
        reason = " ".join(regressions(comparison) + gaps)
        return AuditVerdict("REGRESSED" if comparison.worse else "INCOMPLETE", reason)
    sentences = what_compared(comparison)
    if failed := len(comparison.old_violations):
        sentences.append(f"As in the baseline, {counted(failed, 'case')} failed.")
    return AuditVerdict("PASS", " ".join(sentences))


def _reasons(entries: Iterable[Obligation]) -> list[str]:
    """Return what the entries say for themselves. Cases are too many, and are counted instead."""
    return [e.reason for e in entries if e.reason and e.kind not in CASE_KINDS.values()]


def _failed_cases(results: Results) -> Iterator[str]:
    if failed := [record for record in results.records if blames_algorithm(record)]:
        cases = counted(len(ran(results.records)), "case")
        yield f"{len(failed):,} of {cases} failed, in {algorithms_in(failed)}."
    disputed = sum(any(f.kind == ORACLE_FAULT for f in faults_of(r)) for r in results.records)
    if disputed:
        yield (
            f"The oracles disagree in {counted(disputed, 'case')}: "
            "a fault of the oracles, not of an algorithm."
        )


def _unfinished(entries: Sequence[Obligation], results: Results) -> Iterator[str]:
    cases = [entry.id for entry in entries if entry.kind in CASE_KINDS.values()]
    done = results.planned - len(cases) if cases else len(results.records)
    if done < results.planned:
        missing = f", without {listing(cases, 1)}" if cases else ""
        yield f"The run stopped after {done:,} of {results.planned:,} cases{missing}."
    if others := [e.id for e in entries if e.kind not in (*CASE_KINDS.values(), "claim")]:
        yield f"Unfinished: {listing(others, 6)}."


def _of_the_older_code(results: Results) -> Iterator[str]:
    if (change := results.change) is None:
        return
    if inherited := sum(failure.also_at_ref is True for failure in results.failures):
        failures = counted(len(results.failures), "failure")
        yield f"{change.ref} has {inherited} of the {failures} too."
    if change.new:
        yield f"Not compared, since {change.ref} lacks it: {listing(change.new, 4)}."
