"""A graph cut at its cut vertices, across which roundtrip distances add up.

A block is a biconnected component, with directions ignored. The blocks are laid side by side as one
graph, in order of size, with a copy of a cut vertex in each of its blocks. The blocks always come
from igraph, whichever oracle is chosen.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct, look_up, starts_of
from harness.oracles.executor import Executor
from harness.oracles.igraph_oracle import block_trees

#: Small blocks of one size are asked about together, up to this many vertices at a time.
VERTICES_PER_BATCH = 1_000
_ENTRIES_WORTH_SPREADING = 3_000_000
_MOST_ENTRIES_KEPT = 81_000_000  # 650 MB


class Batch(NamedTuple):
    """Consecutive blocks of ``size`` vertices each."""

    size: int
    copies: range
    edges: range


class Blocks:
    """The blocks of a graph without loops, in which every edge lies on a cycle.

    ``graph`` holds them side by side. ``vertex`` and ``edge`` give the original of each of its own.
    """

    def __init__(self, core: RawGraph) -> None:
        member_block, member, edge_block = _memberships(core)
        sizes = np.bincount(member_block)
        rank = np.argsort(np.argsort(sizes, kind="stable"))
        copies = np.sort(rank[member_block] * core.n + member)
        self.vertex: Ints = copies % core.n
        self.edge: Ints = np.argsort(rank[edge_block] * core.n + core.sources, kind="stable")
        block = rank[edge_block[self.edge]]
        (tails, has_tail), (heads, has_head) = (
            look_up(copies, block * core.n + end[self.edge]) for end in (core.sources, core.targets)
        )
        if not (has_tail & has_head).all():
            raise OSError("igraph did not list the blocks of a graph in depth-first order")
        self.graph = RawGraph(len(copies), tails, heads, core.weights[self.edge])
        self.batches = list(_batches(np.sort(sizes), starts_of(np.bincount(block))))
        self._kept: dict[Batch, Floats] = {}
        self._room = _MOST_ENTRIES_KEPT

    def subgraph(self, batch: Batch, chosen: Flags | None = None) -> RawGraph:
        """Return a batch numbered from 0, with all its edges or those flagged among ``graph``'s."""
        edges, first = np.arange(batch.edges.start, batch.edges.stop), batch.copies.start
        part = self.graph.select(edges if chosen is None else edges[chosen[edges]])
        return RawGraph(len(batch.copies), part.sources - first, part.targets - first, part.weights)

    @renamed_keywords(crew="executor")
    def tables(
        self, executor: Executor, batches: Sequence[Batch], chosen: Flags | None = None
    ) -> Iterator[Floats]:
        """Yield each batch's roundtrips by block, vertex and vertex, caching the whole graph's."""
        kept = dict(self._kept) if chosen is None else {}
        missing = [batch for batch in batches if batch not in kept]
        spread = sum(b.size * len(b.copies) for b in missing) >= _ENTRIES_WORTH_SPREADING
        tasks = ((self.subgraph(batch, chosen), batch.size) for batch in missing)
        fresh = iter(list(executor.map(_side_by_side, tasks, spread=spread)))
        for batch in batches:
            table = kept[batch] if batch in kept else next(fresh)
            if chosen is None and batch not in kept and self.make_room(table.size):
                self._kept[batch] = table
            yield table

    def make_room(self, entries: int) -> bool:
        """Reserve cache for so many more of the graph's distances, and return whether they fit."""
        fits = entries <= self._room
        self._room -= entries * fits
        return fits


def in_groups(batches: Sequence[Batch]) -> Iterator[list[Batch]]:
    """Yield groups of batches whose tables fit in memory together."""
    entries = np.cumsum([batch.size * len(batch.copies) for batch in batches])
    for _, group in itertools.groupby(zip(entries // 20_000_000, batches, strict=True), _first):
        yield [batch for _, batch in group]


def _first(entry: tuple[int, Batch]) -> int:
    return entry[0]


def _memberships(core: RawGraph) -> tuple[Ints, Ints, Ints]:
    """Return the block and the vertex of each membership, and the block of each edge."""
    low, high = np.minimum(core.sources, core.targets), np.maximum(core.sources, core.targets)
    low, high = np.divmod(distinct(low * core.n + high), core.n)
    trees = block_trees(RawGraph(core.n, low, high, np.zeros(len(low))))
    edges = np.fromiter(itertools.chain.from_iterable(trees), np.int64)
    tree = np.repeat(np.arange(len(trees)), [len(tree) for tree in trees]) * core.n
    keys = distinct(np.concatenate([tree + low[edges], tree + high[edges]]))
    block, member = np.divmod(keys, core.n)
    # Only the top vertex of a block can be in a later one, and an edge has another end.
    last = np.zeros(core.n, np.int64)
    np.maximum.at(last, member, block)
    return block, member, np.minimum(last[core.sources], last[core.targets])


def _batches(sizes: Ints, first_edge: Ints) -> Iterator[Batch]:
    first_copy, block = starts_of(sizes), 0
    while block < len(sizes):
        size = int(sizes[block])
        end = min(block + max(1, VERTICES_PER_BATCH // size), int(sizes.searchsorted(size + 1)))
        copies, edges = (range(first[block], first[end]) for first in (first_copy, first_edge))
        yield Batch(size, copies, edges)
        block = end


def _side_by_side(executor: Executor, task: tuple[RawGraph, int]) -> Floats:
    """Return all blocks' roundtrips. A new vertex leads to the i-th of each, to share a search."""
    graph, size = task
    everyone = np.arange(graph.n)
    if graph.n == size:
        rows = executor.distances(graph, everyone)
    else:
        rooted = graph.extended(size, graph.n + everyone % size, everyone, np.zeros(graph.n))
        rows = executor.distances(rooted, graph.n + np.arange(size))[:, : graph.n]
    one_way = rows.reshape(size, -1, size).swapaxes(0, 1)
    return np.ascontiguousarray(one_way + one_way.swapaxes(1, 2))
