"""The girth of a simple undirected graph with unit weights, by breadth-first search.

A dense graph is first tried for a triangle. Each root is deleted after its search, and so are the
trees that then hang loose.
"""

from collections import deque
from math import inf


def girth(graph):
    near = [set() for _ in range(graph.n)]
    edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    for tail, head in edges:
        near[tail].add(head)
    least = 3
    if graph.m >= 3 * graph.n:
        if any(near[tail] & near[head] for tail, head in edges if tail < head):
            return 3
        least = 4
    delete(near, [vertex for vertex in range(graph.n) if len(near[vertex]) == 1])
    best = inf
    for root in range(graph.n):
        if near[root]:
            best = search(near, root, best)
            delete(near, [root])
        if best <= least:
            break
    return best


def delete(near, doomed):
    while doomed:
        tail = doomed.pop()
        for head in near[tail]:
            near[head].remove(tail)
            if len(near[head]) == 1:
                doomed.append(head)
        near[tail].clear()


def search(near, root, best):
    depth, queue = {root: 0}, deque([root])
    while queue:
        tail = queue.popleft()
        if 2 * depth[tail] + 1 >= best:
            break
        for head in near[tail]:
            if head not in depth:
                depth[head] = depth[tail] + 1
                queue.append(head)
            elif depth[head] >= depth[tail]:
                best = min(best, depth[tail] + depth[head] + 1)
    return best
