"""`min_edges` and `through`, in the library and in the judge, against a brute force."""

import itertools
import math

import igraph
import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import roundtrip_algos as rt
from harness.graphs.raw import RawGraph
from harness.oracles.cycles import CycleKind, shortest_of_kind
from harness.oracles.truth import Truth
from harness.testing import assert_cycle, digraphs
from tests.support import digraph, generated, real_graph


def brute_force(graph, min_edges, through):
    lightest = {}
    for u, v, weight in RawGraph.copy_of(graph).edges():
        lightest[u, v] = min(weight, lightest.get((u, v), math.inf))
    lengths = (
        sum(lightest.get(step, math.inf) for step in itertools.pairwise([*cycle, cycle[0]]))
        for cycle in networkx.simple_cycles(networkx.DiGraph(list(lightest)))
        if len(cycle) >= min_edges and (through is None or through in cycle)
    )
    return min(lengths, default=math.inf)


@pytest.mark.parametrize("min_edges", [1, 2, 3])
@given(digraphs(max_vertices=6, weights=st.integers(0, 5)), st.booleans(), st.booleans())
def test_both_sides_equal_the_brute_force(min_edges, graph, two_way, pinned):
    if two_way:
        graph = rt.io.adopt(graph, both_directions=True).graph
    through = graph.n // 2 if pinned and graph.n else None
    expected = brute_force(graph, min_edges, through)
    cycle = rt.girth(graph, min_edges=min_edges, through=through)
    optimum = shortest_of_kind(Truth(RawGraph.copy_of(graph)), CycleKind(min_edges, through))
    assert cycle.length == optimum.length == expected
    for edges in (cycle.edges, optimum.edges() if expected < math.inf else []):
        assert assert_cycle(graph, edges, min_edges=min_edges, through=through) == 1
    assert through is None or cycle.vertices[:1] in ([], [through])


@pytest.mark.parametrize("seed", range(12))
def test_the_undirected_girth_is_that_of_igraph_and_networkx(seed):
    n = 30 + 25 * seed
    graph = networkx.gnm_random_graph(n, n - 10 + 3 * seed, seed=seed)
    cycle = rt.girth(graph, both_directions=True, min_edges=3)
    assert cycle.length == networkx.girth(graph) == igraph.Graph.from_networkx(graph).girth()
    assert assert_cycle(graph, cycle, both_directions=True, min_edges=3) == 1


@pytest.mark.parametrize("family", ["sparse", "one-way-grid", "layered-ring"])
@pytest.mark.parametrize("law", ["uniform", "zeros", "fractional"])
def test_the_judges_regions_agree_with_the_library(family, law):
    graph = generated(family, n=150, law=law)
    cycle = rt.girth(graph, both_directions=True, min_edges=3)
    assert assert_cycle(graph, cycle, both_directions=True, min_edges=3) == pytest.approx(1)


def test_a_block_of_a_real_town():
    graph = rt.read_graph(real_graph("ChicagoSketch_net.tntp"))
    cycle = rt.girth(graph, min_edges=3)
    assert cycle.length > rt.girth(graph).length
    assert assert_cycle(graph, cycle, min_edges=3) == pytest.approx(1)


def test_a_two_way_tree_is_peeled_and_not_searched():
    children = np.arange(1, 100_000)
    tree = rt.Digraph(100_000, children, (children - 1) // 2)
    cycle = rt.girth(tree, both_directions=True, min_edges=3)
    assert cycle.length == math.inf
    assert cycle.stats["edges_scanned"] == 0


def test_a_cycle_of_another_kind_fails():
    graph = digraph([(0, 1, 1), (1, 0, 1), (1, 2, 5), (2, 0, 5)])
    with pytest.raises(AssertionError, match="fewer than 3 edges"):
        assert_cycle(graph, [0, 1], min_edges=3)
    with pytest.raises(AssertionError, match="does not pass 2"):
        assert_cycle(graph, [0, 1], through=2)
    with pytest.raises(AssertionError, match=r"no cycle, but the cycle .* has length 11"):
        assert_cycle(graph, [], min_edges=3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_edges": 4}, "1, 2 or 3"),
        ({"min_edges": 3, "method": "approx2"}, "only exact"),
        ({"through": "a", "method": "approx2"}, "only exact"),
        ({"through": "z"}, "no vertex has the label 'z'"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        rt.girth(rt.Digraph(2, [0, 1], [1, 0], labels="ab"), **options)
