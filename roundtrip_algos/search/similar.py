"""SimilarSet: prune a ball around v to the vertices that could share a short cycle with v.

The methods ``approx3``, ``stretch8`` and ``klogk`` search a ball around each of many vertices.
Whole balls could take quadratic time in all, and this pruning is what avoids that.

A *witness* is a sampled vertex near v, whose distances from all vertices are in a table. A vertex
that shares a short cycle with v has a short path to v, and so to every witness. It is then called
*similar*, and the search prunes all other vertices. Any choice of witnesses gives a correct set. A
good choice makes it small: each witness is drawn from the vertices that survived those before it,
and unless short cycles abound, it halves them on average.

Source: Algorithm 2 of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from __future__ import annotations

from typing import NamedTuple

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner
from roundtrip_algos.search.dijkstra import (
    DROPPED,
    PRUNED,
    SCANNED,
    Scratch,
    Search,
    begin,
    below,
    scan,
    settle,
)
from roundtrip_algos.search.network import Adjacency, Network

OVERFLOW = -1  # returned in place of a size when a set outgrows its cap


class Pool(NamedTuple):
    """Sampled vertices in random order, from which every vertex picks its witnesses.

    A *level* is a number that the caller gives each vertex, to confine its search to the vertices
    of that level or above. A witness is known by its index j in the pool.
    """

    vertices: Ints
    level: Floats  # the level of each of `vertices`
    to: Floats  # to[j, u] = d(u, vertices[j])
    back: Floats  # back[j, u] = d(vertices[j], u)
    most_witnesses: int


class Similarity(NamedTuple):
    """SimilarSet's test: u is similar if ``distance[j, u] <= reach`` for each witness j."""

    distance: Floats
    witnesses: Ints
    reach: float


@inlined
def similar(test: Similarity, u: int) -> bool:
    """Return whether ``u`` is within ``test.reach`` of every witness."""
    # The latest witness goes first, since the fewest vertices have been tested against it.
    for i in range(len(test.witnesses) - 1, -1, -1):
        if test.distance[test.witnesses[i], u] > test.reach:
            return False
    return True


@inner
def choose_witnesses(pool: Pool, v: int, level: float, radius: float, room: Similarity) -> int:
    """Fill ``room.witnesses`` with pool members within ``radius`` of v; returns how many.

    ``room`` is the test to be built, with spare room in place of its witnesses. Each witness must
    pass the test of those before it, and have at least the given ``level``.

    The pool is in random order, so the next survivor in it is a fresh uniform draw: the paper's
    rounds, with each round ending at its first survivor.
    """
    count = 0
    for j in range(len(pool.vertices)):
        if count == pool.most_witnesses:
            break
        if room.distance[j, v] <= radius and pool.level[j] >= level:
            so_far = Similarity(room.distance, room.witnesses[:count], room.reach)
            if similar(so_far, pool.vertices[j]):
                room.witnesses[count] = j
                count += 1
    return count


@inner
def similar_set(
    adjacency: Adjacency,
    search: Search,
    v: int,
    radius: float,
    test: Similarity,
    level: Floats | Flags,
    cap: int,
) -> int:
    """SimilarSet: search from v to ``radius``, through similar vertices of at least v's level.

    If ``level`` holds flags, a flagged v keeps to the flagged vertices. The set is left in
    ``search``, in which the pruned vertices are DROPPED. Returns the number of vertices kept, or
    OVERFLOW as soon as that exceeds ``cap``.
    """
    begin(search, v)
    size = 0
    while True:
        u = settle(search)
        if u < 0:
            break
        search.counts[SCANNED] += len(test.witnesses) > 0  # A test counts as one step of work.
        if level[u] < level[v]:
            search.distance[u] = DROPPED
        elif not similar(test, u):
            search.distance[u] = DROPPED
            search.counts[PRUNED] += 1
        elif size == cap:
            return OVERFLOW
        else:
            size += 1
            scan(adjacency, search, u, radius)
    return size


@inner
def similar_sets(
    network: Network, scratch: Scratch, v: int, length: float, pool: Pool, level: Floats, cap: int
) -> bool:
    """Grow the SimilarSets from v and to v, in the two searches of ``scratch``.

    Their union holds every closed walk through v that is shorter than R = ``length`` / 3 and stays
    at v's level or above. Returns False if either has more than ``cap`` vertices.
    """
    radius, reach = below(length, 6.0), below(length, 2.0)  # R/2 and 3R/2, both strict
    for adjacency, search, distance in (
        (network.out, scratch.forward, pool.to),
        (network.into, scratch.backward, pool.back),
    ):
        room = Similarity(distance, scratch.members, reach)
        count = choose_witnesses(pool, v, level[v], radius, room)
        search.counts[SCANNED] += len(pool.vertices)
        test = Similarity(distance, scratch.members[:count], reach)
        if similar_set(adjacency, search, v, radius, test, level, cap) == OVERFLOW:
            return False
    return True
