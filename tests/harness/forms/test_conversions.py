"""A graph in each form, and the answers that go with each."""

import math

import igraph
import networkx as nx
import numpy as np
import pytest

from harness import UsageError
from harness.api.examples import Example
from harness.checks.answers import Malformed
from harness.checks.assumptions import assuming
from harness.forms.arguments import extra_arguments
from harness.forms.choosing import FOR_FUNCTIONS, settled
from harness.forms.inputs import arguments_for, source_for, text_for
from harness.forms.printed import read_printed
from harness.forms.signatures import form_shown_by
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import unfolded
from harness.isolation.loading import signature_of
from harness.records import Form

INF = math.inf
ONE_WAY = RawGraph.from_edges([(0, 1, 2), (1, 2, 3), (2, 0, 4.5), (0, 2, 90)], n=4)
TWO_WAY = unfolded(RawGraph.from_edges([(1, 0, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1)]))


def form(takes, *words, as_text=False, **habits):
    return settled(Form(takes, **habits), assuming(words), as_text=as_text)[0]


def check(kind, shape, graph, answer, stretch=1):
    Example("", "", "", None, kind, shape, graph).check(answer, stretch)


@pytest.mark.parametrize(
    ("takes", "first", "expected"),
    [
        ("edges", 0, "(4, [(0, 1, 2), (1, 2, 3), (2, 0, 4.5), (0, 2, 90)])"),
        ("edges", 1, "(4, [(1, 2, 2), (2, 3, 3), (3, 1, 4.5), (1, 3, 90)])"),
        ("adjacency", 0, "([[(1, 2), (2, 90)], [(2, 3)], [(0, 4.5)], []],)"),
        ("adjacency", 1, "([[], [(2, 2), (3, 90)], [(3, 3)], [(1, 4.5)], []],)"),
    ],
)
def test_whole_weights_are_ints_and_vertices_count_as_asked(takes, first, expected):
    assert repr(arguments_for(form(takes, count_from=first), ONE_WAY)) == expected


def test_a_matrix_holds_infinity_for_no_edge_or_what_it_is_told():
    assert arguments_for(form("matrix"), ONE_WAY)[0][0] == [INF, 2, 90, INF]
    assert arguments_for(form("matrix", no_edge="-1"), ONE_WAY)[0][0] == [-1, 2, 90, -1]
    assert text_for(form("matrix", as_text=True), ONE_WAY).startswith("4\n0 2 90 0\n")


def test_the_form_follows_the_assumptions():
    plain = ("undirected", "unit-weights")
    assert arguments_for(form("edges", *plain), TWO_WAY) == (4, [(1, 0), (1, 2), (2, 0), (2, 3)])
    assert arguments_for(form("adjacency", *plain), TWO_WAY) == ([[1, 2], [0, 2], [1, 0, 3], [2]],)
    assert arguments_for(form("matrix", *plain), TWO_WAY)[0][3] == [0, 0, 1, 0]
    assert text_for(form("edges", *plain, count_from=1), TWO_WAY) == "4 4\n2 1\n2 3\n3 1\n3 4\n"
    (graph,) = arguments_for(form("networkx", *plain), TWO_WAY)
    assert (type(graph), graph.size(), graph[0][1]) == (nx.Graph, 4, {})
    (graph,) = arguments_for(form("igraph", *plain), TWO_WAY)
    assert (graph.is_directed(), graph.ecount(), graph.is_weighted()) == (False, 4, False)


@pytest.mark.parametrize(
    ("shape", "implied"),
    [
        (form("networkx"), ("no-parallel-edges",)),
        (form("networkx", "no-parallel-edges"), ()),
        (form("multigraph"), ()),
        (form("scipy"), ("no-parallel-edges", "positive-weights")),
        (form("scipy", "weights>=1"), ("no-parallel-edges",)),
        (form("matrix", "n<=9", as_text=True), ("no-parallel-edges", "positive-weights")),
        (form("matrix", no_edge="1e3"), ("no-parallel-edges", "weights<=999", "n<=2000")),
        (form("edges", no_cycle="0"), ("positive-weights",)),
    ],
)
def test_a_form_implies_what_it_cannot_hold(shape, implied):
    assert shape.implied == implied


def test_positive_weights_keep_fractions_and_move_zeros():
    within, halves = assuming(["positive-weights"]), ONE_WAY.reweighted([0.5, 0.5, 1, 1])
    assert within.fit(halves) is halves
    assert within.fit(ONE_WAY.reweighted([0, 1, 1, 1])).weights.tolist() == [1, 1024, 1024, 1024]


@pytest.mark.parametrize(
    ("takes", "as_text", "habits"),
    [("networkx", True, {}), ("dimacs", False, {}), ("edges", True, {"no_edge": "0"})],
)
def test_a_form_that_cannot_be_given_is_refused(takes, as_text, habits):
    with pytest.raises(UsageError):
        form(takes, as_text=as_text, **habits)


@pytest.mark.parametrize(
    ("parameters", "shown"),
    [
        ("g", ("digraph", False)),
        ("g: nx.Graph", ("networkx", True)),
        ("g: 'nx.DiGraph'", ("networkx", False)),
        ("g: nx.MultiGraph", ("multigraph", True)),
        ("g: igraph.Graph", ("igraph", False)),
        ("g: 'csr_array'", ("scipy", False)),
        ("g: 'Digraph | nx.DiGraph', edges=None", ("digraph", False)),
        ("count, edges", ("edges", False)),
    ],
)
def test_a_signature_settles_the_form(parameters, shown):
    exec(f"def f({parameters}): pass", names := {"nx": nx, "igraph": igraph})
    assert form_shown_by(signature_of(names["f"]), "mine") == shown


@pytest.mark.parametrize("takes", FOR_FUNCTIONS)
@pytest.mark.parametrize(("graph", "words"), [(ONE_WAY, ()), (TWO_WAY, ("undirected",))])
@pytest.mark.parametrize("first", [0, 1])
def test_pasted_source_makes_a_graph_that_is_its_own_spanner(takes, graph, words, first):
    shape = form(takes, *words, count_from=first)
    lines, names = source_for(shape, graph)
    exec("\n".join(lines), made := {})
    check("spanner", shape, graph, made[names[-1]])
    check("spanner", shape, graph, arguments_for(shape, graph)[-1])
    with pytest.raises(AssertionError, match="spanner"):
        check("spanner", shape, graph, arguments_for(shape, graph.select(graph.sources < 0))[-1])


def test_an_igraph_subgraph_may_have_lost_vertices():
    graph = RawGraph.from_edges([(2, 3, 1), (3, 2, 1)])
    check(
        "spanner", form("igraph"), graph, arguments_for(form("igraph"), graph)[0].subgraph([2, 3])
    )


def test_as_many_edges_as_vertices_are_no_adjacency_lists():
    ring = RawGraph.from_edges([(0, 1, 1), (1, 2, 1), (2, 0, 1)])
    check("spanner", form("adjacency", "unit-weights"), ring, [[0, 1], [1, 2], [2, 0]])
    check("spanner", form("matrix"), ring, np.array([[0, 1, 1], [1, 2, 1], [2, 0, 1]]))


@pytest.mark.parametrize(
    "answer", [9.5, [2, 3, 1], [1, 2, 3, 1], (9.5, [1, 2, 3]), [(3, 1), (1, 2), (2, 3)]]
)
def test_a_cycle_comes_in_many_habits(answer):
    check("girth", form("edges", count_from=1), ONE_WAY, answer)


@pytest.mark.parametrize(
    "answer", [-1, None, [], [-1], (-1, []), (INF, None), "none", {"length": "none"}]
)
def test_no_cycle_is_right_only_without_one(answer):
    shape = form("edges", no_cycle="none")
    check("girth", shape, ONE_WAY.select(np.arange(2)), answer)
    with pytest.raises(AssertionError, match="there is no cycle"):
        check("girth", shape, ONE_WAY, answer)


def test_an_undirected_edge_has_the_id_of_its_row():
    shape = form("edges", "undirected", count_from=1)
    check("spanner", shape, TWO_WAY, [1, 2, 4], stretch=2)
    with pytest.raises(AssertionError, match="not connected"):
        check("spanner", shape, TWO_WAY, [1, 2, 3], stretch=2)
    with pytest.raises(AssertionError, match="edge 5, but it was given 4, numbered from 1"):
        check("spanner", shape, TWO_WAY, [5])


@pytest.mark.parametrize(
    ("kind", "text", "answer", "stray"),
    [
        ("girth", "9.5", {"length": 9.5}, ""),
        ("girth", "thinking\n9.5\n0 1 2", {"length": 9.5, "vertices": [0, 1, 2]}, "thinking"),
        ("girth", "0 1\n1 0", {"edges": [[0, 1], [1, 0]]}, ""),
        ("girth", "No cycle", None, ""),
        ("girth", "7\n[0, 1]", [0, 1], "7"),
        ("spanner", "", [], ""),
        ("spanner", "0", [], ""),
        ("spanner", "0 1\n1 2", [[0, 1], [1, 2]], ""),
        ("spanner", "2\n0 1\n1 2", [[0, 1], [1, 2]], ""),
        ("spanner", "4 1\n0 1 2", [[0, 1, 2]], ""),
        ("spanner", "3\n0 1 2", [0, 1, 2], ""),
        ("spanner", "[\n0,\n1\n]", [0, 1], ""),
        ("cover", "1 0 2\n3", [[1, [1, 0, 2]], [3, [3]]], ""),
    ],
)
def test_plain_numbers_on_lines(kind, text, answer, stray):
    assert read_printed(text, kind, Form("edges", no_cycle="No cycle"), ONE_WAY) == (answer, stray)


@pytest.mark.parametrize(
    ("kind", "text", "said"), [("girth", "NO", "--no-cycle"), ("spanner", "3\n0 1", "promises 3")]
)
def test_unreadable_output_says_why(kind, text, said):
    with pytest.raises(Malformed, match=said):
        read_printed(text, kind, Form("edges"), ONE_WAY)


def test_extra_arguments_are_literals_formulas_or_words():
    given = ["3", "weight=weight", "stretch=2*k-1", "eps=0.5", "name='k'", "fast=True"]
    named = {"weight": "weight", "stretch": 5, "eps": 0.5, "name": "k", "fast": True}
    assert extra_arguments(given, 10, 20, k=3) == ([3], named)
