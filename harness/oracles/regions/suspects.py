"""The vertices that the most stretched pair could be among, from the detours of dropped edges.

Let an edge cost ``best * weight - detour``, where a kept edge is its own detour. The walk of a pair
that is stretched by more than ``best`` costs less than nothing. Few edges do, so the walk cannot
stray far from them.

A dropped edge's detour is the spanner's way between its ends. The detours along a pair's walk sum
to at least the pair's roundtrip in the spanner, which is why that cost is negative.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct, flagged, renumbered, renumbering, runs
from harness.oracles.executor import Executor, Meter

#: A way round is first looked for among this many vertices near the edge, and so many hops beyond.
CELL, HOPS = 1_000, 8
#: The searches of one call to the oracle. Each goes on until it has reached the ends of all.
STARTS_AT_ONCE = 16
#: How often the negative costs are spread over the edges that follow them.
SPREADINGS = 3
#: Clusters that still merge after this many rounds are given up.
MOST_ROUNDS = 6
_DOWN, _TINY = 2.0**-50, 2.0**-1040
# A larger stretch is taken as this, which only adds suspects, so that no cost overflows.
_LARGEST_STRETCH = 2.0**20


@renamed_keywords(crew="executor")
def detours_of(
    executor: Executor, spanner: RawGraph, dropped: RawGraph, place: Ints, meter: Meter
) -> Floats:
    """Return for each dropped edge an upper bound on the spanner's distance between its ends.

    The edges come in order of ``place``, which numbers their tails so that near ones are together.
    """
    tails, heads, length = dropped.sources, dropped.targets, np.empty(dropped.m)
    spanner = spanner.select(np.argsort(spanner.sources, kind="stable"))
    start = spanner.sources.searchsorted(np.arange(spanner.n + 1))
    groups = np.split(np.arange(dropped.m), np.flatnonzero(np.diff(place // CELL)) + 1)

    def tasks() -> Iterator[tuple[RawGraph, Ints, Ints]]:
        for edges in groups:
            tail, head = tails[edges], heads[edges]
            inside = _surroundings(spanner, start, distinct(np.concatenate([tail, head])))
            vertices, number = renumbering(inside)
            leaving = runs(start, vertices)[1]
            part = renumbered(
                spanner, leaving[inside[spanner.targets[leaving]]], number, len(vertices)
            )
            yield part, number[tail], number[head]

    for edges, lengths in zip(
        groups, executor.map(_paired, tasks(), spread=dropped.m > CELL), strict=True
    ):
        length[edges] = lengths
        meter.advance(len(edges))
    if len(far := np.flatnonzero(length == np.inf)):
        length[far] = paired(executor, spanner, tails[far], heads[far])
    return length


@renamed_keywords(crew="executor")
def paired(executor: Executor, graph: RawGraph, starts: Ints, ends: Ints) -> Floats:
    """Return the distance from each start to its own end."""
    ask, lengths = executor.asker(graph), np.empty(len(starts))
    new = np.flatnonzero(np.diff(starts, prepend=-1))
    for first, last in itertools.pairwise([*new[::STARTS_AT_ONCE], len(starts)]):
        rows, columns = distinct(starts[first:last]), distinct(ends[first:last])
        at = rows.searchsorted(starts[first:last]), columns.searchsorted(ends[first:last])
        lengths[first:last] = ask(rows, columns)[at]
    return lengths


def _surroundings(graph: RawGraph, start: Ints, frontier: Ints) -> Flags:
    """Flag the vertices within some hops of the frontier, or fewer hops if they are many."""
    inside, count = flagged(graph.n, frontier), len(frontier)
    for hop in range(8 * HOPS):
        if not len(frontier) or count > (4 * CELL if hop < HOPS else CELL):
            break
        reached = graph.targets[runs(start, frontier)[1]]
        frontier = distinct(reached[~inside[reached]])
        inside[frontier] = True
        count += len(frontier)
    return inside


def _paired(executor: Executor, task: tuple[RawGraph, Ints, Ints]) -> Floats:
    return paired(executor, *task)


@renamed_keywords(crew="executor")
def costs(
    executor: Executor, graph: RawGraph, detours: Floats, best: float, slack: float
) -> Floats:
    """Return edge costs, rounded down, and shifted by a potential so that few are negative.

    A potential changes the cost of no closed walk.
    """
    best = min(best, _LARGEST_STRETCH) * (1 - slack)  # a pair that ties stays a suspect
    allowed = max(1.0, best) * graph.weights
    longer = detours > graph.weights
    plain = allowed - np.where(longer, detours * (1 + _DOWN) + _TINY, graph.weights)
    shifted, potential = plain, np.zeros(graph.n)
    for _ in range(SPREADINGS):
        if len(negative := np.flatnonzero(shifted < 0)):
            potential += np.maximum(
                0, _left(executor, graph, shifted, negative, -shifted[negative])
            )
            at_tail, at_head = potential[graph.sources], potential[graph.targets]
            shifted = plain + (at_head - at_tail) - _DOWN * (np.abs(plain) + at_head + at_tail)
    return shifted


@renamed_keywords(crew="executor")
def suspects(executor: Executor, graph: RawGraph, cost: Floats, slack: float) -> Ints:
    """Label the vertices so that the label is constant along any pair's walk of negative cost.

    Such a walk can be started so that its cost so far is always negative. So it stays within reach
    of the credit of one cluster of negative edges, once clusters that reach each other are merged.
    It takes an edge at most twice: on the way there, and on the way back.
    """
    negative = np.flatnonzero(cost < 0)
    cluster = np.arange(len(negative))
    if not len(negative):
        return np.arange(graph.n)
    for _ in range(MOST_ROUNDS):
        credit = 2.0 * np.bincount(cluster, -cost[negative]).astype(np.float64)[cluster]
        credit += slack * credit.max()
        left = _left(executor, graph, cost, negative, credit)
        reached = graph.select(left[graph.sources] >= np.maximum(cost, 0))
        ends = np.concatenate([reached.sources, reached.targets])
        joined = RawGraph(graph.n, ends, np.roll(ends, reached.m), np.zeros(len(ends)))
        merged = executor.components(joined)[graph.targets[negative]]
        if len(distinct(cluster * graph.n + merged)) == len(distinct(merged)):
            return executor.components(reached)
        cluster = merged
    return np.zeros(graph.n, np.int64)


def _left(executor: Executor, graph: RawGraph, cost: Floats, edges: Ints, credit: Floats) -> Floats:
    """Return the most credit left at each vertex, on the way from the head of one of ``edges``."""
    most, root = credit.max(), np.array([graph.n])
    payable = graph.reweighted(np.maximum(cost, 0)).select(cost <= most)
    rooted = payable.extended(1, root.repeat(len(edges)), graph.targets[edges], most - credit)
    return most - executor.distances(rooted, root)[0, :-1]
