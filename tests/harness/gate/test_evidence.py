"""Evidence that a baseline had must still be there, unless the user or the suite gave it up."""

from dataclasses import replace

import pytest

from harness.records import Scope
from harness.report import compare, terminal_comparison, verdict
from tests.harness.synthetic import SPANNER, audit, record, skipped, spread

NAMES = "abcdefgh"
CASES = [record(name, family=name) for name in NAMES]


def scoped(*records, graphs=NAMES, revision=2, **choices):
    return audit(*records, scope=Scope(revision, list(graphs), **choices))


def redrawn(case):
    return replace(case, digest="another", size=spread(4000))


def said(old, new):
    comparison = compare(old, new)
    return comparison.regressed, " ".join(terminal_comparison(comparison).split())


@pytest.mark.parametrize("old", [scoped(*CASES), audit(*CASES)], ids=["current", "released"])
@pytest.mark.parametrize(
    ("records", "reason"),
    [
        (CASES[:1], "missing"),
        (CASES[1:], "missing"),
        ([CASES[0], *map(redrawn, CASES[1:])], "7 cases"),
        ([replace(CASES[0], work=None), *CASES[1:]], "no longer measures work"),
        ([replace(case, work=spread(0)) for case in CASES], "no longer measures work"),
        ([replace(CASES[0], checks=CASES[0].checks | {"size": "vacuous"}), *CASES[1:]], "size"),
        ([replace(CASES[0], checks={"stretch": "passed"}), *CASES[1:]], "valid, size"),
    ],
)
def test_lost_evidence_fails(old, records, reason):
    regressed, text = said(old, scoped(*records))
    assert regressed and "Nothing regressed" not in text
    assert reason in text.partition("REGRESSED: Lost the evidence")[2]


def test_results_that_do_not_record_a_narrowing_get_no_credit_for_one():
    assert said(audit(*CASES), audit(*CASES[:4]))[0]


def test_fewer_records_than_planned_are_incomplete_whatever_the_file_says():
    cut = replace(scoped(*CASES[:2]), planned=8)
    assert verdict(cut).word == "INCOMPLETE"
    assert said(scoped(*CASES), cut)[0]


def test_a_run_narrowed_on_purpose_passes_but_only_for_what_it_left_out():
    narrow = {"graphs": "ab", "narrowed": ["--family a", "--family b"]}
    regressed, text = said(scoped(*CASES), scoped(*CASES[:2], **narrow))
    assert not regressed
    assert "on purpose: 6 cases" in text
    assert said(scoped(*CASES), scoped(CASES[0], **narrow))[0]
    assert not said(replace(scoped(*CASES), suite="full"), scoped(CASES[0]))[0]


def test_algorithms_not_asked_for_take_one_line_and_one_that_is_gone_fails():
    old = scoped(*(record(algorithm=f"a{i}") for i in range(12)))
    asked = compare(old, scoped(record(algorithm="a0"), algorithms=["a0"]))
    assert not asked.regressed
    assert terminal_comparison(asked).count("a1") == 1
    assert "11 cases in a1, a2, a3 and 8 more" in terminal_comparison(asked)
    assert "the algorithm is gone" in said(old, scoped(record(algorithm="a0")))[1]


def test_cases_that_a_newer_suite_dropped_or_changed_are_no_fault():
    records = [redrawn(CASES[1]), *CASES[2:]]
    regressed, text = said(audit(*CASES), scoped(*records, graphs=NAMES[1:]))
    assert not regressed
    assert "Not compared: 2 cases" in text
    assert said(scoped(*CASES), scoped(*records, graphs=NAMES[1:]))[0]


def test_a_file_may_be_left_out_but_not_changed():
    files = [replace(case, family="file") for case in CASES]
    assert not said(audit(*files), scoped(files[0], graphs="a"))[0]
    assert "the graph has changed" in said(audit(*files), scoped(redrawn(files[0]), *files[1:]))[1]


def test_a_covers_stretch_that_version_1_counted_too_freely_is_no_loss_unless_its_bound_grew():
    cover, idle = replace(SPANNER, kind="cover"), record().checks | {"stretch": "vacuous"}
    old = audit(record(), info=cover, version=1)
    assert not said(old, audit(record(checks=idle), info=cover))[0]
    assert said(old, audit(record(checks=idle, stretch_bound=300.0), info=cover))[0]
    assert said(replace(old, version=2), audit(record(checks=idle), info=cover))[0]


def test_an_algorithm_of_which_nothing_was_shown_does_not_pass():
    idle = record(algorithm="y", checks={"valid": "passed", "size": "passed", "stretch": "vacuous"})
    unplanned = audit(record(), algorithms={"spanner-x": SPANNER, "y": SPANNER})
    asked = scoped(record(), skipped(algorithm="y"), algorithms=["spanner-x", "y"])
    for results in (audit(record(), idle), unplanned, asked):
        assert str(verdict(results)).startswith("INCONCLUSIVE: Nothing was shown of y")
    unasked = verdict(scoped(record(), skipped(algorithm="y")))
    assert unasked.ok and "Nothing was shown of y: every case was skipped" in unasked.reason
