"""Adjacency lists for a spanner that is searched while edges are still being added to it.

A greedy spanner decides on each edge or pair by searching the edges kept so far. Rebuilding
compressed sparse rows after every addition would be far too slow. So each vertex's row has room for
all of its edges in the whole graph, and an addition takes constant time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import inlined
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import EdgeList


class KeptEdges(NamedTuple):
    """The kept edges in one direction. Those of v fill the slots ``start[v]:end[v]``."""

    start: Ints
    end: Ints
    head: Ints
    weight: Floats

    @staticmethod
    def with_room_for(n: int, tails: Ints) -> KeptEdges:
        """Return empty lists for n vertices, with a slot for each entry of ``tails``."""
        degrees = np.bincount(tails, minlength=n)
        start = (np.cumsum(degrees) - degrees).astype(np.int32)
        return KeptEdges(start, start.copy(), np.empty(len(tails), np.int32), np.empty(len(tails)))


@inlined
def degree(kept: KeptEdges, v: int) -> int:
    return kept.end[at(v)] - kept.start[at(v)]


@inlined
def add_edge(out: KeptEdges, into: KeptEdges, edges: EdgeList, e: int) -> None:
    """Add edge ``e`` to the spanner's forward lists, ``out``, and its reverse lists, ``into``."""
    _append(out, edges.tail[e], edges.head[e], edges.weight[e])
    _append(into, edges.head[e], edges.tail[e], edges.weight[e])


@inlined
def _append(kept: KeptEdges, tail: int, head: int, weight: float) -> None:
    slot = kept.end[tail]
    kept.head[slot], kept.weight[slot] = head, weight
    kept.end[tail] += 1
