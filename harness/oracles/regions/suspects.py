"""The vertices that the most stretched pair could be among, from the detours of dropped edges.

Let an edge cost ``best * weight - detour``, where a kept edge is its own detour. The walk of a pair
that is stretched by more than ``best`` costs less than nothing. Few edges do, so the walk cannot
stray far from them.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import distinct
from harness.oracles.executor import Executor

#: How often the negative costs are spread over the edges that follow them.
SPREADINGS = 3
#: Clusters that still merge after this many rounds are given up.
MOST_ROUNDS = 6
_DOWN, _TINY = 2.0**-50, 2.0**-1040
# A larger stretch is taken as this, which only adds suspects, so that no cost overflows.
_LARGEST_STRETCH = 2.0**20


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
