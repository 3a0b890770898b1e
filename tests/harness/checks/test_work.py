"""A bound on the edges that a run says it scanned."""

from functools import partial

from harness import run_audit
from harness.report.content.tables import claim_table

audit = partial(run_audit, kind="spanner", stretch=1, family="hubs", jobs=1)


def keeping_all(graph, work):
    return {"edges": range(graph.m), "stats": {"edges_scanned": work}}


def work_row(result):
    return next(row for row in claim_table(result.results).rows if row[1] == "work")


def test_work_at_its_bound_passes_and_the_table_shows_both():
    result = audit(candidate=lambda g: keeping_all(g, 2 * g.m), work_bound="2*m")
    _, _, statement, worst, bound, *_, outcome = work_row(result)
    assert (result.verdict, statement, outcome) == ("PASS", "edges scanned ≤ 2*m", "pass")
    assert worst.value == bound.value == 2 * result.records[0].m


def test_one_edge_too_many_fails_with_a_small_witness():
    (failure,) = audit(candidate=lambda g: keeping_all(g, 2 * g.m + 1), work_bound="2*m").failures
    assert (failure.kind, failure.graph.n) == ("work", 2)


def test_a_bound_that_all_pairs_would_meet_is_vacuous():
    result = audit(candidate=lambda g: keeping_all(g, g.m), work_bound="n*m")
    assert work_row(result)[-1] == "vacuous"


def test_an_answer_without_a_count_does_not_pass():
    result = audit(candidate=lambda g: range(g.m), work_bound="m", shrink_seconds=0)
    assert "edges_scanned" in result.failures[0].message


def test_a_randomized_algorithm_is_held_to_its_mean():
    def now_and_then(graph, seed):
        return keeping_all(graph, 0 if seed % 3 else 3 * graph.m)

    assert audit(candidate=now_and_then, work_bound="1.1*m")
    result = audit(candidate=now_and_then, work_bound="m/2", shrink_seconds=0)
    assert "the work is" in result.failures[0].message
