"""junit.xml: a suite for each algorithm, and a test for each case."""

from __future__ import annotations

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from harness.gate.comparison import Comparison
from harness.gate.outcomes import (
    blames_algorithm,
    by_algorithm,
    faults_of,
    info_of,
    is_whole,
    outcome_of,
)
from harness.gate.verdict import comparison_verdict, verdict
from harness.records import WARNING_KINDS, Record, Results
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
    """Return tests for what no single case shows: an unfinished or empty run, and a regression."""
    suite = Element("testsuite", name="audit", time="0")
    finished = SubElement(suite, "testcase", name="complete", classname="audit", time="0")
    conclusion = verdict(results)
    for growth in (one for one in results.growth if one.bound):
        name = plain(f"{growth.algorithm} | {growth.resource} | {growth.graph}")
        case = SubElement(suite, "testcase", name=name, classname="growth", time="0")
        for _, remark in growth_lines([growth]):
            SubElement(case, "failure", type="growth", message=plain(remark))
        if growth.outcome not in ("passed", "failed"):
            SubElement(case, "skipped", message=growth.outcome)
    outcomes = [*(r.status for r in results.records), *(one.outcome for one in results.growth)]
    explained = is_whole(results) and "failed" in outcomes
    if not conclusion.ok and not explained:
        SubElement(finished, "error", type="incomplete", message=plain(conclusion.reason))
    if comparison:
        compared = SubElement(suite, "testcase", name="baseline", classname="audit", time="0")
        if comparison.regressed:
            reason = plain(comparison_verdict(comparison).reason)
            failure = SubElement(compared, "failure", type="regression", message=reason)
            failure.text = terminal_comparison(comparison)
    return suite
