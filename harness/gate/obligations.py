"""The obligations that are no single case, each with its id.

The plan lists them before anything runs, and the evidence settles them afterwards. Both sides make
them here, so that their ids agree.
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
    """Owe that the cases test a claim, such as ``size``, on some graph."""
    return Obligation(f"the {name} of {algorithm}", "claim", algorithm, required)


def growth(resource: Resource, algorithm: str, required: bool = False) -> Obligation:
    return Obligation(f"the growth in {resource} of {algorithm}", "growth", algorithm, required)


def timing(algorithm: str, required: bool = False) -> Obligation:
    return Obligation(f"the paired timing of {algorithm}", "timing", algorithm, required)


def lines(required: bool = False) -> Obligation:
    return Obligation("the tracing of lines", "lines", required=required)


def changed_lines() -> Obligation:
    return Obligation("the tracing of changed lines", "lines")


def comparison() -> Obligation:
    return Obligation("the comparison", "comparison", required=True)


def answers() -> Obligation:
    """Tell how often the two sides of a change answered differently in the search."""
    return Obligation("the answers of both sides", "comparison")


def phase(name: str) -> Obligation:
    """Owe the rest of a phase of the audit, some of whose tasks have not ended."""
    return Obligation(name, "phase")


def unused_option(flag: str, why: str) -> Obligation:
    return Obligation(flag, "option").ended("not checked", f"{flag} had no effect: {why}.")


def fallback(sentence: str) -> Obligation:
    """Tell that a lesser way had to be taken."""
    return Obligation(sentence, "fallback").ended("undecided", sentence)
