"""Carving a graph into roundtrip balls, which `tight` covers and two spanners are made of.

A ball grows around a living vertex, ring by ring, until a ring multiplies its size by at most
n^(1/k). That ball is kept, and the ball without its last ring is removed. The first removal that
touches a roundtrip no longer than a ring finds it whole, inside the ball that is kept. Each removed
vertex pays for at most n^(1/k) members.

Source: Roditty, Thorup and Zwick, "Roundtrip Spanners and Roundtrip Routing in Directed Graphs"
(SODA 2002), and Zhu and Lam, "Deterministic Improved Round-Trip Spanners" (Information Processing
Letters, 2018).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import inner
from roundtrip_algos.search.components import Components
from roundtrip_algos.search.dijkstra import Scratch
from roundtrip_algos.search.network import Network
from roundtrip_algos.search.roundtrips import roundtrip_ball
from roundtrip_algos.search.trees import roundtrip

# Above the rounding error of a power, and too small to change the bound on size.
POWER_SLACK = 1e-12


class Carving(NamedTuple):
    order: Ints  # the centres to try
    growth: Floats  # n^(1/k), for the n of each vertex's own strong component
    rings: int  # the most that a ball can need

    @staticmethod
    def of(components: Components, k: int) -> Carving:
        """Plan the carving of a graph with these components.

        A ball needs at most k rings, since faster growth in all k would exceed n, and at most n,
        since each ring adds a vertex.
        """
        growth = components.sizes ** (1 / k) * (1 + POWER_SLACK)
        n = len(components.members)
        return Carving(np.arange(n, dtype=np.int32), growth[components.number], int(min(k, n)))


@inner
def carve(
    network: Network, scratch: Scratch, carving: Carving, center: int, width: float, alive: Flags
) -> int:
    """Grow a ball around ``center``, and remove all but its last ring from ``alive``.

    The whole ball is left in ``scratch``, and its size is returned.
    """
    # Rounded down to a number whose multiples, and their sums with whole weights, are exact.
    widest = carving.rings * width
    width -= width % (np.nextafter(widest, np.inf) - widest)
    ring = 0
    while True:
        ring += 1
        size = roundtrip_ball(network, scratch, center, ring * width, alive)
        inner_size = 0
        for v in scratch.members[:size]:
            inner_size += roundtrip(scratch, v) <= (ring - 1) * width
        if size <= carving.growth[center] * inner_size or ring == carving.rings:
            break
    for v in scratch.members[:size]:
        if roundtrip(scratch, v) <= (ring - 1) * width:
            alive[v] = False
    return size
