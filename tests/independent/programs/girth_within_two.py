"""A cycle of at most twice the girth, with fast paths for symmetric graphs and sorted edges.

Edges are added from the lightest up. Each looks for a way back among the earlier ones, and gives
up unless the cycle would be less than half as long as the best so far.
"""

from heapq import heappop, heappush
from itertools import pairwise
from math import inf


def girth(graph):
    columns = graph.weights.tolist(), graph.sources.tolist(), graph.targets.tolist()
    edges = [edge for edge in zip(*columns, range(graph.m), strict=True) if edge[0] < inf]
    if any(one[0] > other[0] for one, other in pairwise(edges)):
        edges.sort()
    ids = {(weight, tail, head): edge for weight, tail, head, edge in edges}
    if edges and all((weight, head, tail) in ids for weight, tail, head in ids):
        weight, tail, head, edge = edges[0]
        return [edge] if tail == head else [edge, ids[weight, head, tail]]
    out, entered = [[] for _ in range(graph.n)], [False] * graph.n
    best, cycle = inf, []
    for weight, tail, head, edge in edges:
        if 2 * weight >= best:
            break
        entered[head] = True
        if entered[tail] and (found := way_back(out, head, tail, weight, best)):
            best, cycle = found
            cycle.append(edge)
        out[tail].append((head, weight, edge))
    return cycle


def way_back(out, start, goal, spent, best):
    distance, parent, heap = {start: spent}, {}, [(spent, start)]
    while heap:
        reached, tail = heappop(heap)
        if tail == goal:
            path = []
            while tail != start:
                tail, edge = parent[tail]
                path.append(edge)
            return reached, path[::-1]
        if reached > distance[tail]:
            continue
        for head, weight, edge in out[tail]:
            length = reached + weight
            if 2 * length < best and length < distance.get(head, inf):
                distance[head] = length
                parent[head] = tail, edge
                heappush(heap, (length, head))
    return None
