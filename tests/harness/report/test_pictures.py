"""The geometry of the plots and of the drawn failures."""

import math
from dataclasses import replace
from itertools import combinations

import pytest

from harness.records import LADDER_FAMILY, Exponent, Finding, SavedGraph, Spread, Witness
from harness.report.content.growth import fits
from harness.report.html.drawing import draw
from harness.report.html.page import html_report
from harness.report.html.plots import Axis, stretch_strips, tradeoff_plots
from tests.harness.synthetic import SPANNER, audit, failed, failure, record, spread


def rung(n, k, exponent, preset="practical"):
    params = {"k": k, "preset": preset}
    return record(str(n), n=n, family=LADDER_FAMILY, params=params, size=spread(7 * n**exponent))


def test_exponents_are_fitted_for_each_k_from_the_ladder_alone():
    ladder = [rung(n, k, 1 + 0.5 / k) for n in (100, 400, 1600) for k in (1, 2)]
    others = [record(n=10**6, params={"k": 1}), rung(6400, 1, 3, "starved"), rung(100, 5, 1)]
    results = audit(*ladder, *others, info=replace(SPANNER, size_exponent=Exponent(1, 1)))
    assert [(f.measure, f.variant, round(f.exponent, 9), f.theorem) for f in fits(results)] == [
        ("size", "k=1", 1.5, 2),
        ("size", "k=2", 1.25, 1.5),
        ("work", "k=1", 0, None),
        ("work", "k=2", 0, None),
        ("time", "k=1", 0, None),
        ("time", "k=2", 0, None),
    ]
    assert fits(results)[0].at(100) == pytest.approx(7000)


def test_without_a_ladder_the_page_says_so():
    assert "no ladder" in html_report(audit(record()))
    assert "no ladder" not in html_report(audit(rung(10, 1, 1), rung(20, 1, 1)))


def test_violations_lie_beyond_the_bound_and_infinity_stays_in_view():
    cut = failed("c", stretch=Spread(math.inf, 0, math.inf))
    (strip,), _ = stretch_strips(audit(record(), failed("b", stretch=spread(4)), cut))
    assert 0 < strip.held[0] < strip.bounds[0] < strip.broken[0] < strip.broken[1] < 100


def test_sizes_are_compared_on_the_same_graphs():
    only_x = record("large", size=spread(900))
    (plot,) = tradeoff_plots(audit(record(), only_x, record(algorithm="spanner-y")))
    assert [row[1].value for row in plot.key.rows] == [400 / 900, 400 / 900]


@pytest.mark.parametrize("log", [True, False])
@pytest.mark.parametrize("values", [(1, 2), (128, 4096), (0.001, 1e15), (5, 5)])
def test_an_axis_has_a_few_distinct_ticks(values, log):
    ticks = Axis.around(values, 0, 100, log=log).ticks()
    assert 2 <= len({tick.text for tick in ticks}) == len(ticks) <= 7


def test_loops_and_parallel_and_opposite_edges_are_drawn_apart():
    edges = [(0, 1, 1.0), (0, 1, 2.0), (1, 0, 3.0), (1, 1, 4.0), (1, 1, math.inf)]
    finding = Finding("stretch", "", Witness([1, 99], [2, -1]))
    drawing = draw(failure(graph=SavedGraph(2, edges, ["a", "b"]), finding=finding))
    assert sorted(edge.text for edge in drawing.edges) == ["1", "2", "3", "4", "∞"]
    assert min(abs(a.text_at - b.text_at) for a, b in combinations(drawing.edges, 2)) > 12
    assert [edge.text for edge in drawing.edges if edge.marked] == ["3"]
    assert [vertex.text for vertex in drawing.vertices if vertex.marked] == ["b"]


def test_a_large_failure_is_only_listed():
    ring = failure(graph=SavedGraph(500, [(v, (v + 1) % 500, 1.0) for v in range(500)]))
    page = html_report(audit(failed(), failures=[ring]))
    assert 'class="graph"' not in page
    assert f"Too large to draw. The graph is in {ring.file}" in page
