"""The radius of each ball of a cover, measured inside the ball.

The balls are laid side by side as one graph, with a new vertex joined to every centre by an edge
of weight zero. Two searches from that vertex then measure them all.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.protocol import Oracle
from harness.oracles.truth import Truth

_EDGES_AT_ONCE = 2_000_000

CenterAndMembers = tuple[int, Sequence[int]]


def farthest_members(truth: Truth, balls: Sequence[CenterAndMembers]) -> tuple[Ints, Floats]:
    """For each ball, the member farthest from its centre, and that roundtrip distance."""
    usable = np.flatnonzero(truth.on_roundtrip)
    graph = truth.graph.select(usable[np.argsort(truth.graph.sources[usable], kind="stable")])
    start = graph.sources.searchsorted(np.arange(graph.n + 1))
    farthest = np.array([center for center, _ in balls], np.int64)
    radius = np.zeros(len(balls))
    proper = np.array([i for i, (_, members) in enumerate(balls) if len(members) > 1], np.int64)
    degree = np.diff(start)
    batch = np.cumsum([degree[list(balls[i][1])].sum() for i in proper]) // _EDGES_AT_ONCE
    for chosen in (proper[batch == number] for number in np.unique(batch)):
        some = [balls[i] for i in chosen]
        farthest[chosen], radius[chosen] = _measure(truth.oracle, graph, start, some)
    return farthest, radius


def _measure(
    oracle: Oracle, graph: RawGraph, start: Ints, balls: Sequence[CenterAndMembers]
) -> tuple[Ints, Floats]:
    sizes = [len(members) for _, members in balls]
    ball = np.repeat(np.arange(len(balls)), sizes)
    listed = np.fromiter(itertools.chain.from_iterable(m for _, m in balls), np.int64)
    copies = np.sort(ball * graph.n + listed)  # one vertex for each membership
    vertex = copies % graph.n

    degree = start[vertex + 1] - start[vertex]
    tail = np.repeat(np.arange(len(copies)), degree)
    edge = start[vertex][tail] + np.arange(len(tail)) - (np.cumsum(degree) - degree)[tail]
    wanted = ball[tail] * graph.n + graph.targets[edge]
    head = np.minimum(copies.searchsorted(wanted), len(copies) - 1)
    inside = copies[head] == wanted

    root = len(copies)
    centers = copies.searchsorted([i * graph.n + center for i, (center, _) in enumerate(balls)])
    weights = np.concatenate([graph.weights[edge[inside]], np.zeros(len(balls))])
    lengths = np.zeros(root)
    for one, other in ((tail, head), (head, tail)):
        sources = np.concatenate([one[inside], np.full(len(balls), root)])
        joined = RawGraph(root + 1, sources, np.concatenate([other[inside], centers]), weights)
        lengths += oracle.distances(joined, np.array([root]))[0, :root]
    last = np.lexsort((lengths, ball))[np.cumsum(sizes) - 1]
    return vertex[last], lengths[last]
