"""Near ties show a tolerance of any size, and stay within the assumptions."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from harness import run_audit
from harness.checks.assumptions import assuming
from harness.checks.claims import ALGORITHMS
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import unfolded
from harness.oracles.truth import Truth
from harness.plan.radii import with_radius
from harness.search.near_ties import with_near_ties
from harness.search.traits import InputGenerator

SQUARE = unfolded(RawGraph.from_edges([(0, 1, 1), (1, 2, 2), (2, 3, 1), (3, 0, 2), (3, 4, 0)]))


def test_every_tie_moves_a_hair_and_whole_sums_stay_exact():
    graphs = [with_near_ties(SQUARE, assuming([]), Random(seed)) for seed in range(300)]
    factors = {2 ** round(np.log2(graph.weights.max() / 2)) for graph in graphs}
    assert {1, 2**10, 2**44} <= factors
    for graph in graphs:
        shape = graph.weights / graph.weights.max() * 2
        assert np.allclose(shape, SQUARE.weights, atol=0.005)
        assert graph.weights.sum() < 2**49
    assert sum(len(set(graph.weights)) > 3 for graph in graphs) > 200


@pytest.mark.parametrize(
    "words",
    [
        ["undirected", "integer-weights", "weights<=1000000"],
        ["positive-weights", "weights<=3"],
        ["unit-weights", "no-loops"],
        ["strongly-connected", "no-parallel-edges", "weights>=2", "n<=6"],
    ],
)
@pytest.mark.parametrize("name", ["girth-approx3", "spanner-odd", "cover-tight"])
def test_near_ties_are_drawn_within_the_assumptions(name, words):
    within = assuming(words)
    drawer = InputGenerator(
        replace(ALGORITHMS[name], assumptions=within), Random(0), {}, near_ties=1
    )
    graphs = [drawer.graph(drawer.traits(), i if i % 4 == 0 else None) for i in range(200)]
    assert [within.breach(graph) for graph in graphs] == [""] * 200


def test_a_ranked_radius_is_a_roundtrip_and_passes_over_those_that_are_all_but_0():
    truth = Truth(unfolded(RawGraph.from_edges([(0, 1, 1), (1, 2, 2000), (2, 3, 2001)])))
    radii = [with_radius({"radius": f"rank {rank}"}, truth)["radius"] for rank in (1, 2, 99)]
    assert radii == [4000, 4002, 8004]


@pytest.mark.parametrize("slack", [1e-3, 1e-7, 1e-11])
def test_a_girth_that_stops_a_hair_early_is_caught_on_near_ties(slack):
    def girth(n, edges):
        walk = np.full((n, n), np.inf)
        for u, v, weight in edges:
            walk[u, v] = min(walk[u, v], weight)
        for via in range(n):
            walk = np.minimum(walk, walk[:, via, None] + walk[None, via, :])
        best = np.inf
        for length in walk.diagonal():
            best = length if length < best * (1 - slack) else best
        return float(best)

    some = {"family": "search", "search": 500, "shrink_seconds": 0, "jobs": 1}
    result = run_audit(candidate=girth, kind="girth", stretch=1, **some)
    assert any("near ties" in r.case for r in result.records if r.status == "failed")
