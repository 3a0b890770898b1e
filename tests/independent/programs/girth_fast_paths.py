"""The girth, with fast paths for acyclic and dense graphs, and for equal and small weights."""

from heapq import heappop, heappush
from math import inf

import numpy as np


def girth(graph):
    n, finite = graph.n, graph.weights < inf
    sources, targets, weights = graph.sources[finite], graph.targets[finite], graph.weights[finite]
    if (sources < targets).all() or (sources > targets).all():
        return inf
    if n >= 8 and 4 * len(weights) >= n * n:
        table = np.full((n, n), inf)
        np.minimum.at(table, (sources, targets), weights)
        for via in range(n):
            np.minimum(table, table[:, via, None] + table[via], out=table)
        return table.diagonal().min()
    search, unit = by_heap, 1
    if 0 < weights.min() == weights.max():
        unit, weights = weights[0], np.ones(len(weights))
    if weights.max() <= 8 and (weights == np.floor(weights)).all():
        search, weights = by_buckets, weights.astype(int)
    out = [[] for _ in range(n)]
    for edge, weight in enumerate(weights.tolist()):
        out[sources[edge]].append((int(targets[edge]), weight))
    best = inf
    for root in range(n):
        best = search(out, root, best)
    return best * unit


def by_buckets(out, root, best):
    """Dial's search keeps a ring of buckets, with one more than the heaviest weight allowed."""
    ring, done, level, waiting = [[] for _ in range(9)], set(), 0, 1
    ring[0].append(root)
    while waiting and level < best:
        bucket = ring[level % len(ring)]
        while bucket:
            tail = bucket.pop()
            waiting -= 1
            if tail not in done:
                done.add(tail)
                for head, weight in out[tail]:
                    if head == root:
                        best = min(best, level + weight)
                    elif head > root:
                        ring[(level + weight) % len(ring)].append(head)
                        waiting += 1
        level += 1
    return best


def by_heap(out, root, best):
    heap, done = [(0.0, root)], set()
    while heap and heap[0][0] < best:
        reached, tail = heappop(heap)
        if tail not in done:
            done.add(tail)
            for head, weight in out[tail]:
                if head == root:
                    best = min(best, reached + weight)
                elif head > root and head not in done:
                    heappush(heap, (reached + weight, head))
    return best
