"""Algorithms that are right but for one slip, which most graphs do not show.

`girth` and `spanner` are right as they stand. Each other function changes one thing about them.
"""

import heapq
import math
from collections import defaultdict


def _edges(graph):
    columns = (graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist())
    return [(u, v, w, e) for e, (u, v, w) in enumerate(zip(*columns, strict=True)) if w < math.inf]


def _distance(neighbours, start, goal, limit, most_hops=math.inf):
    """From the (distance, vertex) pairs of `start`; inf if that is over `limit`."""
    queue, settled = sorted((d, v, 0) for d, v in start), set()
    while queue and queue[0][0] <= limit:
        distance, u, hops = heapq.heappop(queue)
        if u == goal:
            return distance
        if u not in settled and hops < most_hops:
            settled.add(u)
            for weight, v in neighbours[u]:
                if distance + weight <= limit:
                    heapq.heappush(queue, (distance + weight, v, hops + 1))
    return math.inf


def _girth(edges, most_sources=None, most_hops=math.inf):
    """Each vertex is removed once it has been searched from."""
    neighbours, best = defaultdict(list), math.inf
    for u, v, weight, _ in edges:
        neighbours[u].append((weight, v))
    for u in sorted(neighbours)[:most_sources]:
        best = min(best, _distance(neighbours, neighbours[u], u, best, most_hops))
        neighbours[u] = []
    return best


def _greedy(edges, factor):
    neighbours, kept = defaultdict(list), []
    for u, v, weight, edge in sorted(edges, key=lambda edge: edge[2]):
        if _distance(neighbours, [(0.0, u)], v, factor * weight) == math.inf:
            neighbours[u].append((weight, v))
            kept.append(edge)
    return kept


def girth(graph):
    return _girth(_edges(graph))


def spanner(graph):
    return _greedy(_edges(graph), 3)


def allows_3_03(graph):
    return _greedy(_edges(graph), 3.03)


def misses_self_loops(graph):
    return _girth([edge for edge in _edges(graph) if edge[0] != edge[1]])


def recursive_search(graph):
    neighbours, seen = defaultdict(list), set()
    for u, v, _, _ in _edges(graph):
        neighbours[u].append(v)

    def visit(u):
        seen.add(u)
        for v in neighbours[u]:
            if v not in seen:
                visit(v)

    for u in range(graph.n):
        visit(u)
    return girth(graph)


def caps_hops(graph):
    return _girth(_edges(graph), most_hops=1000)


def caps_sources(graph):
    return _girth(_edges(graph), most_sources=50_000)


def caps_edges(graph):
    return _girth(_edges(graph)[: 2**18])


def degrees_in_12_bits(graph):
    degree, edges = defaultdict(int), []
    for edge in _edges(graph):
        degree[edge[0]] += 1
        edges += [edge] if degree[edge[0]] < 2**12 else []
    return [edge for *_, edge in edges]


def vertex_ids_in_16_bits(graph):
    return _greedy([(u & 0xFFFF, v & 0xFFFF, w, e) for u, v, w, e in _edges(graph)], 3)


def edge_ids_in_18_bits(graph):
    return {edge & (2**18 - 1) for edge in range(graph.m)}
