"""The shortest cycle through a vertex that has at least two edges, or at least three.

A cycle through s leaves by a neighbour a, returns by a neighbour b, and avoids s in between. It has
three edges or more if a is not b. So the searches from s and to s label each path with its
neighbour of s, and settle each vertex under its two nearest labels: of two, one differs from any
given. They meet halfway, as in search/cycle.py.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import helper, inlined, inner, kernel
from roundtrip_algos.search.cycle import path_to_source
from roundtrip_algos.search.dijkstra import (
    QUEUED,
    SCANNED,
    Scratch,
    dijkstra_among,
)
from roundtrip_algos.search.heap import Heap, pop, push
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.threads import Searcher

_OFFERS = 3  # an entry of _Side.counts, after those that a plain search has too


class _Side(NamedTuple):
    adjacency: Adjacency
    heap: Heap  # its items are offers
    offers: Ints  # offers[i] = a vertex, and its label
    labels: Ints  # labels[v, :taken[v]] are settled, at distance[v, :taken[v]]
    distance: Floats
    taken: Ints
    counts: Ints


class _Best(NamedTuple):
    length: float
    near: int  # the label of the side that is advancing
    far: int


class _Rules(NamedTuple):
    rank: Ints  # a search avoids the vertices of lower rank than its own
    u_turns: bool  # whether two edges are enough


def search_each(
    network: Network, scratch: Scratch, vertices: Ints, rank: Ints, best: float
) -> tuple[float, int, int]:
    """Search for cycles of three edges or more, as the ``search`` of ``shortest_through``."""
    return _search_each(network, scratch, vertices, _Rules(rank, False), best)[:3]


def trace_cycle_through(searcher: Searcher, vertex: int, u_turns: bool) -> list[int]:
    """Return the edges of a shortest cycle from ``vertex``, or none if it has no cycle.

    The cycle has at least two edges with ``u_turns``, and at least three without.
    """
    rules = _Rules(np.zeros(searcher.n, np.int32), u_turns)

    def trace(network: Network, scratch: Scratch, lane: Ints) -> list[int]:
        length, _, first, last = _search_each(network, scratch, lane, rules, math.inf)
        if length == math.inf:
            return []
        _search_avoiding(network, scratch, first, np.arange(searcher.n) == vertex)
        between = [edge for _, edge in path_to_source(network.out, scratch.forward, last)[:-1]]
        return [_edge(network.out, vertex, first), *between[::-1], _edge(network.out, last, vertex)]

    return searcher.map(trace, np.array([vertex], np.int32))[0]


def _edge(out: Adjacency, tail: int, head: int) -> int:
    slots = slice(out.start[tail], out.start[tail + 1])
    return int(out.edge[slots][out.head[slots] == head][0])


@kernel
def _search_avoiding(network: Network, scratch: Scratch, source: int, avoided: Flags) -> None:
    dijkstra_among(network.out, scratch.forward, source, np.inf, avoided)


@kernel
def _search_each(
    network: Network, scratch: Scratch, vertices: Ints, rules: _Rules, length: float
) -> tuple[float, int, int, int]:
    """Return the least cycle length under ``length``, its vertex, and its two neighbours on it.

    The neighbour after the vertex comes first, and the one before it last.
    """
    forward, backward = _new_side(network.out), _new_side(network.into)
    winner = first = last = -1
    for s in vertices:
        _begin(forward, s, rules)
        _begin(backward, s, rules)
        while _frontier(forward) + _frontier(backward) < length:
            if forward.counts[SCANNED] <= backward.counts[SCANNED]:
                best = _advance(forward, backward, s, rules, _Best(length, first, last))
                first, last = best.near, best.far
            else:
                best = _advance(backward, forward, s, rules, _Best(length, last, first))
                last, first = best.near, best.far
            if best.length < length:
                length, winner = best.length, s
        scratch.forward.counts[SCANNED] += forward.counts[SCANNED] + backward.counts[SCANNED]
    return length, winner, first, last


@helper
def _new_side(adjacency: Adjacency) -> _Side:
    n, room = len(adjacency.start) - 1, 2 * len(adjacency.head)  # an edge is offered twice at most
    heap = Heap(np.empty(room + 3), np.empty(room, np.int32))
    offers, labels = np.empty((room, 2), np.int64), np.empty((n, 2), np.int64)
    taken, counts = np.zeros(n, np.int8), np.zeros(4, np.int64)
    return _Side(adjacency, heap, offers, labels, np.empty((n, 2)), taken, counts)


@inner
def _begin(side: _Side, s: int, rules: _Rules) -> None:
    """Forget the last search, and offer each neighbour of ``s`` under its own name."""
    for i in range(side.counts[_OFFERS]):
        side.taken[side.offers[i, 0]] = 0
    adjacency = side.adjacency
    side.counts[QUEUED] = side.counts[_OFFERS] = 0
    side.counts[SCANNED] = adjacency.start[s + 1] - adjacency.start[s]
    for slot in range(adjacency.start[s], adjacency.start[s + 1]):
        u = adjacency.head[slot]
        if rules.rank[u] >= rules.rank[s]:
            _offer(side, u, u, adjacency.weight[slot])


@inner
def _advance(side: _Side, other: _Side, s: int, rules: _Rules, best: _Best) -> _Best:
    """Settle the nearest offer, unless its vertex has no use for it."""
    here, offer = side.heap.keys[0], side.heap.items[0]
    pop(side.heap, side.counts[QUEUED])
    side.counts[QUEUED] -= 1
    v, label = side.offers[offer, 0], side.offers[offer, 1]
    if not _has_room(side, v, label):
        return best
    side.labels[v, side.taken[v]], side.distance[v, side.taken[v]] = label, here
    side.taken[v] += 1
    adjacency = side.adjacency
    side.counts[SCANNED] += adjacency.start[v + 1] - adjacency.start[v]
    for slot in range(adjacency.start[v], adjacency.start[v + 1]):
        u, distance = adjacency.head[slot], here + adjacency.weight[slot]
        if u == s:
            if distance < best.length and (rules.u_turns or v != label):
                best = _Best(distance, label, v)
        elif rules.rank[u] >= rules.rank[s]:
            for i in range(other.taken[u]):
                length = distance + other.distance[u, i]
                if length < best.length and (rules.u_turns or other.labels[u, i] != label):
                    best = _Best(length, label, other.labels[u, i])
            if distance < best.length and _has_room(side, u, label):
                _offer(side, u, label, distance)
    return best


@inlined
def _has_room(side: _Side, v: int, label: int) -> bool:
    return side.taken[v] == 0 or (side.taken[v] == 1 and side.labels[v, 0] != label)


@inlined
def _offer(side: _Side, v: int, label: int, distance: float) -> None:
    offer = side.counts[_OFFERS]
    side.offers[offer, 0], side.offers[offer, 1] = v, label
    push(side.heap, side.counts[QUEUED], distance, offer)
    side.counts[QUEUED] += 1
    side.counts[_OFFERS] += 1


@inlined
def _frontier(side: _Side) -> float:
    return side.heap.keys[0] if side.counts[QUEUED] > 0 else np.inf
