"""junit.xml: a suite for each algorithm, and a test for each case."""

from __future__ import annotations

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from harness.gate.comparison import Comparison
from harness.gate.ledger import ledger
from harness.gate.obligations import CASE_KINDS
from harness.gate.obligations import comparison as comparison_owed
from harness.gate.outcomes import (
    blames_algorithm,
    by_algorithm,
    faults_of,
    info_of,
    outcome_of,
)
from harness.gate.verdict import verdict, word_for
from harness.records import WARNING_KINDS, Obligation, Record, Results
from harness.report.content.faults import LONGEST_MESSAGE
from harness.report.content.timing import growth_lines
from harness.report.escaping import plain, plain_lines
from harness.report.terminal import terminal_comparison
from harness.wording import shorten


def junit_report(results: Results, comparison: Comparison | None = None) -> str:
    """Render junit.xml, which holds a failure or an error exactly when the verdict is no pass."""
    root = Element("testsuites", name="roundtrip audit", time=f"{results.seconds:.3f}")
    replays = {
        (f.algorithm, f.finding.kind, f.finding.cause): f.replay for f in results.failures[::-1]
    }
    for name, records in by_algorithm(results).items():
        seconds = sum(record.seconds for record in records)
        suite = SubElement(root, "testsuite", name=plain(name), time=f"{seconds:.3f}")
        suite.extend([_case(record, replays) for record in records])
        if words := info_of(results, name).assumptions:
            properties = Element("properties")
            SubElement(properties, "property", name="assumptions", value=plain(", ".join(words)))
            suite.insert(0, properties)
    root.append(_whole_run(results, comparison))
    for element in (root, *root):
        tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
        for attribute, tag in tags.items():
            element.set(attribute, str(sum(1 for _ in element.iter(tag))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _case(record: Record, replays: dict[tuple[str, str, str], str]) -> Element:
    name, group = plain(record.case), plain(f"{record.algorithm}.{record.family}")
    case = Element("testcase", name=name, classname=group, time=f"{record.seconds:.3f}")
    if faults := faults_of(record):
        lines = []
        for finding in faults:
            message = shorten(finding.message, LONGEST_MESSAGE)
            lines.append(f"{finding.kind} (seed {finding.seed}): {message}")
            lines.append(replays.get((record.algorithm, finding.kind, finding.cause), ""))
        tag = "failure" if blames_algorithm(record) else "error"
        headline = plain(shorten(faults[0].message, 300))
        problem = SubElement(case, tag, type=plain(faults[0].kind), message=headline)
        problem.text = plain_lines("\n".join(filter(None, lines)))
    elif record.status == "skipped":
        SubElement(case, "skipped", message=plain(record.skip_reason))
    elif outcome_of([record]) == "vacuous":
        SubElement(case, "skipped", message="vacuous: no answer could have been wrong")
    remarks = [f"vacuous: {claim}" for claim, seen in record.checks.items() if seen == "vacuous"]
    remarks += [f"{f.kind}: {f.message}" for f in record.findings if f.kind in WARNING_KINDS]
    if remarks:
        output = shorten("\n".join(remarks), LONGEST_MESSAGE)
        SubElement(case, "system-out").text = plain_lines(output)
    return case


def _whole_run(results: Results, comparison: Comparison | None) -> Element:
    """Return a test for each obligation that is no case, and one that the audit finished."""
    suite = Element("testsuite", name="audit", time="0")
    entries = ledger(results, comparison)
    finished = SubElement(suite, "testcase", name="complete", classname="audit", time="0")
    if any(word_for(entry) == "INCOMPLETE" for entry in entries):
        reason = plain(verdict(results, comparison).reason)
        SubElement(finished, "error", type="incomplete", message=reason)
    for entry in entries:
        # The cases have tests of their own, which also show each claim that held or broke.
        is_shown = entry.kind in CASE_KINDS.values() or (entry.kind == "claim" and not entry.reason)
        if not is_shown:
            suite.append(_obligation(entry, results, comparison))
    return suite


def _obligation(entry: Obligation, results: Results, comparison: Comparison | None) -> Element:
    name = "baseline" if entry.id == comparison_owed().id else plain(entry.id)
    group = "growth" if entry.kind == "growth" else "audit"
    test = Element("testcase", name=name, classname=group, time="0")
    word, reason = word_for(entry), plain(entry.reason or entry.gap)
    if word == "REGRESSED":
        failure = SubElement(test, "failure", type="regression", message=reason)
        failure.text = terminal_comparison(comparison) if comparison else None
    elif word == "FAIL":
        failure = SubElement(test, "failure", type=entry.kind, message=reason)
        if entry.kind == "growth":
            own = (growth for growth in results.growth if growth.algorithm == entry.algorithm)
            failure.text = plain_lines("\n".join(remark for _, remark in growth_lines(own)))
    elif word == "INCONCLUSIVE":
        SubElement(test, "error", type="incomplete", message=reason)
    elif entry.outcome != "held":
        SubElement(test, "skipped", message=reason)
    return test
