"""The public functions refuse bad arguments, and take the graphs of other libraries."""

import math

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import roundtrip_algos as rt
from harness.testing import assert_cover, assert_cycle, assert_spanner
from tests.support import digraph, floyd_warshall

RING = [(0, 1, 1), (1, 2, 2), (2, 0, 3)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2, [0, 1], [1, 0], [1, -2]), r"edge 1 \(1 -> 0\) has the negative weight -2"),
        ((2, [0, 1], [1, 0], [math.nan, 1]), r"edge 0 \(0 -> 1\) has a NaN"),
        ((2, [0, 2], [1, 0]), "edge 1 has source 2"),
        ((2, [0, 1], [1, -1]), "edge 1 has target -1"),
        ((2, [0.5], [1]), "edge 0 has source 0.5"),
        ((2, [0, 1], [1]), "differ in length"),
        ((2, [0, [1]], [1, 0]), "flat sequence"),
        ((2, [0, 1], [1, 0], [2**53 + 1, 0.5]), "float64 cannot hold"),
        ((2, [0], [1], np.array([2**53 + 1])), "float64 cannot hold"),
        ((2, [0, 1], [1, 0], [1e308, 1e308]), "could overflow"),
        ((2, [0], [1], ["3"]), "real numbers"),
        ((10**12, [], []), "more than the limit"),
        ((2, [], [], [], ["a"]), "1 labels were given for 2"),
    ],
)
def test_a_bad_graph_is_refused_with_its_cause(arguments, message):
    with pytest.raises(rt.UsageError, match=message):
        rt.Digraph(*arguments)


def test_a_graph_keeps_its_own_read_only_copy():
    weights = np.array([1.0, 2.0])
    graph = rt.Digraph(2, [0, 1], [1, 0], weights)
    weights[0] = 9
    assert graph.weights.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        graph.weights[0] = 9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: rt.girth(g, "loglog", k=0), "k must be an integer of at least 1"),
        (lambda g: rt.spanner(g, "klogk", k=1.5), "k must be an integer"),
        (lambda g: rt.cover(g, -1), "radius must be a number of at least 0"),
        (lambda g: rt.cover(g, math.nan), "radius must be"),
        (lambda g: rt.girth(g, "fastest"), "choose from approx2, approx3, exact"),
        (lambda g: rt.girth(g, preset="lavish"), "unknown preset"),
        (lambda g: rt.spanner(g, "greedy", stretch=0.9), "at least 1"),
        (lambda g: rt.spanner(g, "stretch8", stretch=5), "only greedy"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_cause(call, message):
    with pytest.raises(rt.UsageError, match=message):
        call(digraph(RING))


def library_graphs():
    edges = [*RING, (2, 0, 50)]
    multi = nx.MultiDiGraph()
    multi.add_weighted_edges_from(((f"v{u}", f"v{v}", w) for u, v, w in edges), weight="minutes")
    sources, targets, weights = zip(*edges, strict=True)
    ends = list(zip(sources, targets, strict=True))
    yield multi, "minutes"
    yield igraph.Graph(3, ends, directed=True, edge_attrs={"minutes": weights}), "minutes"
    yield scipy.sparse.csr_array((weights[:3], (sources[:3], targets[:3])), shape=(3, 3)), None


@pytest.mark.parametrize(("graph", "weight"), list(library_graphs()))
def test_other_libraries_graphs_go_in_and_come_back(graph, weight):
    cycle, spanner = rt.girth(graph, weight=weight), rt.spanner(graph, weight=weight)
    assert cycle.length == 6
    assert assert_cycle(graph, cycle, weight=weight) == 1
    assert assert_spanner(graph, spanner, stretch=1, weight=weight) == 1
    assert assert_cover(graph, rt.cover(graph, 6, weight=weight), 6, stretch=1, weight=weight) == 1
    thinned = spanner.to_graph()
    assert type(thinned) is type(graph)
    assert rt.girth(thinned, weight=weight).length == 6


def test_an_undirected_graph_needs_both_directions_asked_for():
    with pytest.raises(ValueError, match="2-cycle"):
        rt.girth(nx.path_graph(3))
    assert rt.girth(nx.path_graph(3), both_directions=True).length == 2


def test_a_stretch_without_a_method_means_thin():
    triangle = [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1), (0, 2, 1), (2, 0, 1)]
    assert rt.spanner(triangle, stretch=2).stats == rt.spanner(triangle, "thin", stretch=2).stats
    assert rt.spanner(triangle).stats == rt.spanner(triangle, "stretch3").stats


def test_with_one_way_edges_every_vertex_reaches_what_it_did():
    rng = np.random.default_rng(6)
    for _ in range(20):
        weights = rng.choice([1, 2, 9, math.inf], 18)
        graph = rt.Digraph(10, *rng.integers(10, size=(2, 18)), weights)
        thinned = rt.spanner(graph, stretch=3, keep_one_way=True).to_graph()
        reached, before = (np.isfinite(floyd_warshall(x)[0]) for x in (thinned, graph))
        assert reached.tolist() == before.tolist()


def test_one_way_edges_are_those_between_strong_components():
    edges = [(0, 1, 1), (1, 0, 1), (1, 1, 1), (1, 2, 1), (2, 1, math.inf), (0, 1, math.inf)]
    assert rt.one_way_edges(edges).tolist() == [3, 4]
    assert rt.one_way_edges([]).tolist() == []
