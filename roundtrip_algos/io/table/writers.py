"""Write a graph as a table with one edge a row."""

from __future__ import annotations

import re
from collections.abc import Iterator

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io.errors import shown
from roundtrip_algos.io.table.rows import edge_lines
from roundtrip_algos.io.text.formulas import GUARDED_START, guard
from roundtrip_algos.io.text.labels import label_texts
from roundtrip_algos.io.text.quoting import quote_cell, quote_word

EDGELIST_START = "# source target weight\n"

_UNFIT_FOR_CELLS = re.compile("[\0\r\n\ufeff\ud800-\udfff]|^$")


def write_edgelist(graph: Digraph) -> Iterator[str]:
    names = [quote_word(text) for text in label_texts(graph.labels)]
    yield EDGELIST_START
    yield from edge_lines(graph, names, "{} {} {}\n")


def write_delimited(graph: Digraph, delimiter: str) -> Iterator[str]:
    texts = label_texts(graph.labels)
    for text in filter(_UNFIT_FOR_CELLS.search, texts):
        raise UsageError(f"a cell cannot hold the label {shown(text)}; write an edge list (.txt)")
    cells = list(map(guard, texts))
    yield delimiter.join(["source" if cells == texts else GUARDED_START, "target", "weight\n"])
    yield from edge_lines(graph, list(map(quote_cell, cells)), delimiter.join(["{}", "{}", "{}\n"]))
