"""The exact facts about one graph, computed once for every algorithm that runs on it.

Only vertices that share a strong component with another have roundtrips. While they are few, their
table is kept, and its rows go past each check. A larger graph is judged by regions.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property

import numpy as np

from harness.deprecation import RenamedMember, renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import flagged
from harness.oracles.executor import Executor, Oracle, Workers, ignore
from harness.oracles.igraph_oracle import IgraphOracle, shortest_path
from harness.oracles.memberships import Memberships
from harness.oracles.regions.closest import vertex_on_shortest_cycle
from harness.oracles.regions.coverage import Vicinity
from harness.oracles.regions.stretch import Stretches
from harness.oracles.regions.worst import Pair

#: With more vertices on cycles than this, checks go by regions.
MOST_VERTICES_FOR_ALL_PAIRS = 1_500
# Two tables of this size, the graph's and one spanner's, take 1.3 GB.
MOST_VERTICES_FOR_A_TABLE = 9_000
ENTRIES_PER_BLOCK = 8_000_000
_RADII_KEPT = 5

#: Told how many more vertices have had their rows computed, or been settled without them.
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
    """Some rows of the distance tables. Each part is computed when a check first asks for it."""

    def __init__(self, pairs: AllPairs, rows: slice) -> None:
        self._pairs, self.rows = pairs, rows

    @cached_property
    def outward(self) -> Floats:
        return self._pairs.outward(self.rows)

    @cached_property
    def roundtrips(self) -> Floats:
        return self.outward + self._pairs.inward(self.rows)


class Truth:
    """What the checks of one graph ask, with everything that their answers can share.

    Row and column i of the tables belong to the vertex ``cyclic[i]``. If ``by_regions``, checks use
    no table, but :meth:`worst_pairs`, :meth:`uncovered_pair` and :attr:`girth`.

    Args:
        workers: Processes to spread a large check over, such as
            ``harness.audit.worker_pool.WorkerPool(jobs, oracle_name, graph_tool_python)``, which
            the caller closes. No result depends on them.
        on_share: Told the share of the current search that is done, from 0 to 1, up to some
            hundred times a second. It starts again at 0 with the next search, and a check that
            needs none never calls it.
        on_notice: Told a sentence before a slow fall-back starts, with the time that it will take.
        verdict_only: Whether a spanner that is judged by regions need only be proved to meet or to
            break its bounds. The stretch that its check reports is then a lower bound.
        uses_hubs: Whether a large spanner's pairs may be bounded by routes through a hub vertex.
            That changes no result, and the benchmark turns it off to measure what it saves.
    """

    def __init__(
        self,
        graph: RawGraph,
        oracle: Oracle | None = None,
        progress: Progress = ignore,
        *,
        workers: Workers | None = None,
        on_share: Callable[[float], object] = ignore,
        on_notice: Callable[[str], object] = ignore,
        verdict_only: bool = False,
        uses_hubs: bool = True,
    ) -> None:
        self.verdict_only, self._uses_hubs = verdict_only, uses_hubs
        self.graph, self.oracle, self._progress = graph, oracle or IgraphOracle(), progress
        self.executor, self._on_share = Executor(self.oracle, workers, on_notice), on_share
        passable = graph.weights < np.inf
        self.component = self.oracle.components(_without_loose_ends(graph.select(passable)))
        self.cyclic = np.flatnonzero(np.bincount(self.component)[self.component] > 1)
        self.row_of = np.full(graph.n, -1)
        self.row_of[self.cyclic] = np.arange(len(self.cyclic))
        together = self.component[graph.sources] == self.component[graph.targets]
        self.is_loop: Flags = passable & (graph.sources == graph.targets)
        self.on_roundtrip: Flags = passable & together & ~self.is_loop
        self.pairs = self.all_pairs_of(np.arange(graph.m))
        self.by_regions = len(self.cyclic) > MOST_VERTICES_FOR_ALL_PAIRS
        self._vicinities: dict[float, Vicinity] = {}
        self._settled = 0
        self._closing: tuple[float, int] | None = None

    def all_pairs_of(self, edges: Ints) -> AllPairs:
        """Return the tables of a subgraph, with the same rows as the graph's own."""
        part = self.graph.select(edges[self.on_roundtrip[edges]])
        rows = (self.row_of[part.sources], self.row_of[part.targets])
        return AllPairs(
            self.executor, RawGraph(len(self.cyclic), *rows, part.weights), self._progress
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
                closings.append(self._closing_in(rows, block.outward))
            for observe in observers:
                observe(block)
            self._on_share(rows.stop / len(self.cyclic))
        self._closing = self._closing or min(closings)

    def worst_pairs(self, edges: Ints, factors: Collection[float] = ()) -> list[Pair]:
        """Return the pair that a subgraph stretches most, if any, and at most one other.

        If any pair breaks a bound, by the rules of the checks' arithmetic, one of these does.
        If ``verdict_only``, that holds only of ``factors``, and neither pair need be the worst.
        """
        kept = flagged(self.graph.m, edges)[self.on_roundtrip]
        pairs = self._stretches.worst_pairs(
            kept, self.share_done, factors if self.verdict_only else None
        )
        ends = (sorted(self.cyclic[[pair.u, pair.v]].tolist()) for pair in pairs)
        return [pair._replace(u=u, v=v) for pair, (u, v) in zip(pairs, ends, strict=True)]

    @renamed_keywords(holdings="memberships")
    def uncovered_pair(
        self, memberships: Memberships, limit: float
    ) -> tuple[float, int, int] | None:
        """Find a pair within ``limit`` that shares no ball: its roundtrip distance and vertices."""
        pair = self._vicinity(limit).uncovered_pair(memberships.among(self.cyclic), self.share_done)
        return pair and (pair[0], int(self.cyclic[pair[1]]), int(self.cyclic[pair[2]]))

    def has_pair_within(self, limit: float) -> bool:
        return self._vicinity(limit).has_pair(self.share_done)

    @property
    def girth(self) -> float:
        """The least w(u,v) + d(v,u) over all edges, or inf."""
        return self._girth_and_edge()[0]

    def shortest_cycle(self) -> list[int]:
        edge = self._girth_and_edge()[1]
        tail, head = int(self.graph.sources[edge]), int(self.graph.targets[edge])
        return [edge, *shortest_path(self.graph, head, tail)]

    def row_on_shortest_roundtrip(self) -> int:
        """Return the row of a vertex on a shortest roundtrip, which must exist."""
        blocks = self._stretches.blocks
        return vertex_on_shortest_cycle(self.executor, blocks, self.slack, self.share_done)

    def shortest_roundtrip(self, u: int, v: int) -> list[int]:
        return shortest_path(self.graph, u, v) + shortest_path(self.graph, v, u)

    @cached_property
    def longest_path(self) -> Floats:
        """An upper bound, for each row, on any simple path or cycle of its component."""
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
        lengths = self.executor.roundtrips(part, rows).ravel()
        return np.sort(lengths[(lengths > 0) & (lengths < np.inf)])

    @cached_property
    def out_edges(self) -> tuple[RawGraph, Ints]:
        """The edges on roundtrips in order of their ends, and where each vertex's own begin.

        Of parallel edges only the lightest is there.
        """
        graph = self.graph.select(self.on_roundtrip)
        ends = graph.sources * graph.n + graph.targets
        order = np.lexsort((graph.weights, ends))
        graph = graph.select(order[np.unique(ends[order], return_index=True)[1]])
        return graph, graph.sources.searchsorted(np.arange(graph.n + 1))

    @cached_property
    def _stretches(self) -> Stretches:
        # Twice the tolerance of the checks, so that no pair within it of the worst is settled.
        slack = (self.graph.n + 2) * 2.0**-49
        return Stretches(self.executor, self.pairs.graph, slack, uses_hubs=self._uses_hubs)

    @cached_property
    def slack(self) -> float:
        """The relative error of a closed walk's length, which has under 2n terms."""
        core = self.pairs.graph
        exact = core.has_integer_weights() and self.longest_path.max(initial=0) < 2.0**51
        return 0.0 if exact else (core.n + 4) * 2.0**-52

    def _vicinity(self, limit: float) -> Vicinity:
        if limit not in self._vicinities:
            if len(self._vicinities) == _RADII_KEPT:
                del self._vicinities[next(iter(self._vicinities))]
            self._vicinities[limit] = Vicinity(self.executor, self.pairs.graph, limit, self.slack)
        return self._vicinities[limit]

    def share_done(self, share: float) -> None:
        settled = round(share * len(self.cyclic))
        if settled > self._settled:
            self._progress(settled - self._settled)
        self._settled = settled
        self._on_share(share)

    def _girth_and_edge(self) -> tuple[float, int]:
        if self._closing is None and self.by_regions:
            loop = self._lightest(np.flatnonzero(self.is_loop), 0.0)
            self._closing = min(loop, self._closing_by_regions())
        self.sweep([])
        assert self._closing is not None
        return self._closing

    def _closing_by_regions(self) -> tuple[float, int]:
        row = self.row_on_shortest_roundtrip()
        outward = self.executor.distances(self.pairs.graph, np.array([row]))
        return self._closing_in(slice(row, row + 1), outward)

    def _closing_in(self, rows: slice, outward: Floats) -> tuple[float, int]:
        head = self.row_of[self.graph.targets]
        edges = np.flatnonzero(self.on_roundtrip & (head >= rows.start) & (head < rows.stop))
        tail = self.row_of[self.graph.sources[edges]]
        return self._lightest(edges, outward[head[edges] - rows.start, tail])

    def _lightest(self, edges: Ints, way_back: Floats | float) -> tuple[float, int]:
        if len(edges) == 0:
            return math.inf, -1
        lengths = self.graph.weights[edges] + way_back
        return float(lengths.min()), int(edges[lengths.argmin()])

    crew = RenamedMember("executor")


def _without_loose_ends(graph: RawGraph) -> RawGraph:
    """Drop the edges from sources and to sinks. They lie on no cycle, and fill most of a host."""
    entered, left = flagged(graph.n, graph.targets), flagged(graph.n, graph.sources)
    return graph.select(entered[graph.sources] & left[graph.targets])
