"""The edges of a shortest cycle, by Dijkstra's search from each vertex through the later ones."""

from heapq import heappop, heappush
from math import inf


def girth(graph):
    sources, targets = graph.sources.tolist(), graph.targets.tolist()
    out = [[] for _ in range(graph.n)]
    for edge, weight in enumerate(graph.weights.tolist()):
        out[sources[edge]].append((targets[edge], weight, edge))
    best, cycle = inf, []
    for root in range(graph.n):
        distance, parent, heap = {root: 0.0}, {}, [(0.0, root)]
        while heap:
            reached, tail = heappop(heap)
            if reached >= best:
                break
            if reached > distance[tail]:
                continue
            for head, weight, edge in out[tail]:
                length = reached + weight
                if head == root and length < best:
                    best, parent[root] = length, edge
                elif head > root and length < distance.get(head, inf):
                    distance[head] = length
                    parent[head] = edge
                    heappush(heap, (length, head))
        if root in parent:
            cycle = [parent[root]]
            while sources[cycle[-1]] != root:
                cycle.append(parent[sources[cycle[-1]]])
            cycle.reverse()
    return cycle
