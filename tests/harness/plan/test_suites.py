import pytest
from hypothesis import given

from harness.checks.claims import ALGORITHMS
from harness.explore.shrink import GraphAndRadius, minimize
from harness.graphs.families import Recipe, families, purpose_of
from harness.graphs.raw import RawGraph, digest_of
from harness.isolation.limits import Limits
from harness.oracles.truth import Truth
from harness.plan.cases import plan_task
from harness.plan.radii import RULES, with_radius
from harness.plan.rungs import LADDERS
from harness.plan.suites import file_entry, suite_entries
from harness.storage import load_results
from harness.testing import digraphs
from tests.support import ROOT, generated, roundtrip


def planned(suite, seed=0):
    return [plan_task(entry, list(ALGORITHMS.values())) for entry in suite_entries(suite, seed)]


def test_every_family_is_documented_and_in_a_suite():
    quick, full = ({task.recipe.family for task in planned(suite)} for suite in ("quick", "full"))
    assert full | {*LADDERS, "search"} == set(families())
    assert full - quick == {"every-digraph", "size-ladder", "tiny"}
    assert all(purpose_of(name) for name in families())
    manual = (ROOT / "docs/suites.md").read_text()
    assert [name for name in families() if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("suite", ["quick", "full"])
def test_no_two_cases_share_a_name(suite):
    names = [case.name for task in planned(suite) for case in task.cases]
    assert len(set(names)) == len(names)


def test_the_generated_graphs_are_those_of_the_committed_baseline():
    """Whatever the platform and the numpy release."""
    records = load_results(ROOT / "reports/baseline.json.gz").records
    stored = {record.graph: record.digest for record in records if record.stage == "fixed"}
    assert {t.recipe.name: digest_of(t.recipe.graphs()) for t in planned("quick")} == stored


def test_the_full_suite_has_every_digraph_on_four_vertices_and_the_corollaries_k():
    tasks = planned("full")
    recipes = [t.recipe for t in tasks if t.recipe.family == "every-digraph"]
    assert len({digest_of([g]) for r in recipes for g in r.graphs() if g.n == 4}) == 2**12
    ks = {case.params.get("k") for task in tasks for case in task.cases}
    assert ks == {None, 1, 2, 3, 4, 6, 10, 20}


@pytest.mark.parametrize("suite", ["quick", "full"])
def test_the_first_tasks_have_short_time_limits(suite):
    first = [graph for task in planned(suite)[:32] for graph in task.recipe.graphs()]
    assert max(map(Limits().seconds_for, first)) < 15


def test_a_projective_plane_has_the_right_counts():
    plane = Recipe("projective-plane", {"order": 5}).graphs()[0]
    assert plane.n == 2 * 31
    assert plane.m == 2 * 31 * 6


def test_radii_are_the_graphs_own_roundtrips():
    truth = Truth(RawGraph.from_edges([(0, 1, 1), (1, 0, 2), (1, 2, 5), (2, 1, 5)]))
    radii = [with_radius({"radius": rule}, truth)["radius"] for rule in RULES]
    assert radii == [0, 3, pytest.approx(3), 3, 10]
    assert radii[2] < 3


@given(digraphs(min_vertices=2, loops=False, parallel_edges=False, strongly_connected=True))
def test_the_strategy_keeps_its_promises(graph):
    pairs = list(zip(graph.sources, graph.targets, strict=True))
    assert len(set(pairs)) == len(pairs)
    assert all(u != v for u, v in pairs)
    assert len(Truth(RawGraph.copy_of(graph)).cyclic) == graph.n


def test_shrinking_reaches_the_smallest_graph_with_the_smallest_weights():
    def fails(given):
        return 5 < Truth(given.graph).girth < float("inf")

    start = RawGraph.copy_of(generated("layered-ring", n=200, law="spread"))
    small = minimize(GraphAndRadius(start), fails, lambda: False).graph
    assert small.n == 2
    assert small.m == 2
    assert small.weights.sum() == 6


@pytest.mark.slow
def test_the_quick_suite_passes_takes_every_branch_and_bites(tmp_path):
    done = roundtrip("audit", "--out", tmp_path, "--seed", 1, "--search", 100, "--ladder", 275)
    assert done.returncode == 0, done.stdout + done.stderr
    assert max(map(len, done.stdout.splitlines())) <= 100
    assert "never ran" not in done.stdout
    assert len(done.stdout.splitlines()) <= 22
    records = [record for record in load_results(tmp_path).records if record.stage == "fixed"]
    bit = {
        (r.algorithm, claim) for r in records for claim, how in r.checks.items() if how == "passed"
    }
    claims = {(name, claim) for name, entry in ALGORITHMS.items() for claim in entry.info().claims}
    # The exact girth promises no less work than a search from every vertex, and the report says so.
    assert claims - bit == {("girth-exact", "work")}
    assert "not counted as passed): girth-exact: work" in done.stdout
    dense = [r for r in records if r.family == "complete"]
    sized = {(r.algorithm, r.params.get("k")) for r in dense if r.checks.get("size") == "passed"}
    assert sized >= {(f"spanner-{cover}", k) for cover in ("loglog", "klogk") for k in (2, 3, 10)}
    records = [r for r in records if r.family != "toll-ring"]  # Its large k is there to test work.
    stretched = {
        (r.algorithm, r.params.get("k")) for r in records if r.checks["stretch"] == "passed"
    }
    assert stretched == {(r.algorithm, r.params.get("k")) for r in records}


@pytest.mark.filterwarnings("error")
def test_shrinking_extreme_weights_warns_of_nothing():
    start = RawGraph.from_edges([(0, 1, 0), (1, 0, 1e-300), (1, 1, 1e290), (0, 0, float("inf"))])
    assert (
        minimize(GraphAndRadius(start), lambda given: given.graph.m == 4, lambda: False).graph.m
        == 4
    )
    assert (
        minimize(GraphAndRadius(start.reweighted([0] * 4)), lambda _: False, lambda: False).graph.m
        == 4
    )


def test_a_large_file_is_spared_the_k_that_needs_all_pairs():
    def ks(n):
        entry = file_entry("ring", Recipe("long-ring", {"n": n}).graphs()[0], "quick", 0)
        return {case.params["k"] for case in plan_task(entry, [ALGORITHMS["spanner-even"]]).cases}

    assert ks(100) == {1, 2, 3}
    assert ks(3000) == {2, 3}
