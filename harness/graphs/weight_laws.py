"""Weight laws: the named distributions from which random graphs draw their edge weights.

A suite combines each random shape of graph with each law, since many mistakes show only under one
kind of weight: ties, zeros, fractions that round, a huge range, or a way back that is much longer
than the way there.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.graphs.stream import Stream


def spread(stream: Stream, m: int, top: int = 40) -> Floats:
    """Draw integers whose base-2 logarithms are about uniform from 0 to ``top``."""
    fractions = stream.uniform(m)
    exponents = stream.integers(0, top - 1, m).astype(np.int32)
    return np.floor(np.ldexp(1 + fractions, exponents))


#: Each of these laws draws m independent weights.
LAWS: dict[str, Callable[[Stream, int], ArrayLike]] = {
    "unit": lambda stream, m: np.ones(m),
    "uniform": lambda stream, m: stream.integers(1, 1000, m),
    "zeros": lambda stream, m: np.maximum(0, stream.integers(-5, 9, m)),
    "spread": spread,
    "fractional": lambda stream, m: stream.integers(1, 300, m) / 100,
}


def uphill(stream: Stream, n: int, sources: Ints, targets: Ints) -> Ints:
    """Give the vertices heights, and make an edge uphill cost far more than one downhill."""
    height = stream.uniform(n)
    return _heavier_where(stream, height[targets] > height[sources])


def lopsided(stream: Stream, n: int, sources: Ints, targets: Ints) -> Ints:
    """Make one direction of each pair heavy, in no global order, so that light edges have cycles.

    Each vertex is a random point in the plane, and an edge is heavy if it turns anticlockwise about
    the origin.
    """
    x, y = stream.integers(-999, 999, 2 * n).reshape(2, n)
    return _heavier_where(stream, x[sources] * y[targets] > x[targets] * y[sources])


def _heavier_where(stream: Stream, is_heavy: Flags) -> Ints:
    """Draw small weights, and multiply the flagged ones by one large factor."""
    weights = stream.integers(1, 20, len(is_heavy))
    factor = stream.choice((8, 30, 200))
    return weights * np.where(is_heavy, factor, 1)


#: Under LAWS a graph and its reverse are equally likely, and d(u,v) is like d(v,u).
#: These laws break that symmetry.
DIRECTED_LAWS = {"uphill": uphill, "lopsided": lopsided}


def weighted(stream: Stream, n: int, sources: Ints, targets: Ints, law: str) -> RawGraph:
    """Return the graph with these edges, and with weights drawn by the named law."""
    if law in DIRECTED_LAWS:
        return RawGraph.of(n, sources, targets, DIRECTED_LAWS[law](stream, n, sources, targets))
    return RawGraph.of(n, sources, targets, LAWS[law](stream, len(sources)))
