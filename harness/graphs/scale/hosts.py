"""Place a small graph, the guest, in a large one that cannot change its answer.

The guest keeps its numbers, and the host follows. A host has no loop and no parallel edge. Saved
failures name their host, so no shape may change.

``isolated``: vertices without edges. ``acyclic``: edges that lie on no cycle. ``islands``: other
strong components. ``joined``: a two-way tree, which makes one strong component with the guest.
These are made of small blocks, and so are cheap to judge. ``complete``: an edge for every pair that
has none. Every edge of a host that lies on a cycle is heavier than all of the guest's together.
"""

from __future__ import annotations

import math

import numpy as np

from harness.graphs.raw import Ints, RawGraph
from harness.records import Host

# At this factor, a host's cycle is too long an answer for any stretch that an audit meets.
_HEAVIER = 128
_LEAST_FAN = 4

Ends = tuple[Ints, Ints]


def embedded(guest: RawGraph, host: Host, anchors: Ints, heaviest: float = math.inf) -> RawGraph:
    """Place a guest in a host. ``anchors`` has a vertex of each of the guest's strong components,
    and no new edge is heavier than ``heaviest``."""
    vertices, edges = max(0, host.n - guest.n), max(0, host.m - guest.m)
    if host.shape == "isolated":
        return RawGraph(guest.n + vertices, guest.sources, guest.targets, guest.weights)
    finite = np.sort(guest.weights[guest.weights < np.inf])
    total = max(1.0, float(finite.sum()))
    weight = 2.0 ** math.frexp(max(total, min(_HEAVIER * total, 2.0**50)))[1]
    if host.shape == "complete":
        return _completed(guest, host, min(weight, heaviest))
    vertices = max(vertices, host.degree + 2, 2 * math.isqrt(edges) + 4 * bool(edges))
    if host.shape == "acyclic":
        tails, heads = _acyclic(vertices, edges, host.degree)
        weight = finite[len(finite) // 2] if len(finite) else 1.0
    else:
        tied = anchors - guest.n if host.shape == "joined" else None
        tails, heads = _two_way(vertices, edges, host.degree, tied)
    weights = np.full(len(tails), min(weight, heaviest))
    return guest.extended(vertices, tails + guest.n, heads + guest.n, weights)


def _completed(guest: RawGraph, host: Host, weight: float) -> RawGraph:
    n = max(guest.n, host.n, host.degree + 1, math.isqrt(host.m) + 2)
    missing = ~np.eye(n, dtype=bool)
    missing[guest.sources, guest.targets] = False
    tails, heads = np.nonzero(missing)
    return guest.extended(n - guest.n, tails, heads, np.full(len(tails), weight))


def _acyclic(n: int, m: int, degree: int) -> Ends:
    """Return edges from a lower half to an upper, with the first and last vertices as hubs."""
    leaves, half = np.arange(1, degree + 1), (n - 2) // 2
    rounds, lower = np.divmod(np.arange(max(0, m - 2 * degree)), max(1, half))
    tails = (np.zeros_like(leaves), leaves, 1 + lower)
    heads = (leaves, np.full(degree, n - 1), 1 + half + (lower + rounds) % max(1, half))
    return np.concatenate(tails), np.concatenate(heads)


def _two_way(n: int, m: int, degree: int, tied: Ints | None) -> Ends:
    """Return two-way edges within groups of siblings, as many as ``m`` needs. If the guest is
    ``tied`` to vertex 0, each is joined to its parent too. Vertex 0 has ``degree`` more leaves."""
    tree = np.arange(1, n - degree)
    spokes = np.arange(n - degree, n)
    pairs = [(np.zeros_like(spokes), spokes)]
    fan = max(_LEAST_FAN, min(n - 1, -(-m // (n - 1)) + 2))
    if tied is not None:
        pairs += [((tree - 1) // fan, tree), (tied, np.zeros_like(tied))]
    needed = 2 * sum(len(low) for low, _ in pairs)
    members = np.arange(1, n)
    for step in range(1, fan):
        if 2 * sum(len(low) for low, _ in pairs) >= m and (tied is not None or step > 1):
            break
        low = members[((members - 1) % fan + step < fan) & (members + step < n)]
        pairs.append((low, low + step))
    low, high = (np.concatenate(ends) for ends in zip(*pairs, strict=True))
    kept = slice(max(m, needed) if m else None)
    return np.column_stack([low, high]).ravel()[kept], np.column_stack([high, low]).ravel()[kept]
