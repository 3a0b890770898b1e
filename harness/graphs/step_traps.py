"""Graph families of medium size, which reach steps of the built-in algorithms that small ones skip.

The spanner ``thin`` has two methods for small-world graphs. One takes the shortest-path trees of a
hub vertex, and repairs the pairs that those stretch too much. The other takes the edges of hubs
first. The first two families call for these methods. The girth algorithms can search from a whole
cut at once: a set of vertices that many cycles must pass, such as one layer of a ring of layers.
The last two families are such rings, one with a small cut and one without.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.random import layered_ring, random_ends
from harness.graphs.raw import Floats, RawGraph
from harness.graphs.stream import Stream


@family
def small_worlds(
    stream: Stream, spread: int, unit: float = 1, count: int = 34, degree: int = 4
) -> RawGraph:
    """Many separate random graphs with like weights, so with few detours. Exposes a missed pair
    among those that a hub's trees stretch too much, and a repair that is too small."""
    size = 64
    sources, targets = random_ends(stream, size, degree * size * count)
    offset = np.arange(len(sources)) % count * size  # The edges are dealt out among the graphs.
    weights = 10 + stream.integers(0, spread, len(sources))
    graph = RawGraph.of(count * size, offset + sources, offset + targets, weights)
    return graph.reweighted(unit * _sloped(stream, graph, 10 if spread else 0))


@family
def social_circles(stream: Stream, count: int = 24) -> RawGraph:
    """Many separate two-way graphs made of small cliques, in which a few vertices take part more
    often than others. Exposes a slip in taking the edges of hubs first, which thins these best."""
    size, cliques = 64, 50
    draws = stream.uniform(4 * cliques * count).reshape(4, -1)
    # Each column is a clique of four. Squaring favours the low-numbered vertices of its graph.
    offset = np.arange(draws.shape[1]) % count * size
    members = (draws * draws * size).astype(np.int64) + offset
    one, other = (members[ends].ravel() for ends in np.nonzero(~np.eye(4, dtype=bool)))
    graph = RawGraph.of(count * size, one, other, np.ones(len(one)))
    return graph.select(one != other)


@family
def ring_with_fast_lane(stream: Stream, equal: bool, layers: int = 7, width: int = 70) -> RawGraph:
    """A layered ring, beside a single lane that is shorter by the least possible. Exposes skipping
    a vertex of a cut, miscounting a step, and dropping an edge that the lane needs."""
    ring = layered_ring(stream, layers * width, "unit", layers, degree=5)
    builder = Builder()
    builder.vertices(ring.n)
    step = 1 if equal else 100
    builder.edges += [(u, v, step) for u, v, _ in ring.edges()]
    # The lane has one edge fewer if all weights are equal, and else one edge lighter by 1.
    lane = builder.cycle([1] * (layers - 1) if equal else [step] * (layers - 1) + [step - 1])
    for layer, v in enumerate(lane[1:]):
        builder.join([layer * width + stream.integer(0, width - 1)], [v], step)
    builder.join(lane[:1], [stream.integer(0, width - 1)], step)  # The way back costs a step.
    graph = builder.shuffled(stream)
    return graph.reweighted(_sloped(stream, graph, step - 1))


@family
def ring_with_leaps(stream: Stream, hops: int, width: int = 16) -> RawGraph:
    """A layered ring whose balls are large, and whose long edges leave it no small cut, beside a
    cycle that is just under a third as long, if that has any hops. Exposes losing the best cycle in
    a cut, or among the vertices that are left when deleting them has taken too long."""
    layers = 48
    step = 10 * max(1, hops)
    builder = Builder()
    ring = np.array(builder.vertices(layers * width))
    # Each vertex gets `degree` edges that leap `span` layers, at the same weight for each layer.
    for span, degree in ((1, 8), (4, 1), (14, 2)):
        tails = np.repeat(ring, degree)
        heads = (tails // width + span) % layers * width + stream.integers(0, width - 1, len(tails))
        builder.edges += [(u, v, span * step) for u, v in zip(tails, heads, strict=True)]
    if hops:
        builder.cycle([160] * (hops - 1) + [159])
    return builder.shuffled(stream)


def _sloped(stream: Stream, graph: RawGraph, highest: int) -> Floats:
    """Shift the weights by a random potential, which changes distances but no cycle's length."""
    height = stream.integers(0, highest, graph.n)
    return graph.weights + height[graph.sources] - height[graph.targets]
