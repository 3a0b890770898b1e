"""Weight laws, which are crossed with the random families."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.graphs.stream import Stream


def spread(stream: Stream, m: int, top: int = 40) -> Floats:
    """Draw integers whose logarithms are about uniform over 0..top."""
    fractions, exponents = stream.uniform(m), stream.integers(0, top - 1, m).astype(np.int32)
    return np.floor(np.ldexp(1 + fractions, exponents))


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
    return _dearer_where(stream, height[targets] > height[sources])


def lopsided(stream: Stream, n: int, sources: Ints, targets: Ints) -> Ints:
    """Give each pair a dear direction, in no global order, so that the cheap edges have cycles."""
    x, y = stream.integers(-999, 999, 2 * n).reshape(2, n)
    return _dearer_where(stream, x[sources] * y[targets] > x[targets] * y[sources])


def _dearer_where(stream: Stream, dear: Flags) -> Ints:
    return stream.integers(1, 20, len(dear)) * np.where(dear, stream.choice((8, 30, 200)), 1)


#: Under LAWS a graph and its reverse are equally likely, and d(u,v) is like d(v,u).
#: These laws break that symmetry.
DIRECTED_LAWS = {"uphill": uphill, "lopsided": lopsided}


def weighted(stream: Stream, n: int, sources: Ints, targets: Ints, law: str) -> RawGraph:
    if law in DIRECTED_LAWS:
        return RawGraph.of(n, sources, targets, DIRECTED_LAWS[law](stream, n, sources, targets))
    return RawGraph.of(n, sources, targets, LAWS[law](stream, len(sources)))
