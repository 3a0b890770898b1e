"""Graphs that take ball growing down its rare branches. Vertex 0 is the first centre."""

from __future__ import annotations

import math

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream


@family
def fast_growing_balls(stream: Stream, n: int, tail: int, pairs: bool = True) -> RawGraph:
    """Balls of about √n, n^(3/4), ... vertices: each ring is just too large for GoodCut. A long
    way back keeps sampled balls from helping. Exposes giving up on a cut, or forcing one."""
    first = math.isqrt(n) + 1
    second = math.isqrt(first * n) + 1
    builder = Builder()
    way_back = builder.vertices(1)
    layer = way_back[:1]
    for size in (first, second - first, n - second - tail):
        following = builder.vertices(size)
        builder.edges += [(layer[i % len(layer)], v, 2) for i, v in enumerate(following)]
        layer = following
    way_back = builder.vertices(tail - 1) + way_back
    builder.join(layer, way_back[:1], 2)
    builder.path(way_back, [2] * (tail - 1))
    for v in (0, *stream.integers(1, n - 1, 3).tolist()) if pairs else ():
        builder.cycle([1, 1], through=[v])  # makes 2, one ring's width, a radius that is tried
    return builder.graph()


@family
def full_side(stream: Stream, bridge: int) -> RawGraph:
    """An in-ball that is full at once with few edges, beside a dense out-ball. Exposes the printed
    RoundtripCover, which grows the full side for ever."""
    builder = Builder()
    builder.vertices(56)
    builder.join([0], range(1, 8), 1)
    builder.join(range(1, 14), range(1, 14), 1)
    builder.join(range(14, 56), [0], 1)
    builder.join([1], range(14, 56), 2**bridge)
    return builder.graph()


@family
def rounding_rings(stream: Stream) -> RawGraph:
    """Rings of tenths, whose sums round differently from each vertex, beside a short pair that
    sets the radius. Exposes a ball that admits a vertex and excludes one on its path."""
    builder = Builder()
    builder.cycle([0.05, 0.05])
    builder.cycle([0.2, 0.4, 0.3])
    for hops in (9, 10, 17, 18):
        builder.cycle((stream.integers(5, 10, hops) / 100).tolist())
    for hops in (9, 17, 25):
        builder.cycle([0.1] * hops)
    return builder.graph()


@family
def two_way_path(stream: Stream, n: int) -> RawGraph:
    """A long two-way path, far wider than any allowed ball, so that close pairs straddle every
    cut. Exposes recursing on the inner ball, deleting the outer one, and oversized balls."""
    builder = Builder()
    vertices = builder.vertices(n)
    builder.path(vertices, stream.integers(1, 2, n - 1).tolist())
    builder.path(vertices[::-1], stream.integers(0, 2, n - 1).tolist())
    return builder.shuffled(stream)
