"""The rarer ways to a verdict, each on made-up results that differ from a pass in one thing."""

from dataclasses import replace

import pytest

from harness.gate import obligations
from harness.gate.outcomes import skip_kind_of
from harness.gate.verdict import comparison_verdict
from harness.records import (
    TOO_LARGE,
    TOO_SLOW,
    UNDECIDED_SIZE,
    AuditedChange,
    Estimate,
    Finding,
    LineCoverage,
    SourceLine,
    Timing,
)
from harness.report import compare, verdict
from tests.harness.synthetic import audit, failed, failure, record, skipped

CASES = [record(name) for name in "abc"]
UNEXECUTED = [SourceLine("mine.py", 3, "return []")]


def changed(**fields):
    return AuditedChange("main", "abc123", ["mine.py"], **fields)


def timing(outcome):
    return Timing(
        "spanner-x", "time", "ring", 900, 900, 1.0, 2.0, Estimate(2.0, 1.8, 2.2, repeats=3), outcome
    )


@pytest.mark.parametrize(
    ("change", "word", "said"),
    [
        (changed(timings=(timing("regressed"),)), "REGRESSED", "spanner-x"),
        (changed(timings=(timing("undecided"),)), "PASS", "Undecided"),
        (changed(statements=4, unexecuted=UNEXECUTED), "PASS", "1 of 4 changed lines never ran"),
        (
            changed(statements=4, unexecuted=UNEXECUTED, coverage_required=True),
            "FAIL",
            "1 of 4 changed lines never ran",
        ),
        (changed(uncompared="The older code does not load."), "INCONCLUSIVE", "does not load"),
        (changed(new=["spanner-x"]), "PASS", "Not compared, since main lacks it: spanner-x"),
        (AuditedChange("main", "abc123", []), "PASS", "Nothing that an algorithm uses has changed"),
    ],
)
def test_what_a_change_shows_decides_the_verdict(change, word, said):
    result = verdict(audit(*CASES, change=change))
    assert result.word == word
    assert said in result.reason


def test_a_failure_that_the_older_code_has_too_still_fails():
    results = audit(failed(), failures=[failure(also_at_ref=True)], change=changed())
    assert verdict(results).word == "FAIL"
    assert "main has 1 of the 1 failure too" in verdict(results).reason


def test_lines_that_were_traced_only_in_part_say_so():
    coverage = LineCoverage(4, UNEXECUTED, partial=True)
    reason = verdict(audit(*CASES, coverage=coverage)).reason
    assert "1 of 4 lines never ran in the cases that could be traced" in reason


def test_an_undecided_mean_is_named_and_passes():
    undecided = record("d", findings=[Finding(UNDECIDED_SIZE, "The mean may be above its bound.")])
    result = verdict(audit(*CASES, undecided))
    assert result.ok
    assert "Undecided: the expected size of spanner-x" in result.reason


def test_a_search_that_was_cut_short_says_how_far_it_got():
    cut = record("batch", stage="search", runs=120, skip_kind="time", skip_reason="out of time")
    result = verdict(audit(*CASES, cut))
    assert result.ok
    assert "The search of spanner-x was cut short after 120 runs" in result.reason


def test_a_family_of_large_graphs_that_never_ran_is_named():
    ran = record("ring 70", stage="ladder", family="long-ring", n=70)
    left_out = skipped("hub 70", stage="ladder", family="big-hub", n=70, skip_kind="time")
    assert "No large graph of big-hub ran" in verdict(audit(*CASES, ran, left_out)).reason


@pytest.mark.parametrize(("reason", "gap"), [(TOO_SLOW, "time"), (TOO_LARGE, "memory"), ("", "")])
def test_a_skip_in_older_results_is_classed_by_its_reason(reason, gap):
    assert skip_kind_of(skipped(reason=reason)) == gap


@pytest.mark.parametrize(
    ("before", "said"),
    [
        (failed("c"), "1 case that the older code failed (stretch): the roundtrip is too long"),
        (skipped("c"), "1 case that the older run skipped: too large"),
    ],
)
def test_a_case_without_an_older_measurement_is_not_called_compared(before, said):
    new = audit(*CASES, owed=(obligations.comparison(),))
    reason = verdict(new, compare(audit(*CASES[:2], before), new)).reason
    assert "Nothing regressed in 2 shared cases" in reason
    assert said in reason


def test_a_comparison_alone_names_the_failures_that_both_sides_have():
    results = audit(*CASES, failed("d"))
    result = comparison_verdict(compare(results, results))
    assert result.ok
    assert "As in the baseline, 1 case failed" in result.reason


def test_an_incomplete_audit_passes_no_comparison():
    new = replace(audit(*CASES), complete=False)
    assert verdict(new, compare(audit(*CASES), new)).word == "INCOMPLETE"
