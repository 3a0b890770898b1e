"""Graph families on which an approximate girth is wrong unless it finds one particular cycle.

The girth is the length of a shortest cycle, and an approximation may return a cycle up to some
factor longer. A random graph has so many short cycles that even a flawed algorithm finds one. So
most graphs here hide one short cycle, the needle, among decoy cycles that are just over ``factor``
times as long. Each family's docstring names the mistake that would miss the needle.

A witness is a sampled vertex, whose distances the fast algorithms use to prune their searches.
"""

from __future__ import annotations

from collections.abc import Sequence

from harness.graphs.builder import Builder, split
from harness.graphs.families import family
from harness.graphs.random import layered_ring
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream


def _among_decoys(stream: Stream, needle: Sequence[int], decoy: int, decoys: int) -> RawGraph:
    """Return a cycle with the weights ``needle``, and ``decoys`` cycles of length ``decoy``.

    A far heavier cycle through them all makes them one strong component.
    """
    builder = Builder()
    rings = [builder.cycle(needle)]
    rings += [builder.cycle(split(stream, decoy, stream.integer(2, 4))) for _ in range(decoys)]
    builder.cycle([400 * decoy] * len(rings), through=[ring[0] for ring in rings])
    return builder.shuffled(stream)


@family
def hidden_short_cycle(stream: Stream, factor: int, decoys: int = 12) -> RawGraph:
    """One short cycle among many that are just over 2 or 3 times as long. Exposes trusting the
    sample, and a search radius that is a little too small."""
    hops = stream.choice((2, 3, 4, 6))
    return _among_decoys(stream, [120 // hops] * hops, 120 * factor + 1, decoys)


@family
def barely_good_enough(stream: Stream, factor: int) -> RawGraph:
    """A short cycle of many edges, among others just under 2 or 3 times as long, which are a right
    answer. Takes an algorithm to its very bound, and exposes a guarantee that says less."""
    return _among_decoys(stream, [3] * 40, 117 * factor, 28)


@family
def heavy_edge_cycle(stream: Stream, factor: int) -> RawGraph:
    """The shortest cycle has nearly all its length in one edge. Exposes a search that stops at
    half the radius, and forgets the edge that crosses from the out-ball to the in-ball."""
    light = stream.integer(1, 4)
    return _among_decoys(stream, [1] * light + [1000], (1000 + light) * factor + 1, 10)


@family
def one_way_balls(stream: Stream, n: int, factor: int) -> RawGraph:
    """Huge balls that lead nowhere soon, around one short cycle. Forces the similarity pruning to
    run, and exposes pruning that loses the cycle."""
    layers = 12
    ring = layered_ring(stream, n, "unit", layers=layers, degree=4)
    builder = Builder()
    builder.vertices(ring.n)
    builder.edges += [(u, v, 10 * factor + 1) for u, v, _ in ring.edges()]
    width = ring.n // layers
    needle = builder.cycle([30] * 4)
    builder.join(needle, range(width), 1)
    builder.join(range(width), needle, 5000)
    return builder.shuffled(stream)


@family
def far_witnesses(stream: Stream, factor: int) -> RawGraph:
    """Each vertex of the short cycle has witnesses at the very edge of its radius, which the rest
    of the cycle barely reaches. Exposes a pruning threshold that is too tight."""
    girth = 120
    decoy = factor * girth + stream.integer(1, 6)
    reach = girth // 2 if factor == 3 else stream.integer(girth // 2, girth)
    builder = Builder()
    hops = stream.choice((2, 3, 4))
    ring = builder.cycle([girth // hops] * hops)
    for i, v in enumerate(ring):
        fan = builder.vertices(7)  # With more, the algorithms would first reduce the degree.
        builder.join([v], fan, reach)
        builder.join(fan, [ring[i - 1]], decoy - reach - girth // hops)
    graph = builder.shuffled(stream)
    return graph.reversed() if factor == 3 and stream.chance(0.5) else graph


@family
def exact_ties(stream: Stream) -> RawGraph:
    """Distances that land exactly on R/2, R and 3R/2. Exposes < in place of <=, and the reverse."""
    builder = Builder()
    builder.cycle([3, 3] if stream.chance(0.5) else [3, 2, 1])
    for _ in range(8):
        length = stream.choice((12, 13, 18, 18, 19))
        first = stream.choice((3, 6, 9))
        builder.cycle([first, length - first], through=[stream.integer(0, builder.n - 1)])
    return builder.shuffled(stream)


@family
def u_turns(stream: Stream, n: int) -> RawGraph:
    """A two-way tree of light edges with a few heavy chords, so that the shortest cycles are
    U-turns and loops. Exposes taking a walk there and back for a cycle of three edges or more."""
    builder = Builder()
    for v in builder.vertices(n)[1:]:
        builder.cycle(stream.integers(0, 9, 2).tolist(), through=[v, stream.integer(0, v - 1)])
    for _ in range(stream.integer(0, 8)):
        u, v = stream.integers(0, n - 1, 2).tolist()
        weights = stream.integers(5, 30, 2).tolist()
        both_ways = [(u, v, weights[0]), (v, u, weights[1])]
        directions = stream.integer(1, 2)
        builder.edges += both_ways[:directions]
    return builder.shuffled(stream)
