import pytest

from harness.bench import undirected


@pytest.mark.parametrize(
    ("kind", "girth"), [("projective plane", 6), ("hypercube", 4), ("grid", 4), ("ring", 200)]
)
def test_both_libraries_find_the_known_girth(kind, girth):
    assert undirected.against_igraph(kind, 200).facts["length"] == girth


def test_a_parity_check_graph_has_three_checks_a_bit_and_six_bits_a_check():
    assert undirected.parity_check(90).degree() == [6] * 30 + [3] * 60
