"""Read an answer that is a graph in its own right, as the edges that it holds."""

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

    A row is a list, a set or part of an array. A tuple is an edge.
    """
    if library := _library_of(answer):
        # Code that took a Digraph gave a NetworkX graph its own weights, so only its ends count.
        return library != "networkx" or form.takes != "digraph"
    rows = {"adjacency": n + form.count_from, "matrix": n}.get(form.takes)
    if not rows or not (isinstance(answer, list) or getattr(answer, "ndim", 0) == 2):
        return False
    has_rows = len(answer) == rows and all(isinstance(r, list | set | np.ndarray) for r in answer)
    return has_rows and (form.takes != "matrix" or all(len(row) == n for row in answer))


def edges_of(answer: Any, form: Form, graph: RawGraph) -> Any:
    """Return a subgraph's edges as plain rows, numbered as the form numbers its vertices."""
    first, library = form.count_from, _library_of(answer)
    if library == "networkx":
        return plain_data([*answer.edges(data="weight")])
    if library == "igraph":
        names = answer.vs[VERTEX_ID] if VERTEX_ID in answer.vs.attributes() else None
        weights: list[Any] = (
            answer.es["weight"] if answer.is_weighted() else [None] * answer.ecount()
        )
        ends = [[names[v] if names else v for v in edge] for edge in answer.get_edgelist()]
        rows = [[*pair, weight] for pair, weight in zip(ends, weights, strict=True)]
    elif library == "scipy":
        cells = answer.tocoo()
        rows = _cells(*(column[cells.data != 0] for column in (cells.row, cells.col, cells.data)))
    elif library:
        rows = _cells(answer.sources, answer.targets, answer.weights)
    else:
        return _of_rows(plain_data(answer), form, graph)
    return plain_data([[u + first, v + first, weight] for u, v, weight in rows])


def _of_rows(data: list[Any], form: Form, graph: RawGraph) -> Any:
    """Read a matrix or adjacency lists, unless they make sense only as a list of so many edges."""
    first, no_edge = form.count_from, number_in(form.no_edge)
    if form.takes == "matrix":
        cells = (
            (u, v, cell) for u, row in enumerate(data, first) for v, cell in enumerate(row, first)
        )
        kept = (cell for cell in cells if cell[2] is not False and cell[2] != no_edge)
        rows = [[u, v, None if weight is True else weight] for u, v, weight in kept]
    else:
        heads = ((u, head) for u, row in enumerate(data) for head in row)
        rows = [[u, *head] if isinstance(head, list) else [u, head] for u, head in heads]
    if all(len(row) in (2, 3) and list not in map(type, row) for row in data):
        known = [[u + first, v + first, weight] for u, v, weight in graph.edges()]
        present = {(*edge[:2], weight) for edge in known for weight in (edge[2], None)}
        if not all(len(row) <= 3 and (*row, None)[:3] in present for row in rows):
            return data
    return rows


def _cells(sources: Any, targets: Any, weights: Any) -> list[list[Any]]:
    if weights.dtype.kind not in "biuf":
        raise Malformed(f"The answer holds {weights.dtype}, which are no weights.")
    stated = [None] * len(weights) if weights.dtype == bool else weights.tolist()
    return [list(row) for row in zip(sources.tolist(), targets.tolist(), stated, strict=True)]


def _library_of(answer: Any) -> str:
    """Name the library whose graph this is. One that was never imported can have made none."""
    for path in ("networkx.Graph", "igraph.Graph", "scipy.sparse.sparray", "scipy.sparse.spmatrix"):
        module, _, name = path.rpartition(".")
        if isinstance(answer, getattr(sys.modules.get(module), name, ())):
            return path.partition(".")[0]
    return "roundtrip_algos" if isinstance(answer, Digraph) else ""
