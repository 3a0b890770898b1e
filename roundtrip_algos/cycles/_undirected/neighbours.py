"""The simple undirected graph behind a list of edges, and the way back to those edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.search.heap import at


class Arcs(NamedTuple):
    """The arrays of a ``Digraph``. With ``mirrored``, each edge also stands for its reverse."""

    n: int
    sources: Ints
    targets: Ints
    weights: Floats
    mirrored: bool


class Neighbours(NamedTuple):
    """Compressed sparse rows without loops, impassable edges or parallel ones."""

    start: Ints
    head: Ints
    weight: Floats  # empty if all edges weigh the same


@kernel
def list_neighbours(arcs: Arcs) -> Neighbours:
    """Index the edges by tail, and keep the lightest of parallel ones."""
    n, sources, targets, weights, mirrored = arcs
    start, least, most = np.zeros(n + 1, np.int32), np.inf, 0.0
    for e in range(len(sources)):
        if sources[e] != targets[e] and weights[e] < np.inf:
            start[at(sources[e])] += 1
            if mirrored:
                start[at(targets[e])] += 1
            least, most = min(least, weights[e]), max(most, weights[e])
    for v in range(n):
        start[v + 1] += start[v]
    weighted = least < most
    head, weight = np.empty(int(start[n]), np.int32), np.empty(int(start[n]) if weighted else 0)
    for e in range(len(sources)):
        v, u = sources[e], targets[e]
        if v != u and weights[e] < np.inf:
            for _ in range(2 if mirrored else 1):
                start[at(v)] -= 1
                head[at(start[at(v)])] = u
                if weighted:
                    weight[at(start[at(v)])] = weights[e]
                v, u = u, v
    size, after = 0, np.zeros(n, np.int32)  # for each head, one past the last slot that leads to it
    for v in range(n):
        first, start[v] = start[v], size
        for slot in range(first, start[v + 1]):
            u = head[at(slot)]
            if after[at(u)] <= start[v]:
                head[at(size)], after[at(u)] = u, size + 1
                if weighted:
                    weight[at(size)] = weight[at(slot)]
                size += 1
            elif weighted:
                weight[after[u] - 1] = min(weight[after[u] - 1], weight[slot])
    start[n] = size
    return Neighbours(start, head, weight)


@kernel
def is_symmetric(graph: Neighbours) -> bool:
    """Return whether each edge has an opposite one of the same weight."""
    start, head, weight = graph
    n, weighted = len(start) - 1, len(weight) > 0
    # The reverse graph must fit the same rows.
    filled, tail = np.zeros(n, np.int32), np.empty(len(head), np.int32)
    back = np.empty(len(weight))
    for v in range(n):
        for slot in range(start[v], start[v + 1]):
            u = head[at(slot)]
            place = start[at(u)] + filled[at(u)]
            if place == start[at(u + 1)]:
                return False
            tail[at(place)] = v
            filled[at(u)] += 1
            if weighted:
                back[at(place)] = weight[at(slot)]
    after = np.zeros(n, np.int32)  # for each head, one past the last slot that leads to it
    for v in range(n):
        for slot in range(start[v], start[v + 1]):
            after[at(head[at(slot)])] = slot + 1
        for slot in range(start[v], start[v + 1]):
            opposite = after[at(tail[at(slot)])] - 1
            if opposite < start[v] or (weighted and weight[at(opposite)] != back[at(slot)]):
                return False
    return True


@kernel
def is_bipartite(graph: Neighbours) -> bool:
    """Return whether the vertices fall into two sides, with every edge between them."""
    start, head, _ = graph
    n, done, size = len(start) - 1, 0, 0
    side, queue = np.zeros(n, np.int32), np.empty(n, np.int32)
    for root in range(n):
        if side[root] == 0:
            side[root], queue[size] = 1, root
            size += 1
        while done < size:
            v = queue[at(done)]
            done += 1
            here = side[at(v)]
            for slot in range(start[at(v)], start[at(v + 1)]):
                u = head[at(slot)]
                if side[at(u)] == 0:
                    side[at(u)], queue[at(size)] = -here, u
                    size += 1
                elif side[at(u)] == here:
                    return False
    return True


@kernel
def edges_along(arcs: Arcs, cycle: Ints) -> tuple[Ints, Floats]:
    """Return the id and the weight of the lightest edge from each vertex of ``cycle`` to the next.

    Reversed edges are numbered after all others, as ``adopt`` numbers them.
    """
    n, sources, targets, weights, mirrored = arcs
    place = np.zeros(n, np.int32)  # from 1, for the vertices of the cycle
    ids, lightest = np.empty(len(cycle), np.int32), np.empty(len(cycle))
    for step in range(len(cycle)):
        place[cycle[step]], lightest[step] = step + 1, np.inf
    reverse = len(sources)
    for e in range(len(sources)):
        v, u, edge = sources[e], targets[e], e
        if place[at(v)] and place[at(u)]:
            for _ in range(2 if mirrored else 1):
                step = place[v] - 1
                if u == cycle[(step + 1) % len(cycle)] and weights[e] < lightest[step]:
                    ids[step], lightest[step] = edge, weights[e]
                v, u, edge = u, v, reverse
        reverse += v != u
    return ids, lightest
