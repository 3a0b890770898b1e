"""A candidate function: keep each edge, unless a path within 3 times its weight is kept.

roundtrip audit --candidate examples/edge_greedy_spanner.py:spanner --kind spanner --stretch 3

Change the 3 below to 4, and the audit shows you a small graph on which the claim breaks.
"""

import heapq
import math

from roundtrip_algos import Digraph

Neighbours = list[list[tuple[int, float]]]


def spanner(graph: Digraph) -> list[int]:
    sources, targets, weights = (
        graph.sources.tolist(),
        graph.targets.tolist(),
        graph.weights.tolist(),
    )
    neighbours: Neighbours = [[] for _ in range(graph.n)]
    kept = []
    for edge in sorted(range(graph.m), key=weights.__getitem__):
        u, v, weight = sources[edge], targets[edge], weights[edge]
        if weight < math.inf and not reaches(neighbours, u, v, 3 * weight):
            neighbours[u].append((v, weight))
            kept.append(edge)
    return kept


def reaches(neighbours: Neighbours, source: int, target: int, limit: float) -> bool:
    queue, best = [(0.0, source)], {source: 0.0}
    while queue and target not in best:
        distance, u = heapq.heappop(queue)
        for v, weight in neighbours[u]:
            if distance + weight <= limit and distance + weight < best.get(v, math.inf):
                best[v] = distance + weight
                heapq.heappush(queue, (best[v], v))
    return target in best
