"""Lists of each vertex's successors: LGL by igraph, and adjacency lists by NetworkX."""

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


def read_lgl(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("LGL")
    with borrowing("igraph", "LGL"), tempfile.TemporaryDirectory() as folder:
        import igraph

        path = Path(folder, "graph.lgl")
        path.write_text(text + "\n", encoding="utf-8")
        graph = igraph.Graph.Read_Lgl(str(path), weights="if_present", directed=True)
    names = graph.vs["name"] if graph.vcount() else []
    edges = ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es)
    return _parsed(names, edges, options)


def read_adjacency_list(text: str, options: ReadOptions) -> Parsed:
    """Read an adjacency list, with a vertex and its successors in each row.

    NetworkX's form with a row for each successor is read too.
    """
    options.refuse_endpoint_columns("an adjacency list")
    delimiter = options.delimiter or find_delimiter(text)
    is_multiline = re.search(r"^[^#\n{]*\{.*\}[ \t,;|]*(?:#.*)?$", text, re.MULTILINE) is not None
    rows, attributes = [], {}
    for line, content in numbered_lines(text):
        row, brace, _ = content.partition("#")[0].partition("{" if is_multiline else "#")
        if brace:
            # NetworkX silently drops attributes that it cannot evaluate, so it gets a stand-in.
            attributes[line] = _attributes(content[len(row) :].rstrip(f" \t{delimiter}"), line)
            row += f"{{'line':{line}}}"
        if row := row.strip(f" \t{delimiter}"):
            rows.append(re.sub(rf"\s*{re.escape(delimiter)}\s*", delimiter, row))
    with borrowing("networkx", "an adjacency list"):
        import networkx

        parse = networkx.parse_multiline_adjlist if is_multiline else networkx.parse_adjlist
        mark = None if delimiter == SPACE else delimiter
        graph = parse(iter(rows), delimiter=mark, create_using=networkx.MultiDiGraph)
    edges = (
        (tail, head, attributes.get(line, {})) for tail, head, line in graph.edges(data="line")
    )
    return _parsed(graph, edges, options)


def _attributes(literal: str, line: int) -> dict[str, str]:
    if (attributes := parse_attributes(literal)) is None:
        raise InputError(f"expected '{{ATTRIBUTES}}', found {shown(literal)}", line)
    return attributes


def _parsed(
    names: Iterable[str],
    edges: Iterable[tuple[str, str, Mapping[Any, Any]]],
    options: ReadOptions,
) -> Parsed:
    graph = AttributedGraph()
    graph.vertices.update(dict.fromkeys(names))
    for tail, head, data in edges:
        graph.add_edge(tail, head, {str(key): str(value) for key, value in data.items()}, 0)
    return graph.parsed(options, use_names=False)
