"""A small file that unfolds into a huge one is read, or refused before it is built."""

import bz2
import gzip
import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.styles import Font

from roundtrip_algos import UsageError
from roundtrip_algos.io import write_kept
from tests.algos.io.helpers import edited, workbook
from tests.algos.io.test_text import zipped

ROWS = [("from", "to"), ("a", "b"), ("b", "a")]
MANY = " ".join(map(str, range(1000)))


def parquet(**columns):
    pq.write_table(pa.table(columns), file := io.BytesIO(), compression="zstd", store_schema=False)
    return file.getvalue()


def one_long_text(rows):
    return pa.DictionaryArray.from_arrays([0] * rows, ["x" * 10**5])


FILES = {
    "gzip": lambda: gzip.compress(b"1 2\n" * 2**18) * 20,
    "bzip2 in gzip": lambda: gzip.compress(bz2.compress(b"1 2\n" * 2**14) * 500),
    "zip": lambda: zipped(b"1 2\n" * 3 * 2**20),
    "a far value": lambda: workbook(lambda sheet: sheet.cell(2**20, 2**14, "x"), roads=ROWS),
    "a sheet": lambda: edited(workbook(roads=ROWS), b"</sheetData>", b"<row/>" * 2**21),
    "DOT braces": lambda: f"digraph {{ {{{MANY}}} -> {{ {{{MANY}}} }} }}",
    "DOT commas": lambda: f"digraph {{ {MANY} -> {MANY} }}".replace(" ", ",").replace(",{,", "{"),
    "DOT names": lambda: f"digraph {{ subgraph s {{{MANY}}} subgraph s {{}} -> subgraph s {{}} }}",
    "Parquet rows": lambda: parquet(u=np.zeros(2**21, np.int8), v=np.ones(2**21, np.int8)),
    "Parquet texts": lambda: parquet(u=one_long_text(1000), v=[1] * 1000),
    "Parquet lists": lambda: parquet(
        u=[1], v=[2], notes=pa.ListArray.from_arrays([0, 1000], one_long_text(1000))
    ),
    "Pajek": lambda: '*Vertices 3000000\n1 "a"\n*Arcs\n1 2\n',
}


@pytest.mark.parametrize("kind", FILES)
def test_it_is_refused(refusal, kind):
    assert "unfold into more than" in refusal(FILES[kind]())


def test_a_far_format_adds_no_rows(load):
    content = workbook(lambda sheet: setattr(sheet["XFD1048576"], "font", Font(b=True)), roads=ROWS)
    assert load(content, keep_data=True).original.content.source.text == "from,to\na,b\nb,a\n"


def test_a_huge_merged_range_is_read_but_not_copied(load, tmp_path):
    merged = b'</sheetData><mergeCells><mergeCell ref="D1:XFD1048576"/></mergeCells>'
    loaded = load(edited(workbook(roads=ROWS), b"</sheetData>", merged), keep_data=True)
    with pytest.raises(UsageError, match="unfold into more than"):
        write_kept(loaded, [0], tmp_path / "t.xlsx")


def test_many_vertices_in_braces_are_no_edges(load):
    assert load(f"digraph {{ {{{MANY}}} {{{MANY}}} a -> {{{MANY}}} }}").graph.m == 1000
