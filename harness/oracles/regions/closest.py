"""Find a vertex on a shortest cycle of a large graph, without a search from every vertex.

In a graph without loops, the girth is the roundtrip distance of the closest two vertices. Given a
vertex of that pair, ``Truth`` needs just one more search for the girth and its cycle.

A cycle lies within one block, or biconnected component. Three steps each look only for cycles that
are shorter than the best so far:

1. Small blocks get tables of all their pairs.
2. The other blocks are peeled. Searches from and to one vertex of each strong component, its pivot,
   find the shortest cycle through the pivot, which can then be deleted. They also give each edge a
   lower bound on the cycles through it, and the edges whose bound is too long are deleted as well.
3. Once peeling has become slow, the divide and conquer of ``near_region`` searches what is left.
"""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import flagged
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions.blocks import Blocks, in_groups
from harness.oracles.regions.near_region import ClosePairCollector, ClosePairs, NearRegion
from harness.oracles.regions.pruning import Remnant

#: A block of up to this many vertices gets a table of all its pairs.
SMALL_BLOCK = 32
#: Peeling ends after this many slow rounds.
SLOW_ROUNDS = 6
# A round of peeling is slow if it leaves more than this share of the edges.
_SLOW_SHARE = 0.9


@renamed_keywords(crew="executor")
def vertex_on_shortest_cycle(
    executor: Executor, blocks: Blocks, slack: float, on_share: Callable[[float], object]
) -> int:
    """Find a vertex on a shortest cycle, which must exist.

    ``slack`` is the relative error of a sum of weights, which is 0 if sums are exact. ``on_share``
    is told the progress.
    """
    graph = blocks.graph
    meter = Meter(graph.n, on_share)
    found = ClosePairCollector(sys.float_info.max, shrinking=True)

    small = [batch for batch in blocks.batches if batch.size <= SMALL_BLOCK]
    for group in in_groups(small):
        for batch, table in zip(group, blocks.tables(executor, group), strict=True):
            nearest = np.where(np.eye(batch.size, dtype=np.bool_), np.inf, table).min(axis=2)
            _record(found, nearest.ravel(), blocks.vertex[batch.copy_slice])

    usable = graph.weights <= found.limit
    if small:
        usable[: small[-1].edges.stop] = False  # The blocks are in order of size.
    remnant = _peel(executor, Remnant.of(executor, graph, blocks.vertex, usable), found, slack)
    meter.advance(graph.n - remnant.graph.n)

    if remnant.graph.n:
        root = NearRegion.whole(remnant.graph, remnant.spatial_order(executor), None, slack)
        in_remnant = found.fork()
        root.search(executor, in_remnant, meter)
        closer = in_remnant.pairs()
        _record(found, closer.lengths, remnant.names[closer.one])
    pairs = found.pairs()
    return int(pairs.one[pairs.lengths.argmin()])


def _peel(executor: Executor, remnant: Remnant, found: ClosePairCollector, slack: float) -> Remnant:
    """Record the cycles through pivots and delete them, round by round, and return what is left."""
    slow_rounds = 0
    pivots = remnant.landmarks(1)[0]
    while remnant.graph.n and slow_rounds < SLOW_ROUNDS:
        graph = remnant.graph
        is_pivot = flagged(graph.n, pivots)
        there, back = executor.around(graph, [pivots])
        _record(found, np.where(is_pivot, np.inf, there[0] + back[0]), remnant.names)
        bounds = remnant.closed_walk_bounds(there, back, slack)
        usable = (bounds <= found.limit) & ~is_pivot[graph.sources]
        remnant = Remnant.of(executor, graph, remnant.names, usable)
        if remnant.graph.m > _SLOW_SHARE * graph.m:
            slow_rounds += 1
        pivots = _next_pivots(remnant.graph, remnant.component, bounds[remnant.edges])
    return remnant


def _next_pivots(graph: RawGraph, component: Ints, bounds: Floats) -> Ints:
    """Return for each component the head of an edge with the highest lower bound.

    On a ring of parallel lanes, those are the edges that pass the last pivot. So the pivots cut the
    ring at one place, after which it falls apart.
    """
    highest = np.zeros(component.max(initial=-1) + 1)
    np.maximum.at(highest, component[graph.targets], bounds)
    heads = graph.targets[bounds == highest[component[graph.targets]]]
    _, firsts = np.unique(component[heads], return_index=True)
    return heads[firsts]


def _record(found: ClosePairCollector, lengths: Floats, vertices: Ints) -> None:
    """Record that each vertex is on a closed walk of that length. Its partner is not needed."""
    found.add(ClosePairs(lengths, vertices, vertices))
