"""Take graphs from other libraries and from plain lists, and give subgraphs back in kind."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Digraph, Ints
from roundtrip_algos.io.errors import shown
from roundtrip_algos.io.objects.attributes import (
    Edges,
    attribute_name,
    checked_weights,
    weights_in,
)
from roundtrip_algos.io.objects.edge_rows import (
    frame_edges,
    frame_subgraph,
    listed_edges,
    listed_subgraph,
)
from roundtrip_algos.io.parsed import UNDIRECTED_HARM, as_pairs, mirrored_edges
from roundtrip_algos.io.text.labels import Labels


@dataclass(frozen=True, eq=False)
class Adopted:
    """A graph as a ``Digraph``, with the way back to the object that it came from."""

    graph: Digraph
    original: Any
    _subgraph: Callable[[Any, Ints], Any]
    # For each edge of ``graph``, the original's edge; None if they are the same.
    _origins: Ints | None = None

    def restore(self, edge_ids: ArrayLike) -> Any:
        """The subgraph of these edges as the kind of object that was adopted.

        It has all the vertices, labels and attributes. An edge that was taken in both directions
        is kept if either is chosen. The original must not have changed since it was adopted.
        """
        ids = np.asarray(list(edge_ids) if isinstance(edge_ids, set | frozenset) else edge_ids)
        if ids.size and (ids.dtype.kind not in "iu" or ids.min() < 0 or ids.max() >= self.graph.m):
            raise UsageError(f"edge ids must be integers in 0..{self.graph.m - 1}")
        ids = ids.astype(np.int64)
        if self._origins is not None:
            ids = self._origins[ids]
        return self._subgraph(self.original, ids)


def adopt(graph: Any, *, weight: Hashable = None, both_directions: bool = False) -> Adopted:
    """Convert an igraph or NetworkX graph, a sparse matrix, or edges in a DataFrame or a list.

    ``weight`` names an edge attribute or a column; by default ``"weight"`` if there is one, else
    every edge weighs 1, as it does with ``False``. A DataFrame's columns are picked as in a file.
    Edge ids follow the library's own order. ``both_directions`` appends the reverse of each edge,
    and an undirected graph is refused without it.
    """
    if isinstance(graph, Digraph):
        _refuse_attribute(weight, "a Digraph")
        if weight is False:
            graph = Digraph(graph.n, graph.sources, graph.targets, None, graph.labels)
        if both_directions:
            ends = np.column_stack([graph.sources, graph.targets])
            graph = _mirror((graph.labels, ends, graph.weights))[0]
        return Adopted(graph, graph, Digraph.subgraph)
    read, subgraph = _converters(graph)
    if hasattr(type(graph), "is_directed") and not graph.is_directed() and not both_directions:
        raise UsageError(
            f"the graph is undirected, {UNDIRECTED_HARM}; "
            "both_directions=True takes each as two opposite edges"
        )
    labels, ends, weights = edges = read(graph, weight)
    if both_directions:
        mirrored, origins = _mirror(edges)
        return Adopted(mirrored, graph, subgraph, origins)
    return Adopted(Digraph(len(labels), ends[:, 0], ends[:, 1], weights, labels), graph, subgraph)


def _converters(graph: Any) -> tuple[Callable[[Any, Hashable], Edges], Callable[[Any, Ints], Any]]:
    # An object of a library that was never imported cannot exist, so none is imported here.
    libraries = ("igraph", "networkx", "scipy.sparse", "pandas")
    igraph, networkx, sparse, pandas = map(sys.modules.get, libraries)
    if igraph and isinstance(graph, igraph.Graph):
        return _igraph_edges, _igraph_subgraph
    if networkx and isinstance(graph, networkx.Graph):
        return _networkx_edges, _networkx_subgraph
    if sparse and sparse.issparse(graph):
        return _sparse_edges, _sparse_subgraph
    if pandas and isinstance(graph, pandas.DataFrame):
        return frame_edges, frame_subgraph
    if isinstance(graph, list | tuple):
        return listed_edges, listed_subgraph
    advice = "build one with Digraph(n, sources, targets, weights)"
    if isinstance(graph, str) or hasattr(graph, "__fspath__"):
        advice = "read a file with read_graph(path)"
    elif isinstance(graph, np.ndarray):
        advice = "if 0 means no edge in this array, pass scipy.sparse.coo_array(array)"
    raise TypeError(
        "expected a Digraph, an igraph or NetworkX graph, a SciPy sparse matrix, or edges in a "
        f"pandas DataFrame or a list, not {type(graph).__name__}; {advice}"
    )


def _mirror(edges: Edges) -> tuple[Digraph, Ints]:
    labels, ends, weights = edges
    forward = Digraph(len(labels), ends[:, 0], ends[:, 1], weights, labels)
    reverse = mirrored_edges(ends)
    origins = np.concatenate([np.arange(forward.m), reverse])
    ends = np.concatenate([ends, ends[reverse, ::-1]])
    return Digraph(forward.n, ends[:, 0], ends[:, 1], forward.weights[origins], labels), origins


def _refuse_attribute(weight: Hashable, kind: str) -> None:
    if weight not in (None, False, "weight"):
        raise UsageError(f"{kind} has no edge attribute {shown(weight)}; leave weight= out")


def _igraph_edges(graph: Any, weight: Hashable) -> Edges:
    labels: Labels = range(graph.vcount())
    if "name" in graph.vs.attributes():
        labels = [v if name is None else name for v, name in enumerate(graph.vs["name"])]
    ends = as_pairs(graph.get_edgelist())
    name = attribute_name(weight, graph.es[0].attributes() if len(ends) else {}, len(ends))
    return (
        labels,
        ends,
        None if name is None else checked_weights(graph.es[name], name, labels, ends),
    )


def _igraph_subgraph(graph: Any, ids: Ints) -> Any:
    return graph.subgraph_edges(np.unique(ids).tolist(), delete_vertices=False)


def _networkx_edges(graph: Any, weight: Hashable) -> Edges:
    labels = list(graph)
    index = {label: vertex for vertex, label in enumerate(labels)}
    edges = list(graph.edges(data=True))
    ends = as_pairs([(index[tail], index[head]) for tail, head, _ in edges])
    return labels, ends, weights_in([data for _, _, data in edges], weight, labels, ends)


def _networkx_subgraph(graph: Any, ids: Ints) -> Any:
    edges = list(graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})))
    subgraph = graph.__class__()
    subgraph.graph.update(graph.graph)
    subgraph.add_nodes_from(graph.nodes(data=True))
    subgraph.add_edges_from(edges[edge] for edge in np.unique(ids).tolist())
    return subgraph


def _sparse_edges(matrix: Any, weight: Hashable) -> Edges:
    _refuse_attribute(weight, "a sparse matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise UsageError(f"the matrix has shape {matrix.shape}, and a graph's is square")
    rows, columns, values = _stored_entries(matrix)
    return (
        range(matrix.shape[0]),
        np.column_stack([rows, columns]),
        None if weight is False else values,
    )


def _stored_entries(matrix: Any) -> tuple[Any, Any, Any]:
    """Explicit zeros and repeated entries are edges, but zeros that only pad a block are not."""
    entries = matrix.tocoo()
    kept = entries.data != 0 if matrix.format in ("bsr", "dia") else slice(None)
    return entries.row[kept], entries.col[kept], entries.data[kept]


def _sparse_subgraph(matrix: Any, ids: Ints) -> Any:
    import scipy.sparse

    rows, columns, values = (array[np.unique(ids)] for array in _stored_entries(matrix))
    if matrix.format in ("csr", "csc"):
        # Converting from coordinates would add parallel edges together.
        major, minor = (rows, columns) if matrix.format == "csr" else (columns, rows)
        starts = np.searchsorted(major, np.arange(matrix.shape[0] + 1))
        return type(matrix)((values, minor, starts), shape=matrix.shape)
    coordinates = scipy.sparse.coo_array((values, (rows, columns)), shape=matrix.shape)
    return type(matrix)(coordinates)
