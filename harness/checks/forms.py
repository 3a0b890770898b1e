"""Bring an answer to one form, whichever of the accepted ones it came in.

In that form, edges are ids. A cycle lists no vertex twice, and its vertices start where its edges
do. In an undirected graph, a spanner names each edge once, and a cycle's edges all point along it.
Anything wrong that can be put in that form stays wrong, for the check to name.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from harness.checks.answers import Answer, Malformed, NamedPair, StatedBall
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import twins
from harness.records import Kind

# Many tools print 15 digits, which is two short of exact.
_PRINTING_ERROR = 1e-14


def in_one_form(kind: Kind, answer: Answer, graph: RawGraph, undirected: bool = False) -> Answer:
    """Normalize an answer. ``graph`` is the one that the algorithm was given."""
    if kind == "girth":
        return _cycle(answer, graph, undirected)
    if answer.pairs:
        answer = replace(answer, edges=tuple(_edges_between(answer.pairs, graph)), pairs=())
    if undirected and (edges := answer.edges) and _are_distinct_edges(edges, graph):
        once = np.unique(np.minimum(edges, twins(graph)[list(edges)]))
        return replace(answer, edges=tuple(once.tolist()))
    return answer


def read_from_one(answer: Answer) -> Answer:
    """Convert an answer that numbers vertices and edges from 1 to one that starts at 0."""

    def lowered(ids: tuple[int, ...] | None) -> tuple[int, ...] | None:
        return ids and tuple(i - 1 for i in ids)

    balls = (StatedBall(c - 1, lowered(ball) or (), radius) for c, ball, radius in answer.balls)
    edges, vertices = lowered(answer.edges), lowered(answer.vertices)
    pairs = tuple((u - 1, v - 1, weight) for u, v, weight in answer.pairs)
    return replace(answer, edges=edges, vertices=vertices, pairs=pairs, balls=tuple(balls))


def _cycle(answer: Answer, graph: RawGraph, undirected: bool) -> Answer:
    edges, vertices, pairs = answer.edges, answer.vertices, answer.pairs
    if vertices and len(vertices) > 1 and vertices[0] == vertices[-1]:
        vertices = vertices[:-1]
    if undirected and vertices and len(vertices) == 2 and edges is None and not pairs:
        pairs = ((vertices[0], vertices[1], None),) * 2
    if pairs and undirected:  # so that there and back take two parallel edges, if there are two
        pairs = tuple((min(u, v), max(u, v), weight) for u, v, weight in pairs)
    if pairs:
        edges = _end_to_end(_edges_between(pairs, graph), graph, undirected)
    if edges and all(0 <= edge < graph.m for edge in edges):
        edges = _along(edges, graph, vertices) if undirected else edges
        tails = graph.sources[list(edges)].tolist()
        if vertices and tails[0] in vertices:
            first = vertices.index(tails[0])
            vertices = vertices[first:] + vertices[:first]
    return replace(answer, edges=edges, vertices=vertices, pairs=())


def _are_distinct_edges(edges: Sequence[int], graph: RawGraph) -> bool:
    return 0 <= min(edges) <= max(edges) < graph.m and len(set(edges)) == len(edges)


def _edges_between(pairs: Sequence[NamedPair], graph: RawGraph) -> list[int]:
    """Find each pair's edge: of its weight, or else the lightest. A repeat takes any next one."""
    keys = graph.sources * graph.n + graph.targets
    order = np.lexsort((graph.weights, keys))
    keys, weights, ids = keys[order], graph.weights[order].tolist(), order.tolist()
    wanted = [u * graph.n + v if 0 <= min(u, v) <= max(u, v) < graph.n else -1 for u, v, _ in pairs]
    starts, stops = (keys.searchsorted(wanted, side).tolist() for side in ("left", "right"))
    edges, uses = [], Counter[NamedPair]()
    for pair, start, stop in zip(pairs, starts, stops, strict=True):
        u, v, weight = pair
        fitting: Sequence[int] = range(start, stop)
        if weight is not None:
            near = [i for i in fitting if math.isclose(weights[i], weight, rel_tol=_PRINTING_ERROR)]
            fitting = [i for i in near if weights[i] == weight] or near
        if not fitting:
            heavy = "" if weight is None else f" of weight {weight:g}"
            raise Malformed(f"The answer names an edge from {u} to {v}{heavy}, and there is none.")
        edges.append(ids[fitting[min(uses[pair], len(fitting) - 1)]])
        uses[pair] += 1
    return edges


def _end_to_end(edges: list[int], graph: RawGraph, undirected: bool) -> tuple[int, ...]:
    """Put edges in walking order if they form one simple cycle, and otherwise leave them."""
    touching: dict[int, list[int]] = {}
    for place, edge in enumerate(edges):
        tail, head = graph.sources[edge], graph.targets[edge]
        for end in {tail, head if undirected else tail}:
            touching.setdefault(int(end), []).append(place)
    walked, at = {0: None}, int(graph.targets[edges[0]])
    while (place := next((p for p in touching.get(at, ()) if p not in walked), -1)) >= 0:
        walked[place] = None
        at = int(graph.sources[edges[place]] + graph.targets[edges[place]]) - at
    return tuple(edges[place] for place in walked) if len(walked) == len(edges) else tuple(edges)


def _along(
    edges: Sequence[int], graph: RawGraph, vertices: Sequence[int] | None
) -> tuple[int, ...]:
    """Orient an undirected cycle: take each edge or its twin, whichever continues the walk."""
    twin = twins(graph)

    def walk_from(first: int) -> list[int]:
        walk = [first]
        for edge in edges[1:]:
            follows = graph.sources[edge] == graph.targets[walk[-1]]
            walk.append(edge if follows else int(twin[edge]))
        return walk

    def is_closed(walk: list[int]) -> bool:
        return np.array_equal(graph.targets[walk], np.roll(graph.sources[walk], -1))

    walk = next(filter(is_closed, map(walk_from, (edges[0], int(twin[edges[0]])))), list(edges))
    tails = graph.sources[walk].tolist()
    if vertices and len(tails) > 2 and tails[0] in vertices:
        goes_back = vertices[vertices.index(tails[0]) - 1] == tails[1]
        walk = twin[walk[::-1]].tolist() if goes_back else walk
    return tuple(walk)
