"""Test each open pair in the spanner so far, and add the shortest paths that it needs.

A test searches from both ends. The pairs of one x come together and share its two searches, which
go on from where they stopped, so that the searches around each y can be small.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.dijkstra import (
    SCANNED,
    Scratch,
    Search,
    new_scratch,
)
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import Adjacency, EdgeList, Network
from roundtrip_algos.spanners._hubs.open_pairs import OpenPairs, Rules, search_roundtrips
from roundtrip_algos.spanners._hubs.searches import give, nearest, restart, take, upcoming
from roundtrip_algos.spanners._kept import Kept, add_edge, degree


class Growing(NamedTuple):
    """The spanner so far, and the memory for searching it."""

    edges: EdgeList  # of the whole core
    keep: Flags
    out: Kept
    into: Kept
    around_x: Scratch
    around_y: Scratch

    @staticmethod
    def starting_with(core: Derived, keep: Flags) -> Growing:
        out, into = (Kept.with_room_for(core.n, ends) for ends in (core.tail, core.head))
        _add_all(out, into, core.edge_list, keep)
        scratches = new_scratch(core.n, core.m), new_scratch(core.n, core.m)
        return Growing(core.edge_list, keep.copy(), out, into, *scratches)


@kernel
def _add_all(out: Kept, into: Kept, edges: EdgeList, keep: Flags) -> None:
    for e in range(len(keep)):
        if keep[e]:
            add_edge(out, into, edges, e)


@kernel
def repair(
    network: Network, spanner: Growing, pairs: OpenPairs, rules: Rules, first: int, budget: int
) -> tuple[int, int]:
    """Test and repair the pairs from ``first`` on, for about ``budget`` scans.

    Returns the index of the next pair, and the number of edges scanned.
    """
    return _repair(network, spanner, pairs, rules, first, budget)  # @inner, so no refcounting


@inner
def _repair(
    network: Network, spanner: Growing, pairs: OpenPairs, rules: Rules, first: int, budget: int
) -> tuple[int, int]:
    near, far, before = spanner.around_x, spanner.around_y, _scanned(spanner)
    source, lead_out, lead_in = -1, 0, 0
    for i in range(first, len(pairs.x)):
        x, y, there, back = pairs.x[i], pairs.y[i], pairs.there[i], pairs.back[i]
        if _scanned(spanner) - before > budget:
            return i, _scanned(spanner) - before
        if x != source:
            restart(near.forward, x, rules.equal)
            restart(near.backward, x, rules.equal)
            source = x
            lead_out = far.backward.counts[SCANNED] - near.forward.counts[SCANNED]
            lead_in = far.forward.counts[SCANNED] - near.backward.counts[SCANNED]
        allowed = rules.stretch * (there + back)
        # The shortest walks known in the spanner.
        going = min(rules.to_hub[x] + rules.from_hub[y], near.forward.distance[y])
        coming = min(rules.to_hub[y] + rules.from_hub[x], near.backward.distance[y])
        outward = _Direction(spanner.out, spanner.into, near.forward, far.backward, lead_out)
        inward = _Direction(spanner.into, spanner.out, near.backward, far.forward, lead_in)
        if back < there:  # the shorter way is more likely to be there whole
            coming = _shortened(inward, y, coming, max(back, allowed - going), rules)
        going = _shortened(outward, y, going, max(there, allowed - coming), rules)
        if back >= there:
            coming = _shortened(inward, y, coming, max(back, allowed - going), rules)
        if going + coming > allowed:
            search_roundtrips(network, far, x, (there + back) * rules.margin, rules)
            _add_paths(network, spanner, y, there + coming <= allowed, going + back <= allowed)
            source = -1  # its searches have not seen the new edges
    return len(pairs.x), _scanned(spanner) - before


class _Direction(NamedTuple):
    """The searches for one direction between x and y.

    ``lead`` is how far the searches of y were ahead at first.
    """

    from_x: Kept
    from_y: Kept
    of_x: Search
    of_y: Search
    lead: int


@inner
def _shortened(way: _Direction, y: int, best: float, enough: float, rules: Rules) -> float:
    """Return the length of a walk in the spanner, the shortest unless it is at most ``enough``."""
    of_x, of_y, equal = way.of_x, way.of_y, rules.equal
    restart(of_y, y, equal)
    while best > enough and nearest(of_x, equal) + rules.lightest + nearest(of_y, equal) < best:
        ahead = of_x.counts[SCANNED] + way.lead + degree(way.from_x, upcoming(of_x, equal))
        if ahead <= of_y.counts[SCANNED] + degree(way.from_y, upcoming(of_y, equal)):
            best = _advance(way.from_x, of_x, of_y, best, -np.inf, rules)  # later ys need it all
        else:
            unreached = nearest(of_x, equal) + rules.lightest
            best = _advance(way.from_y, of_y, of_x, best, unreached, rules)
    return best


@inlined
def _advance(
    kept: Kept, search: Search, other: Search, best: float, unreached: float, rules: Rules
) -> float:
    """Settle one vertex. Any that ``other`` has not reached is at least ``unreached`` from it."""
    v = take(search, rules.equal)
    if v < 0:
        return best
    here = search.distance[at(v)]
    search.counts[SCANNED] += degree(kept, v)
    for slot in range(kept.start[at(v)], kept.end[at(v)]):
        u = kept.head[at(slot)]
        distance = here + (rules.lightest if rules.equal else kept.weight[at(slot)])
        best = min(best, distance + other.distance[at(u)])
        if distance + unreached < best:
            give(search, u, distance, slot, rules.equal)
    return best


@inner
def _add_paths(
    network: Network, spanner: Growing, y: int, there_will_do: bool, back_will_do: bool
) -> None:
    """Add the one path that is enough and lacks the fewest edges, or else both."""
    forward, backward = spanner.around_y.forward, spanner.around_y.backward
    if there_will_do and back_will_do:
        lacking = _missing_edges(network.out, forward, y, spanner, False)
        there_will_do = lacking <= _missing_edges(network.into, backward, y, spanner, False)
    if there_will_do or not back_will_do:
        _missing_edges(network.out, forward, y, spanner, True)
    if not there_will_do:
        _missing_edges(network.into, backward, y, spanner, True)


@inner
def _missing_edges(
    adjacency: Adjacency, search: Search, v: int, spanner: Growing, add: bool
) -> int:
    """Count the edges from ``v`` to the source that the spanner lacks, and add them if ``add``."""
    lacking = 0
    while search.parent[v] >= 0:
        e, v = adjacency.edge[search.parent[v]], adjacency.tail[search.parent[v]]
        if not spanner.keep[e]:
            lacking += 1
            if add:
                spanner.keep[e] = True
                add_edge(spanner.out, spanner.into, spanner.edges, e)
    return lacking


@inlined
def _scanned(spanner: Growing) -> int:
    near, far = spanner.around_x, spanner.around_y
    forward = near.forward.counts[SCANNED] + far.forward.counts[SCANNED]
    return forward + near.backward.counts[SCANNED] + far.backward.counts[SCANNED]
