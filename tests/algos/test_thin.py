"""The spanner `thin` stays small, and turns to other methods where detours are too few."""

import pytest

import roundtrip_algos as rt
from harness.checks.bounds import Instance, stretch3_edges
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.testing import assert_spanner
from roundtrip_algos.spanners import stretch3, thin
from tests.support import generated, real_graph


def size(graph, method, **options):
    return len(rt.spanner(graph, method, **options).edges)


@pytest.mark.parametrize("name", ["Anaheim", "ChicagoSketch", "munich"])
def test_detours_alone_thin_a_road_network_as_greedy_does(name):
    graph = rt.read_graph(real_graph(f"{name}_net.tntp"))
    spanner = rt.spanner(graph, "thin")
    assert len(spanner.edges) <= 1.02 * size(graph, "greedy")
    assert spanner.stats["tried_greedy"] == spanner.stats["tried_stretch3"] == 0
    assert_spanner(graph, spanner, stretch=3)


def test_sydney_is_thinned():
    graph = rt.read_graph(real_graph("Sydney_net.tntp"))
    assert size(graph, "thin") <= 0.94 * graph.m


def test_a_weighted_random_graph_comes_near_greedy():
    graph = generated("sparse", n=500, law="uniform", degree=48)
    assert size(graph, "thin") <= 1.3 * size(graph, "greedy")


@pytest.mark.parametrize("greedy_fits", [True, False])
@pytest.mark.parametrize(
    ("family", "arguments"),
    [("complete-layers", {"n": 300}), ("sparse", {"n": 300, "law": "unit", "degree": 40})],
)
def test_graphs_without_detours_get_another_method(family, arguments, greedy_fits, monkeypatch):
    monkeypatch.setattr(thin, "MOST_VERTICES_FOR_GREEDY", 1000 * greedy_fits)
    graph = generated(family, **arguments)
    spanner = rt.spanner(graph, "thin")
    assert len(spanner.edges) <= size(graph, "greedy" if greedy_fits else "stretch3") < graph.m
    assert_spanner(graph, spanner, stretch=3)


def test_an_unlucky_run_of_stretch3_is_repeated(monkeypatch):
    graph, real = generated("complete-layers", n=900), stretch3.spanner
    everything = rt.Spanner(range(graph.m), 1.0, {})
    monkeypatch.setattr(stretch3, "spanner", lambda g, o: real(g, o) if o.seed > 1 else everything)
    bound = stretch3_edges(Instance(Truth(RawGraph.copy_of(graph)), {}))
    monkeypatch.setattr(thin, "MOST_VERTICES_FOR_GREEDY", 0)
    assert size(graph, "thin") <= bound < graph.m
