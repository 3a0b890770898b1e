import roundtrip_algos as rt
from harness.bench import sections
from harness.bench.rows import Row, Target
from tests.support import as_digraph


def girth(recipe):
    return rt.girth(as_digraph(recipe.graphs()[0])).length


def test_a_cycle_goes_once_round_a_torus():
    assert girth(sections.torus(7**3, dimensions=3)) == 7


def test_edges_that_skip_a_layer_shorten_the_ring():
    assert girth(sections.layered_ring(400)) == 40
    assert 20 <= girth(sections.layered_ring(400, skipping=0.1)) < 40


def test_a_count_of_edges_can_be_a_target():
    row = Row("thin", "a graph", 1.0, kept=102_001)
    assert row.meets(Target("kept", 102_001))
    assert not row.meets(Target("kept", 102_000))
