"""The steps of a search that is breadth-first if all weights are equal, and otherwise Dijkstra's.

The hub spanner makes millions of small searches, to list and to test pairs of vertices. These steps
let it write each search once, for both kinds of graph. With unequal weights they do the same as the
steps in ``search.dijkstra``.

With ``equal_weights``, vertices are queued in order of distance, so no heap is needed. The heap's
arrays then serve as a first-in, first-out queue, which is about three times as fast. The settled
vertices fill the start of the arrays, and the queued ones follow them.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.jit.decorators import inlined
from roundtrip_algos.search.dijkstra import QUEUED, SETTLED, Search, begin, offer, settle
from roundtrip_algos.search.heap import at


@inlined
def restart(search: Search, source: int, equal_weights: bool) -> None:
    """Forget the last search, and queue ``source``."""
    if equal_weights:
        for i in range(search.counts[SETTLED] + search.counts[QUEUED]):
            search.distance[at(search.heap.items[at(i)])] = np.inf
        search.counts[SETTLED] = search.counts[QUEUED] = 0
    begin(search, source)


@inlined
def next_distance(search: Search, equal_weights: bool) -> float:
    """Return a lower bound on the distance of every vertex that is still to be settled."""
    front = search.counts[SETTLED] if equal_weights else 0
    return search.heap.keys[at(front)] if search.counts[QUEUED] > 0 else np.inf


@inlined
def next_vertex(search: Search, equal_weights: bool) -> int:
    """Return the vertex at the front of the queue, which must not be empty."""
    front = search.counts[SETTLED] if equal_weights else 0
    return search.heap.items[at(front)]


@inlined
def settle_next(search: Search, equal_weights: bool) -> int:
    """Settle and return the nearest vertex in the queue, which must not be empty.

    Returns -1 if the heap held only stale entries, for vertices that are settled already.
    """
    if not equal_weights:
        return settle(search)
    v = next_vertex(search, equal_weights)
    search.order[at(search.counts[SETTLED])] = v
    search.counts[SETTLED] += 1
    search.counts[QUEUED] -= 1
    return v


@inlined
def relax(search: Search, v: int, distance: float, slot: int, equal_weights: bool) -> None:
    """Queue ``v`` at ``distance``, reached by the edge in ``slot``, if that improves on it."""
    if not equal_weights:
        offer(search, v, distance, slot)
    elif search.distance[at(v)] == np.inf:
        search.distance[at(v)] = distance
        search.parent[at(v)] = slot
        end = at(search.counts[SETTLED] + search.counts[QUEUED])
        search.heap.keys[end] = distance
        search.heap.items[end] = v
        search.counts[QUEUED] += 1
