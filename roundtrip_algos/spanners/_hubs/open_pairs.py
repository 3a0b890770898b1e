"""List the open pairs, which the hub's trees may stretch too much.

A pair is listed by its end x with the larger r. It is then within roundtrip 2r(x)/t of x, for
stretch t, so an out-ball and an in-ball of about r(x)/t hold it.

In a random graph those balls have about n^(2/3) vertices at t = 3, and fewer at a larger stretch.

The listing misses nothing. Let L = 2r(x)/t, let f be the least distance in the other search's
queue, and w the least weight. A search skips u if its own distance, plus the lesser of f + w and
u's distance so far in the other search, exceeds L. Every vertex on a shortest path to or from a
vertex within L is within L too. Suppose that none of those has been skipped yet. Then the other
search has u's true distance, or has an earlier vertex of u's path in its queue, so that the true
distance is at least f + w. So u is not skipped either.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.rounding import sum_error, sums_are_exact
from roundtrip_algos.search.dijkstra import MARGIN, QUEUED, SCANNED, SETTLED, Scratch, Search, below
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.trees import roundtrip
from roundtrip_algos.spanners._hubs.searches import give, nearest, restart, take
from roundtrip_algos.spanners._hubs.trees import HubTrees


class Rules(NamedTuple):
    """The distances and constants that decide whether a pair is stretched too much."""

    from_hub: Floats
    to_hub: Floats
    stretch: float  # less any rounding error, so that no pair passes by rounding
    margin: float  # 1 if every sum is exact
    lightest: float
    equal: bool  # whether all weights are equal

    @staticmethod
    def of(core: Derived, trees: HubTrees, stretch: float) -> Rules:
        margin = 1.0
        if not (stretch.is_integer() and sums_are_exact(core.weight, 4 * float(core.weight.sum()))):
            stretch, margin = stretch * (1 - 2 * sum_error(core.n)), MARGIN
        lightest, heaviest = float(core.weight.min()), float(core.weight.max())
        return Rules(trees.from_hub, trees.to_hub, stretch, margin, lightest, lightest == heaviest)


class OpenPairs(NamedTuple):
    x: Ints
    y: Ints
    there: Floats  # the distance from x to y
    back: Floats

    @staticmethod
    def by_rising_distance(parts: list[OpenPairs]) -> OpenPairs:
        """Join lists of pairs, and sort them by roundtrip distance.

        Distances that agree in four leading bits tie, to keep the pairs of an x together.
        """
        pairs = OpenPairs(*map(np.concatenate, zip(*parts, strict=True)))
        order = np.argsort((pairs.there + pairs.back).view(np.int64) >> 49, kind="stable")
        return OpenPairs(pairs.x[order], pairs.y[order], pairs.there[order], pairs.back[order])


@kernel
def list_open_pairs(network: Network, scratch: Scratch, vertices: Ints, rules: Rules) -> OpenPairs:
    forward, backward = scratch.forward, scratch.backward
    found = [(np.int32(0), np.int32(0), 0.0, 0.0)][:0]  # empty, but numba can tell its type
    for x in vertices:
        r_x = rules.from_hub[x] + rules.to_hub[x]
        limit = below(2 * r_x, rules.stretch) * rules.margin
        search_roundtrips(network, scratch, x, limit, rules)
        for y in forward.order[1 : forward.counts[SETTLED]]:
            r_y = rules.from_hub[y] + rules.to_hub[y]
            if (r_y, y) < (r_x, x) and rules.stretch * roundtrip(scratch, y) < r_x + r_y:
                found.append((x, y, forward.distance[y], backward.distance[y]))
    n = len(found)
    pairs = OpenPairs(np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n), np.empty(n))
    for i in range(n):
        pairs.x[i], pairs.y[i], pairs.there[i], pairs.back[i] = found[i]
    return pairs


@inner
def search_roundtrips(
    network: Network, scratch: Scratch, x: int, limit: float, rules: Rules
) -> None:
    """Settle, both ways, every vertex within roundtrip ``limit`` of x.

    The side that has scanned less goes next, since near a hub one half can be far the larger.
    """
    forward, backward = scratch.forward, scratch.backward
    restart(forward, x, rules.equal)
    restart(backward, x, rules.equal)
    lead = backward.counts[SCANNED] - forward.counts[SCANNED]
    while forward.counts[QUEUED] + backward.counts[QUEUED] > 0:
        cheaper = forward.counts[SCANNED] + lead <= backward.counts[SCANNED]
        if backward.counts[QUEUED] == 0 or (cheaper and forward.counts[QUEUED] > 0):
            _widen(network.out, forward, backward, limit, rules)
        else:
            _widen(network.into, backward, forward, limit, rules)


@inlined
def _widen(adjacency: Adjacency, search: Search, other: Search, limit: float, rules: Rules) -> None:
    # A vertex can only get nearer than it is by an edge from one that is still to be settled.
    unreached = nearest(other, rules.equal) + rules.lightest
    v = take(search, rules.equal)
    if v < 0 or search.distance[at(v)] + min(other.distance[at(v)], unreached) > limit:
        return
    here, slots = search.distance[at(v)], range(adjacency.start[at(v)], adjacency.start[at(v + 1)])
    search.counts[SCANNED] += len(slots)
    for slot in slots:
        u = adjacency.head[at(slot)]
        distance = here + (rules.lightest if rules.equal else adjacency.weight[at(slot)])
        if distance + unreached <= limit or distance + other.distance[at(u)] <= limit:
            give(search, u, distance, slot, rules.equal)
