"""A spanner of stretch 1, which drops the edges that are on no cycle or have a shorter detour.

It has fast paths for acyclic and dense graphs, and for weights that are close or only 0 and 1.
"""

from collections import deque
from heapq import heappop, heappush
from math import inf

import numpy as np


def spanner(graph):
    n, lightest = graph.n, {}
    columns = graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist()
    for edge, (tail, head, weight) in enumerate(zip(*columns, strict=True)):
        if tail != head and weight < lightest.get((tail, head), (inf,))[0]:
            lightest[tail, head] = weight, edge
    if all(tail < head for tail, head in lightest):
        return []
    weights = {weight for weight, _ in lightest.values()}
    if max(weights) <= 2 * min(weights):
        return [edge for _, edge in lightest.values()]
    table, out = np.full((n, n), inf), [[] for _ in range(n)]
    for (tail, head), (weight, _) in lightest.items():
        table[tail, head] = weight
        out[tail].append((head, weight))
    if n >= 6 and 3 * len(lightest) > n * n:
        for via in range(n):
            np.minimum(table, table[:, via, None] + table[via], out=table)
    else:
        search = by_deque if weights <= {0, 1} else by_heap
        for root in range(n):
            table[root] = search(out, root)
    # The margin keeps an edge whose detour is shorter only through rounding.
    return [
        edge
        for (tail, head), (weight, edge) in lightest.items()
        if table[head, tail] < inf and weight <= table[tail, head] * (1 + 1e-9)
    ]


def by_deque(out, root):
    distance, queue = [inf] * len(out), deque([root])
    distance[root] = 0
    while queue:
        tail = queue.popleft()
        for head, weight in out[tail]:
            if distance[tail] + weight < distance[head]:
                distance[head] = distance[tail] + weight
                if weight == 0:
                    queue.appendleft(head)
                else:
                    queue.append(head)
    return distance


def by_heap(out, root):
    distance, heap = [inf] * len(out), [(0.0, root)]
    distance[root] = 0.0
    while heap:
        reached, tail = heappop(heap)
        if reached <= distance[tail]:
            for head, weight in out[tail]:
                if reached + weight < distance[head]:
                    distance[head] = reached + weight
                    heappush(heap, (distance[head], head))
    return distance
