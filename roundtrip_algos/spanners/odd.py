"""A deterministic roundtrip spanner of stretch 2k − 1, the best known for about n^(1+1/k) edges.

The neighbourhood of u is the n^(1−1/k) vertices nearest to it by roundtrip distance, and R(u) is
its radius. A greedy hitting set picks a few *hubs*, so that every neighbourhood has one. The
spanner keeps the whole shortest-path trees from and to each hub. That serves a pair x, y at
roundtrip distance D if R(x) <= (k − 1) D.

The other pairs are served by carving (see ``covers._carving``), which grows a ball around a centre
ring by ring, keeps its trees, and removes all but its last ring. These pairs lie where balls are
small, so carving needs only k − 1 rings, if it takes centres by falling R(u) and keeps the rings
within R(u). At radii, or scales, that rise by the factor 1 + 1/(2k − 2), the balls' trees join
those pairs within (2k − 1) D. The time is Õ(kmn) a scale at worst.

In detail, x's hub joins the pair within 2R(x) + D. For the other pairs, take the first radius
L ≥ D, and the first removal that touches their roundtrip. The rings around its centre u have width
L, or just under R(u)/(k − 1) if that is less. As R(u) ≥ R(x), they are at least D wide, and the
ball holds the whole roundtrip. k − 1 rings stay below R(u) and so hold under n^(1−1/k) vertices,
which is why the ball stops growing by then. Its trees join the pair within 2(k − 1) L ≤ (2k − 1) D.

Each hub keeps under 2n edges, and each scale under 2n^(1+1/k). At k = 1 every vertex is a hub.

Source: Cen, Duan and Gu, "Roundtrip Spanners with (2k−1) Stretch" (ICALP 2020).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.covers._carving import POWER_SLACK, Carving
from roundtrip_algos.graph import Digraph, Floats, Ints
from roundtrip_algos.jit.decorators import helper, kernel
from roundtrip_algos.memory import require_memory
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Spanner
from roundtrip_algos.search.components import Components
from roundtrip_algos.search.dijkstra import Scratch, below
from roundtrip_algos.search.heap import pop, push
from roundtrip_algos.search.network import Network
from roundtrip_algos.search.roundtrips import roundtrip_ball
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import add_trees, roundtrip
from roundtrip_algos.spanners._from_carving import Scales, fine_scales, keep_carved_trees
from roundtrip_algos.spanners._shared import answer


class Neighbourhoods(NamedTuple):
    """Each vertex's nearest vertices.

    Those of u are ``members[start[u]:start[u + 1]]``, within ``radius[u]``.
    """

    start: Ints
    members: Ints
    radius: Floats


def spanner(graph: Digraph, options: Options) -> Spanner:
    core, k = strong_core(Derived.of(graph)), options.k
    if core.m == 0:
        return answer(core, core.input_edges([]), 1.0, {"edges_scanned": 0})
    components, searcher = Components.of(core.edge_list), Searcher(core.network)
    near = _neighbourhoods(core, searcher, components, k)
    hubs, compared = _hitting_set(near, components)
    keep = np.zeros(core.m, np.bool_)
    searcher.map(add_trees, hubs, keep)
    stats = {"hubs": len(hubs), "scales": 0, "balls": 0}

    # The hubs serve every pair of a vertex with R(u) = 0, and at k = 1 there is no other.
    order = np.argsort(-near.radius, kind="stable")[: np.count_nonzero(near.radius)]
    if len(order):
        carving = Carving.of(components, k)
        carving = Carving(order.astype(np.int32), carving.growth, min(k - 1, carving.rings))
        widest = _widest_rings(near.radius, float(k - 1))
        scales = Scales(fine_scales(core, 1 / (2 * k - 2), float(widest.max())), widest)
        stats["scales"] = len(scales.radii)
        stats["balls"] = keep_carved_trees(searcher, carving, scales, keep)
    stats["edges_scanned"] = searcher.edges_scanned + compared
    return answer(core, core.input_edges(keep), float(2 * k - 1), stats)


def _neighbourhoods(
    core: Derived, searcher: Searcher, components: Components, k: int
) -> Neighbourhoods:
    """Find each vertex's ⌈n^(1−1/k)⌉ nearest vertices, where n is the size of its component."""
    counts = np.ceil(components.sizes ** (1 - 1 / k) * (1 - POWER_SLACK)).astype(np.int64)
    start = np.append(0, np.cumsum(counts[components.number]))
    job = f"odd with k = {k} on {core.n:,} vertices"
    require_memory(4 * int(start[-1]), job, "use a smaller k, or the method thin")
    near = Neighbourhoods(start, np.empty(start[-1], np.int32), np.empty(core.n))
    lightest = float(core.weight.min(initial=np.inf, where=core.weight > 0))
    searcher.map(_fill_neighbourhoods, components.members, near, lightest)
    return near


@kernel
def _fill_neighbourhoods(
    network: Network, scratch: Scratch, vertices: Ints, near: Neighbourhoods, lightest: float
) -> None:
    """Find the nearest vertices of each of ``vertices``, and their radius.

    Each search starts with a radius a little over that of the previous neighbourhood, and doubles
    it until the ball holds enough vertices. A heap then picks the nearest of them.
    """
    everyone = np.ones(len(near.radius), np.bool_)
    heap, radius = scratch.forward.heap, 0.0  # the heap is idle between searches
    for u in vertices:
        count = near.start[u + 1] - near.start[u]
        size = roundtrip_ball(network, scratch, u, radius, everyone)
        while size < count:
            radius = max(2 * radius, lightest)
            size = roundtrip_ball(network, scratch, u, radius, everyone)
        for i in range(size):
            push(heap, i, roundtrip(scratch, scratch.members[i]), scratch.members[i])
        for i in range(count):
            near.radius[u], near.members[near.start[u] + i] = heap.keys[0], heap.items[0]
            pop(heap, size - i)
        radius = 1.25 * near.radius[u]


@kernel
def _hitting_set(near: Neighbourhoods, components: Components) -> tuple[Ints, int]:
    """Return hubs that meet every neighbourhood, at most n^(1/k) ln n + 1 in a component.

    Each is greedily the vertex that meets most of the remaining neighbourhoods. Also returns the
    number of entries read.
    """
    meets = np.zeros(len(near.radius), np.int64)  # how many unmet neighbourhoods hold each vertex
    for v in near.members:
        meets[v] += 1
    hubs, compared = [], 0
    for c in range(len(components.start) - 1):
        vertices = components.members[components.start[c] : components.start[c + 1]]
        unmet = vertices.copy()
        while len(unmet):
            hub = vertices[0]
            for v in vertices:
                if meets[v] > meets[hub]:
                    hub = v
            hubs.append(hub)
            compared += len(vertices) + len(unmet) * (near.start[hub + 1] - near.start[hub])
            unmet = _not_met_by(hub, near, unmet, meets)
    return np.array(hubs, np.int32), compared


@helper
def _not_met_by(hub: int, near: Neighbourhoods, unmet: Ints, meets: Ints) -> Ints:
    """Return the vertices of ``unmet`` whose neighbourhoods lack ``hub``.

    The other neighbourhoods no longer count in ``meets``.
    """
    left = 0
    for u in unmet:
        members = near.members[near.start[u] : near.start[u + 1]]
        if hub in members:
            for v in members:
                meets[v] -= 1
        else:
            unmet[left] = u
            left += 1
    return unmet[:left]


@kernel
def _widest_rings(radius: Floats, rings: float) -> Floats:
    """Return the widths that keep all rings strictly within R(u), so under n^(1−1/k) vertices."""
    widest = np.empty(len(radius))
    for u in range(len(radius)):
        widest[u] = below(radius[u], rings)
    return widest
