"""The built-in algorithms' bounds on work."""

import math

import pytest

from harness.checks.bounds import Instance
from harness.checks.claims import ALGORITHMS
from harness.checks.core_sizes import CoreSizes, core_sizes
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth

RING = Truth(Recipe("toll-ring", {"n": 20_000}).graphs()[0])


def bound(name, truth=RING, **params):
    return ALGORITHMS[name].work.value(Instance(truth, params))


def test_a_core_has_no_loops_parallel_edges_or_dead_ends_and_a_hub_gets_helpers():
    spokes = [edge for v in range(1, 13) for edge in ((0, v, 1), (v, 0, 1))]
    graph = RawGraph.from_edges([*spokes, (0, 1, 5), (2, 2, 1), (3, 13, 1)], 14)
    core = core_sizes(Truth(graph))
    assert core == CoreSizes(n=13, m=24, degree=12, reduced_n=33, reduced_degree=8)


@pytest.mark.parametrize(
    "name", [name for name, a in ALGORITHMS.items() if a.work_exponent and name != "girth-exact"]
)
def test_a_fast_algorithms_bound_is_below_a_search_both_ways_from_every_vertex(name):
    scales = 3 if name == "spanner-klogk" else 1
    assert bound(name, k=20) < 2 * scales * RING.graph.n * RING.graph.m


@pytest.mark.parametrize("name", ["girth-approx2", "girth-approx3", "spanner-stretch8"])
def test_nothing_is_claimed_of_a_starved_sample(name):
    assert bound(name, preset="starved") == math.inf


def test_nothing_is_claimed_of_klogk_where_its_tables_would_not_fit():
    assert bound("cover-klogk", k=2) == math.inf
