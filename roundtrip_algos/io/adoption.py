"""Take graphs from other libraries and from plain lists, and give subgraphs back in kind."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import BadWeight, Digraph, Flags, Ints, edge_ids_below
from roundtrip_algos.io.errors import NotAGraph
from roundtrip_algos.io.objects import libraries
from roundtrip_algos.io.objects.attributes import Edges, refuse_attribute
from roundtrip_algos.io.objects.frames import frame_edges, frame_subgraph, undirected_in_frame
from roundtrip_algos.io.objects.sequences import (
    array_edges,
    array_subgraph,
    listed_edges,
    listed_subgraph,
)
from roundtrip_algos.io.parsed import UNDIRECTED_HARM, mirrored_edges


@dataclass(frozen=True, eq=False)
class Adopted:
    """A graph as a ``Digraph``, with the way back to the object that it came from."""

    graph: Digraph
    original: Any
    _subgraph: Callable[[Any, Ints], Any]
    # For each edge of ``graph``, the original's edge; None if they are the same.
    _origins: Ints | None = None

    def restore(self, edge_ids: ArrayLike) -> Any:
        """Return the subgraph of these edges as the kind of object that was adopted.

        It has all the vertices, labels and attributes. An edge that was taken in both directions
        is kept if either is chosen. The original must not have changed since it was adopted.
        """
        ids = edge_ids_below(self.graph.m, edge_ids)
        if self._origins is not None:
            ids = self._origins[ids]
        return self._subgraph(self.original, ids)


def adopt(graph: Any, *, weight: Hashable = None, both_directions: bool = False) -> Adopted:
    """Convert another library's graph, a sparse matrix, or edges in a DataFrame, array or list.

    ``weight`` names an edge attribute or a column; by default ``"weight"`` if there is one, else
    every edge weighs 1, as it does with ``False``. A DataFrame's columns are picked as in a file.
    Edge ids follow the library's own order. ``both_directions`` appends the reverse of each edge,
    or of the undirected ones if there are any, and those are refused without it.
    """
    return convert(graph, weight, both_directions).adopted(both_directions)


class Converted(NamedTuple):
    """A graph as a ``Digraph`` with each edge once, before any is reversed."""

    forward: Digraph
    undirected: Flags | None  # if a column says which edges are
    original: Any
    subgraph: Callable[[Any, Ints], Any]

    def adopted(self, both_directions: bool) -> Adopted:
        graph, origins = self.forward, None
        if both_directions:
            graph, origins = _mirror(graph, self.undirected)
        if isinstance(self.original, Digraph):
            return Adopted(graph, graph, self.subgraph)
        return Adopted(graph, self.original, self.subgraph, origins)


def convert(graph: Any, weight: Hashable, both_directions: bool, advice: str = "") -> Converted:
    """Do all of :func:`adopt` but the reversing. ``advice`` ends a refusal of undirected edges."""
    if not isinstance(weight, Hashable) and not libraries.is_property_map(weight):
        raise UsageError(
            f"weight= names an attribute or a column, and is no {type(weight).__name__}"
        )
    if isinstance(graph, Digraph):
        refuse_attribute(weight, "a Digraph")
        if weight is False:
            graph = Digraph(graph.n, graph.sources, graph.targets, None, graph.labels)
        return Converted(graph, None, graph, Digraph.subgraph)
    kind = _kind_of(graph)
    two_way = kind.undirected_edges(graph)
    if not both_directions and (two_way is not None or not kind.is_directed(graph)):
        which = "the graph is" if two_way is None else "a column calls some edges"
        raise UsageError(
            f"{which} undirected, {UNDIRECTED_HARM}; "
            f"both_directions=True takes each as two opposite edges{advice}"
        )
    labels, ends, weights = kind.edges(graph, weight)
    try:
        forward = Digraph(len(labels), ends[:, 0], ends[:, 1], weights, labels)
    except BadWeight as error:
        raise BadWeight(f"{error}, and weight=False ignores them") from None
    return Converted(forward, two_way, graph, kind.subgraph)


class _Kind(NamedTuple):
    edges: Callable[[Any, Hashable], Edges]
    subgraph: Callable[[Any, Ints], Any]
    is_directed: Callable[[Any], bool] = lambda graph: True
    undirected_edges: Callable[[Any], Flags | None] = lambda graph: None


_ASK = methodcaller("is_directed")
_FRAME = _Kind(frame_edges, frame_subgraph, undirected_edges=undirected_in_frame)
_LIST = _Kind(listed_edges, listed_subgraph)
_RUSTWORKX = _Kind(libraries.rustworkx_edges, libraries.rustworkx_subgraph)
_SPARSE = _Kind(libraries.sparse_edges, libraries.sparse_subgraph)
_KINDS = {
    "igraph.Graph": _Kind(libraries.igraph_edges, libraries.igraph_subgraph, _ASK),
    "networkx.Graph": _Kind(libraries.networkx_edges, libraries.networkx_subgraph, _ASK),
    "graph_tool.Graph": _Kind(libraries.graph_tool_edges, libraries.graph_tool_subgraph, _ASK),
    "rustworkx.PyDiGraph": _RUSTWORKX,
    "rustworkx.PyGraph": _RUSTWORKX._replace(is_directed=lambda graph: False),
    "scipy.sparse.spmatrix": _SPARSE,
    "scipy.sparse.sparray": _SPARSE,
    "pandas.DataFrame": _FRAME,
    "pandas.Series": _FRAME,
    "numpy.ndarray": _Kind(array_edges, array_subgraph),
    "builtins.list": _LIST,
    "builtins.tuple": _LIST,
}


def _kind_of(graph: Any) -> _Kind:
    # An object of a library that was never imported cannot exist, so none is imported here.
    for path, kind in _KINDS.items():
        module, _, name = path.rpartition(".")
        if isinstance(graph, getattr(sys.modules.get(module), name, ())):
            return kind
    advice = "build one with Digraph(n, sources, targets, weights)"
    if isinstance(graph, str) or hasattr(graph, "__fspath__"):
        advice = "read a file with read_graph(path)"
    raise NotAGraph(
        "expected a Digraph, a graph of igraph, NetworkX, graph-tool or rustworkx, a SciPy sparse "
        f"matrix, or edges in a DataFrame, an array or a list, not {type(graph).__name__}; {advice}"
    )


def _mirror(forward: Digraph, undirected: Flags | None) -> tuple[Digraph, Ints]:
    ends = np.column_stack([forward.sources, forward.targets])
    reverse = mirrored_edges(ends, undirected)
    origins = np.concatenate([np.arange(forward.m), reverse])
    tails, heads = np.concatenate([ends, ends[reverse, ::-1]]).T
    return Digraph(forward.n, tails, heads, forward.weights[origins], forward.labels), origins
