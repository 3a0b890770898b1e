"""Judging around a hub, and for the verdict alone, give what all pairs give."""

import json
from fractions import Fraction

import numba
import numpy as np
import pytest

import roundtrip_algos as rt
from harness.checks.answers import Answer
from harness.checks.base import Bounds
from harness.checks.judging import judge
from harness.cli import main
from harness.graphs.raw import RawGraph
from harness.oracles.executor import Executor
from harness.oracles.igraph_oracle import IgraphOracle
from harness.oracles.regions import fallback
from harness.oracles.regions.hubs import compiled, settling
from harness.oracles.regions.hubs.settling import HubBound
from harness.oracles.regions.worst import WorstPairs
from harness.oracles.truth import Truth
from tests.harness.oracles.regions.comparing import Trial
from tests.harness.oracles.regions.test_equal_to_all_pairs import edit
from tests.harness.oracles.regions.test_large_graphs import Counting
from tests.harness.oracles.regions.test_workers import Pickling
from tests.support import generated

EXECUTOR = Executor(IgraphOracle())
WHOLE = ["unit", "uniform", "zeros", "uphill"]


def test_the_worst_stretch_around_a_hub_is_that_of_all_pairs():
    for seed in range(40):
        Trial(seed).compare_spanners("hubs")


@pytest.mark.parametrize(
    ("way", "seeds"), [("hubs", range(24)), ("regions", range(24, 32)), ("chosen", range(32, 40))]
)
def test_a_verdict_just_inside_or_outside_the_bound_is_that_of_all_pairs(way, seeds):
    for seed in seeds:
        Trial(seed).compare_verdicts(way)


def test_no_witness_depends_on_the_workers():
    for seed in (0, 4):
        shared = Trial(seed).compare_spanners("hubs", workers=Pickling())
        assert shared == Trial(seed).compare_spanners("hubs")


def thinned(law, seed):
    """A strongly connected graph, a spanner of it, and the roundtrips of both."""
    graph = RawGraph.copy_of(generated("sparse", seed, n=150, law=law, degree=4))
    core = Truth(graph).pairs.graph
    given = rt.Digraph(core.n, core.sources, core.targets, core.weights)
    spanner = core.select(rt.spanner(given, "greedy", stretch=3).edges)
    return (
        core,
        spanner,
        *(EXECUTOR.roundtrips(each, np.arange(core.n)) for each in (core, spanner)),
    )


def bound_of(graph, spanner):
    there, back = EXECUTOR.both_ways(spanner, np.array([0]), np.array([0]))
    return HubBound.of(graph, spanner, there[0], back[0])


def assert_unresolved_are_exact(law, seed):
    """Test the hub bound alone, since exact rows would hide a source that it gets wrong."""
    graph, spanner, g, h = thinned(law, seed)
    bound = bound_of(graph, spanner)
    belongs = bound.rank[:, None] > bound.rank
    for threshold in (Fraction(3, 2), Fraction(2), Fraction(7, 3), Fraction(3)):
        stretched = (belongs & (h * threshold.denominator > g * threshold.numerator)).any(axis=1)
        unresolved = bound.unresolved(EXECUTOR, np.arange(graph.n), threshold).sources
        assert unresolved.tolist() == np.flatnonzero(stretched).tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("law", WHOLE)
def test_the_unresolved_sources_are_those_with_a_stretched_pair(law, seed):
    assert_unresolved_are_exact(law, seed)


@pytest.mark.parametrize("law", [*WHOLE, "fractional", "spread"])
@pytest.mark.parametrize("share", [0.01, 0.3, 1])
def test_no_sketch_overstates_a_roundtrip_whatever_its_limit(law, share):
    graph, _, g, _ = thinned(law, 0)
    everyone, limits = np.arange(graph.n), np.full(graph.n, share * np.median(g) + 1e-3)
    for x in everyone[::5]:
        rank = np.where(everyone == x, 1, 0)
        drawn = compiled.sketches(compiled.TwoWays.of(graph), everyone[[x]], limits, rank)
        least = EXECUTOR.roundtrips(drawn.graph, drawn.roots)[0]
        bounds = np.full(graph.n, least[~drawn.listed].min())
        bounds[drawn.near], bounds[x] = least[drawn.near_nodes], 0
        assert (bounds <= g[x]).all()


@pytest.mark.parametrize(
    ("function", "right", "wrong"),
    [
        (HubBound.unresolved, "2 * r[sources] /", "r[sources] /"),
        (HubBound._unresolved_in, "r[x] + r[y] > allowed", "2 * r[y] > allowed"),
        (HubBound._unresolved_in, "walks > allowed", "walks > allowed + 1"),
        (HubBound._unresolved_in, "self.to_hub[x] + self.from_hub[y]", "self.to_hub[x]"),
        (HubBound._longest_allowed, "value * numerator //", "(value * numerator + 1) //"),
    ],
)
def test_a_wrong_bound_is_noticed(monkeypatch, function, right, wrong):
    edit(monkeypatch, function, right, wrong)
    with pytest.raises(AssertionError):
        assert_unresolved_are_exact("unit", 0)


def test_a_sketch_that_is_too_coarse_leaves_its_source_unresolved(monkeypatch):
    graph, spanner, _, _ = thinned("unit", 0)
    edit(monkeypatch, HubBound.unresolved, "2 * r[sources] /", "r[sources] / 100 /")
    assert (
        len(bound_of(graph, spanner).unresolved(EXECUTOR, np.arange(graph.n), Fraction(3)).sources)
        > 99
    )


def test_a_threshold_above_the_bound_is_noticed(monkeypatch):
    real = WorstPairs.for_verdict
    monkeypatch.setattr(WorstPairs, "for_verdict", lambda f, slack: real([1.5 * max(f)], slack))
    with pytest.raises(AssertionError):
        for seed in range(24):
            Trial(seed).compare_verdicts("hubs")


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_an_option_that_numba_lacks_is_left_out():
    assert compiled._supported({"nogil": True, "no_such_option": True}) == {"nogil": True}


@pytest.fixture(scope="module")
def world():
    graph = generated("sparse", n=2500, law="unit", degree=5)
    return RawGraph.copy_of(graph), rt.spanner(graph, "thin").edges


@pytest.mark.parametrize("verdict_only", [False, True])
def test_a_random_graph_is_judged_without_all_pairs(world, verdict_only):
    graph, edges = world
    shares = []
    truth = Truth(graph, Counting(), verdict_only=verdict_only, on_share=shares.append)
    verdict = judge("spanner", truth, Answer(tuple(edges)), Bounds(3))
    assert verdict.checks["stretch"] == "passed"
    assert verdict.stretch_is_lower_bound == verdict_only
    assert truth.oracle.entries < graph.n**2 / 10
    assert shares[-1] == pytest.approx(1)


@pytest.mark.parametrize("verdict_only", [False, True])
def test_only_a_long_search_for_the_worst_stretch_names_the_flag(world, verdict_only, monkeypatch):
    monkeypatch.setattr(settling, "WORK_PER_TASK", 1_000_000)
    for module in (settling, fallback):
        monkeypatch.setattr(module, "LONG_SECONDS", 0)
    notices = []
    truth = Truth(world[0], verdict_only=verdict_only, on_notice=notices.append)
    judge("spanner", truth, Answer(tuple(world[1])), Bounds(3))
    (notice,) = (notice for notice in notices if "will take about" in notice)
    assert ("--verdict-only" in notice) != verdict_only


def test_the_command_reports_a_lower_bound(world, tmp_path, capsys):
    graph, edges = world
    for name, each in (("graph.csv", graph), ("thin.csv", graph.select(edges))):
        lines = (f"{u},{v},{weight}\n" for u, v, weight in each.edges())
        (tmp_path / name).write_text("from,to,weight\n" + "".join(lines))
    command = ["check", f"{tmp_path}/graph.csv", "--spanner", f"{tmp_path}/thin.csv", "-j", "1"]
    assert main([*command, "--verdict-only", "--stretch", "3"]) == 0
    assert "Stretch: at least " in capsys.readouterr().out
    assert main([*command, "--verdict-only", "--stretch", "2.99", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["stretch_is_lower_bound"]
