"""The exact facts about one graph, computed once for every algorithm that runs on it.

Only vertices that share a strong component with another have roundtrips, so the tables are over
those alone. A table that fits is kept. A larger one is never held: its rows go past every waiting
check in one sweep, a block at a time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.igraph_oracle import IgraphOracle, shortest_path
from harness.oracles.protocol import Oracle

# Two such tables, the graph's and one spanner's, take 1.3 GB.
MOST_VERTICES_FOR_A_TABLE = 9_000
ENTRIES_PER_BLOCK = 8_000_000

#: Told the rows just computed, whenever an oracle answers.
Progress = Callable[[int], object]


class AllPairs:
    """The distances of one graph, by blocks of rows."""

    def __init__(self, oracle: Oracle, graph: RawGraph, progress: Progress) -> None:
        self.oracle, self.graph, self._progress = oracle, graph, progress
        self.fits = graph.n <= MOST_VERTICES_FOR_A_TABLE

    def blocks(self) -> Iterator[slice]:
        n = self.graph.n
        step = max(1, ENTRIES_PER_BLOCK // max(1, n))
        return (slice(start, min(n, start + step)) for start in range(0, n, step))

    def outward(self, rows: slice) -> Floats:
        return self._table[rows] if self.fits else self._ask(self.graph, rows)

    def inward(self, rows: slice) -> Floats:
        return self._table[:, rows].T if self.fits else self._ask(self.graph.reversed(), rows)

    @cached_property
    def _table(self) -> Floats:
        table = np.empty((self.graph.n, self.graph.n))
        for rows in self.blocks():
            table[rows] = self._ask(self.graph, rows)
        return table

    def _ask(self, graph: RawGraph, rows: slice) -> Floats:
        answer = self.oracle.distances(graph, np.arange(rows.start, rows.stop))
        self._progress(len(answer))
        return answer


class Block:
    """Some rows of the tables. Each part is computed when a check first asks for it."""

    def __init__(self, pairs: AllPairs, rows: slice) -> None:
        self._pairs, self.rows = pairs, rows

    @cached_property
    def outward(self) -> Floats:
        return self._pairs.outward(self.rows)

    @cached_property
    def roundtrips(self) -> Floats:
        return self.outward + self._pairs.inward(self.rows)


class Truth:
    """Row and column i of the tables belong to the vertex ``cyclic[i]``."""

    def __init__(
        self, graph: RawGraph, oracle: Oracle | None = None, progress: Progress = lambda rows: None
    ) -> None:
        self.graph, self.oracle, self._progress = graph, oracle or IgraphOracle(), progress
        passable = graph.weights < np.inf
        self.component = self.oracle.components(graph.select(passable))
        self.cyclic = np.flatnonzero(np.bincount(self.component)[self.component] > 1)
        self.row_of = np.full(graph.n, -1)
        self.row_of[self.cyclic] = np.arange(len(self.cyclic))
        together = self.component[graph.sources] == self.component[graph.targets]
        self.is_loop: Flags = passable & (graph.sources == graph.targets)
        self.on_roundtrip: Flags = passable & together & ~self.is_loop
        self.pairs = self.all_pairs_of(np.arange(graph.m))
        self._closing: tuple[float, int] | None = None

    def all_pairs_of(self, edges: Ints) -> AllPairs:
        """The tables of a subgraph, with the same rows as the graph's own."""
        part = self.graph.select(edges[self.on_roundtrip[edges]])
        rows = (self.row_of[part.sources], self.row_of[part.targets])
        return AllPairs(
            self.oracle, RawGraph(len(self.cyclic), *rows, part.weights), self._progress
        )

    def sweep(self, observers: Iterable[Callable[[Block], None]]) -> None:
        """Show every block to every observer. The first sweep finds the girth on its way."""
        observers = list(observers)
        if self._closing is not None and not observers:
            return
        closings = [self._lightest(np.flatnonzero(self.is_loop), 0.0)]
        for rows in self.pairs.blocks():
            block = Block(self.pairs, rows)
            if self._closing is None:
                closings.append(self._closing_in(block))
            for observe in observers:
                observe(block)
        self._closing = self._closing or min(closings)

    @property
    def girth(self) -> float:
        """The least w(u,v) + d(v,u) over all edges, or inf."""
        return self._girth_and_edge()[0]

    def shortest_cycle(self) -> list[int]:
        edge = self._girth_and_edge()[1]
        tail, head = int(self.graph.sources[edge]), int(self.graph.targets[edge])
        return [edge, *shortest_path(self.graph, head, tail)]

    def shortest_roundtrip(self, u: int, v: int) -> list[int]:
        return shortest_path(self.graph, u, v) + shortest_path(self.graph, v, u)

    @cached_property
    def longest_path(self) -> Floats:
        """For each row, a length that no simple path or cycle of its component can exceed."""
        part = self.pairs.graph
        heaviest = np.zeros(part.n)
        np.maximum.at(heaviest, part.sources, part.weights)
        component = self.component[self.cyclic]
        return np.bincount(component, heaviest)[component].astype(np.float64)

    @cached_property
    def sampled_roundtrips(self) -> Floats:
        """The sorted positive roundtrip distances from up to 64 evenly spaced vertices."""
        part = self.pairs.graph
        rows = np.arange(0, part.n, max(1, -(-part.n // 64)))
        there, back = (self.oracle.distances(way, rows) for way in (part, part.reversed()))
        lengths = (there + back).ravel()
        return np.sort(lengths[(lengths > 0) & (lengths < np.inf)])

    def _girth_and_edge(self) -> tuple[float, int]:
        self.sweep([])
        assert self._closing is not None
        return self._closing

    def _closing_in(self, block: Block) -> tuple[float, int]:
        head = self.row_of[self.graph.targets]
        edges = np.flatnonzero(
            self.on_roundtrip & (head >= block.rows.start) & (head < block.rows.stop)
        )
        tail = self.row_of[self.graph.sources[edges]]
        return self._lightest(edges, block.outward[head[edges] - block.rows.start, tail])

    def _lightest(self, edges: Ints, way_back: Floats | float) -> tuple[float, int]:
        if len(edges) == 0:
            return math.inf, -1
        lengths = self.graph.weights[edges] + way_back
        return float(lengths.min()), int(edges[lengths.argmin()])
