"""The steps of the millions of small searches that list and test the open pairs.

If all weights are equal, vertices are queued in order. The heap's arrays then serve as a plain
queue whose head is at the count of those settled, which is about three times as fast.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.jit.decorators import inlined
from roundtrip_algos.search.dijkstra import QUEUED, SETTLED, Search, begin, offer, settle
from roundtrip_algos.search.heap import at


@inlined
def restart(search: Search, source: int, equal: bool) -> None:
    if equal:
        for i in range(search.counts[SETTLED] + search.counts[QUEUED]):
            search.distance[at(search.heap.items[at(i)])] = np.inf
        search.counts[SETTLED] = search.counts[QUEUED] = 0
    begin(search, source)


@inlined
def nearest(search: Search, equal: bool) -> float:
    """Return a lower bound on the distance of every vertex that is still to be settled."""
    first = search.counts[SETTLED] if equal else 0
    return search.heap.keys[at(first)] if search.counts[QUEUED] > 0 else np.inf


@inlined
def upcoming(search: Search, equal: bool) -> int:
    return search.heap.items[at(search.counts[SETTLED] if equal else 0)]


@inlined
def take(search: Search, equal: bool) -> int:
    """Settle and return the nearest vertex of a queue that is not empty, or -1 if all are stale."""
    if not equal:
        return settle(search)
    v = search.order[at(search.counts[SETTLED])] = upcoming(search, equal)
    search.counts[SETTLED] += 1
    search.counts[QUEUED] -= 1
    return v


@inlined
def give(search: Search, v: int, distance: float, slot: int, equal: bool) -> None:
    if not equal:
        offer(search, v, distance, slot)
    elif search.distance[at(v)] == np.inf:
        last = at(search.counts[SETTLED] + search.counts[QUEUED])
        search.distance[at(v)], search.parent[at(v)] = distance, slot
        search.heap.keys[last], search.heap.items[last] = distance, v
        search.counts[QUEUED] += 1
