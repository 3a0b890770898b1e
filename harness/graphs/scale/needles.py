"""Large graphs in which one cycle decides the answer, and is hard to find."""

from __future__ import annotations

import math

import numpy as np

from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream


@family
def crowded_needle(stream: Stream, n: int) -> RawGraph:
    """The shortest cycle lies beyond a crowd of nearer vertices, from both its ends and in both
    directions. Exposes a cap on a search or a ball, and keeping a vertex's lightest edges only."""
    crowd = np.arange(2, n)
    fan = 4 * math.isqrt(n // 4)  # four crowds, each a tree of two levels
    parents = np.where(crowd < 2 + fan, crowd % 2, 2 + crowd % fan)
    parents = np.where(crowd < 2 + fan, parents, parents + (crowd - parents) % 4)
    near, far = stream.integers(1, 40, n - 2), stream.integers(10**6, 11 * 10**5, n - 2)
    outward = crowd % 4 < 2
    graph = RawGraph.of(2, [0, 1], [1, 0], [100, 100]).extended(
        n - 2,
        np.append(parents, crowd),
        np.append(crowd, parents),
        np.append(np.where(outward, near, far), np.where(outward, far, near)),
    )
    name = stream.permutation(n)
    renamed = RawGraph(n, name[graph.sources], name[graph.targets], graph.weights)
    return renamed.select(np.arange(graph.m)[::-1])


@family
def late_needle(stream: Stream, n: int) -> RawGraph:
    """The shortest cycle has many hops, wins by 1, and is numbered last. The searches from the
    first vertices each just touch it. Exposes a cap on hops, and a mark left by an earlier search
    that a counter of 8 or 16 bits takes for its own."""
    hops = max(n // 14, 8)
    needle = np.arange(n - hops, n)
    steps = stream.integers(2, 4, hops)
    length = int(steps.sum())
    scouts, others = np.arange(hops), np.arange(hops, n - hops)
    touched = np.roll(needle, -hops // 2)
    anchors = scouts[others % hops]
    tails = (scouts, touched, others, anchors, needle)
    heads = (touched, scouts, anchors, others, np.roll(needle, -1))
    weights = np.repeat([length - 1, 2, length], [hops, hops, 2 * len(others)])
    return RawGraph.of(n, np.concatenate(tails), np.concatenate(heads), np.append(weights, steps))


@family
def nearly_complete(stream: Stream, n: int) -> RawGraph:
    """Nineteen in twenty pairs are edges. The shortest cycle wins by 1, and has the heaviest edge
    of all. One pair is nearly useless to the rest, and needed by every spanner. Exposes the paths
    that only dense inputs take, such as leaving out the heavy edges. Small graphs are also placed
    in complete ones under this name."""
    weights = stream.integers(6000, 9000, n * n).reshape(n, n) * 2.0**16
    present = (stream.uniform(n * n) < 0.95).reshape(n, n) & ~np.eye(n, dtype=bool)
    a, b, c, d, outpost = stream.permutation(n)[:5].tolist()
    present[outpost] = present[:, outpost] = False
    unit = 2**16
    for u, v, weight in (
        (a, b, 10_000 * unit),
        (b, a, 100 * unit),
        (c, d, 5050 * unit + 1),
        (d, c, 5050 * unit),
        (outpost, a, 9900 * unit),
        (c, outpost, 9900 * unit),
    ):
        weights[u, v], present[u, v] = weight, True
    sources, targets = np.nonzero(present)
    return RawGraph.of(n, sources, targets, weights[present])
