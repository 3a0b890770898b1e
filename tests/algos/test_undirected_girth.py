"""The undirected girth, against igraph's and NetworkX's."""

import math
import random

import igraph
import networkx as nx
import numpy as np
import pytest

import roundtrip_algos as rt
from harness.graphs.families import Recipe
from harness.testing import assert_cycle
from roundtrip_algos.cycles._undirected import girth as waves
from roundtrip_algos.io import adopt
from roundtrip_algos.io.objects import igraph_ends
from tests.support import as_digraph

UNDIRECTED = {"both_directions": True, "min_edges": 3}


def random_edges(seed, weights):
    draw = random.Random(seed)
    n = draw.randint(3, 40)
    count = draw.randint(n // 2, 3 * n // 2)
    return n, [(draw.randrange(n), draw.randrange(n), draw.choice(weights)) for _ in range(count)]


def by_removing_each_edge(edges):
    simple = nx.Graph()
    for u, v, weight in sorted(edges, key=lambda edge: -edge[2]):
        if u != v and weight < math.inf:
            simple.add_edge(u, v, weight=weight)
    best = math.inf
    for u, v, weight in list(simple.edges(data="weight")):
        simple.remove_edge(u, v)
        around = nx.single_source_dijkstra_path_length(simple, u).get(v, math.inf)
        simple.add_edge(u, v, weight=weight)
        best = min(best, weight + around)
    return best


@pytest.mark.parametrize("weights", [[1], [0], [2.5, math.inf], [0, 1], [1, 2, 3, 7, math.inf]])
def test_it_equals_the_shortest_way_around_an_edge(weights):
    for seed in range(60):
        n, edges = random_edges(seed, weights)
        graph = rt.Digraph(n, *zip(*edges, strict=True))
        mirrored = adopt(graph, both_directions=True).graph
        for cycle in (rt.girth(graph, **UNDIRECTED), rt.girth(mirrored, min_edges=3)):
            assert cycle.length == by_removing_each_edge(edges)
            assert cycle.stats["undirected_by_levels"] + cycle.stats["undirected_by_distances"] == 1
            assert mirrored.sources[cycle.edges].tolist() == cycle.vertices
            assert mirrored.targets[cycle.edges].tolist() == np.roll(cycle.vertices, -1).tolist()
            assert len(set(cycle.vertices)) == len(cycle.edges) not in (1, 2)
            assert not cycle.edges or mirrored.weights[cycle.edges].sum() == cycle.length


@pytest.mark.parametrize("weights", ["equal", "varied", "uneven"])
def test_lanes_in_threads_find_the_one_shortest_cycle(weights, monkeypatch):
    monkeypatch.setattr(waves, "WORTH_THREADS", -math.inf)
    for raw in Recipe("undirected-cycles", {"weights": weights}, copies=15).graphs():
        graph = as_digraph(raw)
        assert assert_cycle(graph, rt.girth(graph, min_edges=3), min_edges=3) == 1


@pytest.mark.parametrize("name", ["Petersen", "Heawood", "McGee", "Levi", "Tutte", "Robertson"])
def test_it_equals_igraphs_on_famous_graphs(name):
    graph = igraph.Graph.Famous(name)
    assert rt.girth(graph, **UNDIRECTED).length == graph.girth()


@pytest.mark.parametrize("weighted", [False, True])
def test_a_ring_takes_one_search(weighted):
    ring = np.arange(5000)
    graph = rt.Digraph(5000, ring, np.roll(ring, 1), 1 + weighted * (ring % 2))
    cycle = rt.girth(graph, **UNDIRECTED)
    assert cycle.length == graph.weights.sum()
    assert cycle.stats["edges_scanned"] <= 2 * graph.m


def test_a_bipartite_graph_is_done_at_its_first_square():
    cycle = rt.girth(igraph.Graph.Lattice([60, 60], circular=False), **UNDIRECTED)
    assert (cycle.length, cycle.stats["undirected_bipartite"]) == (4, 1)
    assert cycle.stats["edges_scanned"] < 500


def test_the_refusal_names_both_keywords():
    with pytest.raises(ValueError, match="both_directions=True and min_edges=3"):
        rt.girth(nx.petersen_graph())


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("directed", [True, False])
def test_a_large_igraph_graphs_ends_are_copied_if_the_layout_is_known(directed, known, monkeypatch):
    graph = igraph.Graph(300, np.random.default_rng(0).integers(0, 300, (1500, 2)), directed)
    graph.delete_edges(range(0, 1500, 7))
    edges, calls = graph.get_edgelist(), []
    graph.get_edgelist = lambda: calls.append("the slow way") or edges
    if not known:
        monkeypatch.setattr(igraph, "__igraph_version__", "9.0.0")
    assert list(map(tuple, igraph_ends.igraph_ends(graph).tolist())) == edges
    assert calls == ([] if known else ["the slow way"])
