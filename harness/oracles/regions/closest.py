"""The closest two vertices of a graph, whose roundtrip distance is its girth without loops."""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import flagged
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions.blocks import Blocks, in_groups
from harness.oracles.regions.near_region import ClosePairs, Gathered, NearRegion
from harness.oracles.regions.pruning import Remnant, by_place

#: A block of up to this many vertices gets a table.
SMALL_BLOCK = 32
#: Peeling gives way to regions after this many rounds that each left nine tenths of the edges.
SLOW_ROUNDS = 6


@renamed_keywords(crew="executor")
def vertex_on_shortest_cycle(
    executor: Executor, blocks: Blocks, slack: float, on_share: Callable[[float], object]
) -> int:
    """Find a vertex on a shortest cycle, which must exist. ``slack`` is 0 if sums are exact."""
    graph, meter = blocks.graph, Meter(blocks.graph.n, on_share)
    found = Gathered(sys.float_info.max, shrinking=True)
    small = [batch for batch in blocks.batches if batch.size <= SMALL_BLOCK]
    for group in in_groups(small):
        for batch, table in zip(group, blocks.tables(executor, group), strict=True):
            nearest = np.where(np.eye(batch.size, dtype=np.bool_), np.inf, table).min(axis=2)
            _note(found, nearest.ravel(), blocks.vertex[batch.copies.start : batch.copies.stop])
    usable = graph.weights <= found.limit
    usable[: small[-1].edges.stop if small else 0] = False
    left = _peeled(executor, Remnant.of(executor, graph, blocks.vertex, usable), found, slack)
    meter.advance(graph.n - left.graph.n)
    if left.graph.n:
        order = by_place(left.component, executor.around(left.graph, left.landmarks())[0])
        more = found.fork()
        NearRegion.whole(left.graph, order, None, slack).search(executor, more, meter)
        _note(found, more.pairs().lengths, left.names[more.pairs().one])
    pairs = found.pairs()
    return int(pairs.one[pairs.lengths.argmin()])


def _peeled(executor: Executor, left: Remnant, found: Gathered, slack: float) -> Remnant:
    """Search from a vertex of each component, then remove it and what it shows to be useless."""
    slow, pivots = 0, left.landmarks(1)[0]
    while left.graph.n and slow < SLOW_ROUNDS:
        graph, is_pivot = left.graph, flagged(left.graph.n, pivots)
        there, back = executor.around(graph, [pivots])
        _note(found, np.where(is_pivot, np.inf, there[0] + back[0]), left.names)
        detours = left.detours(there, back, slack)
        usable = (detours <= found.limit) & ~is_pivot[graph.sources]
        left = Remnant.of(executor, graph, left.names, usable)
        slow += left.graph.m > 0.9 * graph.m
        pivots = _heads_of_longest(left.graph, left.component, detours[left.edges])
    return left


def _heads_of_longest(graph: RawGraph, component: Ints, detours: Floats) -> Ints:
    """Pick each component's next pivot. On a ring of lanes, the longest detours pass the last."""
    longest = np.zeros(component.max(initial=-1) + 1)
    np.maximum.at(longest, component[graph.targets], detours)
    heads = graph.targets[detours == longest[component[graph.targets]]]
    return heads[np.unique(component[heads], return_index=True)[1]]


def _note(found: Gathered, lengths: Floats, vertices: Ints) -> None:
    """Record that each vertex is on a closed walk of that length. Its partner is not needed."""
    found.add(ClosePairs(lengths, vertices, vertices))
