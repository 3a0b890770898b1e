"""Embed a small graph, the guest, in a large one, the host, that cannot change its answer.

Some code goes wrong only beyond a certain number of vertices or edges, or a certain degree. A host
pads a small hard case to that size. The guest's vertices and edges keep their numbers, and the
host's come after them. The host adds, by its shape:

- ``isolated``: vertices without edges.
- ``acyclic``: edges that lie on no cycle.
- ``islands``: other strong components.
- ``joined``: a two-way tree, which makes one strong component with the guest.
- ``complete``: an edge for every pair that has none.

All but the last are made of small biconnected components, and so are cheap to check. A host has no
loop and no parallel edge. Each of its edges that lies on a cycle is heavier than all of the guest's
together, so it shortens none of the guest's paths. Saved failures name their host, so no shape may
change.
"""

from __future__ import annotations

import math

import numpy as np

from harness.graphs.raw import Floats, Ints, RawGraph
from harness.records import Host

# A host's edges are this many times heavier than the whole guest, up to about _WEIGHT_CAP. A cycle
# of the host is then too long an answer for any stretch that an audit meets.
_WEIGHT_FACTOR = 128
_WEIGHT_CAP = 2.0**50
_LEAST_SIBLINGS = 4

#: Some edges are given as an array of tails and an array of heads.
Ends = tuple[Ints, Ints]


def embedded(guest: RawGraph, host: Host, anchors: Ints, heaviest: float = math.inf) -> RawGraph:
    """Return the guest inside a host of the given shape and size.

    ``anchors`` has a vertex of each of the guest's strong components, at which a ``joined`` host is
    attached. No new edge is heavier than ``heaviest``, even if that lets it change the answer.
    """
    new_vertices = max(0, host.n - guest.n)
    new_edges = max(0, host.m - guest.m)
    if host.shape == "isolated":
        return RawGraph(guest.n + new_vertices, guest.sources, guest.targets, guest.weights)
    guest_weights = np.sort(guest.weights[guest.weights < np.inf])
    weight = _heavier_than_all(guest_weights)
    if host.shape == "complete":
        return _completed(guest, host, min(weight, heaviest))

    # There must be enough vertices for the degree, and for the edges without parallel ones.
    needed_for_edges = 2 * math.isqrt(new_edges) + 4 if new_edges else 0
    new_vertices = max(new_vertices, host.degree + 2, needed_for_edges)
    if host.shape == "acyclic":
        tails, heads = _acyclic_edges(new_vertices, new_edges, host.degree)
        # These edges are on no cycle, so they can have the guest's median weight.
        weight = guest_weights[len(guest_weights) // 2] if len(guest_weights) else 1.0
    else:
        # The host's vertices are numbered from 0 here, which makes the guest's negative.
        attached = anchors - guest.n if host.shape == "joined" else None
        tails, heads = _two_way_edges(new_vertices, new_edges, host.degree, attached)
    weights = np.full(len(tails), min(weight, heaviest))
    return guest.extended(new_vertices, tails + guest.n, heads + guest.n, weights)


def _heavier_than_all(weights: Floats) -> float:
    """Return a power of two that exceeds the sum of the weights, by a wide margin if possible."""
    total = max(1.0, float(weights.sum()))
    _, exponent = math.frexp(max(total, min(_WEIGHT_FACTOR * total, _WEIGHT_CAP)))
    return 2.0**exponent


def _completed(guest: RawGraph, host: Host, weight: float) -> RawGraph:
    """Add enough vertices for the host's size, and then an edge for every pair that has none."""
    n = max(guest.n, host.n, host.degree + 1, math.isqrt(host.m) + 2)
    missing = ~np.eye(n, dtype=bool)
    missing[guest.sources, guest.targets] = False
    tails, heads = np.nonzero(missing)
    return guest.extended(n - guest.n, tails, heads, np.full(len(tails), weight))


def _acyclic_edges(n: int, m: int, degree: int) -> Ends:
    """Return at least m edges on n vertices, each of which goes to a higher vertex.

    The first vertex has ``degree`` edges out, and the last has as many in. The other edges go from
    the lower half of the remaining vertices to the upper half, in one matching after another.
    """
    neighbours = np.arange(1, degree + 1)
    half = (n - 2) // 2
    matching, lower = np.divmod(np.arange(max(0, m - 2 * degree)), max(1, half))
    upper = half + (lower + matching) % max(1, half)
    tails = (np.zeros_like(neighbours), neighbours, 1 + lower)
    heads = (neighbours, np.full(degree, n - 1), 1 + upper)
    return np.concatenate(tails), np.concatenate(heads)


def _two_way_edges(n: int, m: int, degree: int, attached: Ints | None) -> Ends:
    """Return pairs of opposite edges on n vertices, whose biconnected components are small.

    Vertex 0 is joined to the last ``degree`` vertices. The vertices from 1 on form consecutive
    groups of siblings, and are joined within their groups until there are m edges. If some vertices
    of the guest are ``attached``, they are joined to vertex 0, and the groups form a tree under it.
    """
    group_size = max(_LEAST_SIBLINGS, min(n - 1, math.ceil(m / (n - 1)) + 2))
    last_vertices = np.arange(n - degree, n)
    links = [(np.zeros_like(last_vertices), last_vertices)]
    if attached is not None:
        children = np.arange(1, n - degree)
        links.append(((children - 1) // group_size, children))
        links.append((attached, np.zeros_like(attached)))
    required = edge_count = 2 * sum(len(ends) for ends, _ in links)

    members = np.arange(1, n)
    for gap in range(1, group_size):
        # Islands need the first round in any case, to be strong components.
        if edge_count >= m and (attached is not None or gap > 1):
            break
        has_sibling = ((members - 1) % group_size + gap < group_size) & (members + gap < n)
        earlier = members[has_sibling]
        links.append((earlier, earlier + gap))
        edge_count += 2 * len(earlier)

    one, other = (np.concatenate(ends) for ends in zip(*links, strict=True))
    tails = np.column_stack([one, other]).ravel()
    heads = np.column_stack([other, one]).ravel()
    kept = max(m, required) if m else len(tails)
    return tails[:kept], heads[:kept]
