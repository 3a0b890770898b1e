"""A column that says which edges run both ways, in a file and in a DataFrame."""

import io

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
    [links(1, 1), links("True", "False", "oneway"), links("Alien", "Heat"), links(0, 0, "type")],
)
def test_other_tables_are_read_as_listed(load, text):
    assert edges_of(load(text).graph) == MIXED[:2]


def test_a_direction_that_is_neither_is_refused_with_its_line(refusal):
    assert "line 3: '-1' in the column 'directed'" in refusal(links(1, -1))


@pytest.mark.parametrize("name", ["directed", "oneway", "dir_flag"])
def test_a_flag_is_never_the_weight(load, name):
    assert load(f"from,to,{name}\n1,2,1\n").summary.endswith("all weights are 1")


def test_a_column_of_ends_holds_no_directions(load):
    assert load("boss,directed\n1,0\n0,2\n").graph.m == 2
