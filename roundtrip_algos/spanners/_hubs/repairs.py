"""Add shortest paths to a hub spanner until no pair of vertices is stretched too much.

The spanner starts as the shortest-path trees to and from a hub vertex. The *open pairs* are those
whose roundtrip through the hub is too long. This module takes them in turn, as the greedy spanner
does. It looks for a short enough roundtrip between x and y among the edges kept so far. If there is
none, it adds the graph's shortest path from x to y, the one back, or both.

There can be millions of tests, so each direction is tested by a bidirectional search that stops at
the first walk that is short enough. Consecutive pairs mostly have the same x. They share the two
searches from x, which resume where they stopped, so that the searches from each y can stay small.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.dijkstra import SCANNED, Scratch, Search, new_scratch
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import Adjacency, EdgeList, Network
from roundtrip_algos.spanners._hubs.open_pairs import OpenPairs, StretchRules, search_roundtrips
from roundtrip_algos.spanners._hubs.searches import (
    next_distance,
    next_vertex,
    relax,
    restart,
    settle_next,
)
from roundtrip_algos.spanners._kept import KeptEdges, add_edge, degree

_NO_VERTEX = -1


class GrowingSpanner(NamedTuple):
    """The spanner so far, and the working memory for searching it."""

    edges: EdgeList  # all edges of the graph
    keep: Flags  # which of them are in the spanner
    out: KeptEdges  # the spanner's edges by tail
    into: KeptEdges  # the spanner's edges by head
    around_x: Scratch  # the searches from and to x, which consecutive pairs share
    around_y: Scratch  # the searches from and to y, also used to find the paths to add

    @staticmethod
    def starting_with(core: Derived, keep: Flags) -> GrowingSpanner:
        """Return the spanner that has the edges of ``core`` flagged in ``keep``."""
        out = KeptEdges.with_room_for(core.n, core.tail)
        into = KeptEdges.with_room_for(core.n, core.head)
        _add_flagged_edges(out, into, core.edge_list, keep)
        return GrowingSpanner(
            edges=core.edge_list,
            keep=keep.copy(),
            out=out,
            into=into,
            around_x=new_scratch(core.n, core.m),
            around_y=new_scratch(core.n, core.m),
        )


class _Bidirectional(NamedTuple):
    """A search from x and one from y that meet, for one direction of their roundtrip.

    For the way from x to y, x's search follows the spanner's edges and y's goes against them. For
    the way back the roles are swapped. The searches' counts of edges scanned never reset, so
    ``offset`` is added to x's count to compare only the work done since its search began.
    """

    x_edges: KeptEdges
    y_edges: KeptEdges
    x_search: Search
    y_search: Search
    offset: int


@kernel
def _add_flagged_edges(out: KeptEdges, into: KeptEdges, edges: EdgeList, keep: Flags) -> None:
    for e in range(len(keep)):
        if keep[e]:
            add_edge(out, into, edges, e)


@kernel
def repair_pairs(
    network: Network,
    spanner: GrowingSpanner,
    pairs: OpenPairs,
    rules: StretchRules,
    first: int,
    budget: int,
) -> tuple[int, int]:
    """Test and repair the pairs from index ``first`` on, until about ``budget`` edges are scanned.

    Returns the index of the next pair to test, and the number of edges scanned.
    """
    # The loop is a separate @inner function, so that it runs without reference counting.
    return _repair_pairs(network, spanner, pairs, rules, first, budget)


@inner
def _repair_pairs(
    network: Network,
    spanner: GrowingSpanner,
    pairs: OpenPairs,
    rules: StretchRules,
    first: int,
    budget: int,
) -> tuple[int, int]:
    near, far = spanner.around_x, spanner.around_y  # the two ends of a pair, as seen from x
    scanned_before = _edges_scanned(spanner)
    current_x = _NO_VERTEX
    offset_out = offset_in = 0
    for i in range(first, len(pairs.x)):
        x, y, there, back = pairs.x[i], pairs.y[i], pairs.there[i], pairs.back[i]
        scanned = _edges_scanned(spanner) - scanned_before
        if scanned > budget:
            return i, scanned
        if x != current_x:
            restart(near.forward, x, rules.equal_weights)
            restart(near.backward, x, rules.equal_weights)
            current_x = x
            offset_out = far.backward.counts[SCANNED] - near.forward.counts[SCANNED]
            offset_in = far.forward.counts[SCANNED] - near.backward.counts[SCANNED]
        outward = _Bidirectional(spanner.out, spanner.into, near.forward, far.backward, offset_out)
        inward = _Bidirectional(spanner.into, spanner.out, near.backward, far.forward, offset_in)

        # `going` and `coming` are the shortest walks known in the spanner, from x to y and back.
        # At first each goes through the hub, unless x's search has already found a better one.
        going = min(rules.to_hub[x] + rules.from_hub[y], near.forward.distance[y])
        coming = min(rules.to_hub[y] + rules.from_hub[x], near.backward.distance[y])
        allowed = rules.stretch * (there + back)
        # A search can stop once its walk is a shortest path, or brings the sum within `allowed`.
        # The shorter direction goes first, since the spanner is more likely to hold all of it.
        if back < there:
            coming = _shorten_walk(inward, y, coming, max(back, allowed - going), rules)
        going = _shorten_walk(outward, y, going, max(there, allowed - coming), rules)
        if back >= there:
            coming = _shorten_walk(inward, y, coming, max(back, allowed - going), rules)

        if going + coming > allowed:
            search_roundtrips(network, far, x, (there + back) * rules.margin, rules)
            there_suffices = there + coming <= allowed
            back_suffices = going + back <= allowed
            _add_shortest_paths(network, spanner, y, there_suffices, back_suffices)
            current_x = _NO_VERTEX  # The searches from x have not seen the new edges.
    return len(pairs.x), _edges_scanned(spanner) - scanned_before


@inner
def _shorten_walk(
    way: _Bidirectional, y: int, best: float, short_enough: float, rules: StretchRules
) -> float:
    """Search the spanner for a walk shorter than ``best``, and return the least length known.

    The result is the spanner's true distance, unless the search stopped early with a walk of at
    most ``short_enough``. The side that will then have scanned fewer edges goes next.
    """
    x_search, y_search = way.x_search, way.y_search
    equal_weights = rules.equal_weights
    restart(y_search, y, equal_weights)
    while best > short_enough:
        unreached = next_distance(x_search, equal_weights) + rules.lightest
        if unreached + next_distance(y_search, equal_weights) >= best:
            break
        x_degree = degree(way.x_edges, next_vertex(x_search, equal_weights))
        y_degree = degree(way.y_edges, next_vertex(y_search, equal_weights))
        if x_search.counts[SCANNED] + way.offset + x_degree <= y_search.counts[SCANNED] + y_degree:
            # Later pairs reuse x's search, so it must not prune for the sake of this y.
            best = _advance(way.x_edges, x_search, y_search, best, -np.inf, rules)
        else:
            best = _advance(way.y_edges, y_search, x_search, best, unreached, rules)
    return best


@inlined
def _advance(
    kept: KeptEdges,
    search: Search,
    other: Search,
    best: float,
    unreached: float,
    rules: StretchRules,
) -> float:
    """Settle one vertex, and return ``best``, or a shorter walk on which the two searches meet.

    ``unreached`` is a lower bound on the distances that ``other`` has yet to find. A neighbour is
    queued only if it could then still lead to a shorter walk, so -inf turns pruning off.
    """
    v = settle_next(search, rules.equal_weights)
    if v < 0:
        return best
    here = search.distance[at(v)]
    search.counts[SCANNED] += degree(kept, v)
    for slot in range(kept.start[at(v)], kept.end[at(v)]):
        u = kept.head[at(slot)]
        weight = rules.lightest if rules.equal_weights else kept.weight[at(slot)]
        distance = here + weight
        best = min(best, distance + other.distance[at(u)])
        if distance + unreached < best:
            relax(search, u, distance, slot, rules.equal_weights)
    return best


@inner
def _add_shortest_paths(
    network: Network, spanner: GrowingSpanner, y: int, there_suffices: bool, back_suffices: bool
) -> None:
    """Add the shortest path from x to y or the one back, or both if neither suffices alone.

    If either would suffice, the one that needs fewer new edges is added. ``spanner.around_y`` must
    hold the searches of the whole graph from and to x.
    """
    forward, backward = spanner.around_y.forward, spanner.around_y.backward
    if there_suffices and back_suffices:
        missing_there = _count_missing_edges(network.out, forward, y, spanner.keep)
        missing_back = _count_missing_edges(network.into, backward, y, spanner.keep)
        there_suffices = missing_there <= missing_back
    if there_suffices or not back_suffices:
        _add_path(network.out, forward, y, spanner)
    if not there_suffices:
        _add_path(network.into, backward, y, spanner)


@inner
def _count_missing_edges(adjacency: Adjacency, search: Search, v: int, keep: Flags) -> int:
    """Count the edges not in ``keep`` on the search's path between its source and ``v``."""
    missing = 0
    while search.parent[v] >= 0:
        slot = search.parent[v]
        if not keep[adjacency.edge[slot]]:
            missing += 1
        v = adjacency.tail[slot]
    return missing


@inner
def _add_path(adjacency: Adjacency, search: Search, v: int, spanner: GrowingSpanner) -> None:
    """Add to the spanner the search's path between its source and ``v``."""
    while search.parent[v] >= 0:
        slot = search.parent[v]
        e = adjacency.edge[slot]
        if not spanner.keep[e]:
            spanner.keep[e] = True
            add_edge(spanner.out, spanner.into, spanner.edges, e)
        v = adjacency.tail[slot]


@inlined
def _edges_scanned(spanner: GrowingSpanner) -> int:
    """Return the number of edges that all four searches have scanned so far."""
    around_x, around_y = spanner.around_x, spanner.around_y
    forward = around_x.forward.counts[SCANNED] + around_y.forward.counts[SCANNED]
    backward = around_x.backward.counts[SCANNED] + around_y.backward.counts[SCANNED]
    return forward + backward
