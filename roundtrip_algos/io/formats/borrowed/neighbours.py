"""Lists of each vertex's successors: LGL by igraph, and adjacency lists by NetworkX."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.formats.borrowed.library import borrowing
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
    content = (line.partition("#")[0].strip(f" \t{delimiter}") for _, line in numbered_lines(text))
    rows = [re.sub(rf"\s*{re.escape(delimiter)}\s*", delimiter, row) for row in content if row]
    with borrowing("networkx", "an adjacency list"):
        import networkx

        is_multiline = any(row.endswith("}") for row in rows)
        parse = networkx.parse_multiline_adjlist if is_multiline else networkx.parse_adjlist
        mark = None if delimiter == SPACE else delimiter
        graph = parse(iter(rows), delimiter=mark, create_using=networkx.MultiDiGraph)
    return _parsed(graph, graph.edges(data=True), options)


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
