"""Reduce an audit to one word, such as PASS or FAIL, and a paragraph that gives the reason.

The word follows from the *ledger*, the list of everything that the audit set out to check with the
outcome of each. Each entry permits some best word, and the gravest of those is the verdict. So an
audit passes only if nothing is broken, unfinished, or required and unchecked. The exit status and
every report use this one verdict, and so cannot disagree.
"""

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
    """The overall result of an audit or a comparison, with the sentences that explain it."""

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

    sentences = list(_failed_case_sentences(results))
    sentences += _reasons(by_word.get("FAIL", []))
    sentences += _reasons(by_word.get("REGRESSED", []))
    sentences += _unfinished_sentences(by_word.get("INCOMPLETE", []), results)
    sentences += _reasons(by_word.get("INCONCLUSIVE", []))
    change = results.change
    if change and not change.files:
        unchanged = f"Nothing that an algorithm uses has changed since {change.ref}"
        sentences.append(f"{unchanged}, so none was audited.")
    elif word == "PASS":
        sentences += extent(entries, results)
    sentences += _older_code_sentences(results)
    passing = by_word.get("PASS", [])
    if word == "FAIL":
        # A remark such as "Nothing regressed" would mislead beside a failure.
        passing = [entry for entry in passing if entry.kind != "comparison"]
    sentences += _reasons(passing)
    return AuditVerdict(word, " ".join(dict.fromkeys(sentences)))


def comparison_verdict(comparison: Comparison) -> AuditVerdict:
    """Decide a comparison alone, in which failures that the baseline has too fail nothing."""
    gaps = [] if comparison.new_complete else ["The new run is incomplete, so it cannot pass."]
    if comparison.regressed:
        reason = " ".join(regressions(comparison) + gaps)
        return AuditVerdict("REGRESSED" if comparison.worse else "INCOMPLETE", reason)
    sentences = what_compared(comparison)
    if failed := len(comparison.old_violations):
        sentences.append(f"As in the baseline, {counted(failed, 'case')} failed.")
    return AuditVerdict("PASS", " ".join(sentences))


def _reasons(entries: Iterable[Obligation]) -> list[str]:
    """Return the entries' reasons, except those of cases, which are too many to list."""
    return [e.reason for e in entries if e.reason and e.kind not in CASE_KINDS.values()]


def _failed_case_sentences(results: Results) -> Iterator[str]:
    if failed := [record for record in results.records if blames_algorithm(record)]:
        cases = counted(len(ran(results.records)), "case")
        yield f"{len(failed):,} of {cases} failed, in {algorithms_in(failed)}."
    disputed = sum(
        any(fault.kind == ORACLE_FAULT for fault in faults_of(record)) for record in results.records
    )
    if disputed:
        yield (
            f"The oracles disagree in {counted(disputed, 'case')}: "
            "a fault of the oracles, not of an algorithm."
        )


def _unfinished_sentences(entries: Sequence[Obligation], results: Results) -> Iterator[str]:
    cases = [entry.id for entry in entries if entry.kind in CASE_KINDS.values()]
    done = results.planned - len(cases) if cases else len(results.records)
    if done < results.planned:
        missing = f", without {listing(cases, 1)}" if cases else ""
        yield f"The run stopped after {done:,} of {results.planned:,} cases{missing}."
    # A claim is unfinished only because its cases are, so it is not named as well.
    others = [entry.id for entry in entries if entry.kind not in (*CASE_KINDS.values(), "claim")]
    if others:
        yield f"Unfinished: {listing(others, 6)}."


def _older_code_sentences(results: Results) -> Iterator[str]:
    """Say how many failures the code before a change has too, and which algorithms it lacks."""
    change = results.change
    if change is None:
        return
    if inherited := sum(failure.also_at_ref is True for failure in results.failures):
        failures = counted(len(results.failures), "failure")
        yield f"{change.ref} has {inherited} of the {failures} too."
    if change.new:
        yield f"Not compared, since {change.ref} lacks it: {listing(change.new, 4)}."
