"""The roundtrip ball of a vertex, for the price of an out-ball and an in-ball of half its radius.

A shortest path to a member stays in the ball, and a member that is over half the radius away in one
direction is under half in the other. So the two searches advance together, and each leaves out what
the other already shows to be too far.
"""

from __future__ import annotations

from roundtrip_algos.graph import Flags
from roundtrip_algos.jit.decorators import inlined, inner
from roundtrip_algos.search.dijkstra import (
    MARGIN,
    QUEUED,
    SCANNED,
    Scratch,
    Search,
    begin,
    frontier,
    offer,
    settle,
)
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.trees import gather_ball


@inner
def roundtrip_ball(
    network: Network, scratch: Scratch, root: int, radius: float, alive: Flags
) -> int:
    """List in ``scratch.members`` the roundtrip ball among ``alive``, and return its size.

    The searches are left with the members' true distances, and their parents in both trees.
    """
    forward, backward, limit = scratch.forward, scratch.backward, radius * MARGIN
    begin(forward, root)
    begin(backward, root)
    while forward.counts[QUEUED] + backward.counts[QUEUED] > 0:
        if frontier(forward) <= frontier(backward):
            _advance(network.out, forward, backward, limit, alive)
        else:
            _advance(network.into, backward, forward, limit, alive)
    return gather_ball(network, scratch, radius)


@inlined
def _advance(
    adjacency: Adjacency, search: Search, other: Search, limit: float, alive: Flags
) -> None:
    v = settle(search)
    if v < 0:
        return
    here, unsettled = search.distance[at(v)], frontier(other)
    if here + min(other.distance[at(v)], unsettled) > limit:
        return
    first, end = adjacency.start[at(v)], adjacency.start[at(v + 1)]
    search.counts[SCANNED] += end - first
    for slot in range(first, end):
        u, distance = adjacency.head[at(slot)], here + adjacency.weight[at(slot)]
        if alive[at(u)] and distance + min(other.distance[at(u)], unsettled) <= limit:
            offer(search, u, distance, slot)
