"""The marks that say which edges run both ways, in a file and in a DataFrame."""

import io
import json

import pandas as pd
import pytest

import roundtrip_algos as rt
from roundtrip_algos.io import adopt
from tests.algos.io.helpers import edges_of

MIXED = [(1, 2, 5), (2, 3, 2), (3, 2, 2)]


def links(one_way=1, two_way=0, name="directed"):
    return f"link_id,from_node_id,to_node_id,{name},length\n7,1,2,{one_way},5\n8,2,3,{two_way},2\n"


SPELLINGS = [
    links(),
    links("TRUE", "FALSE"),
    links("true", "false", "Directed"),
    links("yes", "no", "is_directed"),
    links("1.0", "0.0"),
    links("", "f"),
    links("WAHR", "FALSCH"),
    links("VRAI", "FAUX"),
    links("ИСТИНА", "ЛОЖЬ"),
    links("no", "yes", "bidirectional"),
    links("FALSO", "VERDADERO", "two_way"),
    links("forward", "both", "direction"),
    links(1, 0, "dir_flag"),
    links("Directed", "Mutual", "Type"),
    links("Directed", "Undirected", "Type"),
]


@pytest.mark.parametrize("text", SPELLINGS)
def test_two_way_links_need_both_directions(refusal, text):
    assert "column), so each edge would be a 2-cycle; --both-directions" in refusal(text)


@pytest.mark.parametrize("text", SPELLINGS)
def test_only_the_two_way_links_get_a_reverse(load, text):
    assert edges_of(load(text, both_directions=True).graph) == MIXED


@pytest.mark.parametrize("text", SPELLINGS)
def test_a_dataframe_says_the_same(text):
    table = pd.read_csv(io.StringIO(text))
    with pytest.raises(rt.UsageError, match="both_directions=True"):
        adopt(table)
    assert edges_of(adopt(table, both_directions=True).graph) == MIXED


@pytest.mark.parametrize(
    "text",
    [
        links(1, 1),
        links("True", "False", "oneway"),
        links("N", "SW", "direction"),
        links(0, 0, "type"),
    ],
)
def test_other_tables_are_read_as_listed(load, text):
    assert edges_of(load(text).graph) == MIXED[:2]


@pytest.mark.parametrize(
    ("known", "unknown", "name"),
    [
        (1, -1, "directed"),
        ("", "EI", "directed"),
        ("Directed", "Sideways", "Type"),
        ("forward", "reverse", "direction"),
        (1, -1, "dir_flag"),
    ],
)
def test_a_direction_that_is_neither_is_refused_with_its_line(refusal, known, unknown, name):
    assert f"line 3: '{unknown}' in the column '{name}'" in refusal(links(known, unknown, name))


def test_a_german_table_has_a_two_way_link(load, refusal):
    text = "from_node_id;to_node_id;directed;length\n1;2;WAHR;5\n2;3;FALSCH;2\n3;1;WAHR;8\n"
    assert "partly undirected" in refusal(text)
    assert rt.girth(load(text, both_directions=True).graph, min_edges=3).length == 15


def test_a_two_way_street_without_its_reverse_is_a_warning(load):
    assert "'oneway' is false for 1 edge" in load(links("yes", "no", "oneway")).warnings[0]
    assert not load(links("yes", "no", "oneway") + "9,3,2,no,2\n").warnings


def in_json(first, second, **top):
    edges = [{"source": 1, "target": 2, **first}, {"source": 2, "target": 3, **second}]
    return json.dumps({**top, "edges": edges})


def in_graphml(graph="", edge="", data=""):
    return (
        f'<graphml><graph {graph}><node id="1"/><node id="2"/><node id="3"/><edge source="1" '
        f'target="2"/><edge source="2" target="3" {edge}>{data}</edge></graph></graphml>'
    )


@pytest.mark.parametrize(
    "text",
    [
        in_json({}, {"undirected": True}, options={"type": "mixed"}),
        in_json({}, {"directed": False}, directed=True),
        in_json({"directed": True}, {}, directed=False),
        in_json({}, {"attributes": {"type": "Undirected"}}),
        in_json({}, {"properties": {"bidirectional": 1, "line": 7}}),
        in_json({"arrows": "to"}, {"arrows": "to, from"}),
        '{"1": {"2": {}}, "2": {"3": {"directed": false}}}',
        in_graphml(data='<data key="directed">FALSCH</data>'),
        "1 2 {}\n2 3 {'directed': False}\n",
        "1,2,1,Directed\n2,3,1,Undirected\n",
        "digraph { 1 -> 2; 2 -> 3 [directed=false] }",
    ],
)
def test_an_edge_of_any_format_may_be_two_way(load, refusal, text):
    assert "partly undirected" in refusal(text)
    assert edges_of(load(text, both_directions=True).graph) == [(1, 2, 1), (2, 3, 1), (3, 2, 1)]


@pytest.mark.parametrize(
    "text",
    [
        in_json({}, {}, options={"type": "undirected"}),
        in_json({}, {}, options={"directed": False}),
        in_json({}, {}, graph={"isDirected": "no"}),
        in_json({}, {}, undirected=True),
        "# undirected\n1 2\n2 3\n",
        "% directed: false\n1 2\n2 3\n",
    ],
)
def test_a_setting_makes_every_edge_two_way(load, refusal, text):
    assert "it is undirected" in refusal(text)
    assert load(text, both_directions=True).graph.m == 4


@pytest.mark.parametrize(
    "text",
    [
        in_json({}, {}, directed="perhaps"),
        in_json({}, {}, options={"type": "perhaps"}),
        in_json({}, {"directed": "perhaps"}),
        in_graphml(graph='edgedefault="perhaps"'),
        in_graphml(edge='directed="perhaps"'),
        "graph [ directed perhaps ]",
    ],
)
def test_a_setting_that_is_not_understood_is_refused(refusal, text):
    assert "'perhaps'" in refusal(text, both_directions=True)


@pytest.mark.parametrize("name", ["directed", "oneway", "dir_flag"])
def test_a_flag_is_never_the_weight(load, name):
    assert load(f"from,to,{name}\n1,2,1\n").summary.endswith("all weights are 1")


def test_a_column_of_ends_holds_no_directions(load):
    assert load("boss,directed\n1,0\n0,2\n").graph.m == 2
