"""Approximate the girth with roundtrip covers, by doubling R until some ball holds two vertices.

A cover at the radius R is a set of balls such that any two vertices within roundtrip distance R
share one. If the cover's stretch is ρ, no ball has a radius above ρR. The methods ``loglog`` and
``klogk`` differ only in the cover that they pass in.

Let g be the girth. A cover with no ball of two vertices proves g > R, so such a ball appears by
R < 2g. Its centre is on a cycle no longer than its radius, so the factor is below 2ρ.

Let b be the least weight at which the edges up to it hold a cycle, so that b <= g <= n b. Starting
from R = b takes at most log n covers, whatever the range of the weights. The lightest self-loop is
the answer instead if it is lighter, or if R reaches its weight.
"""

from __future__ import annotations

import math

import numpy as np

from roundtrip_algos.covers._shared import CoverMethod
from roundtrip_algos.cycles._shared import answer, cycle_through, lightest_loop
from roundtrip_algos.graph import Digraph
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Cycle, Stats, add_stats


def girth_from_covers(graph: Digraph, options: Options, method: CoverMethod) -> Cycle:
    core = strong_core(Derived.of(graph))
    stats = {"edges_scanned": 0, "scales": 0}
    if core.m == 0:
        return answer(graph, [], math.inf, stats)
    loop_weight, _ = lightest_loop(graph)
    # `floor` is a proved lower bound on the length of any cycle other than a loop.
    floor = radius = _least_cyclic_weight(core, stats)
    while radius < loop_weight:
        balls = method(strong_core(core, radius), radius, options, stats["scales"])
        add_stats(stats, balls.stats | {"scales": 1})
        stats["edges_scanned"] += core.m
        if len(balls.centers):
            center = balls.centers[balls.radii.argmin()]
            edges = cycle_through(core, int(core.vertex.searchsorted(center)))
            return answer(graph, edges, floor, stats)
        floor, radius = radius, 2 * radius
    return answer(graph, [], floor, stats)


def _least_cyclic_weight(core: Derived, stats: Stats) -> float:
    """Return the least weight at which the edges up to it hold a cycle.

    It bisects the weights, and each time a cycle remains, searches only that cycle's core further.
    """
    weights = np.unique(core.weight)
    low, high = 0, len(weights) - 1
    while low < high:
        middle = (low + high) // 2
        lighter = strong_core(core, weights[middle])
        stats["edges_scanned"] += core.m
        if lighter.m:
            core, high = lighter, middle
        else:
            low = middle + 1
    return float(weights[low])
