"""Create the obligations of an audit, each under its agreed id.

An *obligation* is one thing that an audit must account for, such as a test case or a claimed bound.
The plan lists them all before anything runs. Afterwards ``harness.gate.ledger`` makes them again
from the results, with their outcomes, and matches the two lists by id. One without a match stays
unfinished, so lost work cannot turn into a pass. Both sides call these functions, so that their ids
agree.

An obligation is ``required`` if the audit may not pass while it is unchecked.
"""

from __future__ import annotations

from harness.records import Obligation, ObligationKind, Resource, Stage

#: The kind of obligation for a case of each stage.
CASE_KINDS: dict[Stage, ObligationKind] = {"fixed": "case", "ladder": "ladder", "search": "search"}
#: The claim that an answer is right, without which a small or well-formed one is worth nothing.
MAIN_CLAIM = "stretch"


def case(name: str, stage: Stage, algorithm: str) -> Obligation:
    return Obligation(name, CASE_KINDS[stage], algorithm)


def claim(name: str, algorithm: str, required: bool = False) -> Obligation:
    """Return the obligation that some case tests an algorithm's claim, such as ``size``."""
    return Obligation(f"the {name} of {algorithm}", "claim", algorithm, required)


def growth(resource: Resource, algorithm: str, required: bool = False) -> Obligation:
    """Return the obligation to measure how an algorithm's time or memory grows with its input."""
    return Obligation(f"the growth in {resource} of {algorithm}", "growth", algorithm, required)


def timing(algorithm: str, required: bool = False) -> Obligation:
    """Return the obligation to time an algorithm's old and new code against each other."""
    return Obligation(f"the paired timing of {algorithm}", "timing", algorithm, required)


def lines(required: bool = False) -> Obligation:
    """Return the obligation to find which lines of the audited code ran."""
    return Obligation("the tracing of lines", "lines", required=required)


def changed_lines() -> Obligation:
    return Obligation("the tracing of changed lines", "lines")


def comparison() -> Obligation:
    return Obligation("the comparison", "comparison", required=True)


def answers() -> Obligation:
    """Return the entry that reports how often the old and the new code answered differently."""
    return Obligation("the answers of both sides", "comparison")


def phase(name: str) -> Obligation:
    """Return the obligation to finish a phase of the audit, such as shrinking."""
    return Obligation(name, "phase")


def unused_option(flag: str, why: str) -> Obligation:
    """Return a settled entry that tells the user that an option had no effect."""
    return Obligation(flag, "option").ended("not checked", f"{flag} had no effect: {why}.")


def fallback(sentence: str) -> Obligation:
    """Return a settled entry whose ``sentence`` tells the user of a fallback that was taken."""
    return Obligation(sentence, "fallback").ended("undecided", sentence)
