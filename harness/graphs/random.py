"""The graph families that follow the usual random models, and tiny graphs in bulk.

These give an audit its ordinary inputs, beside the families that are built against one mistake.
``law`` names a distribution of weights from ``weight_laws``. The random graphs have no loops, since
a light loop would be the shortest cycle and make the girth trivial.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from harness.graphs.families import family
from harness.graphs.raw import Ints, RawGraph
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import weighted


def random_ends(stream: Stream, n: int, m: int) -> tuple[Ints, Ints]:
    """Draw the tails and heads of m uniformly random edges, none of which is a loop."""
    sources = stream.integers(0, n - 1, m)
    return sources, (sources + stream.integers(1, n - 1, m)) % n


@family
def sparse(stream: Stream, n: int, law: str, degree: int = 3) -> RawGraph:
    """A few random edges for each vertex: one large strong component, and a fringe."""
    return weighted(stream, n, *random_ends(stream, n, degree * n), law)


@family
def dense(stream: Stream, n: int, law: str, percent: int = 50) -> RawGraph:
    """Each ordered pair is an edge with a fixed chance, so a spanner has much to leave out."""
    present = (stream.uniform(n * n) * 100 < percent).reshape(n, n) & ~np.eye(n, dtype=bool)
    sources, targets = np.nonzero(present)
    return weighted(stream, n, sources, targets, law)


@family
def layered_ring(stream: Stream, n: int, law: str, layers: int = 8, degree: int = 3) -> RawGraph:
    """Layers in a ring, each joined at random to the next: long cycles and large balls, and only a
    whole layer meets every cycle."""
    width = n // layers
    sources = np.repeat(np.arange(width * layers), degree)
    next_layer = (sources // width + 1) % layers
    targets = next_layer * width + stream.integers(0, width - 1, len(sources))
    return weighted(stream, width * layers, sources, targets, law)


@family
def tournament(stream: Stream, n: int, law: str) -> RawGraph:
    """One edge for each pair, in a random direction: dense, and with no 2-cycle."""
    low, high = np.triu_indices(n, 1)
    flip = stream.uniform(len(low)) < 0.5
    return weighted(stream, n, np.where(flip, high, low), np.where(flip, low, high), law)


@family
def power_law(stream: Stream, n: int, law: str, degree: int = 4) -> RawGraph:
    """Heavy-tailed degrees, with the parallel edges that come with them."""
    draws = stream.uniform(2 * degree * n).reshape(2, -1)
    # Cubing a uniform number makes the low-numbered vertices far more likely as ends.
    sources, targets = (draws * draws * draws * n).astype(np.int64)
    distinct = sources != targets
    return weighted(stream, n, sources[distinct], targets[distinct], law)


@family
def one_way_grid(stream: Stream, n: int, law: str) -> RawGraph:
    """A street grid in which each whole street runs one way: planar, with long detours."""
    side = math.isqrt(n)
    cells = np.arange(side * side).reshape(side, side)
    streets = [s[::-1] if stream.chance(0.5) else s for s in (*cells, *cells.T)]
    sources = np.concatenate([street[:-1] for street in streets])
    targets = np.concatenate([street[1:] for street in streets])
    return weighted(stream, side * side, sources, targets, law)


@family
def complete(stream: Stream, n: int, law: str) -> RawGraph:
    """Every ordered pair is an edge, so that m exceeds the size bounds and they can fail."""
    return dense(stream, n, law, percent=100)


@family
def size_ladder(stream: Stream, n: int) -> RawGraph:
    """Random graphs that differ in n alone, to which the report fits growth exponents."""
    return sparse(stream, n, "uniform", degree=8)


@family
def tiny(stream: Stream, law: str) -> RawGraph:
    """Random multigraphs on 2 to 7 vertices: the corner cases that nobody thought to name."""
    n = stream.integer(2, 7)
    return weighted(stream, n, *random_ends(stream, n, stream.integer(n, 3 * n)), law)


@family
def every_digraph(
    stream: Stream, n: int, loops: bool = False, part: int = 0, parts: int = 1
) -> Iterator[RawGraph]:
    """Every labelled digraph on n vertices, with unit weights: no small shape is left to chance.

    The graphs can be dealt out into ``parts`` bundles, of which this yields number ``part``.
    """
    possible_edges = [(u, v, 1.0) for u in range(n) for v in range(n) if loops or u != v]
    choices = itertools.product((False, True), repeat=len(possible_edges))
    for chosen in itertools.islice(choices, part, None, parts):
        yield RawGraph.from_edges(itertools.compress(possible_edges, chosen), n)
