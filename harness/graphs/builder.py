"""Assemble a small graph step by step, from paths, cycles and complete joins.

The families that are built to expose one particular mistake describe their graphs with this, so
that they can name groups of vertices and need no arithmetic on vertex numbers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from harness.graphs.raw import Edge, RawGraph
from harness.graphs.stream import Stream


class Builder:
    """A graph under construction, with ``n`` vertices and a list of ``edges`` so far."""

    def __init__(self) -> None:
        self.n = 0
        self.edges: list[Edge] = []

    def vertices(self, count: int) -> list[int]:
        """Add so many new vertices, and return their numbers."""
        self.n += count
        return list(range(self.n - count, self.n))

    def join(self, tails: Iterable[int], heads: Sequence[int], weight: float) -> None:
        """Add an edge from each of ``tails`` to each other vertex of ``heads``."""
        self.edges += [(u, v, weight) for u in tails for v in heads if u != v]

    def path(self, vertices: Sequence[int], weights: Sequence[float]) -> None:
        self.edges += zip(vertices[:-1], vertices[1:], weights, strict=True)

    def cycle(self, weights: Sequence[float], through: Sequence[int] = ()) -> list[int]:
        """Add a cycle with these weights, and return its vertices.

        It starts with the vertices ``through``, and goes on with new ones.
        """
        ring = [*through, *self.vertices(len(weights) - len(through))]
        self.path([*ring, ring[0]], weights)
        return ring

    def graph(self) -> RawGraph:
        return RawGraph.from_edges(self.edges, self.n)

    def shuffled(self, stream: Stream) -> RawGraph:
        """Return the graph with vertices and edges in random order, so position tells nothing."""
        graph = self.graph()
        rename = stream.permutation(self.n)
        renamed = RawGraph(self.n, rename[graph.sources], rename[graph.targets], graph.weights)
        return renamed.select(stream.permutation(graph.m))


def split(stream: Stream, total: int, parts: int) -> list[int]:
    """Return ``parts`` random whole numbers, zero included, that sum to ``total``."""
    cuts = [0, *sorted(stream.integers(0, total, parts - 1).tolist()), total]
    return [cuts[i + 1] - cuts[i] for i in range(parts)]
