"""The greedy spanner of one-way distances: keep an edge unless those kept so far hold a detour.

Each test searches from both ends of the edge, in the kept edges alone. The searches share an
allowance of work, and an edge whose test runs out of it is kept, which is always safe. In a dense
graph most edges need no search: now and then, all that have a detour through one of a few landmarks
are dropped together.

Source: Althöfer, Das, Dobkin, Joseph and Soares, "On Sparse Spanners of Weighted Graphs" (Discrete
& Computational Geometry, 1993).
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Stats
from roundtrip_algos.rounding import sum_error, sums_are_exact
from roundtrip_algos.search.components import Components
from roundtrip_algos.search.dijkstra import (
    SCANNED,
    SETTLED,
    Scratch,
    Search,
    begin,
    frontier,
    new_scratch,
    offer,
    settle,
)
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import EdgeList, Network, build_network
from roundtrip_algos.search.trees import search_both_ways
from roundtrip_algos.spanners._kept import Kept, add_edge, degree

UNTESTED, FOUND, NONE, CUT_SHORT = range(4)  # the last two keep their edge
_FIRST_BATCH, _LANDMARKS = 3, 4  # edges for each vertex; batches double from there


class _Tests(NamedTuple):
    edges: EdgeList
    limits: Floats  # how long each edge's detour may be
    outcomes: Ints


def without_detoured_edges(
    core: Derived, components: Components, weight: Floats, stretch: float, allowance: int
) -> tuple[Flags, Stats]:
    """Return the edges to keep, so that each other has a detour within ``stretch`` of its weight.

    The searches scan at most ``allowance`` edges for each edge of the core.
    """
    graph = replace(core, weight=weight)
    # An end's only edge has no detour, so it goes first and can serve in those of others.
    only = (np.bincount(core.tail)[core.tail] == 1) | (np.bincount(core.head)[core.head] == 1)
    waiting = np.argsort(np.where(only, -1.0, weight), kind="stable").astype(np.int32)
    tests = _Tests(graph.edge_list, _limits(graph.edge_list, stretch), np.zeros(core.m, np.int8))
    out, into = (Kept.with_room_for(core.n, ends) for ends in (core.tail, core.head))
    scratch, batch, budget = new_scratch(core.n, core.m), _FIRST_BATCH * core.n, allowance * core.m
    landmarks = components.members[
        components.start[:-1] + np.outer(np.arange(_LANDMARKS), components.sizes) // _LANDMARKS
    ]
    compared = 0
    while len(waiting) > 2 * batch:
        share = (budget - _scanned(scratch)) // 2
        _test_each(tests, waiting[:batch], share, out, into, scratch)
        kept = np.flatnonzero(tests.outcomes >= NONE).astype(np.int32)
        spanner = EdgeList(core.n, core.tail[kept], core.head[kept], weight[kept])
        waiting = waiting[batch:]
        _drop_by_landmarks(build_network(spanner, kept), scratch, landmarks, tests, waiting)
        compared += _LANDMARKS * len(waiting)
        waiting, batch = waiting[tests.outcomes[waiting] == UNTESTED], 2 * batch
    _test_each(tests, waiting, budget - _scanned(scratch), out, into, scratch)
    cut_short = int(np.count_nonzero(tests.outcomes == CUT_SHORT))
    stats = {"edges_scanned": _scanned(scratch) + compared, "searches_cut_short": cut_short}
    return tests.outcomes >= NONE, stats


def _scanned(scratch: Scratch) -> int:
    return int(scratch.forward.counts[SCANNED] + scratch.backward.counts[SCANNED])


def _limits(edges: EdgeList, stretch: float) -> Floats:
    """Return how long each edge's detour may be, rounded so that no edge is wrongly dropped."""
    total = 2 * float(edges.weight.sum())  # more than any detour
    with np.errstate(over="ignore"):
        limits = np.minimum(stretch * edges.weight, total)
    if stretch.is_integer() and sums_are_exact(edges.weight, total):
        return limits
    return np.nextafter(limits * (1 - sum_error(edges.n)), 0)


@kernel
def _test_each(
    tests: _Tests, batch: Ints, budget: int, out: Kept, into: Kept, scratch: Scratch
) -> None:
    """Look for a detour for each edge of ``batch``, and keep the edge if none is found.

    Each edge earns an equal share of ``budget``, and may spend what those before it left.
    """
    edges, allowed = tests.edges, scratch.forward.counts[SCANNED] + scratch.backward.counts[SCANNED]
    for e in batch:
        u, v = edges.tail[e], edges.head[e]
        begin(scratch.forward, u)
        begin(scratch.backward, v)
        allowed += budget // len(batch)
        tests.outcomes[e] = _look_for_detour(out, into, scratch, tests.limits[e], allowed)
        if tests.outcomes[e] != FOUND:
            add_edge(out, into, edges, e)


@kernel
def _drop_by_landmarks(
    kept: Network, scratch: Scratch, landmarks: Ints, tests: _Tests, waiting: Ints
) -> None:
    """Drop each waiting edge that has a detour through a landmark.

    Each row of ``landmarks`` has one vertex of each strong component.
    """
    edges = tests.edges
    for row in landmarks:
        from_s, to_s = np.full(edges.n, np.inf), np.full(edges.n, np.inf)
        for s in row:
            search_both_ways(kept, scratch, s, np.inf)
            for search, distance in ((scratch.forward, from_s), (scratch.backward, to_s)):
                for v in search.order[: search.counts[SETTLED]]:
                    distance[v] = search.distance[v]
        for e in waiting:
            if to_s[edges.tail[e]] + from_s[edges.head[e]] <= tests.limits[e]:
                tests.outcomes[e] = FOUND


@inner
def _look_for_detour(out: Kept, into: Kept, scratch: Scratch, limit: float, budget: int) -> int:
    """Search from both ends of an edge, and return FOUND, NONE or CUT_SHORT.

    The side that will then have scanned less goes next, so a hub is met but seldom left.
    """
    forward, backward = scratch.forward, scratch.backward
    lead = backward.counts[SCANNED] - forward.counts[SCANNED]
    while frontier(forward) + frontier(backward) <= limit:
        ahead, behind = degree(out, forward.heap.items[0]), degree(into, backward.heap.items[0])
        if forward.counts[SCANNED] + backward.counts[SCANNED] + min(ahead, behind) > budget:
            return CUT_SHORT
        if forward.counts[SCANNED] + lead + ahead <= backward.counts[SCANNED] + behind:
            met = _advance(out, forward, backward, limit)
        else:
            met = _advance(into, backward, forward, limit)
        if met:
            return FOUND
    return NONE


@inlined
def _advance(kept: Kept, search: Search, other: Search, limit: float) -> bool:
    """Settle one vertex. Returns whether the two searches have met within ``limit``."""
    v = settle(search)
    if v < 0:
        return False
    here, unsettled = search.distance[at(v)], frontier(other)
    for slot in range(kept.start[at(v)], kept.end[at(v)]):
        search.counts[SCANNED] += 1
        u, distance = kept.head[at(slot)], here + kept.weight[at(slot)]
        if distance + other.distance[at(u)] <= limit:
            return True
        if distance + unsettled <= limit:
            offer(search, u, distance, slot)
    return False
