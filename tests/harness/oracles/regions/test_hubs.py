"""Judging around a hub, and for the verdict alone, give what all pairs give."""

import json
from fractions import Fraction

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
from harness.oracles.regions.hubs.settling import Screen
from harness.oracles.regions.worst import Worst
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


def screen_of(graph, spanner):
    there, back = EXECUTOR.both_ways(spanner, np.array([0]), np.array([0]))
    return Screen.of(graph, spanner, there[0], back[0])


def assert_doubts_are_exact(law, seed):
    """Rows would hide both a lost pair and a needless doubt, so this looks at the screen alone."""
    graph, spanner, g, h = thinned(law, seed)
    screen = screen_of(graph, spanner)
    belongs = screen.rank[:, None] > screen.rank
    for bar in (Fraction(3, 2), Fraction(2), Fraction(7, 3), Fraction(3)):
        stretched = (belongs & (h * bar.denominator > g * bar.numerator)).any(axis=1)
        doubted = screen.doubts(EXECUTOR, np.arange(graph.n), bar).sources
        assert doubted.tolist() == np.flatnonzero(stretched).tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("law", WHOLE)
def test_the_sources_in_doubt_are_those_with_a_stretched_pair(law, seed):
    assert_doubts_are_exact(law, seed)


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
        (Screen.doubts, "2 * r[sources] /", "r[sources] /"),
        (Screen._doubts_in, "r[x] + r[y] > allowed", "2 * r[y] > allowed"),
        (Screen._doubts_in, "walks > allowed", "walks > allowed + 1"),
        (Screen._doubts_in, "self.to_hub[x] + self.from_hub[y]", "self.to_hub[x]"),
        (Screen._allowed, "value * bar.numerator //", "(value * bar.numerator + 1) //"),
    ],
)
def test_a_wrong_screen_is_noticed(monkeypatch, function, right, wrong):
    edit(monkeypatch, function, right, wrong)
    with pytest.raises(AssertionError):
        assert_doubts_are_exact("unit", 0)


def test_a_sketch_that_is_too_coarse_leaves_its_source_in_doubt(monkeypatch):
    graph, spanner, _, _ = thinned("unit", 0)
    edit(monkeypatch, Screen.doubts, "2 * r[sources] /", "r[sources] / 100 /")
    assert (
        len(screen_of(graph, spanner).doubts(EXECUTOR, np.arange(graph.n), Fraction(3)).sources)
        > 99
    )


def test_a_bar_above_the_bound_is_noticed(monkeypatch):
    real = Worst.for_verdict
    monkeypatch.setattr(Worst, "for_verdict", lambda f, slack: real([1.5 * max(f)], slack))
    with pytest.raises(AssertionError):
        for seed in range(24):
            Trial(seed).compare_verdicts("hubs")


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
