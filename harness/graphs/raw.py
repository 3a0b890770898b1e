"""The judge's own graph type: a vertex count and three parallel arrays of edges.

The judge is the part of the harness that checks answers. It does not use the library's ``Digraph``,
so that a bug in the code being judged cannot also distort the check. ``RawGraph`` validates nothing
and builds no index, which makes it cheap to create, to slice and to send to another process.
"""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from harness.records import SavedGraph

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Edge = tuple[int, int, float]

#: float64 holds every integer below this.
EXACT_BELOW = 2.0**53


@dataclass(frozen=True, eq=False)
class RawGraph:
    """A weighted digraph on the vertices 0 to n - 1, which may have loops and parallel edges.

    Edge i goes from ``sources[i]`` to ``targets[i]``, and an infinite weight makes it impassable.
    ``labels`` has the vertices' names for messages, if they have any.
    """

    n: int
    sources: Ints
    targets: Ints
    weights: Floats
    labels: Sequence[Hashable] | None = None

    @staticmethod
    def of(
        n: int,
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike,
        labels: Sequence[Hashable] | None = None,
    ) -> RawGraph:
        """Make a graph from any sequences, by converting them to arrays of the right types."""
        ends = (np.asarray(sources, np.int64), np.asarray(targets, np.int64))
        return RawGraph(n, *ends, np.asarray(weights, np.float64), labels)

    @staticmethod
    def copy_of(graph: Any) -> RawGraph:
        """Copy any object that has a Digraph's attributes."""
        return RawGraph.of(graph.n, graph.sources, graph.targets, graph.weights, graph.labels)

    @staticmethod
    def from_edges(edges: Iterable[Edge], n: int | None = None) -> RawGraph:
        """Make a graph from (tail, head, weight) triples. By default n just fits their ends."""
        rows = list(edges)
        if n is None:
            n = 1 + max((max(u, v) for u, v, _ in rows), default=-1)
        sources, targets, weights = ([row[i] for row in rows] for i in range(3))
        return RawGraph.of(n, sources, targets, weights)

    @staticmethod
    def from_saved(saved: SavedGraph) -> RawGraph:
        graph = RawGraph.from_edges(saved.edges, saved.n)
        return RawGraph(graph.n, graph.sources, graph.targets, graph.weights, saved.labels)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as bytes, since three small arrays take longer to pickle than most runs."""
        ends = np.concatenate([self.sources, self.targets], dtype=np.int64)
        weights = np.ascontiguousarray(self.weights, np.float64)
        return _unpickled, (self.n, bytearray(ends.data), bytearray(weights.data), self.labels)

    @property
    def m(self) -> int:
        return len(self.sources)

    def edges(self) -> list[Edge]:
        columns = (self.sources.tolist(), self.targets.tolist(), self.weights.tolist())
        return list(zip(*columns, strict=True))

    def saved(self) -> SavedGraph:
        """Return the graph in the form in which reports and failures store it."""
        labels = None if self.labels is None else [str(label) for label in self.labels]
        return SavedGraph(self.n, self.edges(), labels)

    def select(self, edges: Ints | Flags) -> RawGraph:
        """Return the graph with all its vertices and only the chosen edges."""
        ends = self.sources[edges], self.targets[edges]
        return RawGraph(self.n, *ends, self.weights[edges], self.labels)

    def reweighted(self, weights: ArrayLike) -> RawGraph:
        return RawGraph.of(self.n, self.sources, self.targets, weights, self.labels)

    def extended(
        self, vertices: int, sources: ArrayLike, targets: ArrayLike, weights: ArrayLike
    ) -> RawGraph:
        """Return the graph with so many more vertices, these edges after its own, and no labels."""
        ends = np.append(self.sources, sources), np.append(self.targets, targets)
        return RawGraph.of(self.n + vertices, *ends, np.append(self.weights, weights))

    def reversed(self) -> RawGraph:
        return RawGraph(self.n, self.targets, self.sources, self.weights, self.labels)

    def name_of(self, vertex: int) -> str:
        return str(vertex if self.labels is None else self.labels[vertex])

    def has_integer_weights(self) -> bool:
        return bool((self.weights == np.floor(self.weights)).all())


def _unpickled(
    n: int, ends: bytearray, weights: bytearray, labels: Sequence[Hashable] | None
) -> RawGraph:
    all_ends = np.frombuffer(ends, np.int64)
    m = len(all_ends) // 2
    return RawGraph(n, all_ends[:m], all_ends[m:], np.frombuffer(weights), labels)


def digest_of(graphs: Iterable[RawGraph]) -> str:
    """Hash graphs by their vertex counts, edges and weights, alike on every platform."""
    digest = hashlib.sha256()
    for graph in graphs:
        for integers in ([graph.n, graph.m], graph.sources, graph.targets):
            digest.update(np.asarray(integers, "<i8").tobytes())
        digest.update(graph.weights.astype("<f8").tobytes())
    return digest.hexdigest()[:16]
