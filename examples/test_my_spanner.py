"""The same spanner under pytest and Hypothesis: pytest examples/test_my_spanner.py"""

from edge_greedy_spanner import spanner
from hypothesis import given, settings

from harness.testing import assert_spanner, digraphs


@settings(derandomize=True, deadline=None)
@given(digraphs(max_vertices=8))
def test_stretch_is_at_most_3(graph):
    assert_spanner(graph, spanner(graph), stretch=3)
