"""Each obligation ends in one outcome, and the verdict follows from those."""

from dataclasses import replace

import pytest

from harness.gate import obligations
from harness.gate.ledger import ledger
from harness.records import Growth, Scope
from harness.report import compare, verdict
from harness.report.junit import junit_report
from tests.harness.synthetic import SPANNER, audit, failed, record, skipped, spread

CASES = [record(name) for name in "abc"]


def owing(*more, records=CASES, planned=CASES, **changes):
    cases = [obligations.case(case.case, case.stage, case.algorithm) for case in planned]
    return audit(*records, owed=(*cases, *more), planned=len(planned), **changes)


def rung(family, n, **changes):
    make = skipped if "skip_kind" in changes else record
    return make(f"{family} {n}", stage="ladder", family=family, n=n, **changes)


def test_a_second_record_of_one_case_does_not_stand_in_for_another():
    results = owing(records=[CASES[0], CASES[0], CASES[1]])
    assert str(verdict(results)) == (
        "INCOMPLETE: The run stopped after 2 of 3 cases, without spanner-x on c."
    )
    assert compare(owing(), results).regressed


@pytest.mark.parametrize(
    "owed",
    [
        obligations.growth("time", "spanner-x", required=True),
        obligations.timing("spanner-x"),
        obligations.lines(),
        obligations.comparison(),
        obligations.phase("shrinking"),
    ],
    ids=lambda owed: owed.kind,
)
def test_an_obligation_without_evidence_is_named_even_if_the_run_calls_itself_complete(owed):
    assert str(verdict(owing(owed))) == f"INCOMPLETE: Unfinished: {owed.id}."
    assert 'errors="1"' in junit_report(owing(owed))


def test_a_failure_counts_though_nothing_owed_it():
    assert verdict(owing(records=[*CASES, failed("stray")])).word == "FAIL"


@pytest.mark.parametrize(
    ("outcomes", "word", "said"),
    [
        (["passed", "unmeasured"], "PASS", "within n+m on 1 shape, and is undecided on 1"),
        (["undecided", "unmeasured"], "PASS", "Undecided at these sizes"),
        (["unmeasured"], "INCONCLUSIVE", "was not held to n+m. Too small."),
        (["passed", "failed"], "FAIL", "grows faster than n+m"),
    ],
)
def test_a_bound_on_growth_is_checked_or_the_verdict_says_why_not(outcomes, word, said):
    shape = Growth("spanner-x", "time", "n+m", "ring", "vertices", [], None, None, "passed")
    growth = tuple(replace(shape, outcome=one, remark="Too small.") for one in outcomes)
    found = verdict(owing(obligations.growth("time", "spanner-x", True), growth=growth))
    assert (found.word, said in found.reason) == (word, True)


@pytest.mark.parametrize(
    ("size", "outcome", "word"),
    [({"size": "passed"}, "held", "PASS"), ({"size": "vacuous"}, "undecided", "PASS"),
     ({}, "not checked", "INCONCLUSIVE")],
)  # fmt: skip
def test_a_stated_size_bound_is_accounted_for(size, outcome, word):
    cases = [record(checks={"stretch": "passed"} | size)]
    claim = obligations.claim("size", "spanner-x", required=True)
    results = owing(claim, records=cases, planned=cases)
    assert {entry.id: entry.outcome for entry in ledger(results)}[claim.id] == outcome
    assert verdict(results).word == word
    assert ("The size bound of spanner-x" in verdict(results).reason) == (outcome != "held")


def test_an_algorithm_that_shares_no_case_with_its_baseline_is_not_passed_over():
    other = record(algorithm="y", case="y on g")
    scope = Scope(2, ["a"], narrowed=["--family sparse"])
    new = audit(CASES[0], replace(other, digest="another", graph="h"), scope=scope)
    found = verdict(new, compare(audit(CASES[0], other), new))
    assert (found.word, "No case of y ran on both sides" in found.reason) == ("INCONCLUSIVE", True)
    found = verdict(new, compare(audit(CASES[0]), new))
    assert (found.word, "the baseline lacks it: y" in found.reason) == ("PASS", True)


def test_a_pass_gives_the_size_that_every_family_reached_and_what_was_left_out():
    rungs = [rung("ring", n) for n in (70, 275, 70_000)]
    rungs += [rung("islands", 70), rung("islands", 275), rung("islands", 1100, skip_kind="time")]
    rungs += [rung("hub", 1100), rung("hub", 4400, skip_kind="memory")]
    ruled_out = obligations.case("loops", "fixed", "spanner-x")
    ruled_out = ruled_out.ended("not checked", "outside", "assumptions")
    reason = verdict(owing(ruled_out, records=rungs, planned=rungs)).reason
    assert reason.partition("vacuous. ")[2] == (
        "Every family of large graphs ran on up to 275 vertices, and 1 of the 3 families reached "
        "70,000. Left out 3 of 9 cases: 1 for time, 1 for memory, 1 by the assumptions."
    )


@pytest.mark.parametrize(("kind", "counts"), [("work", True), ("size", True), ("valid", False)])
def test_a_case_that_broke_only_a_bound_on_its_cost_counts_in_the_rise_of_that_cost(kind, counts):
    costly = failed("b", kind, work=spread(15_000.0))
    comparison = compare(audit(*CASES[:2], info=SPANNER), audit(CASES[0], costly))
    overall = next(change for change in comparison.changes if change.measure == "work")
    assert (overall.cases, overall.relative) == ((2, 1.0) if counts else (1, 0.0))
