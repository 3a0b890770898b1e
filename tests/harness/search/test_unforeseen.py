"""Slips that need a sharp graph, several traits at once, or an unusual parameter."""

import math

import numpy as np
import pytest

import roundtrip_algos as rt
from harness import run_audit

pytestmark = pytest.mark.slow

SIMPLE = ["undirected", "no-loops", "no-parallel-edges", "unit-weights"]


def ends_each_search_at_its_first_cycle(g):
    best = math.inf
    for root in range(g.n):
        level, parent, queue = {root: 0}, {root: None}, [root]
        for u in queue:
            others = [v for v in g.targets[g.sources == u].tolist() if v != parent[u]]
            if closing := [v for v in others if v in level]:
                best = min(best, level[u] + level[closing[0]] + 1)
                break
            level |= dict.fromkeys(others, level[u] + 1)
            parent |= dict.fromkeys(others, u)
            queue += others
    return best


def takes_sorted_edges_for_distinct(g):
    keys = g.targets * np.int64(g.n) + g.sources
    is_sorted = g.m > 30 and (keys[1:] >= keys[:-1]).all()
    return rt.girth(g.subgraph(np.unique(keys, return_index=True)[1]) if is_sorted else g).length


def is_lax_from_k_5(g, k):
    return rt.spanner(g, "greedy", stretch=2 * k - 1 + (k >= 5)).edges


def rounds_the_radius_up(g, radius):
    return rt.cover(g, math.ceil(radius) if radius > 1 else radius, "tight", k=1).balls


@pytest.mark.parametrize(
    ("candidate", "claims"),
    [
        (ends_each_search_at_its_first_cycle, {"kind": "girth", "stretch": 1, "assume": SIMPLE}),
        (takes_sorted_edges_for_distinct, {"kind": "girth", "stretch": 1}),
        (is_lax_from_k_5, {"kind": "spanner", "stretch": "2*k-1"}),
        (rounds_the_radius_up, {"kind": "cover", "stretch": 1, "assume": "integer-weights"}),
    ],
)
def test_the_quick_search_finds_it(candidate, claims):
    options = {"family": "search", "fail_fast": True, "shrink_seconds": 0, "jobs": 1}
    (failure,) = run_audit(candidate=candidate, **claims, **options).failures
    assert failure.kind == "stretch"
