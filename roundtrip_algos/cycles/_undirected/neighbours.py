"""Turn a list of edges into the adjacency lists of a simple undirected graph, and back.

The search for the undirected girth needs a graph without loops or parallel edges. It is often so
quick that preparing the graph is most of the work. So it uses this lean form in place of the
library's general one: one direction, no edge ids, and no weights if all are equal. The ids of the
final cycle's edges are recovered by one more pass over the input.

The tests for symmetry and for being bipartite are here too. They tell whether a directed input can
be treated as undirected, and whether odd cycles can be ruled out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import helper, kernel
from roundtrip_algos.search.heap import at


class InputEdges(NamedTuple):
    """The arrays of a ``Digraph``. With ``mirrored``, each edge also stands for its reverse."""

    n: int
    sources: Ints
    targets: Ints
    weights: Floats
    mirrored: bool


class Neighbours(NamedTuple):
    """Compressed sparse rows without loops, parallel edges or edges of infinite weight.

    The neighbours of v are ``head[start[v]:start[v + 1]]``, and an index there is called a slot.
    """

    start: Ints
    head: Ints
    weight: Floats  # empty if all edges weigh the same


@kernel
def list_neighbours(given: InputEdges) -> Neighbours:
    """Index the edges by tail, and keep the lightest of parallel ones."""
    n, sources, targets, weights, mirrored = given
    # This is a counting sort. First find where each vertex's row ends.
    start = np.zeros(n + 1, np.int32)
    lightest, heaviest = np.inf, 0.0
    for e in range(len(sources)):
        if sources[e] != targets[e] and weights[e] < np.inf:
            start[at(sources[e])] += 1
            if mirrored:
                start[at(targets[e])] += 1
            lightest = min(lightest, weights[e])
            heaviest = max(heaviest, weights[e])
    for v in range(n):
        start[v + 1] += start[v]

    # Then fill each row from its end, which moves start[v] back to the row's start.
    weighted = lightest < heaviest
    head = np.empty(int(start[n]), np.int32)
    weight = np.empty(int(start[n]) if weighted else 0)
    for e in range(len(sources)):
        v, u = sources[e], targets[e]
        if v != u and weights[e] < np.inf:
            for _ in range(2 if mirrored else 1):
                start[at(v)] -= 1
                head[at(start[at(v)])] = u
                if weighted:
                    weight[at(start[at(v)])] = weights[e]
                v, u = u, v
    _merge_parallel_edges(start, head, weight)
    return Neighbours(start, head, weight)


@helper
def _merge_parallel_edges(start: Ints, head: Ints, weight: Floats) -> None:
    """Compact the rows in place, so that each has a neighbour once, with its least weight."""
    n = len(start) - 1
    weighted = len(weight) > 0
    after = np.zeros(n, np.int32)  # for each head, one past the last slot that leads to it
    size = 0
    for v in range(n):
        first = start[v]
        start[v] = size
        for slot in range(first, start[v + 1]):
            u = head[at(slot)]
            if after[at(u)] <= start[v]:  # u is new in this row.
                head[at(size)] = u
                after[at(u)] = size + 1
                if weighted:
                    weight[at(size)] = weight[at(slot)]
                size += 1
            elif weighted:
                weight[after[u] - 1] = min(weight[after[u] - 1], weight[slot])
    start[n] = size


@kernel
def is_symmetric(graph: Neighbours) -> bool:
    """Return whether each edge has an opposite one of the same weight."""
    start, head, weight = graph
    n = len(start) - 1
    weighted = len(weight) > 0
    # Write the reverse graph into `tail` and `back`. It must fit in rows of the same lengths.
    filled = np.zeros(n, np.int32)
    tail = np.empty(len(head), np.int32)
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

    # Each row of the reverse graph must have the same neighbours and weights as the graph's own.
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
    n = len(start) - 1
    side = np.zeros(n, np.int32)  # 1 or -1 once the breadth-first search has reached a vertex
    queue = np.empty(n, np.int32)
    done = size = 0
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
def edges_along(given: InputEdges, cycle: Ints) -> tuple[Ints, Floats]:
    """Return the id and the weight of the lightest edge from each vertex of ``cycle`` to the next.

    The reverses of mirrored edges are numbered after all others, as ``io.adopt`` numbers them.
    """
    n, sources, targets, weights, mirrored = given
    place = np.zeros(n, np.int32)  # each vertex's place on the cycle from 1, or 0 if it is off it
    ids, lightest = np.empty(len(cycle), np.int32), np.empty(len(cycle))
    for step in range(len(cycle)):
        place[cycle[step]] = step + 1
        lightest[step] = np.inf
    reverse = len(sources)  # the id of the reverse of edge e
    for e in range(len(sources)):
        v, u, edge = sources[e], targets[e], e
        if place[at(v)] and place[at(u)]:
            for _ in range(2 if mirrored else 1):
                step = place[v] - 1
                if u == cycle[(step + 1) % len(cycle)] and weights[e] < lightest[step]:
                    ids[step], lightest[step] = edge, weights[e]
                v, u, edge = u, v, reverse
        if v != u:  # A loop gets no reverse.
            reverse += 1
    return ids, lightest
