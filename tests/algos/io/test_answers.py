import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from roundtrip_algos.graph import Digraph
from roundtrip_algos.io import (
    InputError,
    NotInGraph,
    format_labels,
    read_cover,
    read_cycle,
    read_spanner,
)
from tests.algos.io.test_writing import NAMES

# Edges 0, 3 and 4 are parallel, and edge 5 is a loop.
GRAPH = Digraph(
    3, [0, 1, 2, 0, 0, 2], [1, 2, 0, 1, 1, 2], [5, 1, 1 / 3, 2, 5, 9], ["a", "b c", "7"]
)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('{"edges": [4, 1], "size": 2, "guarantee": 3, "stats": {}}', [4, 1]),
        ("[0, 2]", [0, 2]),
        ('[["a", "b c"], [7, "a"], ["a", "b c", 5]]', [3, 2, 0]),
        ('{"links": [{"source": "a", "target": "b c", "weight": 5}]}', [0]),
        ("a,b c\n7,a\n", [3, 2]),
        ("from,to,cost\na,b c,5\na,b c,5\na,b c,5\n", [0, 4]),
        ("7 a 0.333333333333333\n", [2]),
        ("7 7 9\n", [5]),
        ('[[7.0, "a"]]', [2]),
        ('*Vertices 2\n1 "7"\n2 "a"\n*Arcs\n1 2\n', [2]),
        ("source,target,weight\n", []),
        ("", []),
        ("[]", []),
    ],
)
def test_spanners(save, text, edges):
    assert read_spanner(save(text), GRAPH) == edges


@pytest.mark.parametrize("weight", ["length", 4])
@pytest.mark.parametrize(
    "text", ["from,to,cost,length\na,b c,2,5\n", "source,target,weight\na,b c,5\n"]
)
def test_the_weight_column_is_used_where_the_answer_has_it(save, text, weight):
    assert read_spanner(save(text), GRAPH, weight=weight) == [0]


@pytest.mark.parametrize(
    ("text", "edges", "length"),
    [
        ('{"length": 6.5, "vertices": ["a", "b c", "7"], "edges": [0, 1, 2]}', [0, 1, 2], 6.5),
        ('{"length": null, "vertices": [], "edges": []}', [], None),
        ('{"vertices": ["a", "b c", 7]}', [3, 1, 2], None),
        ("[0, 1, 2]", [0, 1, 2], None),
        ('["a", "b c", "7"]', [3, 1, 2], None),
        ('[["a", "b c", 5], ["7", "a"], ["b c", "7"]]', [0, 1, 2], None),
        ('# length 3.5\na "b c" 7\n', [3, 1, 2], 3.5),
        ("a,b c,7,a\n", [3, 1, 2], None),
        ("a\tb c\t7\n", [3, 1, 2], None),
        ('a -> "b c" -> 7 -> a\n', [3, 1, 2], None),
        ('a\n"b c"\n7\n', [3, 1, 2], None),
        ("source,target,weight\na,b c,5\n7,a,0.3333333333333333\nb c,7,1\n", [0, 1, 2], None),
        ("a,b c\nb c,7\n", [3, 1], None),
        ("7\n", [5], None),
        ("7 7\n", [5], None),
        ("7 7 9\n", [5], None),
        ("source,target,weight\n", [], None),
        ("# no cycle\n", [], None),
    ],
)
def test_cycles(save, text, edges, length):
    cycle = read_cycle(save(text), GRAPH)
    assert cycle.edges == edges
    assert cycle.length == length


@pytest.mark.parametrize(
    ("text", "balls", "radius"),
    [
        (
            json.dumps(
                {"radius": 4, "balls": [{"center": "7", "vertices": ["a", "7"], "radius": 8}]}
            ),
            [(2, [0, 2], 8)],
            4,
        ),
        ('[["a", ["a", "b c"]]]', [(0, [0, 1], None)], None),
        ('# a cover, of 2\n# radius 2.5\n"b c" a\n7\n', [(1, [1, 0], None), (2, [2], None)], 2.5),
        ("b c,b c,a\n7,,\n", [(1, [1, 0], None), (2, [2], None)], None),
    ],
)
def test_covers(save, text, balls, radius):
    cover = read_cover(save(text), GRAPH)
    assert cover.balls == balls
    assert cover.radius == radius


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_spanner, "a z\n", "no vertex 'z'"),
        (read_spanner, "a 7\n", "no edge 'a' -> '7'"),
        (read_spanner, "a,b c,3\n", "of weight 3; the nearest weighs 2"),
        (read_spanner, "a,b c,inf\n", "of weight inf"),
        (read_spanner, "[6]", "no edge 6"),
        (read_spanner, "[-1]", "no edge -1"),
        (read_cycle, 'a "b c"\n', "no edge 'b c' -> 'a'"),
        (read_cycle, '{"edges": [5], "vertices": ["a"]}', "do not run through"),
        (read_cover, "a 007\n", "no vertex '007'"),
    ],
)
def test_what_the_graph_lacks_is_a_wrong_answer(save, read, text, cause):
    with pytest.raises(NotInGraph, match=f"graph.txt: .*{cause}"):
        read(save(text), GRAPH)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_spanner, '{"edges": [0, 1'),
        (read_spanner, '{"size": 2}'),
        (read_spanner, "[0.5]"),
        (read_spanner, '[["a"]]'),
        (read_spanner, "[" * 5000),
        (read_spanner, "7 a heavy\n"),
        (read_cycle, '{"length": 3}'),
        (read_cycle, '{"length": "long", "edges": []}'),
        (read_cover, '[{"vertices": []}]'),
        (read_cycle, ""),
        (read_cover, '{"edges": []}'),
        (read_cover, "# radius 1.2.3\na\n"),
        (read_cover, '"a\n'),
    ],
)
def test_a_malformed_answer_is_bad_input(save, read, text):
    with pytest.raises(InputError, match=r"graph\.txt"):
        read(save(text), GRAPH)


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=HealthCheck,
)
@given(labels=st.lists(NAMES, min_size=1, max_size=4, unique=True))
def test_a_line_of_labels_reads_back(save, labels):
    vertices = list(range(len(labels)))
    ring = Digraph(len(labels), vertices, [*vertices[1:], 0], labels=labels)
    line = format_labels(labels)
    assert line.isprintable()
    path = save(f"# a comment\n{line}\n")
    assert read_cycle(path, ring).edges == vertices
    assert read_cover(path, ring).balls == [(0, vertices, None)]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("3 2\n1 2\n2 3\n", [2, 0, 1]),
        ("3 1\n1 2\n", [0]),
        ("3 2\n1 2 1\n2 3 1\n", [0, 1]),
        ("3 2 0\n2\n3\n\n", [0, 1]),
    ],
)
def test_a_first_row_is_counts_only_if_it_is_no_edge_of_the_graph(save, text, edges):
    graph = Digraph(3, [0, 1, 2], [1, 2, 1], labels=[1, 2, 3])
    assert read_spanner(save(text), graph) == edges
    with pytest.raises(NotInGraph, match="no vertex 4"):
        read_spanner(save("4 1\n1 2\n"), graph)
