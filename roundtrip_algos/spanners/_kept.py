"""A spanner that can be searched while it grows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import inlined
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import EdgeList


class Kept(NamedTuple):
    """The kept edges in one direction. Those of v fill the slots ``start[v]:end[v]``."""

    start: Ints
    end: Ints
    head: Ints
    weight: Floats

    @staticmethod
    def with_room_for(n: int, tails: Ints) -> Kept:
        degrees = np.bincount(tails, minlength=n)
        start = (np.cumsum(degrees) - degrees).astype(np.int32)
        return Kept(start, start.copy(), np.empty(len(tails), np.int32), np.empty(len(tails)))


@inlined
def degree(kept: Kept, v: int) -> int:
    return kept.end[at(v)] - kept.start[at(v)]


@inlined
def add_edge(out: Kept, into: Kept, edges: EdgeList, e: int) -> None:
    _append(out, edges.tail[e], edges.head[e], edges.weight[e])
    _append(into, edges.head[e], edges.tail[e], edges.weight[e])


@inlined
def _append(kept: Kept, tail: int, head: int, weight: float) -> None:
    slot = kept.end[tail]
    kept.head[slot], kept.weight[slot] = head, weight
    kept.end[tail] += 1
