"""No graph is silently read as another."""

import io
import math
import pickle
import random

import igraph
import networkx as nx
import numpy as np
import pytest

import roundtrip_algos as rt
from roundtrip_algos.io import InputWarning, load_graph
from roundtrip_algos.io.table import edgelist
from tests.algos.io.helpers import edges_of
from tests.algos.io.test_text import PACKINGS

AFTER_A_TAG = {"source": 2, "target": 3}
RING = "1 2 3\n2 4 5\n4 1 7\n"
RING_FROM_0 = "0 1 3\n1 2 5\n2 0 7\n"
FLIGHTS = "K7,31,OSL,5,RIX,8,,0,A3\nK7,31,RIX,8,OSL,5,,0,A3\n"
CYTOSCAPE = (
    '<graphml><key id="SUID" for="edge"/><graph><node id="5"/><node id="6"/>'
    '<edge source="5" target="6"><data key="SUID">11</data><data key="shared name">x</data></edge>'
    '<edge source="6" target="5"><data key="SUID">12</data><data key="shared name">y</data></edge>'
    "</graph></graphml>"
)
GEPHI = (
    "graph [ directed 1 node [ id 4 ] node [ id 5 ] node [ id 6 ]\n"
    "edge [ source 4 target 5 directed 0 ] edge [ source 5 target 6 directed 1 ] ]\n"
)


def saved_array():
    np.save(file := io.BytesIO(), np.eye(2))
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "options", "labels", "girth"),
    [
        ("5 3\n" + RING, {}, range(1, 6), 15),
        ("5\n3\n" + RING_FROM_0, {}, range(5), 15),
        ("4 3 1 4\n" + RING, {}, range(1, 5), 15),
        ("4 3\n1 4\n" + RING, {}, range(1, 5), 15),
        ("4\n" + RING, {}, range(1, 5), 15),
        ("4 4 3\n" + RING, {"header": True}, range(1, 5), 15),
        ("3 3 0\n" + RING_FROM_0, {"header": True}, range(3), 15),
        ("4 3\n1 2\n2 3\n3 4\n", {"header": True}, range(1, 5), math.inf),
        ("4 3\n1 2\n2 3\n3 4\n", {"header": False}, range(1, 5), 2),
        ("4 3\n1 2\n2 3\n3 4\n", {"format": "edgelist"}, range(1, 5), 2),
        ("# source target weight\n3 3 0\n" + RING_FROM_0, {}, range(4), 0),
        ("2 3\n1 2\n2 1\n1 2\n", {}, range(1, 3), 2),
        ("Roads\n\n4 3 # n m\n% edges\n" + RING.replace(" ", "\t"), {}, range(1, 5), 15),
        ("4;3;\n1;2;1,5\n2;4;5\n4;1;7\n", {}, range(1, 5), 13.5),
        ("2 2\nfrom,to,km\na,b,1\nb,a,2\n", {}, "ab", 3),
        ("5 3\nfrom,to,km\n" + RING.replace(" ", ","), {}, range(1, 6), 15),
        ("2024 12\nfrom,to,km\n" + RING.replace(" ", ","), {}, [1, 2, 4], 15),
        ("% PACE\n5 4 0\n2 4\n\n% third\n1\n3\n\n", {}, range(1, 6), 3),
        ("4 8 0\n2 3\n3 4\n4 1\n1 2\n", {}, range(1, 5), 2),
        ("3 3 001\n2 4\n3 5\n1 6.5\n", {}, range(1, 4), 15.5),
        ("3 3\n2 3\n1 3\n1 2\n", {"format": "metis", "both_directions": True}, range(1, 4), 2),
        ("# x\ny 3\n# y\nz 5\n# z\nx 7\n", {}, "xyz", 15),
        (FLIGHTS, {"source": 3, "target": 5, "unweighted": True}, ["OSL", "RIX"], 2),
        (CYTOSCAPE, {}, [5, 6], 2),
        (GEPHI, {"both_directions": True}, [4, 5, 6], 2),
    ],
)
def test_a_layout_gives_its_vertices_and_girth(load, text, options, labels, girth):
    loaded = load(text, **options)
    assert list(loaded.graph.labels) == list(labels)
    assert rt.girth(loaded.graph).length == girth
    assert not loaded.warnings


def test_the_summary_tells_of_counts(load):
    assert load("4 3\n" + RING_FROM_0, "g.gr").summary == (
        "4 vertices, 3 edges (edgelist); weight: column 3; "
        "line 1 counts the vertices and edges; vertices are numbered from 0"
    )


def test_an_adjacency_list_is_told_by_its_extension(load):
    text = "1 2 3\n2 3 4\n3 4 1\n4 1 2\n"
    assert rt.girth(load(text, "g.adjlist").graph).length == 2


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("4 3\n1 2\n2 3\n3 4\n", {}, "--header or --no-header"),
        ("3 3\n2 3\n1 3\n1 2\n", {}, "--header or --format metis"),
        ("4 5\n" + RING, {}, "line 1: the header promises 5 edges, but the file has 3"),
        ("2 3\n" + RING, {}, "counts 2 vertices, but the ids below run from 1 to 4"),
        ("4,2\n1,2,\n2,4,5\n", {}, "line 2: the weight is empty"),
        (f"{10**12} 3\n" + RING, {}, "limit"),
        ("500 1 2 3\n4 500 5 6\n7 8 500 9\n1 2 3 500\n", {}, "adjacency matrix"),
        ("- 1 2 3\n4 - 5 6\n7 8 - 9\n1 2 3 -\n", {}, "adjacency matrix"),
        ("3\n0 2 1\n1 0 2\n2 1 0\n", {}, "adjacency matrix"),
        ("a,0,1,0,0\nb,0,0,1,0\nc,0,0,0,1\nd,1,0,0,0\n", {}, "adjacency matrix"),
        ("NAME : x\nTYPE : ATSP\nDIMENSION : 2\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", {}, "TSPLIB"),
        ("nodedef>name\nx\ny\nedgedef>node1,node2\nx,y\n", {}, "GDF"),
        ("DL n=2\nformat = edgelist1\ndata:\n1 2\n", {}, "igraph.Graph.Read_DL"),
        ("LEDA.GRAPH\nstring\nint\n-1\n", {}, "networkx.read_leda"),
        ("(4, 5)\n(5, 4)\n", {}, "Python tuples"),
        ("[('a', 'b', 2), ('b', 'a', 3)]", {}, "Python tuples"),
        ("edge(1,2).\nedge(2,1).\n", {}, "brackets"),
        ("1 -> 2\n2 -> 1\n", {}, "--source 1 --target 3"),
        ("1: 2 3\n2: 1 3\n", {}, "adjacency list"),
        ("a b c\nb c\nc a\n", {}, "--format adjlist"),
        (FLIGHTS, {"unweighted": True}, "columns 3 and 5 do; pick the ends with --source and"),
        (GEPHI, {}, "undirected (an edge has 'directed 0')"),
        (b"PAR1\x15\x04\0\0PAR1", {}, "damaged, or is not Parquet"),
        (pickle.dumps([(1, 2)]), {}, "pickle"),
        (saved_array(), {}, "NumPy"),
    ],
)
def test_what_it_looks_like_is_named(refusal, content, options, cause):
    assert cause in refusal(content, **options)


def numbered_rows(n, m):
    return "".join(
        f"{e} {e * 3 % n} {(e * e + 500) % n if e % 2 else e // 2 % n}\n" for e in range(m)
    )


@pytest.mark.parametrize(
    ("text", "m", "doubt", "settled_by"),
    [
        ("3 3 0\n" + RING_FROM_0, 3, "read as counts", {"header": True}),
        ("2 1\n1 2\n", 2, "read as an edge", {"header": False}),
        ("3 9\n1 2\n2 3\n3 1\n", 4, "above 3 edges, may be counts", {"header": False}),
        (
            "5 4\n1 2 9\n2 3 9\n3 4 9\n4 1 9\n1 3 9\n",
            5,
            "edges and then vertices",
            {"header": True},
        ),
        ("0,1,2\n5,6,3\n6,5,4\n", 3, "pandas", {"header": True}),
        ("0,1\na,b\nb,a\n", 3, "pandas", {"header": True}),
        ("5 6 1500000000\n6 5 1500000060\n", 2, "timestamps", {"unweighted": True}),
        ("a,b,1500000000123\nb,a,1500000060456\n", 2, "timestamps", {"weight": 3}),
        ("".join(f"{e % 5} {e % 7} {e}\n" for e in range(30)), 30, "edge ids", {"weight": 3}),
        ("0 4 0\n0 0 5\n6 0 0\n", 3, "adjacency matrix", {"source": 1, "target": 2}),
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n", 4, "--format adjlist", {"format": "adjlist"}),
        (
            "0,5,6,1\n1,6,7,1\n2,7,5,1\n",
            3,
            "number the rows",
            {"source": 2, "target": 3, "weight": 4},
        ),
        ("E 1 2 3\nE 2 1 4\n", 2, "row as an edge.*--weight 4", AFTER_A_TAG | {"weight": 4}),
        ("arc,7,8\narc,8,9\narc,9,7\n", 3, "row as an edge", AFTER_A_TAG | {"unweighted": True}),
        ("9,7,2,3,4,5\n7,2,3,4,5,9\n", 2, "along the rows", {"source": 1, "target": 2}),
        ("3 3 1 2 5 2 3 5 3 1 5\n", 1, "along the rows", {"source": 1, "target": 2}),
        (numbered_rows(5, 15), 15, "number the rows", AFTER_A_TAG | {"unweighted": True}),
        (numbered_rows(997, 3000), 3000, "number the rows", {"source": 1, "target": 2}),
        ("1 2;\n2 3;\n3 1;\n", 3, "no target is also a source", {"format": "edgelist"}),
        ("a|x,b,1\nb,a|x,2\n", 2, "--delimiter", {"delimiter": ","}),
        ("1 Farm\n2 Quay\n#\n1 2\n", 3, "Trivial Graph Format", {"format": "edgelist"}),
    ],
)
def test_a_doubt_is_a_warning_that_an_option_settles(load, save, text, m, doubt, settled_by):
    with pytest.warns(InputWarning, match=f"graph.txt: .*{doubt}"):
        assert rt.read_graph(save(text)).m == m
    assert "; warning: " in load(text).summary
    assert not load(text, **settled_by).warnings


def test_an_edge_list_under_a_foreign_extension_reads_with_a_warning(load):
    loaded = load(RING, "g.gdf")
    assert loaded.graph.m == 3
    assert "GDF" in loaded.warnings[0]


@pytest.mark.parametrize("target", [lambda v: (v + 1) % 60, lambda v: v // 2], ids=["ring", "tree"])
@pytest.mark.parametrize("heaviest", [1, 9, 60])
def test_one_edge_from_each_vertex_raises_no_doubt(load, target, heaviest):
    rows = "".join(f"{v} {target(v)} {1 + v * 7 % heaviest}\n" for v in range(60))
    assert not load(rows).warnings


def test_an_undirected_graph_of_pace_is_read_both_ways_on_request(load):
    text = "c a path\np tw 4 2\n1 2\nc more\n2 3\n"
    with pytest.raises(ValueError, match=r"undirected .*PACE.*--both-directions"):
        load(text)
    graph = load(text, both_directions=True).graph
    assert graph.n == 4
    assert sorted(zip(graph.sources, graph.targets, strict=True)) == [
        (0, 1),
        (1, 0),
        (1, 2),
        (2, 1),
    ]


def test_edges_under_counts_are_read_in_bulk(load, monkeypatch):
    monkeypatch.delattr(edgelist, "_read_rows")
    rows = "".join(f"{e % 499} {e % 491}\n" + "\n# more\n" * (e == 700) for e in range(1000))
    graph = load("600 1000\n" + rows).graph
    assert graph.labels == range(600)
    assert graph.m == 1000


def random_graph(rng, sizes):
    """On 1..n, with loops, parallel edges and isolated vertices."""
    n = rng.choice(sizes)
    m = rng.choice([rng.randint(2, n + 1), n, 3 * n])
    return n, [(rng.randint(1, n), rng.randint(1, n), rng.randint(1, 30)) for _ in range(m)]


def lines(rows, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def under_counts(rng, n, edges):
    first, width, m = rng.randint(0, 1), rng.randint(2, 3), len(edges)
    edges = [(u + first - 1, v + first - 1, w if width == 3 else 1) for u, v, w in edges]
    if not any(0 in edge[:2] for edge in edges) and first == 0:
        edges[0] = (0, *edges[0][1:])  # nothing else shows that the numbers begin at 0
    top = rng.choice([[(n, m)], [(n, m, first)], [(n, m, first, n + first - 1)], [(n,), (m,)]])
    text = lines(top + [edge[:width] for edge in edges], rng.choice(" \t,"))
    return rng.choice(["", "# made at random\n"]) + text, range(first, first + n), edges, {}


def as_metis(rng, n, edges):
    code, both_ways = rng.choice(["0", "1", "10", "011", "100"]), rng.random() < 0.4
    step, lead = 1 + int(code[-1]), [7] * code[:-1].count("1")
    edges = [(u, v, w if step == 2 else 1) for u, v, w in edges if u != v] or [(1, 2, 1)]
    m = len(edges)
    edges += [(v, u, w) for u, v, w in edges if both_ways]
    rows = [
        lead + [x for e in edges if e[0] == u for x in e[1 : 1 + step]] for u in range(1, n + 1)
    ]
    header = (n, m) if code == "0" and rng.random() < 0.5 else (n, m, code)
    return lines([header, *rows]), range(1, n + 1), edges, {"both_directions": both_ways}


def by_networkx(rng, n, edges):
    write = rng.choice([nx.write_adjlist, nx.write_multiline_adjlist, nx.write_gexf, nx.write_gml])
    edges = [(u, v, 1 if write is nx.write_adjlist else w) for u, v, w in edges]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(1, n + 1))
    graph.add_weighted_edges_from(edges)
    write(graph, file := io.BytesIO())
    return file.getvalue().decode(), range(1, n + 1), edges, {}


@pytest.mark.parametrize(
    ("layout", "count"), [(under_counts, 400), (as_metis, 400), (by_networkx, 40)]
)
def test_a_random_graph_reads_back_equal_or_says_what_is_unclear(save, layout, count):
    rng, unclear = random.Random(1), 0
    for _ in range(count):
        n, edges = random_graph(rng, [2, 3, 4, 5, 9, 9, 90])
        text, labels, edges, options = layout(rng, n, edges)
        path = save(rng.choice([bytes] * 20 + PACKINGS)(text.encode()))
        try:
            loaded = load_graph(path, **options)
            question = "".join(loaded.warnings)
        except rt.UsageError as refusal:
            question = str(refusal)
        if question:
            unclear += 1
            assert "--header" in question, text
            settled = {"format": "metis"} if layout is as_metis else {"header": True}
            loaded = load_graph(path, **options, **settled)
        assert list(loaded.graph.labels) == list(labels), text
        assert sorted(edges_of(loaded.graph)) == sorted(edges), text
    assert unclear < count / 4


def test_a_random_graph_reads_back_from_igraphs_lgl(tmp_path):
    rng = random.Random(2)
    for _ in range(20):
        edges = [(f"v{u}", f"v{v}", w) for u, v, w in random_graph(rng, [2, 5, 30])[1]]
        igraph.Graph.TupleList(edges, directed=True, weights=True).write(str(tmp_path / "g.lgl"))
        assert sorted(edges_of(rt.read_graph(tmp_path / "g.lgl"))) == sorted(edges)


def test_an_ordinary_edge_list_reads_as_it_is_without_a_warning(load):
    rng = random.Random(3)
    for _ in range(150):
        n, width, name = rng.choice([12, 40]), rng.randint(2, 3), rng.choice([int, "v{}".format])
        pairs = [rng.sample(range(1, n + 1), 2) for _ in range(rng.choice([n, 2 * n, 6 * n]) + 1)]
        edges = [(name(u), name(v), rng.randint(1, 9) if width == 3 else 1) for u, v in pairs]
        edges = rng.choice([list, sorted])(edges)
        loaded = load(lines([edge[:width] for edge in edges], rng.choice(" \t,")))
        assert edges_of(loaded.graph) == edges
        assert not loaded.warnings
