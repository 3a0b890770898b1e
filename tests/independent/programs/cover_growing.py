"""A cover of stretch k with at most n^(1 + 1/k) members, by growing balls in exact arithmetic.

A ball grows by the radius until a step multiplies its size by at most n^(1/k). The larger ball is
kept, and the smaller one is deleted from the graph.
"""

import sys
from heapq import heappop, heappush
from math import inf


def cover(graph, radius, k):
    n, radius = graph.n, min(float(radius), sys.float_info.max)
    columns = graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist()
    edges = [edge for edge in zip(*columns, strict=True) if edge[2] <= radius]
    lengths = [radius, *(weight for _, _, weight in edges)]
    scale = max(length.as_integer_ratio()[1] for length in lengths)
    out, into = [[] for _ in range(n)], [[] for _ in range(n)]
    for tail, head, weight in edges:
        out[tail].append((head, scaled(weight, scale)))
        into[head].append((tail, scaled(weight, scale)))
    step, alive, balls = scaled(radius, scale), set(range(n)), []
    for center in range(n):
        if center not in alive:
            continue
        inner = [center]
        for steps in range(1, k + 1):
            limit = steps * step
            forward = search(out, alive, center, limit)
            backward = search(into, forward, center, limit)
            outer = [vertex for vertex in backward if forward[vertex] + backward[vertex] <= limit]
            if len(outer) ** k <= n * len(inner) ** k:
                break
            inner = outer
        balls.append((center, outer))
        alive.difference_update(inner)
    return balls


def scaled(length, scale):
    numerator, denominator = length.as_integer_ratio()
    return numerator * (scale // denominator)


def search(adjacent, allowed, root, limit):
    distance, heap = {root: 0}, [(0, root)]
    while heap:
        reached, tail = heappop(heap)
        if reached > distance[tail]:
            continue
        for head, weight in adjacent[tail]:
            length = reached + weight
            if head in allowed and length <= limit and length < distance.get(head, inf):
                distance[head] = length
                heappush(heap, (length, head))
    return distance
