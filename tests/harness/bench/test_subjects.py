import roundtrip_algos as rt
from harness.bench import subjects
from harness.bench.judge_measures import two_way_grid
from tests.support import as_digraph


def girth(recipe):
    return rt.girth(as_digraph(recipe.graphs()[0])).length


def test_a_cycle_goes_once_round_a_torus():
    assert girth(subjects.torus(7**3, dimensions=3)) == 7


def test_edges_that_skip_a_layer_shorten_the_ring():
    assert girth(subjects.layered_ring(400)) == 40
    assert 20 <= girth(subjects.layered_ring(400, skipping=0.1)) < 40


def test_a_grid_has_both_directions_of_each_street():
    grid = two_way_grid(3)
    ends = {(u, v) for u, v, _ in grid.edges()}
    assert len(ends) == grid.m == 24
    assert ends == {(v, u) for u, v in ends}
