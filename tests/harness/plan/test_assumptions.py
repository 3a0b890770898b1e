import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.checks.assumptions import assuming
from harness.checks.claims import ALGORITHMS
from harness.checks.metamorphic import transformed
from harness.checks.traits import REMEDIES, traits_of
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.plan.cases import fitted, plan_task
from harness.plan.suites import suite_entries
from harness.testing import digraphs, edge_weights
from tests.support import floyd_warshall

# Each assumption, said again without the code under test.
HOLDS = {
    "no-loops": lambda g: all(u != v for u, v, _ in g.edges()),
    "no-parallel-edges": lambda g: len({(u, v) for u, v, _ in g.edges()}) == g.m,
    "strongly-connected": lambda g: g.n > 0 and np.isfinite(floyd_warshall(g)[0]).all(),
    "integer-weights": lambda g: all(w.is_integer() for *_, w in g.edges()),
    "finite-weights": lambda g: np.isfinite(g.weights).all(),
    "unit-weights": lambda g: (g.weights == 1).all(),
    "weights>=0.5": lambda g: (g.weights >= 0.5).all(),
    "weights<=100": lambda g: (g.weights <= 100).all(),
    "n>=6": lambda g: g.n >= 6,
}
GRAPHS = digraphs(min_vertices=1, max_vertices=6).map(RawGraph.copy_of)


def roundtrips(graph):
    distances, girth = floyd_warshall(graph)
    return distances + distances.T, girth


@given(GRAPHS, st.sets(st.sampled_from(sorted(HOLDS))))
def test_any_graph_can_be_fitted_to_any_assumptions(graph, words):
    within = assuming(tuple(sorted(words)))
    assert within.admits(graph) == all(HOLDS[word](graph) for word in words)
    assert all(HOLDS[word](within.fit(graph)) for word in words)


@given(digraphs(min_vertices=1, max_vertices=6, weights=edge_weights(zero=False, fractional=False)))
def test_fitting_keeps_the_distances_and_the_girth_where_it_can(graph):
    graph = RawGraph.copy_of(graph)
    fit, scale = assuming(
        ("no-loops", "no-parallel-edges", "integer-weights", "weights>=3")
    ).fit_and_scale(graph)
    (before, girth), (after, fitted_girth) = roundtrips(graph), roundtrips(fit)
    assert (after[: graph.n, : graph.n] == scale * before).all()
    assert fitted_girth == scale * girth


@given(GRAPHS)
def test_each_trait_is_ruled_out_by_its_remedy(graph):
    for trait in traits_of(graph):
        assert trait not in traits_of(assuming((REMEDIES[trait],)).fit(graph))


@pytest.mark.parametrize(
    "words",
    [("no-loop",), ("n<5",), ("weights>=-1",), ("n>=5", "n<=4"), ("unit-weights", "weights>=2")],
)
def test_nonsense_is_refused(words):
    with pytest.raises(ValueError, match=r"cannot assume|no graph meets"):
        assuming(words)


def test_a_large_graph_is_made_smaller_and_a_transform_that_would_break_them_is_left_out():
    tasks = [
        plan_task(e, [ALGORITHMS["girth-exact"]])
        for e in suite_entries("quick", 0)
        if e.recipe.family == "sparse"
    ]
    for task in (fitted(task, ("n<=20", "weights<=1000")) for task in tasks):
        assert 10 < task.graphs()[0].n <= 20
        assert {case.params.get("transform") for case in task.cases} >= {None, "reverse"}
        assert all(case.params.get("transform") != "scale" for case in task.cases)


@given(GRAPHS)
def test_a_potential_changes_no_roundtrip_and_makes_no_weight_lighter_than_the_lightest(graph):
    tilted = transformed(graph, "potential")
    assert np.array_equal(roundtrips(tilted)[0], roundtrips(graph)[0])
    assert (tilted.weights >= graph.weights.min(initial=np.inf)).all()


def test_a_potential_does_change_the_weights():
    (graph,) = Recipe("sparse", {"n": 30, "law": "uniform"}).graphs()
    assert (transformed(graph, "potential").weights != graph.weights).mean() > 0.8


@pytest.mark.parametrize("family", ["many-islands", "big-hub", "deep-chain"])
@pytest.mark.parametrize("n", [70, 73, 276])
def test_the_needle_of_a_large_graph_is_its_only_short_cycle(family, n):
    (graph,) = Recipe(family, {"n": n}).graphs()
    assert graph.n == n
    assert Truth(graph).girth == 2
    assert Truth(graph.select(graph.weights > 1)).girth >= 2000
    assert family == "deep-chain" or (graph.weights[-2:] == 1).all()
