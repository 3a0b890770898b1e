"""An id is no weight, an error value is no vertex, and no borrowed parser hides a fault."""

import io
import json
import re

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.algos.io.helpers import edges_of, edited, workbook

HEADER = ("source", "target", "weight")


@pytest.mark.parametrize("name", ["_gvid", "linkid", "id_edge", "OBJECTID_1", "idx", "Nr.", "link"])
def test_an_id_is_no_weight(load, name):
    as_json = json.dumps([{"source": "a", "target": "b", name: 7}])
    for text in (f"source,target,{name}\na,b,7\n", as_json):
        assert edges_of(load(text).graph) == [("a", "b", 1)]


@pytest.mark.parametrize("name", ["paid", "bid", "restid"])
def test_an_amount_may_end_like_an_id(load, name):
    assert edges_of(load(f"source,target,{name}\na,b,7\n").graph) == [("a", "b", 7)]


def test_what_may_be_an_id_is_not_assumed(load, refusal):
    assert "--weight" in refusal("source,target,flight number\na,b,7\n")
    edges = [{"source": at, "target": 0, "kante": at} for at in range(30)]
    assert "like edge ids" in load(json.dumps(edges)).warnings[0]


@pytest.mark.parametrize("index", [pd.Index([7, 3], name="link"), pd.RangeIndex(5, 7, name="link")])
def test_parquets_index_is_no_weight(load, index):
    table = pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"]}, index=index)
    assert load(table.to_parquet()).graph.weights.tolist() == [1, 1]


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
@pytest.mark.parametrize("column", range(3))
def test_an_error_value_is_refused_with_its_cell(refusal, error, column):
    rows = [HEADER, ("a\nz", "b", "1"), ["b", "a", "2"]]
    rows[2][column] = error
    text = pd.DataFrame(rows).to_csv(header=False, index=False)
    for content in (workbook(roads=rows), text):
        assert f"cell {'ABC'[column]}3, is '{error}'" in refusal(content)


@pytest.mark.parametrize("error", ["#NV", "#BEZUG!", "#¡REF!", "Err:502"])
def test_an_error_value_may_be_in_another_language(refusal, error):
    assert "error value" in refusal(f"a;b\nb;{error}\n")


def test_an_error_value_in_another_column_is_harmless(load):
    assert load(workbook(roads=[(*HEADER, "note"), ("a", "b", 1, "#N/A")])).graph.m == 1


@pytest.mark.parametrize("text", ['a,"#N/A"\n"#N/A",a\n', '[{"source": "a", "target": "#N/A"}]'])
def test_an_error_value_that_is_stated_as_text_is_a_warning(load, text):
    assert "'#N/A' may be a spreadsheet's error value" in load(text).warnings[0]


@pytest.mark.parametrize("twin", ["KÖLN", "Köln.", "Ko\u0308ln"])
def test_the_summary_names_two_spellings_of_one_name(load, twin):
    assert "are different vertices" in load(f"Köln,Bonn\nBonn,{twin}\n").summary


def test_a_row_of_formulas_without_values_is_refused(refusal):
    content = workbook(lambda sheet: sheet.append(["=B2", "=A2", "=C2"]), x=[HEADER, (1, 2, 3)])
    assert "cell A3, is a formula without its value" in refusal(content)


def test_rows_that_are_stored_out_of_order_are_all_read(load):
    content = workbook(roads=[HEADER, (1, 2, 3), (2, 1, 4)])
    for old, new in ((b'r="2"', b'r="4"'), *((b'"%c2"' % x, b'"%c4"' % x) for x in b"ABC")):
        content = edited(content, old, new)
    assert edges_of(load(content).graph) == [(2, 1, 4), (1, 2, 3)]


def test_a_sheet_that_the_archive_lacks_is_refused(refusal):
    content = edited(workbook(new=[HEADER], old=[HEADER, (1, 2, 3)]), b"sheet1.xml", b"gone.xml")
    assert "the sheet 'new' is missing" in refusal(content)


def test_parquet_that_fails_its_checksum_is_refused(refusal):
    table, file = pa.table({"from": ["north"], "to": ["south"]}), io.BytesIO()
    pq.write_table(table, file, compression="none", write_page_checksum=True)
    assert "damaged" in refusal(re.sub(b"north", b"forth", file.getvalue(), count=1))


def test_nan_in_parquet_is_no_vertex(refusal):
    pq.write_table(pa.table({"from": [1.0], "to": [float("nan")]}), file := io.BytesIO())
    assert "the target is empty" in refusal(file.getvalue())


def test_an_adjacency_list_keeps_weights_that_networkx_cannot_evaluate(load, refusal):
    text = "a 1\nb {'weight': np.float64(2.5), 'color': '#f00'}\nb 1\na {'weight': inf}\n"
    assert load(text, format="adjlist").graph.weights.tolist() == [2.5, float("inf")]
    assert "line 4" in refusal(text[:-3], format="adjlist")
