"""A spanner of stretch 2k - 1, which keeps an edge unless the lighter ones give a short detour.

If k is so large that the two shortest-path trees of one hub are enough, it returns those.
"""

from heapq import heappop, heappush
from math import inf


def spanner(graph, k):
    stretch = 2 * k - 1
    columns = graph.weights.tolist(), graph.sources.tolist(), graph.targets.tolist()
    edges = zip(*columns, range(graph.m), strict=True)
    edges = sorted(edge for edge in edges if edge[0] < inf and edge[1] != edge[2])
    if k > 1 and edges and (trees := hub_trees(graph.n, edges, stretch * edges[0][0])):
        return trees
    out, kept = [[] for _ in range(graph.n)], []
    for weight, tail, head, edge in edges:
        distance, _ = search(out, tail, stretch * weight, head)
        if head not in distance:
            out[tail].append((head, weight, edge))
            kept.append(edge)
    return kept


def hub_trees(n, edges, limit):
    """The trees of the busiest vertex, if they lead from any vertex to any other within `limit`."""
    out, into = [[] for _ in range(n)], [[] for _ in range(n)]
    for weight, tail, head, edge in edges:
        out[tail].append((head, weight, edge))
        into[head].append((tail, weight, edge))
    hub = max(range(n), key=lambda vertex: len(out[vertex]) + len(into[vertex]))
    from_hub, forward = search(out, hub, limit)
    to_hub, backward = search(into, hub, limit)
    if len(from_hub) < n or len(to_hub) < n:
        return None
    if max(to_hub.values()) + max(from_hub.values()) > limit:
        return None
    return sorted({*forward.values(), *backward.values()})


def search(adjacent, root, limit, goal=None):
    distance, parent, heap = {root: 0.0}, {}, [(0.0, root)]
    while heap and goal not in distance:
        reached, tail = heappop(heap)
        if reached > distance[tail]:
            continue
        for head, weight, edge in adjacent[tail]:
            length = reached + weight
            if length > limit:
                break  # Each list of edges is sorted by weight.
            if length < distance.get(head, inf):
                distance[head] = length
                parent[head] = edge
                heappush(heap, (length, head))
    return distance, parent
