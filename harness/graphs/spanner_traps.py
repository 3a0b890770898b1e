"""Graph families in which some edges look dispensable to a spanner, and are not.

A roundtrip spanner is a subgraph that keeps every roundtrip distance within some factor, its
stretch. On random graphs even a flawed algorithm usually meets its bound, since detours abound. So
each family here is a trap: it is built so that one particular mistake, which its docstring names,
breaks the bound on the stretch or on the size.
"""

from __future__ import annotations

import itertools

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream


@family
def projective_plane(stream: Stream, order: int) -> RawGraph:
    """The incidence graph of a projective plane of prime order, both ways. It has no cycle of 4,
    so nearly every edge is needed. Exposes dropping edges to meet a size."""
    triples = itertools.product(range(order), repeat=3)
    # A point, and likewise a line, is a triple whose first nonzero coordinate is 1.
    points = [p for p in triples if next((x for x in p if x), 0) == 1]
    builder = Builder()
    builder.vertices(2 * len(points))
    for (i, point), (j, line) in itertools.product(enumerate(points), repeat=2):
        if sum(a * b for a, b in zip(point, line, strict=True)) % order == 0:
            builder.cycle([1, 1], through=[i, len(points) + j])
    return builder.shuffled(stream)


@family
def figure_eights(stream: Stream) -> RawGraph:
    """Cycles that meet at single vertices, so that roundtrips repeat vertices, among long chords.
    Exposes taking a roundtrip for a simple cycle, and returning a closed walk as a cycle."""
    builder = Builder()
    ring = builder.vertices(1)
    for _ in range(6):
        weights = stream.integers(1, 4, stream.integer(2, 4)).tolist()
        ring = builder.cycle(weights, through=[stream.choice(ring)])
    for _ in range(builder.n):
        u, v = stream.permutation(builder.n)[:2].tolist()
        builder.join([u], [v], stream.integer(5, 400))
    return builder.shuffled(stream)


@family
def costly_detours(stream: Stream, distance: int, loops: int = 2) -> RawGraph:
    """Short cycles whose vertices each have their own spoke to a hub a few cycle lengths
    away, so the hub's trees use no edge of a cycle. Exposes relying on a sample that is too far.

    ``distance`` is the roundtrip to the hub, in tenths of a cycle.
    """
    builder = Builder()
    crowd = builder.vertices(stream.integer(1, 6))
    hub = crowd[:1]
    builder.join(hub, crowd, 1)
    builder.join(crowd, hub, 1)
    for _ in range(loops):
        near, *others = builder.cycle([40] * 3)
        spoke = 6 * distance - stream.integer(0, 2)
        for v in builder.cycle([60, 60]):
            builder.cycle([spoke, spoke], through=[*hub, v])
        builder.cycle([spoke, spoke], through=[*hub, near])
        for position, v in enumerate(others, 1):
            shortcut = stream.integer(1, 3)
            around = [spoke + 40 * position - shortcut, spoke + 40 * (3 - position) - shortcut]
            builder.cycle(around, through=[*hub, v])
    return builder.shuffled(stream)


@family
def compounding_detours(stream: Stream) -> RawGraph:
    """Five vertices on which one deletion lengthens the detour of the next. Exposes distances
    taken in the thinned graph, which fails on under 1% of seeds."""
    triangle = [(0, 1, 10), (1, 0, 10), (1, 2, 15), (2, 0, 14), (0, 2, 24), (2, 1, 23)]
    others = [(0, 3, 1), (3, 0, 36), (3, 1, 45), (1, 4, 1), (4, 1, 1), (4, 3, 500)]
    return RawGraph.from_edges(triangle + others)


@family
def nested_scales(stream: Stream, depth: int, ratio: int) -> RawGraph:
    """Rings of rings, each level many times heavier, with spokes that hide the light edges
    from a distant root. Exposes contracting a class without its trees, and one root for all."""
    builder = Builder()

    def cluster(level: int) -> list[int]:
        """Add a ring of clusters of the level below, and return all its vertices."""
        if level == 0:
            return builder.vertices(1)
        parts = [cluster(level - 1) for _ in range(stream.integer(2, 3))]
        for part, following in zip(parts, parts[1:] + parts[:1], strict=True):
            builder.join([stream.choice(part)], following, ratio ** (level - 1))
            builder.join(part, [stream.choice(following)], ratio ** (level - 1))
        return [v for part in parts for v in part]

    cluster(depth)
    return builder.shuffled(stream)


@family
def ring_with_eddies(stream: Stream, n: int, unit: float) -> RawGraph:
    """A long one-way ring with a few short steps back, which no shortest-path tree from afar uses.
    Exposes a skipped scale: stopping at the heaviest edge, or starting at 1."""
    builder = Builder()
    ring = builder.cycle([unit] * n)
    for place, steps in enumerate((1, 3, 9, 20), 1):
        start = place * n // 5 + stream.integer(0, 9)
        builder.join([ring[start + steps]], [ring[start]], unit)
    return builder.graph()


@family
def hubs(stream: Stream, n: int) -> RawGraph:
    """Two vertices adjacent to all others, in a sparse graph. Forces the degree reduction, and
    exposes a helper vertex or edge that leaks into the answer."""
    builder = Builder()
    centers, rim = builder.vertices(2), builder.vertices(n - 2)
    for center, v in itertools.product(centers, rim):
        builder.cycle(stream.integers(20, 60, 2).tolist(), through=[center, v])
    for v in rim[: n // 4]:
        builder.cycle(stream.integers(1, 6, 2).tolist(), through=[v, stream.choice(rim[n // 4 :])])
    return builder.shuffled(stream)


@family
def complete_layers(stream: Stream, n: int, rings: int = 1) -> RawGraph:
    """Rings of four layers, each joined completely to the next, so that no edge has a short
    detour. Exposes relying on one-way detours for a small size."""
    builder = Builder()
    for _ in range(rings):
        ring = [builder.vertices(n // rings // 4) for _ in range(4)]
        for layer, following in zip(ring, ring[1:] + ring[:1], strict=True):
            builder.join(layer, following, 1)
    return builder.graph()


@family
def satellites(stream: Stream, k: int) -> RawGraph:
    """Small clusters far from a crowd, each with pairs at many scales that are just too far from
    the cluster's centre to go through it. Exposes relying on hubs, and a skipped or coarse scale.

    A cluster is smaller than any neighbourhood that hubs must meet, so they all lie in the crowd.
    """
    builder = Builder()
    hub, *crowd = builder.vertices(50)
    builder.join([hub], crowd, 1)
    builder.join(crowd, [hub], 1)
    for _ in range(6):
        cluster = builder.vertices(1)
        length = stream.integer(20, 80)
        for _ in range(3):
            pair = builder.cycle([length, length])
            cluster += pair
            # Through the centre it is 4 spokes: just over 2k - 1 or 2k + 1 times as long.
            spoke = (2 * k + stream.choice((-1, 1))) * length // 2 + stream.integer(1, 3)
            for v in pair:
                builder.cycle([spoke, spoke], through=[cluster[0], v])
            length = length * stream.integer(130, 400) // 100
        for v in cluster:
            builder.cycle([10**6, 10**6], through=[hub, v])
    return builder.shuffled(stream)


@family
def hairline_detours(stream: Stream, stretch: float) -> RawGraph:
    """Pairs whose detours are one unit too long or just short enough, among weights near 2^48,
    beside one-way slopes. Exposes a rounded potential, and a rounded product."""
    builder = Builder()
    top = builder.vertices(1)
    for unit in (2**48, 2**44, 1000, 8):
        for excess in (0, 1):
            weight = unit + 2 * stream.integer(0, 3)
            # The slope is added one way and subtracted the other, so it changes no roundtrip.
            slope = stream.integer(0, unit // 8)
            u, v = builder.cycle([weight + slope, weight - slope])
            builder.cycle([2**48 + stream.integer(0, 9), 1], through=[*top, u])
            # Each way, a detour of four edges is `excess` longer than the stretch allows.
            hop, rest = divmod(int(stretch * weight) + excess, 4)
            between = builder.vertices(3)
            builder.path([u, *between, v], [hop + slope, hop, hop, hop + rest])
            builder.path([v, *between[::-1], u], [hop + rest, hop, hop, hop - slope])
    return builder.shuffled(stream)
