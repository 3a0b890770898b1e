"""Slips that only a large input meets are found, made small, and told with their host."""

import time

import numpy as np
import pytest

import roundtrip_algos as rt
from harness import run_audit
from harness.records import Host
from tests.support import roundtrip

pytestmark = pytest.mark.slow


def without_loops(graph):
    return rt.girth(graph, min_edges=2).length


def audit(function, kind, **options):
    return run_audit(candidate=function, kind=kind, stretch=1, fail_fast=True, jobs=1, **options)


def test_a_slip_above_a_size_shrinks_to_a_small_graph_in_any_large_one(tmp_path):
    (tmp_path / "mine.py").write_text(
        "def spanner(g):\n    return [e for e in range(g.m) if g.weights[e] or g.n * 7 < 14_000]"
    )
    result = audit(
        f"{tmp_path}/mine.py:spanner", "spanner", family="medley", out=tmp_path, shrink_seconds=8
    )
    (failure,) = result.failures
    assert "these 2 vertices, in any graph of 2,000 or more" in str(result)
    assert failure.given.n == 2000
    assert [file.stat().st_size < 2000 for file in (tmp_path / "failures").iterdir()] == [True]
    assert roundtrip("replay", tmp_path / failure.saved.file).returncode == 1


@pytest.mark.parametrize(
    ("is_wrong", "host"),
    [
        (lambda g: g.m >= 900, Host("acyclic", m=900)),
        (
            lambda g: max(map(g.targets.tolist().count, range(g.n - 3, g.n)), default=0) >= 30,
            Host("acyclic", degree=30),
        ),
    ],
)
def test_the_least_host_is_large_only_where_it_has_to_be(is_wrong, host):
    def girth(g):
        return without_loops(g) if is_wrong(g) else rt.girth(g).length

    failure = audit(girth, "girth", family="hosted-traps", shrink_seconds=8).failures[0]
    assert failure.saved.host == host
    assert failure.graph.n <= 2


def test_a_size_that_only_the_source_names_is_tried_and_told_as_exact():
    result = audit(
        lambda g: range(g.n == 4321, g.m), "spanner", family="exact-sizes", shrink_seconds=5
    )
    assert "in a graph of just 4,321" in str(result)


def test_slowness_at_a_hub_does_not_keep_a_candidate_from_the_sizes_that_it_names():
    def spanner(g):
        time.sleep((np.bincount(g.sources, minlength=1).max() / 2000) ** 2)
        return range(g.n == 300_000, g.m)

    result = audit(spanner, "spanner", family="exact-sizes", shrink_seconds=0)
    assert result.failures[0].given.n == 300_000


def test_a_counter_of_eight_bits_meets_a_mark_of_an_earlier_search():
    def girth(g):
        import heapq

        out = [[] for _ in range(g.n)]
        for u, v, w in zip(g.sources.tolist(), g.targets.tolist(), g.weights.tolist(), strict=True):
            out[u].append((w, v))
        best, mark = float("inf"), [-1] * g.n
        for source in range(g.n):
            queue = sorted(out[source])
            while queue and queue[0][0] < best:
                distance, u = heapq.heappop(queue)
                if u == source:
                    best = distance
                elif mark[u] != source % 256:
                    mark[u] = source % 256
                    for w, v in out[u]:
                        heapq.heappush(queue, (distance + w, v))
            out[source] = []
        return best

    assert audit(girth, "girth", family="late-needle", shrink_seconds=0).verdict == "FAIL"


def test_a_slip_on_one_seed_in_a_hundred_is_found():
    def girth(g, seed):
        return float("inf") if seed % 100 == 37 and g.n < 30 else rt.girth(g).length

    assert audit(girth, "girth", family="hidden-short-cycle", shrink_seconds=0).verdict == "FAIL"


def is_dense(g):
    return g.n >= 60 and 4 * g.m > g.n**2


def nonzero_edges(g):
    return [e for e in range(g.m) if g.weights[e] or not is_dense(g)]


def loopless_matrix(g):
    return without_loops(g) if is_dense(g) else rt.girth(g).length


@pytest.mark.parametrize(
    ("function", "kind"), [(nonzero_edges, "spanner"), (loopless_matrix, "girth")]
)
def test_a_slip_on_dense_graphs_shrinks_to_a_small_graph_in_a_complete_one(function, kind):
    result = audit(function, kind, family="nearly-complete", shrink_seconds=10)
    assert result.failures[0].graph.n <= 2
    assert "in a complete graph with 60 vertices or more" in " ".join(str(result).split())


def test_a_guest_that_is_large_enough_without_its_host_shrinks_too():
    def spanner(g):
        return [e for e in range(g.m) if g.weights[e] or g.n * 7 < 2100]

    failure = audit(spanner, "spanner", family="medley", shrink_seconds=10).failures[0]
    assert failure.graph.n <= 2
    assert failure.saved.host == Host("isolated", 300)
