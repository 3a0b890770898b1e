"""Graph families that drive the roundtrip cover algorithms down their rare branches.

A roundtrip cover at radius R is a set of balls, such that every two vertices within roundtrip
distance R share one. The algorithms grow an out-ball and an in-ball around a centre, one ring of
width R at a time. They cut a ball off once a ring adds little, which is the test GoodCut. The klogk
cover also prunes a ball by its distances to sampled vertices, the witnesses.

On a random graph a good cut usually comes at once, so much of that code hardly ever runs.
Each family here is shaped to reach one such branch, and its docstring names the mistake that it
exposes. Unless a graph is shuffled, its vertex 0 is the first centre. An audit takes its radii from
the graph's own roundtrips, so several families add a short cycle just to get the radius they need.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream

# The weight of a lens's edges is a power of two, so that it is one of the spanners' scales.
_LENS_STEP = 1024


@family
def fast_growing_balls(stream: Stream, n: int, excess: int, pairs: bool = True) -> RawGraph:
    """Balls of about √n and then n^(3/4) vertices: each ring is just too large for GoodCut. A long
    way back keeps sampled balls from helping. Exposes giving up on a cut, or forcing one."""
    first_ball = math.isqrt(n) + excess
    second_ball = math.isqrt(first_ball * n) + 2 * excess
    builder = Builder()
    layer = center = builder.vertices(1)
    # Two layers make a ring of width 2. Low out-degrees keep helper vertices out of the rings.
    second_ring = second_ball - first_ball
    half = second_ring // 2
    for size in (4, first_ball - 5, half, second_ring - half, 4, 1):
        following = builder.vertices(size)
        _join_sparsely(builder, layer, following, 1)
        layer = following
    way_back = layer + builder.vertices(n - builder.n) + center
    builder.path(way_back, [1] * (len(way_back) - 1))
    if pairs:  # A roundtrip of 2 makes that a radius to try.
        builder.join(center, way_back[-2:-1], 1)
    return builder.graph()


@family
def full_side(stream: Stream, way_back: str) -> RawGraph:
    """An in-ball that is full at once with few edges, beside a dense out-ball. Exposes the paper's
    RoundtripCover, which grows the full side for ever."""
    builder = Builder()
    center, near, far = builder.vertices(1), builder.vertices(7), builder.vertices(6)
    feeders = builder.vertices(42 if way_back == "heavy" else 90)
    builder.join(center, near, 2)
    builder.join(near + far, near + far, 2)
    builder.join(feeders, center, 2)
    builder.cycle([1, 1], through=far[-2:])  # A roundtrip of 2 makes that a radius to try.
    if way_back == "heavy":
        builder.join(near[:1], feeders, 2**40)
    else:
        path = far[:1] + builder.vertices(6)
        builder.path(path, [2] * 6)
        builder.join(path[-1:], feeders, 2)
    return builder.graph()


@family
def rounding_rings(stream: Stream) -> RawGraph:
    """Rings 0.9 long, whose sums round up from some vertices and down from others, beside a pair
    that makes 0.1 a radius. Exposes a ball that admits a vertex and excludes one on its path."""
    builder = Builder()
    builder.cycle([0.05, 0.05])
    builder.cycle([0.2, 0.4, 0.3])
    for _ in range(8):
        cuts = np.bincount(stream.integers(0, 9, 10), minlength=10)
        builder.cycle(((10 - cuts) / 100).tolist())
    for hops in (17, 25):  # These lie on the rim of a ball at k = 2 and 3, so it covers little.
        builder.cycle([0.099] * hops)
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


@family
def crowded_balls(stream: Stream, unit: float) -> RawGraph:
    """An out-ball with no good cut until witnesses prune it, beside close pairs that straddle each
    limit of the pruning. Exposes mistakes in klogk's Similar test.

    It is drawn for k = 1, and so K = 2 rings, at its least roundtrip distance R = 8 ``unit``. Most
    vertices form a one-way ribbon, in which a witness prunes all that comes after it. A limit that
    is too tight in the test parts two neighbours of the chain. A poor choice of witnesses loses no
    pair, but costs retries, which show in the work and change the later random draws.
    """
    ring = 8 * unit
    builder = Builder()

    def ribbon(layer: list[int], weights: list[float]) -> list[int]:
        """Add a layer per weight, too wide for switched-off samples to cut; return the last."""
        for weight in weights:
            previous, layer = layer, builder.vertices(3)
            builder.join(previous, layer, weight)
        return layer

    # Each step along the chain leads almost a ring further from every witness.
    chain = builder.vertices(4)
    center = chain[:1]
    builder.path(chain, [unit] * 3)
    builder.path(chain[::-1], [ring - unit] * 3)
    # The first ring is just too large for a good cut, and so is the early part of the second.
    first_ring = ribbon(center, [ring] + [0] * 5)
    early = ribbon(first_ring, [ring / 2] + [0] * 26)
    # The late part is K rings from the centre, and between K and K + 1 from the parts before it.
    # So its witnesses do not prune those parts, and only just admit their members as witnesses.
    gate = ribbon(center, [ring, ring])
    builder.join(ribbon(early, [ring, ring]), gate, ring / 4)
    late = ribbon(gate, [0] * 80)
    # The way back is so long that no sampled ball switches off more than its centre.
    builder.join(ribbon(late, [ring] * 7), center, ring)
    return builder.graph()


@family
def shared_core(stream: Stream, n: int) -> RawGraph:
    """Many small clusters, each one step from the same large one. Exposes a cut that copies the
    large cluster in order to delete a small one, and so breaks the size bound."""
    builder = Builder()
    small = [builder.cycle([0, 0])[0] for _ in range(n // 4)]
    hub, *leaves = builder.vertices(n // 2 - 10)
    for ends, weight in ((leaves, 0), (small, 2)):
        builder.join([hub], ends, weight)
        builder.join(ends, [hub], weight)
    tail = [hub, *builder.vertices(10)]  # It makes 2 the least roundtrip, and so a radius.
    for way in (tail, tail[::-1]):
        builder.path(way, [1] * 10)
    return builder.graph()


@family
def lens(stream: Stream, k: int, n: int, pair: str) -> RawGraph:
    """The longest way round that one ball of a fast cover can hold, with a close pair at its far
    side. Forces the stretch of the girths and spanners that are built on those covers.

    With ``n`` of 0 it is a thin ring, as long as a klogk ball is wide. Otherwise its layers widen
    just too fast for the loglog cover to cut, up to a middle layer of half the vertices. The pair
    is a shortest ``cycle``, or two edges that no tree needs, and so make a ``detour``.
    """
    kappa = k + 1
    if n:
        widening = []
        reached = 1
        while True:
            # This is the least size of the next ball at which the loglog cover does not cut.
            outer = math.floor(reached ** (1 - 1 / kappa) * n ** (1 / kappa)) + 1
            if outer >= n / 4:
                break
            widening.append(outer - reached)
            reached = outer
        sizes = [*widening, n + 1 - 2 * reached, *reversed(widening)]
    else:
        half = 2 * math.ceil(kappa * math.log(kappa)) - 1
        sizes = [1] * half + [2] + [1] * (half - 1)
    builder = Builder()
    center = builder.vertices(1)
    layers = [builder.vertices(size) for size in sizes]
    for layer, following in itertools.pairwise([center, *layers, center]):
        _join_sparsely(builder, layer, following, _LENS_STEP)
    weights = (_LENS_STEP, 0) if pair == "cycle" else (_LENS_STEP // 2 + 1,) * 2
    builder.cycle(weights, through=layers[len(layers) // 2][-2:])
    return builder.graph()


def _join_sparsely(builder: Builder, layer: list[int], following: list[int], weight: float) -> None:
    """Join two layers by the fewest edges that give every vertex of both an edge."""
    for i in range(max(len(layer), len(following))):
        builder.join([layer[i % len(layer)]], [following[i % len(following)]], weight)
