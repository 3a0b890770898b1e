"""The form of a graph that searches read: compressed sparse rows (CSR), in both directions.

Roundtrips need the distances both from and to a vertex, so a ``Network`` indexes the graph and its
reverse. The types are named tuples of flat arrays, which code compiled by numba can take as
arguments. An edge's position in those arrays is called its *slot*. It has a different slot in each
direction, but the same edge id.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import helper, inlined, kernel


class EdgeList(NamedTuple):
    """A graph on the vertices ``0..n-1``, in which edge e runs from ``tail[e]`` to ``head[e]``."""

    n: int
    tail: Ints
    head: Ints
    weight: Floats


class Adjacency(NamedTuple):
    """One direction of a graph, as compressed sparse rows.

    The edges that leave ``v`` fill the slots ``start[v]:start[v + 1]``, in the order given.
    """

    start: Ints
    tail: Ints  # the vertex that a search leaves by each slot
    head: Ints  # the vertex at which it arrives
    weight: Floats
    edge: Ints  # the id of each slot's edge, the same in both directions


class Network(NamedTuple):
    """A graph indexed in both directions.

    ``into`` is the reverse graph, so a search along it finds distances to its source. Its tails and
    heads are swapped too. Code that thinks of the edges as they really run reads it through
    :func:`predecessor`.
    """

    out: Adjacency
    into: Adjacency


@inlined
def predecessor(into: Adjacency, slot: int) -> int:
    """Return the vertex u of the edge u -> v that fills one of v's slots in ``into``."""
    return into.head[slot]


@kernel
def build_network(edges: EdgeList, ids: Ints) -> Network:
    """Index ``edges`` in both directions, under the edge ids ``ids``."""
    reverse = EdgeList(edges.n, edges.head, edges.tail, edges.weight)
    return Network(build_adjacency(edges, ids), build_adjacency(reverse, ids))


@helper
def build_adjacency(edges: EdgeList, ids: Ints) -> Adjacency:
    """Index ``edges`` by tail, with a stable counting sort."""
    m = len(ids)
    start = np.zeros(edges.n + 1, np.int32)
    for e in range(m):
        start[edges.tail[e]] += 1
    for v in range(edges.n):
        start[v + 1] += start[v]
    # Each start[v] is now the end of v's row. Filling the rows backward moves it to the start.
    result = Adjacency(
        start, np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m), np.empty(m, np.int32)
    )
    for e in range(m - 1, -1, -1):
        start[edges.tail[e]] -= 1
        slot = start[edges.tail[e]]
        result.tail[slot] = edges.tail[e]
        result.head[slot] = edges.head[e]
        result.weight[slot] = edges.weight[e]
        result.edge[slot] = ids[e]
    return result
