"""The search's graphs: varied, within the assumptions, and sharp."""

import itertools
from dataclasses import replace
from random import Random

import igraph
import numpy as np
import pytest

from harness.checks.assumptions import assuming
from harness.checks.claims import ALGORITHMS
from harness.checks.traits import REMEDIES, traits_of
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import unfolded
from harness.oracles.truth import Truth
from harness.search.shapes import shuffled, smallest_graph
from harness.search.sharpening import EdgePool, keep_needed_edges, plant_short_cycle
from harness.search.traits import InputGenerator
from tests.support import as_digraph, floyd_warshall


def drawn(name, words, count):
    drawer = InputGenerator(replace(ALGORITHMS[name], assumptions=assuming(words)), Random(0), {})
    return [drawer.graph(drawer.traits(), i if i % 4 == 0 else None) for i in range(count)]


@pytest.mark.parametrize("name", ["girth-approx3", "spanner-odd", "cover-tight"])
@pytest.mark.parametrize(
    "words",
    [
        ["undirected", "unit-weights", "no-loops", "no-parallel-edges"],
        ["strongly-connected", "no-parallel-edges", "n<=9"],
        ["undirected", "strongly-connected"],
        ["integer-weights", "weights>=3", "weights<=70000"],
        ["weights>=0.25", "weights<=0.5"],
    ],
)
def test_graphs_are_drawn_within_the_assumptions(name, words):
    graphs = drawn(name, words, 300)
    assert [assuming(words).breach(graph) for graph in graphs if graph] == [""] * 300


def test_without_assumptions_every_oddity_is_drawn_and_every_graph_is_legal():
    graphs = drawn("girth-exact", [], 500)
    sizes = {"under 2 vertices", "over 400 vertices"}
    assert set().union(*map(traits_of, graphs)) >= set(REMEDIES) - sizes
    assert [as_digraph(graph).m for graph in graphs] == [graph.m for graph in graphs]


def test_the_smallest_graphs_are_all_there():
    graphs = [igraph.Graph(*smallest_graph(i, directed=False)) for i in range(1, 1253)]
    forms = {
        (g.vcount(), *sorted(g.permute_vertices(g.canonical_permutation()).get_edgelist()))
        for g in graphs
    }
    assert len(forms) == 1252
    digraphs = [igraph.Graph(*smallest_graph(i, directed=True), directed=True) for i in range(234)]
    assert len({(g.vcount(), g.isoclass()) for g in digraphs}) == 234


def edge_pool(rng, two_way, tuning):
    every = itertools.combinations if two_way else itertools.permutations
    edges = [(u, v, rng.randint(100, 200) if tuning else 1) for u, v in every(range(12), 2)]
    return EdgePool(12, shuffled(rng, edges), two_way, tuning)


@pytest.mark.parametrize(("factor", "tuning"), [(1, None), (1, (1, 10**6)), (3, (1, 10**6))])
def test_a_sharp_girth_hangs_on_one_edge_and_the_next_cycle_is_just_too_long(factor, tuning):
    ratios = []
    for rng in map(Random, range(40)):
        edges = plant_short_cycle(rng, edge_pool(rng, False, tuning), factor)
        girth, without = (Truth(RawGraph.from_edges(e, 12)).girth for e in (edges, edges[:-1]))
        ratios.append(without / girth / factor)
    assert np.mean([1 < ratio <= (1.03 if tuning else 1.5) for ratio in ratios]) > 0.6


@pytest.mark.parametrize("stretch", [3, 7])
def test_a_sharp_spanner_needs_every_edge_and_some_only_just(stretch):
    least = []
    for rng in map(Random, range(60)):
        edges = keep_needed_edges(rng, edge_pool(rng, True, None), stretch)
        rests = (unfolded(RawGraph.from_edges(set(edges) - {edge}, 12)) for edge in edges)
        least += [
            min(floyd_warshall(r)[0][u, v] for r, (u, v, _) in zip(rests, edges, strict=True))
        ]
    assert min(least) >= stretch
    assert least.count(stretch + 1) >= 4
