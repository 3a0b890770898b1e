"""Audits whose verdict once said more, or less, than they had shown."""

import fcntl
import os

import pytest

from harness import UsageError, run_audit
from harness.gate.ledger import ledger
from harness.report import verdict
from harness.storage import load_results
from tests.harness.change.test_against import commit
from tests.support import generated

SPANNER = {"kind": "spanner", "stretch": 1, "jobs": 1}
SIMPLE = ["undirected", "unit-weights", "no-loops", "no-parallel-edges", "n>=2"]
# Right 3-spanners that differ only in the order in which they try edges of equal weight.
GREEDY = """
import os, random
import networkx as nx
import numpy as np

OWN_STREAM = random.Random(1)

def spanner(n, edges):
    order, kept, sparse = list(range(len(edges))), [], nx.MultiDiGraph()
    {shuffle}
    sparse.add_nodes_from(range(n))
    for i in sorted(order, key=lambda i: edges[i][2]):
        u, v, weight = edges[i]
        if v not in nx.single_source_dijkstra_path_length(sparse, u, 3 * weight):
            kept.append(i)
            sparse.add_edge(u, v, weight=weight)
    return sorted(kept)
"""
SHUFFLES = {
    "a set of strings": "order = [int(name) for name in set(map(str, order))]",
    "random": "random.shuffle(order)",
    "numpy": "np.random.shuffle(order)",
    "the system": "random.SystemRandom().shuffle(order)",
    "a stream that outlives the run": "OWN_STREAM.shuffle(order)",
}


def keeps_all(graph):
    return range(graph.m)


@pytest.mark.slow
def test_a_size_in_the_source_that_the_suite_tries_anyway_drops_no_later_step():
    def cubic(graph):
        if graph.n > 64:
            sum(range(graph.n**3 // 50))
        return range(graph.m)

    some = {"family": ["exact-sizes", "long-ring"], "ladder": 1100, "timeout": 2}
    result = run_audit(candidate=cubic, time_bound="n+m", **some, **SPANNER)
    names = [record.case for record in result.records]
    assert len(set(names)) == len(names) and any(name.endswith(" (2)") for name in names)
    assert result.verdict == "FAIL"
    assert "grows faster than n+m" in result.reason and "line" in result.reason


@pytest.mark.parametrize("limit", [200, 1000])
def test_undirected_code_is_tried_up_to_its_limit_on_edges_and_told_in_its_own_count(limit):
    half = limit // 2

    def wrong_above_half(n, edges):
        return list(range(len(edges))) if len(edges) <= half else []

    assume = [*SIMPLE, "n<=1000", f"m<={limit}"]
    result = run_audit(candidate=wrong_above_half, assume=assume, family="exact-sizes", **SPANNER)
    assert result.verdict == "FAIL"
    assert half < max(record.m for record in result.records) <= limit
    assert result.failures[0].given.m == 2 * (half + 1)
    assert f"{half + 1} edges" in str(result)


def test_a_file_is_held_to_a_limit_on_edges_by_its_undirected_edges():
    path = [(v, v + 1, 1) for v in range(10)]
    for code in ({"algorithm": "spanner-greedy"}, {"candidate": keeps_all, **SPANNER}):
        assert run_audit(path, both_directions=True, assume="m<=10", **code).ok
    with pytest.raises(UsageError, match="11 vertices and 10 edges"):
        run_audit(path, both_directions=True, assume="m<=9", candidate=keeps_all, **SPANNER)


def test_a_threshold_on_time_beside_a_baseline_is_named_with_the_option_that_uses_it(tmp_path):
    audit = {"candidate": keeps_all, "family": "hubs", **SPANNER}
    run_audit(**audit, save_baseline=tmp_path / "old.json")
    result = run_audit(**audit, baseline=tmp_path / "old.json", time_threshold=1.5, out=tmp_path)
    assert result.ok
    assert "--time-threshold had no effect: time was not compared" in result.reason
    assert "--against" in result.reason
    assert verdict(load_results(tmp_path)).reason == result.reason


@pytest.mark.slow
def test_slow_code_that_only_one_family_takes_far_is_not_credited_with_that_size():
    def quick_on_rings(graph):
        import time

        time.sleep(0.3 if graph.n > 200 and graph.m > graph.n + 50 else 0)
        return range(graph.m)

    some = {"family": ["long-ring", "big-hub"], "ladder": 4400, "timeout": 1}
    result = run_audit(candidate=quick_on_rings, **some, **SPANNER)
    assert result.ok
    assert "ran on up to 275 vertices, and 1 of the 2 families reached 4,400" in result.reason
    assert "Left out 2 of 8 cases: 2 for time." in result.reason


def test_the_cases_that_the_assumptions_rule_out_are_counted():
    audit = {"candidate": keeps_all, "family": ["hubs", "long-ring"], "ladder": 4400, **SPANNER}
    result = run_audit(**audit, assume="n<=275")
    assert "ran on up to 275 vertices. Left out 2 of 5 cases: 2 by the assumptions" in result.reason
    assert "No case was left out" in run_audit(**audit).reason


def test_a_search_that_the_assumptions_rule_out_is_told():
    audit = {"candidate": keeps_all, "family": ["long-ring", "search"], "ladder": 17_500}
    result = run_audit(**audit, assume="n>=10000", **SPANNER)
    assert "No search of candidate:keeps_all ran: no small graph meets" in result.reason


def test_a_bound_on_growth_that_the_assumptions_leave_no_room_to_check_is_inconclusive():
    audit = {"candidate": keeps_all, "family": "hubs", "memory_bound": "n+m", **SPANNER}
    result = run_audit(**audit, assume="n<=60")
    assert result.verdict == "INCONCLUSIVE"
    assert "The memory of candidate:keeps_all was not held to n+m" in result.reason
    assert result.rows[0]["verdict"] == "inconclusive"


def test_a_comparison_that_only_a_search_would_serve_is_inconclusive(tmp_path, monkeypatch):
    commit(tmp_path, {"mine.py": "def spanner(g): return range(g.m)"})
    (tmp_path / "mine.py").write_text("def spanner(g): return list(range(g.m))")
    monkeypatch.chdir(tmp_path)
    some = {"family": "search", "search": 20, "against": "HEAD"}
    result = run_audit(candidate="mine.py:spanner", **some, **SPANNER)
    assert (result.verdict, result.reason[:20]) == ("INCONCLUSIVE", "Nothing was compared")


def test_a_second_audit_into_one_folder_is_refused_before_it_writes_anything(tmp_path):
    audit, refusals = {"candidate": keeps_all, "family": "hubs", "out": tmp_path, **SPANNER}, []

    def start_another(progress):
        if progress.message.startswith("Auditing"):
            journal = (tmp_path / "journal.jsonl").read_bytes()
            with pytest.raises(UsageError, match="another audit is writing to") as refusal:
                run_audit(**audit | {"stretch": 2})
            refusals.append(refusal)
            assert (tmp_path / "journal.jsonl").read_bytes() == journal

    assert run_audit(**audit, progress=start_another).ok
    assert refusals and run_audit(**audit).ok


def test_a_folder_that_cannot_be_locked_is_told(tmp_path, monkeypatch):
    def no_locks(*_):
        raise OSError(37, os.strerror(37))

    monkeypatch.setattr(fcntl, "flock", no_locks)
    result = run_audit(candidate=keeps_all, family="hubs", out=tmp_path, **SPANNER)
    assert result.ok and "could not be locked" in result.reason


@pytest.mark.slow
@pytest.mark.parametrize("source", SHUFFLES)
def test_unchanged_logic_that_breaks_ties_by_chance_does_not_regress(tmp_path, monkeypatch, source):
    commit(tmp_path, {"mine.py": GREEDY.format(shuffle=SHUFFLES[source])})
    with (tmp_path / "mine.py").open("a") as file:
        file.write("UNUSED = 1\n")
    monkeypatch.chdir(tmp_path)
    graphs = [generated("dense", seed, n=9 + seed, law="unit") for seed in range(8)]
    result = run_audit(
        *graphs,
        candidate="mine.py:spanner",
        **SPANNER | {"stretch": 3},
        against="HEAD",
        time_threshold="off",
    )
    assert result.ok, result
    is_randomized = source != "a set of strings"
    assert ("is treated as randomized" in result.reason) == is_randomized
    assert result.results.algorithms["candidate:spanner"].randomized == is_randomized
    if source in ("a set of strings", "random", "numpy"):
        assert not any(c.relative for c in result.comparison.changes if c.measure != "time")


def test_a_fault_that_only_the_repeated_run_meets_fails_its_case(tmp_path):
    def right_only_once(graph):
        marker = tmp_path / "ran"
        has_run, _ = marker.exists(), marker.touch()
        return [] if has_run else range(graph.m)

    result = run_audit(candidate=right_only_once, family="hubs", shrink_seconds=0, **SPANNER)
    assert result.verdict == "FAIL"
    assert {entry.outcome for entry in ledger(result.results) if entry.kind == "case"} == {"broken"}
