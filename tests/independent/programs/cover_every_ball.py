"""A cover of stretch 1, which holds the ball around each vertex.

It has fast paths for a radius that is zero, tiny or huge, for symmetric graphs and equal weights.
"""

from heapq import heappop, heappush
from math import inf


def cover(graph, radius):
    n = graph.n
    columns = graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist()
    edges = {edge for edge in zip(*columns, strict=True) if edge[0] != edge[1] and edge[2] < inf}
    weights = [weight for _, _, weight in edges]
    if not edges or radius < 2 * min(weights):
        return [(vertex, [vertex]) for vertex in range(n)]
    out, into = [[] for _ in range(n)], [[] for _ in range(n)]
    for tail, head, weight in sorted(edges):
        out[tail].append((head, weight))
        into[head].append((tail, weight))
    symmetric = all((head, tail, weight) in edges for tail, head, weight in edges)
    disjoint = radius == 0 or radius > 2 * (n - 1) * max(weights)
    search = by_layers if min(weights) == max(weights) else by_heap
    balls, covered = {}, set()
    for center in range(n):
        if disjoint and center in covered:
            continue
        outward, forward = search(out, center, radius)
        inward, backward = (outward, forward) if symmetric else search(into, center, radius)
        close = [v for v in outward if v in inward and outward[v] + inward[v] <= radius]
        # Rounding may leave out a vertex on the way to a member, so the ways are added.
        members = frozenset(with_ancestors(close, forward) | with_ancestors(close, backward))
        balls.setdefault(members, center)
        covered.update(members)
    return [(center, sorted(members)) for members, center in balls.items()]


def with_ancestors(vertices, parent):
    found = set()
    for vertex in vertices:
        while vertex not in found:
            found.add(vertex)
            vertex = parent[vertex]
    return found


def by_layers(adjacent, root, limit):
    distance, parent, queue = {root: 0.0}, {root: root}, [root]
    for tail in queue:
        for head, weight in adjacent[tail]:
            if head not in distance and distance[tail] + weight <= limit:
                distance[head] = distance[tail] + weight
                parent[head] = tail
                queue.append(head)
    return distance, parent


def by_heap(adjacent, root, limit):
    distance, parent, heap = {}, {}, [(0.0, root, root)]
    while heap:
        reached, tail, previous = heappop(heap)
        if tail not in distance:
            distance[tail] = reached
            parent[tail] = previous
            for head, weight in adjacent[tail]:
                if head not in distance and reached + weight <= limit:
                    heappush(heap, (reached + weight, head, tail))
    return distance, parent
