"""Exact girth by way of a cut."""

import numpy as np
import pytest

import roundtrip_algos as rt
from harness.graphs.raw import RawGraph
from harness.oracles.cycles import CycleKind, shortest_of_kind
from harness.oracles.truth import Truth
from roundtrip_algos.cycles import _cuts, exact
from tests.support import generated


@pytest.mark.parametrize("min_edges", [1, 3])
@pytest.mark.parametrize("law", ["unit", "uniform", "zeros", "fractional", "uphill"])
def test_any_cut_gives_the_girth(law, min_edges, monkeypatch):
    monkeypatch.setattr(exact, "_PASSES_WORTH_A_CUT", 0)
    monkeypatch.setattr(exact, "_WIDEST_CUT", 9.0)
    monkeypatch.setattr(_cuts, "_SCANS_PER_SLICE", 500)
    cuts = 0
    for seed in range(6):
        for family in ("layered-ring", "one-way-grid", "sparse"):
            graph = generated(family, seed, n=100, law=law)
            cycle = rt.girth(graph, min_edges=min_edges)
            truth = Truth(RawGraph.copy_of(graph))
            assert cycle.length == pytest.approx(
                shortest_of_kind(truth, CycleKind(min_edges)).length
            )
            cuts += cycle.stats["cuts"]
    assert cuts > 0


@pytest.mark.parametrize(("equal", "girth"), [(True, 6), (False, 699)])
@pytest.mark.parametrize("seed", range(8))
def test_the_one_fast_lane_is_found_in_a_cut_of_several_words(equal, girth, seed):
    cycle = rt.girth(generated("ring-with-fast-lane", seed, equal=equal, width=200))
    assert cycle.length == girth
    assert cycle.stats["cuts"] > 0
    assert bool(cycle.stats["cuts_by_bits"]) == equal


def torus(side, heaviest):
    rng = np.random.default_rng(0)
    cells = rng.permutation(side * side).reshape(side, side)
    targets = np.append(np.roll(cells, 1, 0), np.roll(cells, 1, 1))
    weights = rng.integers(1, heaviest + 1, len(targets))
    return rt.Digraph(cells.size, np.tile(cells.ravel(), 2), targets, weights)


@pytest.mark.parametrize(
    ("graph", "passes"),
    [
        (generated("layered-ring", n=4000, law="unit", layers=20), 20),
        (generated("layered-ring", n=4000, law="uniform", layers=20), 20),
        (torus(60, 1), 20),
        (torus(60, 99), 80),
    ],
)
def test_a_small_cut_takes_few_passes(graph, passes):
    assert rt.girth(graph).stats["edges_scanned"] < passes * graph.m
