"""The practical approximations, which delete vertices before they take the paper's steps."""

import math

import numpy as np
import pytest

import roundtrip_algos as rt
from roundtrip_algos.cycles import _deletion, _sampled
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.cycle import Shortest, shortest_through
from roundtrip_algos.search.threads import Searcher
from tests.support import generated


@pytest.mark.parametrize("factor", [2, 3])
@pytest.mark.parametrize("allowance", [0, 0.2, 0.3, 2])
def test_the_guarantee_holds_wherever_the_allowance_runs_out(factor, allowance, monkeypatch):
    monkeypatch.setattr(_sampled, "_DELETION_PASSES", allowance)
    monkeypatch.setattr(_sampled, "_FIRST_SAMPLE_PASSES", 0.01)
    monkeypatch.setattr(_deletion, "_PASSES", 0.1)
    monkeypatch.setattr(_deletion, "_PASSES_WORTH_A_CUT", 0)
    monkeypatch.setattr(_deletion, "_WIDEST_CUT", 9.0)
    cuts = left = 0
    for seed in range(8):
        for graph in (
            generated("hidden-short-cycle", seed, factor=factor),
            generated("barely-good-enough", seed, factor=factor),
            generated("one-way-balls", seed, n=144, factor=factor),
            generated("power-law", seed, n=80, law="spread"),
            generated("layered-ring", seed, n=96, law="uphill"),
        ):
            cycle, girth = rt.girth(graph, f"approx{factor}", seed=seed), rt.girth(graph).length
            assert girth <= cycle.length <= cycle.guarantee * girth
            assert cycle.guarantee <= factor
            cuts, left = cuts + cycle.stats["cuts"], left + cycle.stats["vertices_left"]
    assert cuts > 0 or allowance == 0
    assert left > 0 or allowance == 2


@pytest.mark.parametrize("method", ["approx2", "approx3"])
def test_a_graph_without_a_small_cut_is_left_to_the_papers_steps(method):
    graph = generated("ring-with-leaps", hops=2)
    cycles = [rt.girth(graph, method, seed=seed) for seed in range(4)]
    assert {cycle.length for cycle in cycles} == {319}
    assert any(cycle.stats["vertices_left"] and cycle.stats["vertices_pruned"] for cycle in cycles)


@pytest.mark.parametrize("preset", ["paper", "starved"])
def test_the_other_presets_delete_nothing(preset):
    graph = generated("long-ring", n=400)
    assert rt.girth(graph, "approx2").stats["core_rebuilds"] > 0
    assert rt.girth(graph, "approx2", preset=preset).stats["core_rebuilds"] == 0


@pytest.mark.parametrize("shape", [(20, 20, 20), (12, 12, 12, 12)])
def test_on_a_weighted_torus_both_scan_less_than_exact(shape):
    rng = np.random.default_rng(0)
    cells = rng.permutation(math.prod(shape)).reshape(shape)
    targets = np.concatenate([np.roll(cells, 1, axis).ravel() for axis in range(len(shape))])
    weights = rng.integers(1, 100, len(targets))
    torus = rt.Digraph(cells.size, np.tile(cells.ravel(), len(shape)), targets, weights)
    work = {m: rt.girth(torus, m).stats["edges_scanned"] for m in ("exact", "approx2", "approx3")}
    assert max(work["approx3"], work["approx2"]) < work["exact"]


def test_a_wave_that_would_pass_the_limit_is_given_up_and_not_counted_as_searched():
    ring = Derived.of(generated("long-ring", n=100))
    searcher, vertices = Searcher(ring.network), np.arange(100, dtype=np.int32)
    _, done = shortest_through(searcher, vertices, Shortest(math.inf), limit=2000)
    assert done == 15
    assert 2000 < searcher.edges_scanned <= 2000 + 2 * ring.m
