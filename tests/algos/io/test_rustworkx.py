import pytest
import rustworkx

import roundtrip_algos as rt
from roundtrip_algos.io import adopt
from tests.algos.io.helpers import edges_of


def roads(payload=float, nodes="xabc", kind=rustworkx.PyDiGraph):
    """A vertex and an edge are removed, which leaves gaps among the indices."""
    graph = kind()
    graph.add_nodes_from(list(nodes))
    edges = [(0, 1, 9), (1, 2, 2), (1, 2, 5), (2, 1, 3)]
    graph.add_edges_from([(tail, head, payload(weight)) for tail, head, weight in edges])
    graph.remove_node(0)
    return graph


@pytest.mark.parametrize(
    ("payload", "weight"),
    [
        (float, None),
        (lambda km: {"weight": km}, None),
        (lambda km: {"km": km}, "km"),
        (lambda km: "-" * km, len),
    ],
)
def test_a_payload_gives_the_weight(payload, weight):
    edges = edges_of(adopt(roads(payload), weight=weight).graph)
    assert edges == [("a", "b", 2), ("a", "b", 5), ("b", "a", 3)]


def test_without_payloads_each_edge_weighs_one():
    assert rt.girth(rustworkx.generators.directed_cycle_graph(4)).length == 4


@pytest.mark.parametrize("nodes", [[None] * 4, "xaab", [{}] * 4])
def test_vertices_without_names_of_their_own_go_by_index(nodes):
    assert adopt(roads(nodes=nodes)).graph.labels == (1, 2, 3)


def test_a_spanner_comes_back_with_its_indices():
    graph = roads()
    thinned = rt.spanner(graph).to_graph()
    assert dict(thinned.edge_index_map()) == {1: (1, 2, 2), 3: (2, 1, 3)}
    assert thinned.nodes() == ["a", "b", "c"]
    assert graph.num_edges() == 3


def test_an_undirected_graph_needs_both_directions():
    graph = roads(kind=rustworkx.PyGraph)
    with pytest.raises(rt.UsageError, match="both_directions"):
        adopt(graph)
    assert rt.girth(graph, both_directions=True).length == 4


def test_an_empty_graph():
    assert rt.spanner(rustworkx.PyDiGraph()).to_graph().num_nodes() == 0
