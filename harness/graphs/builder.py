"""A builder for drawing adversarial graphs from paths, cycles and complete joins."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from harness.graphs.raw import Edge, RawGraph
from harness.graphs.stream import Stream


class Builder:
    def __init__(self) -> None:
        self.n = 0
        self.edges: list[Edge] = []

    def vertices(self, count: int) -> list[int]:
        self.n += count
        return list(range(self.n - count, self.n))

    def join(self, tails: Iterable[int], heads: Sequence[int], weight: float) -> None:
        """Add an edge from each of ``tails`` to each other vertex of ``heads``."""
        self.edges += [(u, v, weight) for u in tails for v in heads if u != v]

    def path(self, vertices: Sequence[int], weights: Sequence[float]) -> None:
        self.edges += zip(vertices[:-1], vertices[1:], weights, strict=True)

    def cycle(self, weights: Sequence[float], through: Sequence[int] = ()) -> list[int]:
        """Add a cycle that starts with the vertices ``through``, and goes on with new ones."""
        ring = [*through, *self.vertices(len(weights) - len(through))]
        self.path([*ring, ring[0]], weights)
        return ring

    def graph(self) -> RawGraph:
        return RawGraph.from_edges(self.edges, self.n)

    def shuffled(self, stream: Stream) -> RawGraph:
        """Return the graph with vertices and edges in random order, so position tells nothing."""
        graph, rename = self.graph(), stream.permutation(self.n)
        renamed = RawGraph(self.n, rename[graph.sources], rename[graph.targets], graph.weights)
        return renamed.select(stream.permutation(graph.m))


def split(stream: Stream, total: int, parts: int) -> list[int]:
    """Return random whole numbers, zero included, that sum to ``total``."""
    cuts = [0, *sorted(stream.integers(0, total, parts - 1).tolist()), total]
    return [cuts[i + 1] - cuts[i] for i in range(parts)]
