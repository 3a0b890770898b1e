"""The steps that `thin` takes on small worlds."""

import numpy as np
import pytest

import roundtrip_algos as rt
from harness.graphs.families import Recipe
from harness.testing import assert_spanner
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.components import Components
from roundtrip_algos.spanners._hubs import building
from roundtrip_algos.spanners._hubs.trees import hub_trees
from tests.support import as_digraph, generated, real_graph

LAWS = ["unit", "uniform", "zeros", "spread", "fractional", "uphill"]


def repaired(graph, stretch, to_beat=None):
    """The step alone, whether or not `thin` would take it."""
    core = strong_core(Derived.of(graph))
    trees = hub_trees(core, Components.of(core.edge_list))
    keep, _ = building.repaired_trees(core, trees, float(stretch), to_beat or core.m + 1)
    return None if keep is None else rt.Spanner(core.input_edges(keep), stretch, {})


@pytest.fixture
def unlimited(monkeypatch):
    monkeypatch.setattr(building, "_SCANS_PER_ROOT_N", 10**6)


@pytest.mark.parametrize("stretch", [1, 1.5, 2, 3, 5])
@pytest.mark.parametrize("law", LAWS)
def test_repaired_trees_keep_the_stretch(law, stretch, unlimited):
    for family in ("sparse", "power-law", "one-way-grid"):
        graph = generated(family, n=70, law=law)
        assert_spanner(graph, repaired(graph, stretch), stretch=stretch)


@pytest.mark.parametrize("stretch", [1, 1.5, 3])
def test_rounding_excuses_no_pair(stretch, unlimited):
    recipes = (
        Recipe("hairline-detours", {"stretch": stretch}, copies=4),
        Recipe("search", copies=60),
    )
    for graph in (as_digraph(raw) for recipe in recipes for raw in recipe.graphs()):
        if strong_core(Derived.of(graph)).m:
            assert_spanner(graph, repaired(graph, stretch), stretch=stretch)


@pytest.mark.parametrize("law", ["unit", "uniform"])
def test_small_slices_and_batches_lose_no_pair(law, unlimited, monkeypatch):
    monkeypatch.setattr(building, "_FIRST_SLICE", 3)
    monkeypatch.setattr(building, "_SCANS_PER_SLICE", 50)
    monkeypatch.setattr(building, "_MAX_PAIRS_WAITING", 40)
    graph = generated("sparse", n=200, law=law)
    assert_spanner(graph, repaired(graph, 2), stretch=2)


def test_repairs_are_given_up_once_they_cannot_win():
    graph = generated("sparse", n=200, law="unit")
    assert repaired(graph, 3, to_beat=len(repaired(graph, 3).edges)) is None


def test_repairs_are_given_up_where_balls_are_large():
    assert repaired(generated("sparse", n=4000, law="unit"), 1) is None


@pytest.mark.parametrize("law", ["unit", "uniform"])
def test_a_random_graph_loses_two_fifths_of_its_edges(law):
    graph = generated("sparse", n=3000, law=law, degree=5)
    assert len(rt.spanner(graph, "thin").edges) <= 0.6 * graph.m


def test_a_larger_stretch_keeps_fewer_edges():
    graph = generated("sparse", n=3000, law="unit", degree=5)
    at_3, at_5 = (len(rt.spanner(graph, "thin", stretch=t).edges) for t in (3, 5))
    assert at_5 < 0.8 * at_3


def test_the_edges_of_hubs_go_first_among_equals():
    """Cliques that share one vertex, whose star comes last in the input."""
    cliques = np.arange(1, 2401).reshape(-1, 6)
    edges = [(u, v) for clique in cliques for u in clique for v in clique if u != v]
    edges += [edge for v in cliques.ravel() for edge in ((0, v), (v, 0))]
    graph = rt.Digraph(2401, *np.array(edges).T, np.ones(len(edges)))
    spanner = rt.spanner(graph, "thin", stretch=2)
    assert spanner.stats["tried_hub_trees"] == 0
    assert len(spanner.edges) == 2 * cliques.size


def test_a_road_network_is_no_small_world():
    spanner = rt.spanner(rt.read_graph(real_graph("Austin_net.tntp")), "thin")
    assert spanner.stats["tried_hubs_first"] == spanner.stats["tried_hub_trees"] == 0


@pytest.mark.parametrize("spread", [0, 3])
def test_the_suite_judges_repaired_trees(spread):
    graph = generated("small-worlds", spread=spread)
    assert rt.spanner(graph, "thin").edges.tolist() == repaired(graph, 3).edges.tolist()
