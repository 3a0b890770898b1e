"""The plain oracle for small graphs and the one by regions find equally short cycles."""

import math
from unittest import mock

from hypothesis import given
from hypothesis import strategies as st

import roundtrip_algos as rt
from harness.graphs.raw import RawGraph
from harness.oracles import small_cycles
from harness.oracles.cycles import CycleKind, shortest_of_kind
from harness.oracles.igraph_oracle import IgraphOracle
from harness.oracles.truth import Truth
from harness.testing import digraphs

LONG = CycleKind(min_edges=3)


@given(digraphs(max_vertices=20, weights=st.integers(0, 9)), st.booleans())
def test_both_ways_give_one_length(graph, two_way):
    graph = RawGraph.copy_of(rt.io.adopt(graph, both_directions=two_way).graph)
    with mock.patch.object(small_cycles, "is_small", return_value=False):
        by_regions = shortest_of_kind(Truth(graph), LONG)
    with mock.patch.object(small_cycles, "is_small", return_value=True):
        assert shortest_of_kind(Truth(graph), LONG).length == by_regions.length


def test_u_turns_are_no_cycle():
    star = RawGraph.from_edges([edge for v in (1, 2, 3) for edge in ((0, v, 1), (v, 0, 1))])
    assert shortest_of_kind(Truth(star), LONG).length == math.inf


def test_a_small_graph_takes_two_calls_of_the_oracle():
    ring = [edge for v in range(12) for edge in ((v, (v + 1) % 12, 1), ((v + 1) % 12, v, 2))]
    oracle = mock.Mock(wraps=IgraphOracle())
    assert shortest_of_kind(Truth(RawGraph.from_edges(ring), oracle), LONG).length == 12
    assert oracle.distances.call_count == 2
