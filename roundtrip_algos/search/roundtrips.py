"""Find a roundtrip ball: the vertices v with d(root,v) + d(v,root) at most a given radius.

The ``tight`` cover and the ``even`` and ``odd`` spanners are made of such balls. The plain way is a
forward and a backward search to the full radius, which can reach far more vertices than the ball
holds. This costs only about an out-ball and an in-ball of half the radius.

Every vertex on a shortest path to or from a member is a member too. And a member that is over half
the radius away in one direction is under half in the other. So the two searches advance together,
and each prunes the vertices that the other already shows to be too far.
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
    forward, backward = scratch.forward, scratch.backward
    limit = radius * MARGIN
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
    """Settle one vertex, and queue those neighbours that may be within roundtrip ``limit``."""
    v = settle(search)
    if v < 0:
        return
    here = search.distance[at(v)]
    unsettled = frontier(other)  # The other search has settled every vertex nearer than this.
    if here + min(other.distance[at(v)], unsettled) > limit:
        return
    first, end = adjacency.start[at(v)], adjacency.start[at(v + 1)]
    search.counts[SCANNED] += end - first
    for slot in range(first, end):
        u = adjacency.head[at(slot)]
        distance = here + adjacency.weight[at(slot)]
        if alive[at(u)] and distance + min(other.distance[at(u)], unsettled) <= limit:
            offer(search, u, distance, slot)
