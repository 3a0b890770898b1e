"""Find a directed cycle within 2 times the girth, in expected time Õ(m √n).

Let L be the shortest cycle through about √n sampled vertices. That is good enough unless some cycle
is shorter than L/2, so each other vertex v searches forward below L/2. To keep its search small, v
picks a few sampled vertices near it as *witnesses*. With d for distance, it drops a vertex u when
some witness s has

    2 d(v,s) + d(s,u) <= 2 d(v,u) + d(u,s),

for if u and v shared a cycle of length D < L/2, that would put s on one of at most
d(v,s) + d(s,u) + d(u,v) ≤ 2D < L. Of any two vertices, at least one would drop the other if it were
a witness, so each witness drawn from the survivors halves them on average.

Source: after Dalirrooyfard and Vassilevska Williams, "Conditionally Optimal Approximation
Algorithms for the Girth of a Directed Graph" (ICALP 2020), and Chechik and Lifshitz, "Optimal Girth
Approximation for Dense Directed Graphs" (SODA 2021).
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.cycles._sampled import sample_then_refine
from roundtrip_algos.graph import Digraph, Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.options import Options
from roundtrip_algos.results import Cycle, Stats
from roundtrip_algos.search.dijkstra import (
    DROPPED,
    PRUNED,
    SCANNED,
    Scratch,
    Search,
    begin,
    below,
    kept,
    scan,
    settle,
)
from roundtrip_algos.search.network import Adjacency, Network, predecessor
from roundtrip_algos.search.similar import Pool
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.witnesses import Pruning, search_in_two_passes


def girth(graph: Digraph, options: Options) -> Cycle:
    return sample_then_refine(graph, options, 2, _refine)


def _refine(
    searcher: Searcher, sample: Ints, rest: Ints, bound: float, lengths: Floats, options: Options
) -> Stats:
    return search_in_two_passes(
        searcher,
        _search_each,
        (bound, lengths),
        rest,
        options,
        candidates=lambda: sample,
        reach=np.inf,
    )


@kernel
def _search_each(
    network: Network,
    scratch: Scratch,
    vertices: Ints,
    pruning: Pruning,
    bound: float,
    lengths: Floats,
) -> None:
    """Write to ``lengths`` the shortest cycle that the pruned search from each vertex finds.

    ``bound`` is L. A vertex whose search outgrows the cap is flagged in ``pruning.overflowed``.
    """
    radius = below(bound, 2.0)
    into, search = network.into, scratch.forward
    for v in vertices:
        count = _choose_witnesses(pruning.pool, v, radius, scratch.members)
        witnesses = scratch.members[:count]
        search.counts[SCANNED] += len(pruning.pool.vertices)
        if not _grow(network.out, search, v, radius, pruning, witnesses):
            pruning.overflowed[v] = True
            continue
        for slot in range(into.start[v], into.start[v + 1]):
            u = predecessor(into, slot)
            if kept(search, u):
                lengths[v] = min(lengths[v], search.distance[u] + into.weight[slot])


@inlined
def _dropped(pool: Pool, witnesses: Ints, v: int, u: int, distance: float) -> bool:
    """Return whether a witness drops u from the search of v, where ``distance`` is d(v,u).

    The rule is in the module's docstring. The latest witness is tried first.
    """
    for i in range(len(witnesses) - 1, -1, -1):
        s = witnesses[i]
        # The rule is written as differences, so that integers near 2**53 are not rounded.
        if 2 * (pool.to[s, v] - distance) <= pool.to[s, u] - pool.back[s, u]:
            return True
    return False


@inner
def _choose_witnesses(pool: Pool, v: int, radius: float, chosen: Ints) -> int:
    """List in ``chosen`` the samples near v that no earlier witness drops; returns how many."""
    count = 0
    for s in range(len(pool.vertices)):
        distance = pool.to[s, v]
        if count == pool.most_witnesses:
            break
        if distance <= radius and not _dropped(pool, chosen[:count], v, pool.vertices[s], distance):
            chosen[count] = s
            count += 1
    return count


@inner
def _grow(
    out: Adjacency, search: Search, v: int, radius: float, pruning: Pruning, witnesses: Ints
) -> bool:
    """Search from v through the vertices that no witness drops. Return False past the cap."""
    begin(search, v)
    size = 0
    while True:
        u = settle(search)
        if u < 0:
            break
        search.counts[SCANNED] += len(witnesses) > 0  # A test counts as one step of work.
        if _dropped(pruning.pool, witnesses, v, u, search.distance[u]):
            search.distance[u] = DROPPED
            search.counts[PRUNED] += 1
        elif size == pruning.cap:
            return False
        else:
            size += 1
            scan(out, search, u, radius)
    return True
