"""The reports that are printed to a terminal."""

import math
from dataclasses import replace

import pytest

from harness.records import ORACLE_FAULT, Finding, SavedGraph, Spread
from harness.report import compare, plain, terminal_comparison, terminal_report, verdict
from harness.report.escaping import display_width
from tests.harness.synthetic import (
    HOSTILE,
    SPANNER,
    audit,
    failed,
    failure,
    hostile_audit,
    record,
    skipped,
    spread,
)

WARNING = Finding("stray-output", "printed 'hello'")


def row(results):
    return terminal_report(results).splitlines()[2].split()


def prose(results):
    return " ".join(terminal_report(results).split())


@pytest.mark.parametrize(
    ("results", "word"),
    [
        (audit(record()), "PASS"),
        (audit(record(), skipped("big")), "PASS"),
        (audit(record(findings=[WARNING])), "PASS"),
        (audit(record(), failed("b")), "FAIL"),
        (audit(record(status="failed")), "FAIL"),
        (audit(failed(kind=ORACLE_FAULT)), "FAIL"),
        (audit(record(), failures=[failure()]), "FAIL"),
        (audit(), "FAIL"),
        (audit(skipped()), "FAIL"),
        (audit(failed(), complete=False, planned=5), "FAIL"),
        (audit(record(), complete=False, planned=5), "INCOMPLETE"),
        (audit(complete=False, planned=5), "INCOMPLETE"),
    ],
)
def test_the_verdict_comes_last(results, word):
    assert verdict(results).ok == (word == "PASS")
    assert terminal_report(results).split("\n\n")[-1].startswith(f"{word}: ")


def test_a_regression_spoils_a_pass():
    old, new = audit(record()), audit(record(size=spread(500)))
    assert verdict(old, compare(old, old)).ok
    assert verdict(new, compare(old, new)).word == "REGRESSED"
    assert terminal_report(new, compare(old, new)).split("\n\n")[-1].startswith("REGRESSED")


def test_the_row_shows_the_cases_nearest_their_bounds():
    results = audit(
        record("a", stretch=spread(10), stretch_bound=100.0, size=spread(700), m=750),
        record("b", stretch=spread(1, 2.5), size=spread(900), size_bound=5000.0),
    )
    assert row(results) == ["spanner-x", "2", "2.5", "3", "700", "800", "750", "1.0", "s", "pass"]


@pytest.mark.parametrize(
    ("stretch", "bound", "shown"),
    [
        (3.00001, 3.0, ["3.00001", "3"]),
        (math.nextafter(3, 4), 3.0, ["3.0000000000000004", "3"]),
        (3.0, 2.99999, ["3", "2.99999"]),
        (1000.25, 1000.0, ["1,000.2", "1,000"]),
        (3.0, 3.0, [">3", "3"]),
        (math.inf, 3.0, ["inf", "3"]),
    ],
)
def test_rounding_never_hides_a_violation(stretch, bound, shown):
    broken = failed("b", stretch=Spread(stretch, 0, stretch), stretch_bound=bound)
    assert row(audit(record(stretch=spread(3.0)), broken))[2:4] == shown


def test_a_bound_in_expectation_is_labelled_and_set_beside_the_mean():
    results = audit(record(size=spread(100, 900)), info=replace(SPANNER, size_in_expectation=True))
    assert row(results)[4:7] == ["500", "E", "800"]
    assert "E: a bound in expectation" in prose(results)


@pytest.mark.parametrize("name", ["x" * 500, "漢字" * 100, "a b " * 50, HOSTILE], ids=range(4))
def test_output_is_printable_whatever_the_names(name):
    huge = {"stretch": spread(math.nextafter(1e20, 1e21)), "stretch_bound": 1e20, "m": 10**12}
    old = audit(record(algorithm=name, family=name), record("b", algorithm=name + "2"))
    new = audit(
        record(algorithm=name, family=name, size=spread(1e9)),
        failed("b", message=name, algorithm=name + "2", **huge),
    )
    text = terminal_report(new) + "\n" + terminal_comparison(compare(old, new))
    lines = (text + "\n" + terminal_report(hostile_audit(name))).split("\n")
    assert all(line.isprintable() for line in lines)


def test_sentences_are_wrapped_but_never_a_name():
    name = "candidate:python3 a long name.py with spaces"
    text = terminal_report(audit(failed("b", message=f"{'word ' * 17}{name} " * 4, algorithm=name)))
    sentences = text.partition("FAILED")[2]
    assert max(map(display_width, sentences.split("\n"))) <= 100
    assert sentences.count("candidate:") == sentences.count(name)


def test_vacuous_claims_are_told_apart_by_k_and_never_counted_as_passed():
    def case(k, stretch, graph="g"):
        return record(graph, params={"k": k}, checks={"stretch": stretch, "size": "vacuous"})

    results = audit(case(1, "passed"), case(1, "vacuous", "h"), case(2, "vacuous"))
    assert "spanner-x: stretch for k=2; size " in prose(results)
    assert "1 check passed, 5 vacuous" in prose(results)
    assert row(audit(case(2, "vacuous")))[-1] == "vacuous"


def test_notes_name_idle_branches_skips_warnings_and_the_tolerance():
    text = prose(
        audit(
            record("a", branches={"pruned": 0, "split": 0}, findings=[WARNING]),
            record("b", branches={"pruned": 0, "split": 2}, tolerance=2e-13),
            skipped("roads", "too large for greedy"),
        )
    )
    assert "never ran: spanner-x: pruned Skipped" in text
    assert "1 case (roads): too large for greedy" in text
    assert "stray-output in 1 case: printed 'hello'" in text
    assert "at most 2e-13, in 1 case" in text
    assert "Tolerance: 0 " in prose(audit(record()))


def test_a_failure_is_told_once_with_its_families_graph_and_replay_command():
    saved = failure(graph=SavedGraph(2, [(0, 1, 2.0**50 + 1), (1, 0, 0.1)], ["here", "there"]))
    cases = failed("a", family="hubs"), failed("b", family="hubs"), failed("c", family="ties")
    text = prose(audit(*cases, failures=[saved]))
    assert text.count(saved.finding.message) == 1
    assert "3 cases: hubs (2), ties (1)" in text
    assert "edge 0: here -> there, weight 1125899906842625 (witness)" in text
    assert f"replay: {saved.replay}" in text


def test_a_failure_that_was_never_shrunk_is_still_told():
    text = prose(audit(failed("a"), failed("b", "timeout", "no answer"), failures=[failure()]))
    assert "FAILED spanner-x: timeout no answer" in text
    assert "first case: spanner-x on b" in text


def test_an_oracle_fault_does_not_blame_the_algorithm():
    results = audit(failed(kind=ORACLE_FAULT), failed(kind=ORACLE_FAULT, algorithm="girth-y"))
    assert row(results)[-2:] == ["oracle", "fault"]
    assert prose(results).count("FAILED The oracles disagree") == 1
    assert "spanner-x" not in verdict(results).reason


def test_plain_escapes_only_what_a_terminal_would_act_on():
    assert (
        plain("Zürich 漢\\ \x1b[2J\r\n\x9b\u202e\udc80")
        == r"Zürich 漢\ \x1b[2J\r\n\x9b\u202e\udc80"
    )
