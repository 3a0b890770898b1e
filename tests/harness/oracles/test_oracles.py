import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.audit.worker_pool import WorkerPool
from harness.graphs.raw import RawGraph
from harness.oracles import truth as truth_module
from harness.oracles.balls import farthest_members
from harness.oracles.combined import Both, OracleDisagreement
from harness.oracles.executor import Executor
from harness.oracles.igraph_oracle import IgraphOracle
from harness.oracles.truth import Truth
from harness.testing import digraphs
from tests.support import floyd_warshall, generated

# Sums of these are exact in any order, so the brute force must agree to the last digit.
EXACT = st.one_of(
    digraphs(max_vertices=7, weights=st.sampled_from([0, 1, 2, 5, 2**49, 2**49 + 1, math.inf])),
    digraphs(max_vertices=7, weights=st.integers(0, 20).map(lambda w: w * 2.0**-45)),
).map(RawGraph.copy_of)


def all_roundtrips(truth):
    table = np.full((truth.graph.n,) * 2, math.inf)
    np.fill_diagonal(table, 0)

    def fill(block):
        table[np.ix_(truth.cyclic[block.rows], truth.cyclic)] = block.roundtrips

    truth.sweep([fill])
    return table


@pytest.mark.parametrize("streamed", [False, True])
@given(graph=EXACT)
def test_roundtrips_and_girth_equal_the_brute_force(streamed, graph):
    with pytest.MonkeyPatch.context() as patch:
        if streamed:
            patch.setattr(truth_module, "MOST_VERTICES_FOR_A_TABLE", 0)
            patch.setattr(truth_module, "ENTRIES_PER_BLOCK", 12)
        truth = Truth(graph)
        distance, girth = floyd_warshall(graph)
        assert np.array_equal(all_roundtrips(truth), distance + distance.T)
        assert truth.girth == girth
        if girth < math.inf:
            assert graph.weights[truth.shortest_cycle()].sum() == girth


@pytest.mark.parametrize(
    ("edges", "girth"),
    [
        ([(0, 1, 1), (1, 2, 1), (0, 2, 1)], math.inf),
        ([(0, 1, 1), (1, 0, 1)], 2),
        ([(0, 0, 7)], 7),
        ([(0, 1, 1), (0, 1, 2), (1, 0, 0)], 1),
        ([(0, 1, 50), (1, 0, 50), (1, 2, 1), (2, 3, 1), (3, 1, 1)], 3),
    ],
)
def test_the_traps_of_library_girths_and_matrices(edges, girth):
    assert Truth(RawGraph.from_edges(edges)).girth == girth


def test_a_negative_weight_never_reaches_igraph():
    with pytest.raises(ValueError, match="negative"):
        IgraphOracle().distances(RawGraph.from_edges([(0, 1, -1)]), np.arange(2))


@given(EXACT, st.data())
def test_ball_radii_equal_the_brute_force_inside_each_ball(graph, data):
    subsets = st.lists(st.sampled_from(range(graph.n)), min_size=1, unique=True)
    balls = [(b[0], b) for b in data.draw(st.lists(subsets, max_size=4))] if graph.n else []
    _, radii = farthest_members(Truth(graph), balls)
    for (center, members), radius in zip(balls, radii, strict=True):
        inside = graph.select(np.isin(graph.sources, members) & np.isin(graph.targets, members))
        distance, _ = floyd_warshall(inside)
        assert radius == (distance + distance.T)[center, members].max()


def test_a_table_that_fits_is_computed_once():
    rows = []
    truth = Truth(RawGraph.copy_of(generated("complete", n=9, law="unit")), progress=rows.append)
    for _ in range(3):
        all_roundtrips(truth)
    assert truth.girth == 2
    assert sum(rows) == 9


def test_rows_shared_among_processes_come_back_in_order():
    graph, sources = RawGraph.copy_of(generated("sparse", n=3000, law="uniform")), np.arange(701)
    with WorkerPool(3) as pool:
        shared = Executor(IgraphOracle(), pool)
        assert np.array_equal(
            shared.distances(graph, sources), IgraphOracle().distances(graph, sources)
        )


class HopCounting(IgraphOracle):
    def distances(self, graph, sources):
        return super().distances(graph.reweighted(np.ones(graph.m)), sources)


def test_two_oracles_that_differ_say_where():
    graph = RawGraph.from_edges([(0, 1, 1), (1, 0, 4)])
    with pytest.raises(OracleDisagreement, match=r"from 1 to 0 is 4\.0 by igraph and 1\.0 by"):
        Truth(graph, Both(IgraphOracle(), HopCounting())).sweep([])
