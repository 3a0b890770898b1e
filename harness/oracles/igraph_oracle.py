"""Distances and strong components from igraph.

``Graph.girth()`` is never used: it ignores direction, weights, loops and 2-cycles.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator

import igraph
import numpy as np

from harness.graphs.raw import Floats, Ints, RawGraph

# igraph returns lists of Python floats, four times the size of an array, so ask for few at a time.
_ENTRIES_PER_CALL = 500_000


class IgraphOracle:
    def components(self, graph: RawGraph) -> Ints:
        return np.array(_build(graph).connected_components("strong").membership, np.int64)

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        table = np.empty((len(sources), graph.n))
        row_format = struct.Struct(f"{graph.n}d")  # packs a list faster than numpy converts one
        for target, row in zip(table, distance_rows(graph, sources), strict=True):
            row_format.pack_into(target.data, 0, *row)
        return table


def distance_rows(graph: RawGraph, sources: Ints) -> Iterator[list[float]]:
    """igraph's own answer for each source."""
    if not (graph.weights >= 0).all():
        # igraph would switch to Bellman-Ford without a word.
        raise ValueError("an oracle was given a negative or NaN weight")
    built, weights = _build(graph), graph.weights.tolist()
    step = max(16, _ENTRIES_PER_CALL // max(1, graph.n))
    for start in range(0, len(sources), step):
        # The weights must be passed: igraph ignores a `weight` attribute, and counts hops.
        yield from built.distances(sources[start : start + step].tolist(), weights=weights)


def shortest_path(graph: RawGraph, source: int, target: int) -> list[int]:
    """The edges of a shortest path, which must exist. It only illustrates a failure."""
    passable = np.flatnonzero(graph.weights < np.inf)
    part = graph.select(passable)
    path = _build(part).get_shortest_path(
        source, target, weights=part.weights.tolist(), output="epath"
    )
    return passable[path].tolist()


def _build(graph: RawGraph) -> igraph.Graph:
    ends = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    return igraph.Graph(graph.n, list(ends), directed=True)
