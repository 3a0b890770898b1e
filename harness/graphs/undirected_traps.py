"""A graph family for algorithms that find the shortest cycle of an undirected graph.

Such a cycle has at least three edges, since going along an edge and straight back does not count.
In a random graph many cycles tie for the shortest, so a search that ends too early still finds one.
Here random edges are added only while every cycle stays longer than a chosen girth, and a last edge
then closes a cycle of just that length.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.builder import Builder
from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream


@family
def undirected_cycles(stream: Stream, weights: str) -> RawGraph:
    """A two-way graph with one cycle just shorter than many others, among loops and parallel edges.
    Exposes ending an undirected search early, and taking a graph for bipartite or symmetric.

    ``weights`` is ``equal``, ``varied``, or ``uneven`` if one edge is to be lighter one way.
    """
    builder = Builder()
    n = stream.integer(8, 90)
    least, most = (1, 1) if weights == "equal" else (stream.integer(0, 2), 9)
    girth = stream.integer(3, 7) * (least + most) // 2
    bipartite = stream.chance(0.5)  # This holds of the edges before the last.
    distance = np.where(np.eye(n), 0.0, np.inf)
    builder.vertices(n)

    def add(u: int, v: int, weight: float) -> None:
        """Add an undirected edge, and update the distances of all pairs."""
        builder.cycle([weight, weight], through=[u, v])
        through = distance[:, u, np.newaxis] + weight + distance[v]
        np.minimum(distance, np.minimum(through, through.T), out=distance)

    pairs = stream.integers(0, n - 1, 16 * n).reshape(-1, 2).tolist()
    joined = {(v, v) for v in range(n)}
    lengths = stream.integers(least, most, len(pairs)).tolist()
    for (u, v), weight in zip(pairs, lengths, strict=True):
        fits = distance[u, v] + weight > girth and (u % 2 != v % 2 or not bipartite)
        if fits and (u, v) not in joined:
            add(u, v, weight)
            joined |= {(u, v), (v, u)}
    # The last edge closes the one shortest cycle.
    for u, v in pairs:
        if (u, v) not in joined and least <= girth - distance[u, v] <= most:
            weight = girth - distance[u, v]
            weight_back = weight + 1 if weights == "uneven" else weight
            builder.cycle([weight, weight_back], through=[u, v])
            break
    # Parallel edges that are no lighter, and loops, must not be taken for a shorter cycle.
    for u, v, weight in [stream.choice(builder.edges) for _ in range(stream.integer(0, 12))]:
        heavier = weight + stream.choice((0, most - least, np.inf))
        builder.cycle([heavier, heavier], through=[u, v])
        builder.cycle([least], through=[u])
    if weights == "uneven" and stream.chance(0.5):
        builder.cycle([least] * 4, through=stream.permutation(n)[:4].tolist())
    return builder.shuffled(stream)
