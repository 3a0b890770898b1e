"""Hypothesis strategies that draw weighted digraphs, for users' own property-based tests.

``harness.testing`` exports them. By default they include what graph code most often gets wrong:
loops, parallel edges, ties, and weights that are zero, fractional or infinite.
"""

from __future__ import annotations

import math

from hypothesis import strategies as st

from roundtrip_algos.graph import Digraph


def edge_weights(
    *, zero: bool = True, fractional: bool = True, infinite: bool = True
) -> st.SearchStrategy[float]:
    """Draw weights: mostly small integers, which tie, and now and then a power of two up to 2^40.

    Each flag admits one more kind of weight that algorithms get wrong.
    """
    small = st.integers(0 if zero else 1, 12)
    kinds: list[st.SearchStrategy[float]] = [small, st.integers(1, 1000)]
    kinds.append(st.integers(0, 40).map(lambda exponent: 2**exponent))
    if fractional:
        kinds.append(st.integers(1, 100).map(lambda tenths: tenths / 10))
    if infinite:
        kinds.append(st.sampled_from([1, 2, 3, math.inf]))
    return st.one_of(kinds)


@st.composite
def digraphs(
    draw: st.DrawFn,
    *,
    min_vertices: int = 0,
    max_vertices: int = 10,
    weights: st.SearchStrategy[float] | None = None,
    loops: bool = True,
    parallel_edges: bool = True,
    strongly_connected: bool = False,
) -> Digraph:
    """Draw weighted digraphs that shrink toward few vertices, few edges and small weights.

    ``weights`` defaults to :func:`edge_weights`, without inf if ``strongly_connected``.
    """
    if weights is None:
        weights = edge_weights(infinite=not strongly_connected)
    n = draw(st.integers(min_vertices, max_vertices))
    pairs: list[tuple[int, int]] = []
    if strongly_connected and n > 1:
        ring = draw(st.permutations(range(n)))
        pairs += zip(ring, ring[1:] + ring[:1], strict=True)
    if n > 0:
        vertex = st.integers(0, n - 1)
        count = draw(st.integers(0, 4 * n))
        pairs += draw(st.lists(st.tuples(vertex, vertex), min_size=count, max_size=count))
    pairs = [(u, v) for u, v in pairs if loops or u != v]
    if not parallel_edges:
        pairs = list(dict.fromkeys(pairs))
    return Digraph(n, [u for u, _ in pairs], [v for _, v in pairs], [draw(weights) for _ in pairs])
