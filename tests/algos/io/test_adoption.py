import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import roundtrip_algos as rt
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io import InputWarning, adopt
from tests.algos.io.helpers import edges_of

EDGES = [("a", "b", 2), ("a", "b", 0), ("b", "a", 1.5)]


def in_igraph(edges=EDGES, directed=True):
    return igraph.Graph.TupleList(edges, directed=directed, weights=True)


def in_networkx(edges=EDGES, directed=True):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_weighted_edges_from(edges)
    return graph


def frame(columns):
    return pd.DataFrame([(*edge, 9) for edge in EDGES], columns=columns.split())


def test_a_digraph_is_taken_as_it_is():
    graph = Digraph(2, [0, 1], [1, 0], [3, 4])
    assert adopt(graph).graph is graph
    assert edges_of(adopt(graph).restore([1])) == [(1, 0, 4)]
    assert adopt(graph, both_directions=True).graph.weights.tolist() == [3, 4, 3, 4]


@pytest.mark.parametrize("build", [in_igraph, in_networkx])
def test_multigraphs_go_there_and_back_through_pickle(build):
    adopted = pickle.loads(pickle.dumps(adopt(build())))
    assert edges_of(adopted.graph) == EDGES
    assert edges_of(adopt(adopted.restore([2, 1])).graph) == EDGES[1:]
    assert adopt(adopted.restore([])).graph.labels == ("a", "b")


def test_igraph_attributes_are_kept():
    graph = in_igraph()
    graph["title"], graph.vs["size"], graph.es["km"] = "roads", [1, 2], [7, 8, 9]
    adopted = adopt(graph, weight="km")
    back = adopted.restore([1])
    assert adopted.graph.weights.tolist() == [7, 8, 9]
    assert back["title"] == "roads"
    assert back.vs["size"] == [1, 2]
    assert back.es["km"] == [8]


def test_networkx_keys_and_attributes_are_kept_as_copies():
    graph = nx.MultiDiGraph(title="roads")
    graph.add_node((0, 1), size=3)
    graph.add_edges_from([("a", "b", "old", {"km": 1}), ("a", "b", "new", {"km": 2})])
    back = adopt(graph, weight="km").restore([1])
    assert list(back.edges(keys=True, data=True)) == [("a", "b", "new", {"km": 2})]
    assert back.graph == {"title": "roads"}
    assert back.nodes[0, 1] == {"size": 3}
    back.edges["a", "b", "new"]["km"] = 5
    assert graph.edges["a", "b", "new"]["km"] == 2


@pytest.mark.parametrize("graph", [nx.DiGraph([(0, 1)]), igraph.Graph([(0, 1)], directed=True)])
def test_without_weights_each_edge_weighs_one(graph):
    assert edges_of(adopt(graph).graph) == [(0, 1, 1)]
    assert type(adopt(graph).restore([0])) is type(graph)


@pytest.mark.parametrize("build", [in_igraph, in_networkx])
def test_undirected_graphs_need_both_directions(build):
    graph = build([("a", "b", 2), ("b", "b", 3)], directed=False)
    with pytest.raises(ValueError, match="2-cycle; both_directions"):
        adopt(graph)
    adopted = adopt(graph, both_directions=True)
    assert edges_of(adopted.graph) == [("a", "b", 2), ("b", "b", 3), ("b", "a", 2)]
    back = adopt(adopted.restore([0, 2]), both_directions=True)
    assert edges_of(back.graph) == [("a", "b", 2), ("b", "a", 2)]


@pytest.mark.parametrize("build", [in_igraph, in_networkx])
@pytest.mark.parametrize(
    ("value", "weight", "cause"),
    [
        (1, "km", "no edge has the attribute 'km'"),
        (None, None, "edge 1 .* lacks the attribute 'weight'"),
        ("1,234", None, "not a number"),
        (str(2**53 + 1), None, "float64 cannot hold"),
        (-1, None, "negative"),
        (2**53 + 1, None, "float64 cannot hold"),
    ],
)
def test_bad_weights(build, value, weight, cause):
    with pytest.raises(ValueError, match=cause):
        adopt(build([("a", "b", 0.5), ("b", "a", value)]), weight=weight)


@pytest.mark.parametrize("kind", ["matrix", "array"])
@pytest.mark.parametrize("format", ["coo", "csr", "csc", "lil", "dok"])
def test_a_stored_zero_is_an_edge(format, kind):
    entries = scipy.sparse.coo_array(([0, 4, 5], ([0, 1, 2], [1, 0, 0])), shape=(3, 3))
    matrix = getattr(scipy.sparse, f"{format}_{kind}")(entries)
    adopted = adopt(matrix)
    edges = edges_of(adopted.graph)
    assert sorted(edges) == [(0, 1, 0), (1, 0, 4), (2, 0, 5)]
    back = adopted.restore([edges.index((2, 0, 5)), edges.index((0, 1, 0))])
    assert type(back) is type(matrix)
    assert back.shape == (3, 3)
    assert back.dtype == matrix.dtype
    assert sorted(edges_of(adopt(back).graph)) == [(0, 1, 0), (2, 0, 5)]


@pytest.mark.parametrize(
    "matrix",
    [
        scipy.sparse.coo_array(([1, 2], ([0, 0], [1, 1])), shape=(2, 2)),
        scipy.sparse.csr_array(([1, 2], [1, 1], [0, 2, 2]), shape=(2, 2)),
    ],
)
def test_repeated_entries_are_parallel_edges(matrix):
    assert edges_of(adopt(adopt(matrix).restore([0, 1])).graph) == [(0, 1, 1), (0, 1, 2)]


@pytest.mark.parametrize(
    "build", [lambda a: scipy.sparse.bsr_array(a, blocksize=(2, 2)), scipy.sparse.dia_array]
)
def test_padding_is_not_an_edge(build):
    adopted = adopt(build(np.array([[0, 3], [0, 0]])))
    assert edges_of(adopted.graph) == edges_of(adopt(adopted.restore([0])).graph) == [(0, 1, 3)]


@pytest.mark.parametrize(
    ("call", "error", "advice"),
    [
        (lambda: adopt("roads.csv"), TypeError, "read_graph"),
        (lambda: adopt(np.eye(2)), TypeError, "coo_array"),
        (lambda: adopt({0: [1]}), TypeError, r"Digraph\(n"),
        (lambda: adopt(scipy.sparse.coo_array((2, 3))), ValueError, "square"),
        (lambda: adopt(scipy.sparse.coo_array((10**12, 10**12))), ValueError, "limit"),
        (lambda: adopt([(0, 1), (1,)]), ValueError, "edge 1 is"),
        (lambda: adopt([(0, 1, 2), (1, 0)]), ValueError, "edge 1 .* lacks"),
        (lambda: adopt([[0, 1, 0], [0, 0, 1], [1, 0, 0]]), ValueError, "adjacency matrix"),
        (lambda: adopt(nx.to_pandas_adjacency(in_networkx())), ValueError, "adjacency matrix"),
        (lambda: adopt(frame("from to cost length")), ValueError, "weight="),
        (lambda: adopt(frame("a b c d")), ValueError, "source and target"),
        (lambda: adopt(frame("from to x y"), weight="km"), ValueError, "no column 'km'"),
        (lambda: adopt(pd.DataFrame({"u": [1, None], "v": [2, 1]})), ValueError, "edge 1 lacks"),
        (lambda: adopt(Digraph(0, [], []), weight="km"), ValueError, "no edge attribute"),
        (lambda: adopt(in_igraph(), weight=[1, 2, 3]), ValueError, "is no list"),
        (lambda: adopt(in_igraph()).restore([-1]), ValueError, r"0\.\.2"),
    ],
)
def test_misuse_gets_advice(call, error, advice):
    with pytest.raises(error, match=advice) as caught:
        call()
    assert isinstance(caught.value, rt.UsageError)


@pytest.mark.parametrize(
    ("edges", "weight"),
    [
        (EDGES, None),
        ([[tail, head, str(weight)] for tail, head, weight in EDGES], None),
        ([(tail, head, {"km": weight}) for tail, head, weight in EDGES], "km"),
        (pd.DataFrame(EDGES), None),
        (frame("source target weight lanes"), None),
        (frame("From To length osmid").iloc[:, ::-1], None),
        (frame("u v km cost"), "km"),
    ],
)
def test_rows_of_edges_go_there_and_back(edges, weight):
    adopted = adopt(edges, weight=weight)
    back = adopted.restore([2, 1])
    assert edges_of(adopted.graph) == EDGES
    assert type(back) is type(edges)
    assert edges_of(adopt(back, weight=weight).graph) == EDGES[1:]
    assert adopt(edges, weight=False).graph.weights.tolist() == [1, 1, 1]


def test_integers_in_a_list_are_put_in_order():
    assert adopt([(2, 0), (0, 1)]).graph.sources.tolist() == [2, 0]
    assert adopt([]).graph.n == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("convert", [nx.DiGraph, igraph.Graph.from_networkx])
def test_an_unused_length_is_a_warning_and_may_be_text(convert):
    roads = nx.DiGraph()
    roads.add_edges_from(
        [(0, 1, {"length": "2.5", "osmid": 7}), (1, 0, {"length": "4", "osmid": 8})]
    )
    with pytest.warns(InputWarning, match="'length'; name one with weight=") as caught:
        assert rt.girth(convert(roads)).length == 2
    assert caught[0].filename == __file__
    assert rt.girth(convert(roads), weight="length").length == 6.5
    assert rt.girth(convert(roads), weight=False).length == 2
    assert adopt(convert(nx.DiGraph([(0, 1, {"osmid": 7, "oneway": True, "name": "A1"})]))).graph.m


def test_cycles_and_balls_know_their_labels():
    edges = [(30, 20), (20, 30), (10, 20)]
    cycle = pickle.loads(pickle.dumps(rt.girth(edges)))
    assert sorted(zip(cycle.vertices, cycle.labels, strict=True)) == [(1, 20), (2, 30)]
    pair, alone = pickle.loads(pickle.dumps(rt.cover(edges, 2))).balls
    center, vertices, _ = pair
    assert vertices.tolist() == [1, 2]
    assert pair.labels == [20, 30]
    assert alone.labels == [10]
    assert pair.center_label == pair._replace(radius=9).center_label == [10, 20, 30][center]
    assert rt.girth([("a", "b")]).labels == []
