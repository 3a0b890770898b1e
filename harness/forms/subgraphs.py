"""Convert an answer that is itself a graph into the list of edges that the checks expect.

Much code returns a spanner or a cycle in the representation, or *form*, in which it took its input:
a graph of NetworkX, igraph, SciPy or ``roundtrip_algos``, an adjacency matrix, or adjacency lists.
This module recognizes such an answer, and lists its edges as [source, target, weight]. The weight
is None or left out if the answer has none.
"""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from harness.checks.answers import Malformed, plain_data
from harness.forms.inputs import VERTEX_ID, number_in
from harness.graphs.raw import RawGraph
from harness.records import Form
from roundtrip_algos.graph import Digraph


def is_subgraph(answer: Any, form: Form, n: int) -> bool:
    """Tell whether an answer is a library's graph, or has a row for each vertex as its input did.

    A row is a list, a set or an array. A tuple is not a row, since it is taken for an edge.
    """
    if library := _library_of(answer):
        # Code that took a Digraph may have put any weights on a NetworkX graph that it returns.
        # Such an answer is left to the general conversion, which reads only the edges' ends.
        return not (library == "networkx" and form.takes == "digraph")

    expected_rows = {"adjacency": n + form.count_from, "matrix": n}.get(form.takes)
    if not expected_rows:
        return False
    is_table = isinstance(answer, list) or getattr(answer, "ndim", 0) == 2
    if not is_table or len(answer) != expected_rows:
        return False
    if not all(isinstance(row, list | set | np.ndarray) for row in answer):
        return False
    return form.takes != "matrix" or all(len(row) == n for row in answer)


def edges_of(answer: Any, form: Form, graph: RawGraph) -> Any:
    """Return a subgraph's edges as plain data, with vertices numbered as the form numbers them."""
    library = _library_of(answer)
    if not library:
        return _table_edges(plain_data(answer), form, graph)
    if library == "networkx":  # Its vertices have the form's numbers as their labels.
        return plain_data([*answer.edges(data="weight")])
    if library == "igraph":
        edges = _igraph_edges(answer)
    elif library == "scipy":
        cells = answer.tocoo()
        is_edge = cells.data != 0
        edges = _zip_edges(cells.row[is_edge], cells.col[is_edge], cells.data[is_edge])
    else:
        edges = _zip_edges(answer.sources, answer.targets, answer.weights)
    return plain_data([[u + form.count_from, v + form.count_from, w] for u, v, w in edges])


def _igraph_edges(subgraph: Any) -> list[list[Any]]:
    """List an igraph graph's edges, by the original ids of its vertices if it has kept them."""
    ends = subgraph.get_edgelist()
    if VERTEX_ID in subgraph.vs.attributes():
        original_id = subgraph.vs[VERTEX_ID]
        ends = [(original_id[u], original_id[v]) for u, v in ends]
    weights: list[Any] = subgraph.es["weight"] if subgraph.is_weighted() else [None] * len(ends)
    return [[u, v, weight] for (u, v), weight in zip(ends, weights, strict=True)]


def _table_edges(table: list[Any], form: Form, graph: RawGraph) -> list[Any]:
    """List the edges of an adjacency matrix or of adjacency lists.

    A list of edges that happens to have one edge for each vertex has the shape of such a table. So
    if every row could be an edge, and reading them as a table gives an edge that the graph lacks,
    the rows are returned as they are.
    """
    edges = _matrix_edges(table, form) if form.takes == "matrix" else _adjacency_edges(table)
    rows_could_be_edges = all(len(row) in (2, 3) and list not in map(type, row) for row in table)
    if rows_could_be_edges and not _all_in_graph(edges, graph, form.count_from):
        return table
    return edges


def _matrix_edges(matrix: list[Any], form: Form) -> list[list[Any]]:
    """List a matrix's edges. A cell of True is an edge of unstated weight, and False is no edge."""
    no_edge = number_in(form.no_edge)
    return [
        [u, v, None if cell is True else cell]
        for u, row in enumerate(matrix, form.count_from)
        for v, cell in enumerate(row, form.count_from)
        if cell is not False and cell != no_edge
    ]


def _adjacency_edges(lists: list[Any]) -> list[list[Any]]:
    """List the edges of adjacency lists, whose entries are a target or a [target, weight]."""
    return [
        [u, *entry] if isinstance(entry, list) else [u, entry]
        for u, entries in enumerate(lists)
        for entry in entries
    ]


def _all_in_graph(edges: list[list[Any]], graph: RawGraph, count_from: int) -> bool:
    """Tell whether each [source, target] or [source, target, weight] is an edge of the graph."""
    known: set[tuple[Any, ...]] = set()
    for u, v, weight in graph.edges():
        ends = (u + count_from, v + count_from)
        known |= {ends, (*ends, None), (*ends, weight)}
    return all(len(edge) <= 3 and tuple(edge) in known for edge in edges)


def _zip_edges(sources: Any, targets: Any, weights: Any) -> list[list[Any]]:
    """List the edges in three parallel arrays. Boolean weights count as unstated."""
    if weights.dtype.kind not in "biuf":
        raise Malformed(f"The answer holds {weights.dtype}, which are no weights.")
    stated = [None] * len(weights) if weights.dtype == bool else weights.tolist()
    return [list(row) for row in zip(sources.tolist(), targets.tolist(), stated, strict=True)]


def _library_of(answer: Any) -> str:
    """Name the library whose graph the answer is, or return "" if it is no library's graph.

    This imports nothing, because a library that is not imported yet cannot have made the answer.
    """
    for path in ("networkx.Graph", "igraph.Graph", "scipy.sparse.sparray", "scipy.sparse.spmatrix"):
        module, _, name = path.rpartition(".")
        if isinstance(answer, getattr(sys.modules.get(module), name, ())):
            return path.partition(".")[0]
    return "roundtrip_algos" if isinstance(answer, Digraph) else ""
