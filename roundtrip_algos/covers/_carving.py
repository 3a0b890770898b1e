"""Carve a graph into balls by roundtrip distance, a technique also known as region growing.

The ``tight`` cover and the ``even`` and ``odd`` spanners are made of these balls. A ball grows
around a vertex that is still *alive*, by *rings* of a fixed width, until a ring multiplies its size
by at most n^(1/k). That ball is kept, and the ball without its last ring is removed from the graph.

Every roundtrip no longer than a ring's width ends up inside a ball: the first removal that touches
it finds it whole, and within the ball that is kept. The balls have at most n^(1+1/k) members in
all, since each has at most n^(1/k) members for each vertex that it removes.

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

# This is above the rounding error of a power, and too small to change the bound on size.
POWER_SLACK = 1e-12


class Carving(NamedTuple):
    """The parameters of a carving that do not depend on the width of the rings."""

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
    # Round the width down, so that its multiples, and their sums with whole weights, are exact.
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
