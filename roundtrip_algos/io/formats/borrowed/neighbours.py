"""Read two formats that list each vertex's successors: LGL and NetworkX's adjacency lists.

In LGL (Large Graph Layout), a line ``# a`` is followed by a line for each successor of a, with an
optional weight. igraph parses it. In an adjacency list, a row has a vertex and then all its
successors. In the multiline form, a row has a vertex and its degree, and each successor follows on
a row of its own with a dict of attributes. NetworkX parses both.

The edges are read as directed, and the weight is chosen as in any format with named attributes.
"""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.formats.borrowed.library import borrowing
from roundtrip_algos.io.formats.networkx_list import parse_attributes
from roundtrip_algos.io.options import SPACE, ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.delimiter import find_delimiter
from roundtrip_algos.io.text.lines import numbered_lines

_ROW_WITH_ATTRIBUTES = re.compile(r"^[^#\n{]*\{.*\}[ \t,;|]*(?:#.*)?$", re.MULTILINE)


def read_lgl(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("LGL")
    with borrowing("igraph", "LGL"), tempfile.TemporaryDirectory() as folder:
        import igraph

        path = Path(folder, "graph.lgl")  # igraph reads only from a real file.
        path.write_text(text + "\n", encoding="utf-8")
        graph = igraph.Graph.Read_Lgl(str(path), weights="if_present", directed=True)
    names = graph.vs["name"] if graph.vcount() else []
    edges = ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es)
    return _build_graph(names, edges, options)


def read_adjacency_list(text: str, options: ReadOptions) -> Parsed:
    """Read an adjacency list, with a vertex and its successors in each row.

    NetworkX's form with a row for each successor is read too.
    """
    options.refuse_endpoint_columns("an adjacency list")
    delimiter = options.delimiter or find_delimiter(text)
    is_multiline = _ROW_WITH_ATTRIBUTES.search(text) is not None
    rows, attributes = _prepare_rows(text, delimiter, is_multiline)
    with borrowing("networkx", "an adjacency list"):
        import networkx

        parse = networkx.parse_multiline_adjlist if is_multiline else networkx.parse_adjlist
        mark = None if delimiter == SPACE else delimiter
        graph = parse(iter(rows), delimiter=mark, create_using=networkx.MultiDiGraph)
    edges = (
        (tail, head, attributes.get(line, {})) for tail, head, line in graph.edges(data="line")
    )
    return _build_graph(graph, edges, options)


def _prepare_rows(
    text: str, delimiter: str, is_multiline: bool
) -> tuple[list[str], dict[int, dict[str, str]]]:
    """Return the rows for NetworkX, without comments or padding, and the attributes by line.

    NetworkX silently drops attributes that it cannot evaluate. So they are parsed here, and it gets
    ``{'line':N}`` in their place, by which they are found again.
    """
    rows = []
    attributes = {}
    padding = f" \t{delimiter}"
    for line, content in numbered_lines(text):
        row = content.partition("#")[0]
        if is_multiline and "{" in row:
            row = row.partition("{")[0]
            literal = content[len(row) :].rstrip(padding)
            parsed_attributes = parse_attributes(literal)
            if parsed_attributes is None:
                raise InputError(f"expected '{{ATTRIBUTES}}', found {shown(literal)}", line)
            attributes[line] = parsed_attributes
            row += f"{{'line':{line}}}"
        row = row.strip(padding)
        if row:
            rows.append(re.sub(rf"\s*{re.escape(delimiter)}\s*", delimiter, row))
    return rows, attributes


def _build_graph(
    names: Iterable[str],
    edges: Iterable[tuple[str, str, Mapping[Any, Any]]],
    options: ReadOptions,
) -> Parsed:
    graph = AttributedGraph()
    graph.vertices.update(dict.fromkeys(names))
    for tail, head, data in edges:
        graph.add_edge(tail, head, {str(key): str(value) for key, value in data.items()}, line=0)
    return graph.parsed(options, use_names=False)
