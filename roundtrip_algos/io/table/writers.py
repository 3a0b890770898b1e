"""Write a graph as a table with one edge a row: a plain edge list, CSV or TSV.

Labels are quoted so that they read back unchanged. In CSV and TSV, a label that a spreadsheet would
run as a formula gets an apostrophe before it, against CSV injection. The writers yield pieces of
text, which ``write_graph`` puts in a file.
"""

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

#: The first line of every edge list that is written here. Format detection recognizes it.
EDGELIST_START = "# source target weight\n"

_UNFIT_FOR_CELLS = re.compile("[\0\r\n\ufeff\ud800-\udfff]|^$")


def write_edgelist(graph: Digraph) -> Iterator[str]:
    names = [quote_word(text) for text in label_texts(graph.labels)]
    yield EDGELIST_START
    yield from edge_lines(graph, names, "{} {} {}\n")


def write_delimited(graph: Digraph, delimiter: str) -> Iterator[str]:
    texts = label_texts(graph.labels)
    unfit = next(filter(_UNFIT_FOR_CELLS.search, texts), None)
    if unfit is not None:
        raise UsageError(f"a cell cannot hold the label {shown(unfit)}; write an edge list (.txt)")
    cells = list(map(guard, texts))
    # A quoted first name tells the reader that apostrophes were added, and are to be removed.
    first_name = "source" if cells == texts else GUARDED_START
    yield delimiter.join([first_name, "target", "weight\n"])
    template = delimiter.join(["{}", "{}", "{}\n"])
    yield from edge_lines(graph, list(map(quote_cell, cells)), template)
