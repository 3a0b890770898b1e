"""A graph in each form: as a function's arguments, as a command's text, and as Python source."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from harness.graphs.raw import EXACT_BELOW, Ints, RawGraph
from harness.graphs.symmetry import twins
from harness.records import Form
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io import dimacs_text

Number = int | float
#: The attribute by which an igraph subgraph, which numbers its vertices anew, still names them.
VERTEX_ID = "id"
_UNCONVERTED = ("digraph", "dimacs")


def listed_edges(form: Form, graph: RawGraph) -> Ints:
    """Return the ids of the edges that a form lists. Of two undirected twins it has the first."""
    ids = np.arange(graph.m)
    return ids[ids <= twins(graph)] if form.undirected and form.takes not in _UNCONVERTED else ids


def arguments_for(form: Form, graph: RawGraph) -> tuple[Any, ...]:
    """Return the arguments that stand for the graph. They share nothing with it."""
    built = _BUILDERS[form.takes](form, graph)
    return (graph.n, built) if form.takes == "edges" else (built,)


def text_for(form: Form | None, graph: RawGraph) -> str:
    """Return the graph as a command reads it. Without a form that is DIMACS."""
    if form is None or form.takes not in ("edges", "matrix"):
        return dimacs_text(_digraph(Form(), graph))
    if form.takes == "edges":
        rows: list[Any] = _rows(form, graph)
        rows.insert(0, (graph.n, len(rows)))
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)
    cells = _filled(graph, form.no_edge, map(str, plain_numbers(graph.weights)))
    return "".join([f"{graph.n}\n", *(" ".join(row) + "\n" for row in cells)])


def source_for(form: Form, graph: RawGraph) -> tuple[list[str], list[str]]:
    """Return lines of Python that make the graph's arguments, and the names of those."""
    built, names = arguments_for(form, graph)[-1], ["graph"]
    if form.takes in ("networkx", "multigraph"):
        edges = _rows(form, graph)
        lines = ["import networkx as nx", f"graph = nx.{type(built).__name__}()"]
        lines.append(f"graph.add_nodes_from({list(built)})")
        lines.append(f"graph.add{'_weighted' if form.weighted else ''}_edges_from({edges})")
    elif form.takes == "igraph":
        made = f"{graph.n}, {built.get_edgelist()}, directed={built.is_directed()}"
        lines = ["import igraph", f"graph = igraph.Graph({made})"]
        lines += [f"graph.es[{name!r}] = {built.es[name]}" for name in built.es.attributes()]
    elif form.takes == "scipy":
        made = f"({built.data.tolist()}, {built.indices.tolist()}, {built.indptr.tolist()})"
        lines = ["from scipy.sparse import csr_array", f"graph = csr_array({made}, {built.shape})"]
    elif form.takes == "digraph":
        columns = graph.sources.tolist(), graph.targets.tolist(), plain_numbers(graph.weights)
        lines = ["from roundtrip_algos import Digraph", f"graph = Digraph{(graph.n, *columns)}"]
    else:
        names = ["n", "edges"] if form.takes == "edges" else [form.takes]
        lines = [*([f"n = {graph.n}"] if form.takes == "edges" else []), f"{names[-1]} = {built}"]
    return (["from math import inf"] if "inf" in " ".join(lines) else []) + lines, names


def plain_numbers(values: Any) -> list[Number]:
    """Return an array's numbers, with the whole ones as ``int``."""
    return [int(value) if value.is_integer() else value for value in values.tolist()]


def number_in(text: str | None) -> float:
    """Return the number that a text spells, or else NaN, which equals no other."""
    try:
        return float(text or "")
    except ValueError:
        return math.nan


def _rows(form: Form, graph: RawGraph, first: int | None = None) -> list[tuple[Any, ...]]:
    """Return a tuple for each listed edge: its ends, and its weight if the form has weights."""
    listed, first = graph.select(listed_edges(form, graph)), form.count_from if first is None else 0
    columns = [(listed.sources + first).tolist(), (listed.targets + first).tolist()]
    return list(
        zip(*columns, *([plain_numbers(listed.weights)] if form.weighted else []), strict=True)
    )


def _digraph(form: Form, graph: RawGraph) -> Digraph:
    return Digraph(graph.n, graph.sources, graph.targets, graph.weights)


def _networkx(form: Form, graph: RawGraph) -> Any:
    import networkx

    multi, directed = "Multi" if form.takes == "multigraph" else "", "" if form.undirected else "Di"
    built = getattr(networkx, f"{multi}{directed}Graph")()
    built.add_nodes_from(range(form.count_from, form.count_from + graph.n))
    (built.add_weighted_edges_from if form.weighted else built.add_edges_from)(_rows(form, graph))
    return built


def _igraph(form: Form, graph: RawGraph) -> Any:
    import igraph

    rows = _rows(form, graph, first=0)
    built = igraph.Graph(graph.n, [row[:2] for row in rows], directed=not form.undirected)
    built.vs[VERTEX_ID] = range(graph.n)
    if form.weighted:
        built.es["weight"] = [row[2] for row in rows]
    return built


def _scipy(form: Form, graph: RawGraph) -> Any:
    from scipy.sparse import csr_array

    is_whole = graph.has_integer_weights() and graph.weights.max(initial=0) < EXACT_BELOW
    weights = graph.weights.astype(np.int64 if is_whole else np.float64)
    ends = graph.sources.astype(np.int32), graph.targets.astype(np.int32)  # as csgraph wants them
    return csr_array((weights, ends), shape=(graph.n, graph.n))


def _adjacency(form: Form, graph: RawGraph) -> list[list[Any]]:
    """List each vertex's successors. An undirected edge is in the lists of both its ends."""
    lists: list[list[Any]] = [[] for _ in range(form.count_from + graph.n)]
    for u, v, *weight in _rows(form, graph):
        for tail, head in {(u, v), (v, u)} if form.undirected else [(u, v)]:
            lists[tail].append((head, *weight) if weight else head)
    return lists


def _matrix(form: Form, graph: RawGraph) -> list[list[Any]]:
    (no_edge,) = plain_numbers(np.array([form.no_edge], float))
    return _filled(graph, no_edge, plain_numbers(graph.weights))


def _filled(graph: RawGraph, no_edge: object, weights: Any) -> list[list[Any]]:
    cells = [[no_edge] * graph.n for _ in range(graph.n)]
    for u, v, weight in zip(graph.sources.tolist(), graph.targets.tolist(), weights, strict=True):
        cells[u][v] = weight
    return cells


_BUILDERS: dict[str, Callable[[Form, RawGraph], Any]] = {
    "digraph": _digraph,
    "networkx": _networkx,
    "multigraph": _networkx,
    "igraph": _igraph,
    "scipy": _scipy,
    "edges": _rows,
    "adjacency": _adjacency,
    "matrix": _matrix,
}
