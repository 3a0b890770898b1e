import numpy as np
import pandas as pd
import pytest

import roundtrip_algos as rt
from roundtrip_algos.io import InputWarning, adopt
from tests.algos.io.helpers import edges_of

EDGES = [(1, 2, 10), (2, 3, 20), (3, 1, 30), (2, 1, 40)]


def table(names="u v length", **more):
    return pd.DataFrame(EDGES, columns=names.split()).assign(**more)


INDEXED = {
    "OSMnx": table(key=0, osmid=7, lanes=[1, 2, 2, 1]).set_index(["u", "v", "key"]),
    "levels in any order": table(key=0).set_index(["key", "v", "u"]),
    "also in the columns": table().set_index(["u", "v"], drop=False),
    "the source alone": table("source target km").set_index("source"),
    "the target alone": table("source target km").set_index("target"),
    "an unusual source": table("shop depot km").set_index("shop"),
    "groupby": table("a b km", speed=0.5).groupby(["a", "b"], sort=False).sum(),
    "groupby and agg": table("a b km").groupby(["a", "b"], sort=False).agg(["min"]),
    "a Series": table("buyer_id seller_id x")
    .groupby(["buyer_id", "seller_id"], sort=False)
    .x.min(),
    "a third level": table("a b km", mode="bus").set_index(["mode", "a", "b"]),
    "counts beside": table("a b km", lanes=[1, 2, 2, 4], stops=1).set_index(["a", "b"]),
    "tuples": table()[["length"]].set_axis(pd.Index([x[:2] for x in EDGES], tupleize_cols=False)),
    "unnamed levels": table().set_index(["u", "v"]).rename_axis([None, None]),
    "an unnamed Series": pd.Series({(tail, head): weight for tail, head, weight in EDGES}),
    "an index of ids": table("a b km", link_id=range(4)).set_index("link_id"),
    "an index of names": table("a b km", road=list("wxyz")).set_index("road"),
    "an index of other things": table(year=1, lane=2).set_index(["year", "lane"]),
    "rows that were picked": table("a b km").set_axis([3, 1, 2, 2]),
}


@pytest.mark.parametrize("shape", INDEXED)
def test_the_ends_are_found_in_the_index_or_the_columns(shape):
    assert edges_of(adopt(INDEXED[shape]).graph) == EDGES


@pytest.mark.parametrize("shape", INDEXED)
def test_a_subgraph_keeps_the_index(shape):
    assert adopt(INDEXED[shape]).restore([3, 0]).equals(INDEXED[shape].iloc[[0, 3]])


def test_data_columns_are_never_taken_for_the_ends():
    edges = table(key=0, travel_time=1.5).set_index(["u", "v", "key"])
    assert rt.girth(edges, weight="length").length == 50
    with pytest.raises(rt.UsageError, match="which column is the weight"):
        rt.girth(edges)


def test_an_index_alone_is_unweighted_edges():
    assert rt.girth(table().set_index(["u", "v"])[[]]).length == 2


@pytest.mark.parametrize(
    "frame",
    [
        pd.concat([table("a b km")] * 2, keys=[0, 1]),
        table("a b km", c=[2, 3, 1, 1]).set_index(["c", "a", "b"]),
        table("source length time").astype({"length": float}).set_index("source"),
        table("a b km", lanes=2).set_index("a"),
    ],
)
def test_an_unclear_index_is_refused(frame):
    with pytest.raises(rt.UsageError, match=r"in the index .* name them source and target"):
        adopt(frame)


@pytest.mark.parametrize("dtype", [int, np.uint8, float, np.float32, object])
def test_an_array_has_an_edge_in_each_row(dtype):
    adopted = adopt(np.array(EDGES, dtype=dtype))
    assert edges_of(adopted.graph) == EDGES
    assert adopted.restore([2]).tolist() == [[3, 1, 30]]


def test_ids_in_an_array_of_floats_are_integers():
    assert repr(rt.girth(np.array([[7, 9, 0.5], [9, 7, 1]])).labels) == "[7, 9]"


@pytest.mark.parametrize(("columns", "weight"), [(2, None), (3, False)])
def test_an_array_without_weights(columns, weight):
    assert rt.girth(np.array(EDGES)[:, :columns], weight=weight).length == 2


def test_a_square_array_of_names_is_edges():
    assert rt.girth(np.array([["a", "b"], ["b", "a"]])).labels == ["a", "b"]


def test_an_empty_array_is_an_empty_graph():
    assert adopt(np.empty((0, 3))).graph.n == 0


def test_two_rows_of_the_same_vertices_may_be_sources_and_targets():
    with pytest.warns(InputWarning, match=r"array\.T"):
        adopt(np.array([[0, 1, 2], [1, 2, 0]]))


@pytest.mark.parametrize(
    ("edges", "advice"),
    [
        (np.array(EDGES[:3]), r"adjacency matrix.*list\(map\(tuple"),
        (np.array([[0, 1], [1, 0]]), "adjacency matrix"),
        (np.ones((5, 5)), "coo_array"),
        (np.array(EDGES).T, r"array\.T"),
        (np.arange(4), "2 or 3 columns"),
        (np.ones((4, 2), dtype=bool), "True and False"),
        (np.array(EDGES) / 2, "edge 0 .* whole numbers"),
        (np.full((4, 2), np.nan), "whole numbers"),
        (np.full((4, 2), 2**24, dtype=np.float32), "below 16,777,216"),
        (-np.array(EDGES), "negative .* weight=False"),
        ([(np.arange(2), 1)], "a vertex must be"),
    ],
)
def test_what_is_no_array_of_edges_is_refused(edges, advice):
    with pytest.raises(rt.UsageError, match=advice):
        adopt(edges)
