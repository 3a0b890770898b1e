"""Split a graph into its blocks, so that each can be checked alone.

A block is a biconnected component, with directions ignored. A cycle lies within one block, and
roundtrip distances add up across the cut vertices at which blocks meet. So the girth and a
spanner's worst stretch are both found within a block, and many large graphs have only small ones.

The blocks are laid side by side as one graph, in order of size, with a copy of a cut vertex in each
of its blocks. Small blocks of equal size form a batch, whose distances are computed together, since
a call to the oracle for each would cost more than its searches. The blocks always come from igraph,
whichever oracle is chosen.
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

#: A batch has up to this many vertices, unless it is a single block.
VERTICES_PER_BATCH = 1_000
_LEAST_ENTRIES_FOR_WORKERS = 3_000_000
_ENTRIES_PER_GROUP = 20_000_000
_MOST_ENTRIES_CACHED = 81_000_000  # These take 650 MB.


class Batch(NamedTuple):
    """Consecutive blocks of ``size`` vertices each, by their vertices and edges in Blocks.graph."""

    size: int
    copies: range
    edges: range

    @property
    def copy_slice(self) -> slice:
        return slice(self.copies.start, self.copies.stop)

    @property
    def edge_slice(self) -> slice:
        return slice(self.edges.start, self.edges.stop)

    @property
    def table_entries(self) -> int:
        return self.size * len(self.copies)


class Blocks:
    """The blocks of a graph ``core`` without loops, in which every edge lies on a cycle.

    Attributes:
        graph: All the blocks side by side.
        vertex: For each vertex of ``graph``, the vertex of ``core`` of which it is a copy.
        edge: For each edge of ``graph``, its number in ``core``.
        batches: All the blocks, in order of size.
    """

    def __init__(self, core: RawGraph) -> None:
        member_block, member, edge_block = _find_blocks(core)
        sizes = np.bincount(member_block)
        rank = np.argsort(np.argsort(sizes, kind="stable"))
        # The copy of vertex v in the block of rank r has the key r * n + v.
        copies = np.sort(rank[member_block] * core.n + member)
        self.vertex: Ints = copies % core.n
        self.edge: Ints = np.argsort(rank[edge_block] * core.n + core.sources, kind="stable")
        edge_rank = rank[edge_block[self.edge]]
        tails, has_tail = look_up(copies, edge_rank * core.n + core.sources[self.edge])
        heads, has_head = look_up(copies, edge_rank * core.n + core.targets[self.edge])
        if not (has_tail & has_head).all():
            raise OSError("igraph did not list the blocks of a graph in depth-first order")
        self.graph = RawGraph(len(copies), tails, heads, core.weights[self.edge])
        self.batches = list(_batches(np.sort(sizes), starts_of(np.bincount(edge_rank))))
        self._cached_tables: dict[Batch, Floats] = {}
        self._cache_room = _MOST_ENTRIES_CACHED

    def subgraph(self, batch: Batch, chosen: Flags | None = None) -> RawGraph:
        """Return a batch as a graph numbered from 0.

        It has all its edges, or only those that ``chosen`` flags among the edges of ``graph``.
        """
        edges = np.arange(batch.edges.start, batch.edges.stop)
        if chosen is not None:
            edges = edges[chosen[edges]]
        part = self.graph.select(edges)
        first = batch.copies.start
        return RawGraph(len(batch.copies), part.sources - first, part.targets - first, part.weights)

    @renamed_keywords(crew="executor")
    def tables(
        self, executor: Executor, batches: Sequence[Batch], chosen: Flags | None = None
    ) -> Iterator[Floats]:
        """Yield each batch's roundtrip distances, indexed by block, vertex and vertex.

        With ``chosen``, only the flagged edges are used. Without, the tables are cached.
        """
        cached = dict(self._cached_tables) if chosen is None else {}
        missing = [batch for batch in batches if batch not in cached]
        spread = sum(batch.table_entries for batch in missing) >= _LEAST_ENTRIES_FOR_WORKERS
        tasks = ((self.subgraph(batch, chosen), batch.size) for batch in missing)
        # All tasks end before the first yield, since the caller may need the workers in between.
        computed = iter(list(executor.map(_roundtrip_tables, tasks, spread=spread)))
        for batch in batches:
            if batch in cached:
                yield cached[batch]
                continue
            table = next(computed)
            if chosen is None and self.make_room(table.size):
                self._cached_tables[batch] = table
            yield table

    def make_room(self, entries: int) -> bool:
        """Reserve cache for so many more of the graph's distances, and return whether they fit."""
        if entries > self._cache_room:
            return False
        self._cache_room -= entries
        return True


def in_groups(batches: Sequence[Batch]) -> Iterator[list[Batch]]:
    """Yield groups of batches whose tables fit in memory together."""
    group_numbers = np.cumsum([batch.table_entries for batch in batches]) // _ENTRIES_PER_GROUP
    numbered = zip(group_numbers, batches, strict=True)
    for _, group in itertools.groupby(numbered, key=lambda entry: entry[0]):
        yield [batch for _, batch in group]


def _find_blocks(core: RawGraph) -> tuple[Ints, Ints, Ints]:
    """Return the block and the vertex of each copy of a vertex, and the block of each edge."""
    low, high = np.minimum(core.sources, core.targets), np.maximum(core.sources, core.targets)
    low, high = np.divmod(distinct(low * core.n + high), core.n)
    trees = block_trees(RawGraph(core.n, low, high, np.zeros(len(low))))
    tree_edges = np.fromiter(itertools.chain.from_iterable(trees), np.int64)
    offset = np.repeat(np.arange(len(trees)), [len(tree) for tree in trees]) * core.n
    keys = distinct(np.concatenate([offset + low[tree_edges], offset + high[tree_edges]]))
    block, member = np.divmod(keys, core.n)
    # Blocks come in the order in which a depth-first search completes them. So of a block's
    # vertices, only the one that the search entered first can also be in a later block. Each edge
    # has another end, whose last block is the edge's own.
    last_block = np.zeros(core.n, np.int64)
    np.maximum.at(last_block, member, block)
    return block, member, np.minimum(last_block[core.sources], last_block[core.targets])


def _batches(sizes: Ints, first_edge: Ints) -> Iterator[Batch]:
    """Put blocks in batches, given their sorted sizes and where the edges of each begin."""
    first_copy = starts_of(sizes)
    block = 0
    while block < len(sizes):
        size = int(sizes[block])
        first_larger = int(sizes.searchsorted(size + 1))
        end = min(block + max(1, VERTICES_PER_BATCH // size), first_larger)
        copies = range(first_copy[block], first_copy[end])
        yield Batch(size, copies, range(first_edge[block], first_edge[end]))
        block = end


def _roundtrip_tables(executor: Executor, task: tuple[RawGraph, int]) -> Floats:
    """Return the roundtrip distances within each block of a batch, given the blocks' size.

    The blocks are disjoint, so they can share searches: the i-th of ``size`` new vertices gets an
    edge of weight 0 to the i-th vertex of every block.
    """
    graph, size = task
    vertices = np.arange(graph.n)
    if graph.n == size:
        rows = executor.distances(graph, vertices)
    else:
        rooted = graph.extended(size, graph.n + vertices % size, vertices, np.zeros(graph.n))
        rows = executor.distances(rooted, graph.n + np.arange(size))[:, : graph.n]
    one_way = rows.reshape(size, -1, size).swapaxes(0, 1)
    return np.ascontiguousarray(one_way + one_way.swapaxes(1, 2))
