import gzip
import math
import sys

import igraph
import networkx as nx
import pytest
import scipy.io
import scipy.sparse

from roundtrip_algos.io import read_graph
from tests.algos.io.helpers import edges_of

MATRIX = "%%MatrixMarket matrix coordinate "
TNTP = (
    "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n"
    "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\t;\n"
    "\t1\t2\t900\t7\t1.5\t0.15\t;\n\t2\t1\t900\t8\t0\t0.15\t;\n"
)


def graphml(body, direction="directed", key='<key id="d" for="edge" attr.name="weight"/>'):
    nodes = '<node id="1"/><node id="2"/><node id="3"/>'
    return f'<graphml>{key}\n<graph edgedefault="{direction}">{nodes}\n{body}</graph></graphml>\n'


def weighted(tail, head, weight):
    return f'<edge source="{tail}" target="{head}"><data key="d">{weight}</data></edge>\n'


def gml(body, directed=1):
    return f"graph [\ndirected {directed} node [ id 1 ] node [ id 2 ] node [ id 3 ]\n{body}\n]\n"


SAMPLES = {
    "dimacs": "c two arcs\np sp 3 2\na 1 2 1.5\nc between\na 2 1 0\n",
    "tntp": TNTP,
    "mtx": MATRIX + "real general\n% comment\n3 3 2\n1 2 1.5\n2 1 0\n",
    "graphml": graphml(weighted(1, 2, 1.5) + weighted(2, 1, 0)),
    "gml": gml("edge [ source 1 target 2 weight 1.5 ]\nedge [ source 2 target 1 weight 0 ]"),
    "pajek": "% comment\n*Network x\n*Vertices 3\n*Arcs\n1 2 1.5 c Blue\n2 1 0\n*Edges\n",
}


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: gzip.compress(text.encode()),
        lambda text: ("\n" + text).replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_each_format_is_told_by_content_and_keeps_isolated_vertices(load, format, saved):
    loaded = load(saved(SAMPLES[format]), "unnamed")
    assert edges_of(loaded.graph) == [(1, 2, 1.5), (2, 1, 0)]
    assert list(loaded.graph.labels) == [1, 2, 3]
    assert f"({format})" in loaded.summary


@pytest.mark.parametrize("format", SAMPLES)
def test_each_format_obeys_or_refuses_the_column_options(load, refusal, format):
    assert load(SAMPLES[format], unweighted=True).graph.weights.tolist() == [1, 1]
    assert "--weight 'toll' matches no column" in refusal(SAMPLES[format], weight="toll")
    assert "--source" in refusal(SAMPLES[format], source=2)


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(
    ("weight", "cause"),
    [
        ("-1", "negative; make it >= 0, or ignore weights with --unweighted"),
        (2**53 + 1, "--round-weights"),
    ],
)
def test_each_format_checks_its_weights(refusal, format, weight, cause):
    before = SAMPLES[format].partition("1.5")[0]
    message = refusal(SAMPLES[format].replace("1.5", str(weight)))
    assert cause in message
    assert f"line {len(before.splitlines())}:" in message


@pytest.mark.parametrize(
    "text",
    [
        "p edge 2 2\ne 1 2\ne 2 2\n",
        "% sym unweighted\n1 2\n2 2\n",
        "# Undirected graph: x.txt\n1 2\n2 2\n",
        "Source,Target,Type\n1,2,Undirected\n2,2,Undirected\n",
        MATRIX + "pattern symmetric\n2 2 2\n1 2\n2 2\n",
        graphml('<edge source="1" target="2"/><edge source="2" target="2"/>', "undirected"),
        gml("edge [ source 1 target 2 ] edge [ source 2 target 2 ]", 0),
        "*Vertices 2\n*Edges\n1 2\n2 2\n",
        gml("edge [ source 1 target 2 directed 0 ] edge [ source 2 target 2 ]"),
    ],
)
def test_undirected_files_need_both_directions(load, refusal, text):
    assert "2-cycle; --both-directions" in refusal(text)
    assert edges_of(load(text, both_directions=True).graph) == [(1, 2, 1), (2, 2, 1), (2, 1, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n",
        "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n",
        gml("edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 directed 0 ]"),
        gml("edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 ]", 0),
        graphml('<edge source="1" target="2"/><edge source="2" target="3" directed="false"/>'),
    ],
)
def test_in_a_mixed_file_arcs_keep_their_one_direction(load, text):
    assert edges_of(load(text, both_directions=True).graph) == [(1, 2, 1), (2, 3, 1), (3, 2, 1)]


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("p s27.p 2 1\na 1 2 5 9\n", {}, [(1, 2, 5)]),
        ("p s27.p 2 1\na 1 2 5 9\n", {"weight": 4}, [(1, 2, 9)]),
        ("p min 2 1\nn 1 4\na 1 2 0 8 3\n", {}, [(1, 2, 3)]),
        (TNTP, {"weight": "Length"}, [(1, 2, 7), (2, 1, 8)]),
        (TNTP.replace("\t", " "), {}, [(1, 2, 1.5), (2, 1, 0)]),
        (TNTP.replace("\t2\t", "\t2146237932\t"), {}, [(1, 2146237932, 1.5), (2146237932, 1, 0)]),
        (
            '*Vertices 2\n1 "a b" 0.1 0.2\n2 c\n*Arcslist\n1 1 2\n',
            {},
            [("a b", "a b", 1), ("a b", "c", 1)],
        ),
        (
            "*Vertices 2\n*Matrix\n0 3\n0.0 1\n*Partition p\n*Vertices 2\n1\n1\n",
            {},
            [(1, 2, 3), (2, 2, 1)],
        ),
        ('*Vertices 2\n1 "x"\n2 "x"\n*Arcs\n1 2 4\n2 1\n', {}, [(1, 2, 4), (2, 1, 1)]),
        (gml("edge [ source 1 target 2 value 4 graphics [ width 9 ] ]"), {}, [(1, 2, 4)]),
        (
            graphml(
                '<edge source="1" target="2"/>' + weighted(2, 1, "INF"),
                key='<key id="d" for="edge" attr.name="cost"><default>7</default></key>',
            ),
            {},
            [(1, 2, 7), (2, 1, math.inf)],
        ),
    ],
)
def test_dialects(load, text, options, edges):
    assert edges_of(load(text, **options).graph) == edges


@pytest.mark.parametrize(
    ("kind", "entry"),
    [("real general", "-4"), ("real skew-symmetric", "4"), ("complex hermitian", "4 -1")],
)
def test_a_matrix_without_weights_is_read_for_its_pattern(load, refusal, kind, entry):
    text = f"{MATRIX}{kind}\n2 2 1\n2 1 {entry}\n"
    assert "--unweighted" in refusal(text)
    graph = load(text, unweighted=True, both_directions=True).graph
    assert edges_of(graph) == [(2, 1, 1), (1, 2, 1)]


def test_a_closed_tntp_link_may_lack_its_time(load):
    loaded = load(TNTP.replace("900\t8\t0", "0\t8\t"))
    assert loaded.graph.weights.tolist() == [1.5, math.inf]
    assert "empty weight, first on line 7" in loaded.summary


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p sp 2 2\na 1 2 1\n", "line 1: the header promises 2 edges, but the file has 1"),
        ("p sp 2 0\na 1 2 1\n", "promises 0 edges"),
        (f"p sp {10**12} 1\na 1 2 1\n", "line 1: the header asks for too much"),
        (f"p sp 2 {10**12}\n", "limit"),
        ("p sp 2 1\na 0 1 1\n", "line 2: the vertex '0' is not one of the header's 1..2"),
        ("p sp 2 2\na 1 2 1\na 2 1\n", "line 3: the edge has 2 numbers"),
        ("p sp 2 2\na 1 2 1\nx 2 1 1\n", "line 3: expected 'a SOURCE"),
        ("p sp two 1\na 1 2 1\n", "line 1: the header has 'two'"),
        ("a 1 2 1\na 2 1 1\n", "line 1: DIMACS begins with"),
        (TNTP.replace("LINKS> 2", "LINKS> 3"), "truncated"),
        (TNTP.replace("NODES> 3", f"NODES> {10**12}"), "limit"),
        (TNTP.replace("\t1.5", "\t"), "line 6: the weight is empty"),
        (TNTP[:-10], "line 7: 4 fields"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n", "not a TNTP network"),
        (MATRIX + "real general\n2 2 2\n1 2 1\n", "truncated"),
        (MATRIX + "real general\n2 3 0\n", "square"),
        (MATRIX + f"real general\n{10**12} {10**12} 0\n", "limit"),
        (MATRIX + "complex general\n1 1 0\n", "complex"),
        ("%%MatrixMarket matrix array real general\n1 1\n0\n", "dense"),
        (SAMPLES["graphml"][:-20], "truncated"),
        (graphml(weighted(1, 9, 1)), "line 3: an edge names the vertex '9'"),
        (graphml(weighted(1, 2, "")), "line 3: the weight is empty"),
        (graphml(weighted(1, 2, 1) + '<edge source="2" target="1"/>'), "line 4: the edge has no"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml("</graph><graph>"), "second graph"),
        ('<?xml version="1.0"?><graph/>', "root is 'graph'"),
        ('<?xml version="1.0"?><gexf/>', "GEXF, but has no <graph>"),
        ("3 4 0\n2 3\n3\n", "line 1: the METIS or PACE header promises 4 edges"),
        ("3 3 0\n1\n2\n0\n", "line 4: the vertex '0'"),
        ("4 2 1\n2 1\n1\n", "line 3: the METIS neighbour '1' has no weight"),
        ("3 2\n2 3\n3\n1\n", "do not list it alike at both"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>', "entities"),
        (SAMPLES["gml"][:-3], "truncated"),
        (gml("node [ id 1 ]"), "declared twice"),
        (gml("edge [ source 1 ]"), "line 3: the edge has no target"),
        (f"*Vertices {10**12}\n*Arcs\n", "limit"),
        ('*Vertices 3\n1 "a"\n', "truncated"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: the vertex '3'"),
        ("*Vertices 2\n*Matrix\n0 1\n", "fewer than 2 by 2"),
    ],
)
def test_faults_are_named(refusal, text, cause):
    assert cause in refusal(text)


NAMED = [("São Paulo", "a&b", 0.5), ("a&b", "São Paulo", 2.0), ("a&b", "c", 3.0)]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_pajek, nx.write_gexf])
def test_files_that_networkx_writes(tmp_path, write):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(NAMED)
    write(graph, tmp_path / "graph")
    assert edges_of(read_graph(tmp_path / "graph")) == NAMED


@pytest.mark.parametrize("format", ["graphml", "graphmlz", "gml", "pajek"])
def test_files_that_igraph_writes(tmp_path, format):
    igraph.Graph.TupleList(NAMED, directed=True, weights=True).write(str(tmp_path / "g"), format)
    assert edges_of(read_graph(tmp_path / "g")) == NAMED


def test_a_file_that_scipy_writes(tmp_path):
    scipy.io.mmwrite(
        tmp_path / "g.mtx", scipy.sparse.coo_array(([0.1, 0], ([0, 2], [1, 0])), (3, 3))
    )
    assert edges_of(read_graph(tmp_path / "g.mtx")) == [(1, 2, 0.1), (3, 1, 0)]


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n2\n1 3\n2\n",
        "% vertex weights\n3 2 10\n7 2\n0 1 3\n9 2\n",
        "3 2 010 0\n7 2\n0 1 3\n9 2\n",
        "3 2 110 2\n5 7 7 2\n5 0 0 1 3\n5 9 9 2\n",
        "3 2 011\n7 2 1\n0 1 1 3 1\n9 2 1\n",
    ],
)
def test_undirected_metis_gives_each_listed_direction_once(load, refusal, text):
    assert "--both-directions" in refusal(text)
    edges = edges_of(load(text, both_directions=True).graph)
    assert sorted(edges) == [(1, 2, 1), (2, 1, 1), (2, 3, 1), (3, 2, 1)]


def test_yed_labels_name_the_vertices_and_can_be_the_weights(load):
    def drawn(tag, label):
        return f'<data key="d"><y:Shape><y:{tag}>{label}<y:Model/>\n</y:{tag}></y:Shape></data>'

    text = (
        '<graphml xmlns:y="y"><key id="d"/><graph edgedefault="directed">'
        f'<node id="n0">{drawn("NodeLabel", "Farm")}</node>'
        f'<node id="n1">{drawn("NodeLabel", "Old Quay")}</node>'
        f'<edge source="n0" target="n1">{drawn("EdgeLabel", 2)}</edge>'
        f'<edge source="n1" target="n0">{drawn("EdgeLabel", 7)}</edge></graph></graphml>'
    )
    assert edges_of(load(text).graph) == [("Farm", "Old Quay", 1), ("Old Quay", "Farm", 1)]
    assert "--weight label" in load(text).summary
    assert load(text, weight="label").graph.weights.tolist() == [2, 7]


@pytest.mark.parametrize("name", ["SUID", "osmid", "OBJECTID", "way_id", "Segment ID", "edge_no"])
def test_an_id_is_never_a_weight(load, name):
    key = f'<key id="d" for="edge" attr.name="{name}"/>'
    assert edges_of(load(graphml(weighted(1, 2, 80), key=key)).graph) == [(1, 2, 1)]
    assert edges_of(load(f"from,to,{name}\n1,2,80\n").graph) == [(1, 2, 1)]
    assert edges_of(load(f"from,to,{name},paid\n1,2,80,3\n").graph) == [(1, 2, 3)]


def test_a_missing_library_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    assert "pip install networkx" in refusal("a b c\n", "g.adjlist")
