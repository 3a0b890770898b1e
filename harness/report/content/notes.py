"""What a pass does not show: the remarks under the table of algorithms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from harness.gate.outcomes import by_algorithm, by_variant, grouped, info_of, ran
from harness.records import WARNING_KINDS, Results
from harness.report.content.circumstances import (
    assumed,
    change_lines,
    reached,
    suggested,
    uncovered_lines,
    unexecuted_lines,
)
from harness.report.content.readings import branch_totals
from harness.report.content.tables import IN_EXPECTATION
from harness.wording import counted, listing, shorten

MOST_LINES = 20


@dataclass(frozen=True)
class Note:
    """A heading over (subject, remark) lines."""

    title: str
    lines: list[tuple[str, str]]


def notes(results: Results, *, brief: bool = False) -> list[Note]:
    """Return the non-empty notes, each of bounded length. The ``brief`` ones are those that weaken
    the verdict or help with a failure, and that the verdict does not say itself."""
    sections = {
        "The change": change_lines(results),
        "Changed lines that no case executed": unexecuted_lines(results),
        "Lines that no case executed": uncovered_lines(results),
        "Assumed of every graph": assumed(results),
        "Perhaps not meant to take such graphs": suggested(results),
        "Claims that could not have failed (vacuous, not counted as passed)": _vacuous(
            results, brief
        ),
        "Branches that never ran": _idle_branches(results),
        "Skipped cases": _skips(results),
        "Warnings": _warnings(results),
    }
    if not brief:
        sections["Beyond the fixed cases"] = reached(results)
        sections["The least excess over a size bound that would have failed"] = _sensitivities(
            results
        )
    found = [Note(title, abridged(list(lines))) for title, lines in sections.items()]
    return [note for note in found if note.lines]


def abridged(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    shown = [(shorten(subject, 160), shorten(text, 400)) for subject, text in lines[:MOST_LINES]]
    if len(lines) > MOST_LINES:
        shown.append(("others", f"{len(lines) - MOST_LINES:,} more"))
    return shown


def legend(results: Results) -> str:
    """Explain how to read the table of algorithms, and how exact its checks were."""
    sentences = ["Stretch and size are each from the case nearest its bound."]
    if any(r.size and info_of(results, r.algorithm).size_in_expectation for r in results.records):
        sentences.append(f"{IN_EXPECTATION}: a bound in expectation, beside the mean over seeds.")
    if inexact := [record.tolerance for record in results.records if record.tolerance]:
        sentences.append(
            f"Tolerance: relative, at most {max(inexact):.2g}, in {counted(len(inexact), 'case')}; "
            "0 (exact) in any other."
        )
    else:
        sentences.append("Tolerance: 0 (every check was exact).")
    return " ".join(sentences)


def _vacuous(results: Results, only_everywhere: bool) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        remarks = []
        for claim in dict.fromkeys(claim for record in records for claim in record.checks):
            variants = by_variant(r for r in records if claim in r.checks and r.stage != "search")
            idle = [
                variant or "the default parameters"
                for variant, members in variants.items()
                if all(record.checks[claim] == "vacuous" for record in members)
            ]
            everywhere = len(idle) == len(variants)
            if idle and (everywhere or not only_everywhere):
                remarks.append(claim if everywhere else f"{claim} for {listing(idle)}")
        if remarks:
            yield name, "; ".join(remarks)


def _sensitivities(results: Results) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        fixed = (r for r in records if "size" in r.checks and r.stage == "fixed")
        expected, excesses = info_of(results, name).size_in_expectation, {}
        for variant, members in by_variant(fixed).items():
            shares = [r.least_excess for r in members if r.least_excess is not None]
            if shares:
                how = "in every run" if expected else "one too many"
                excesses[variant] = f"+{100 * min(shares):.2g}% ({how})"
            elif all(record.checks["size"] == "vacuous" for record in members):
                excesses[variant] = "none"
        groups = grouped(excesses, excesses.__getitem__).items()
        if groups:
            yield (
                name,
                "; ".join(
                    f"{share} at {listing(at)}" if any(at) else share for share, at in groups
                ),
            )


def _idle_branches(results: Results) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        if idle := [branch for branch, total in branch_totals(ran(records)).items() if not total]:
            yield name, listing(idle, 12)


def _skips(results: Results) -> Iterator[tuple[str, str]]:
    skipped = (
        record
        for record in results.records
        if record.status == "skipped" and record.stage != "ladder"
    )
    for (name, reason), records in grouped(skipped, lambda r: (r.algorithm, r.skip_reason)).items():
        graphs = listing(list(dict.fromkeys(record.graph for record in records)), 2)
        yield name, f"{counted(len(records), 'case')} ({graphs}): {reason or 'no reason given'}"


def _warnings(results: Results) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        for kind in sorted(WARNING_KINDS):
            warned = [[f for f in record.findings if f.kind == kind] for record in records]
            if cases := [findings for findings in warned if findings]:
                yield name, f"{kind} in {counted(len(cases), 'case')}: {cases[0][0].message}"
