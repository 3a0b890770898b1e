"""Sharpen a random graph, so that the right answer is unique and near misses are plentiful.

A random graph hides bugs: it has many shortest cycles and many detours, so code that overlooks one
finds another that is as good. The search therefore rebuilds many of its graphs greedily. It goes
through the drawn edges in turn, with all distances among the edges taken so far at hand. An edge
is taken only if it gives the algorithm no second way to be right, and its weight may be tuned to
the very limit of that.

There is one construction for girth and covers, and one for spanners.
"""

from __future__ import annotations

import math
from operator import itemgetter
from random import Random
from typing import NamedTuple

import numpy as np

from harness.graphs.raw import Edge

# This share of the graphs gets a planted cycle. In the rest, many cycles may be the shortest.
_PLANTED_SHARE = 0.9
# Besides the rejected edges, so many drawn ones are considered for closing the planted cycle.
_MOST_EDGES_TO_RETUNE = 20


class EdgePool(NamedTuple):
    """The drawn edges on ``n`` vertices, from which a sharpened graph takes its own.

    If ``two_way``, each edge stands for both directions. ``tuning`` is the range of whole numbers
    to which a weight may be changed, or None if the weights must stay. With ``to_ties``, a weight
    is tuned to meet a bound exactly and not to miss it by 1, so that a later step can perturb the
    tie.
    """

    n: int
    edges: list[Edge]
    two_way: bool
    tuning: tuple[float, float] | None
    to_ties: bool = False


def plant_short_cycle(rng: Random, pool: EdgePool, factor: float) -> list[Edge]:
    """Take every edge that closes no cycle under some length, and then plant one edge that does.

    The planted cycle is just so short that no other is within the approximation ``factor`` of it.
    So an algorithm nearly always meets a cycle that is barely too long before it meets the
    shortest. For a cover, the planted cycle holds the only pairs within the least radius, and all
    other pairs lie just beyond.
    """
    girth = _choose_girth(rng, pool, factor)
    graph = _GrowingGraph(pool)
    closing_edges: list[Edge] = []  # Each of these would close a cycle shorter than ``girth``.
    for u, v, weight in pool.edges:
        back = graph.distance(v, u)
        if back < girth and graph.can_tune_to(girth - back):
            graph.add(u, v, girth - back)
        elif weight + back >= girth:
            graph.add(u, v, weight)
        else:
            closing_edges.append((u, v, weight))

    planted_length = math.ceil(girth / factor)
    if not pool.to_ties:
        planted_length -= 1
    if pool.tuning and graph.edges:
        # An edge that was taken can be lightened instead, if no rejected pair is near enough.
        options = closing_edges + pool.edges[:_MOST_EDGES_TO_RETUNE]
        tuned = [(u, v, planted_length - graph.distance(v, u)) for u, v, _ in options]
        closing_edges = [edge for edge in tuned if graph.can_tune_to(edge[2])] or closing_edges
    if not closing_edges or rng.random() >= _PLANTED_SHARE:
        return graph.edges

    # Plant the longest cycle that is short enough, or if none is, the shortest one.
    lengths = [weight + graph.distance(v, u) for u, v, weight in closing_edges]
    short_enough = [
        length
        for length in lengths
        if length * factor < girth or (pool.to_ties and length == planted_length)
    ]
    best_length = max(short_enough, default=min(lengths))
    planted = rng.choice(
        [edge for edge, length in zip(closing_edges, lengths, strict=True) if length == best_length]
    )
    return [edge for edge in graph.edges if edge[:2] != planted[:2]] + [planted]


def _choose_girth(rng: Random, pool: EdgePool, factor: float) -> float:
    """Return the least length of a cycle that is not the planted one: a few typical weights."""
    median_weight = sorted(weight for _, _, weight in pool.edges)[len(pool.edges) // 2] or 1
    fewest_hops = 4 if pool.two_way else 3
    most_hops = min(pool.n, rng.choice((5, 7, 12)))
    hops = rng.randint(fewest_hops, max(fewest_hops, most_hops))
    if not pool.tuning:
        # The planted cycle can then be shorter only by having fewer edges.
        hops = max(hops, math.floor((fewest_hops - 1) * factor) + 1)
    return median_weight * hops


def keep_needed_edges(rng: Random, pool: EdgePool, stretch: float) -> list[Edge]:
    """Take, lightest first, each edge without which a roundtrip would exceed ``stretch``.

    Where weights may be tuned, each edge is made as heavy as it can be while it is still needed. So
    a spanner that allows a little more than ``stretch`` drops an edge that it needs. Some edges are
    tuned to an exact tie instead, which tempts code to drop them and then rely on them.
    """
    graph = _GrowingGraph(pool)
    tie_share = 1 if pool.to_ties else rng.choice((0, 0, 0.3))
    for u, v, weight in sorted(pool.edges, key=itemgetter(2)):
        there = graph.distance(u, v)
        back = 0 if pool.two_way else graph.distance(v, u)
        # The edge is needed if there + back > stretch * (weight + back).
        needed_below = (there + back) / stretch - back if back < math.inf else there / stretch
        if pool.tuning and weight <= needed_below < math.inf:
            tuned = math.ceil(needed_below)
            if rng.random() >= tie_share:
                tuned -= 1
            graph.add(u, v, tuned if graph.can_tune_to(tuned) else weight)
        elif weight < needed_below or (tie_share > 0 and weight == needed_below):
            graph.add(u, v, weight)
    return graph.edges


class _GrowingGraph:
    """A graph that gains edges, and updates its table of all distances in O(n²) for each.

    These distances only shape the input. No answer is ever judged by them.
    """

    def __init__(self, pool: EdgePool) -> None:
        self._pool = pool
        self._distances = np.full((pool.n, pool.n), np.inf)
        np.fill_diagonal(self._distances, 0)
        #: ``distance(u, v)`` is the length of a shortest path among the edges so far.
        self.distance = self._distances.item
        self.edges: list[Edge] = []

    def can_tune_to(self, weight: float) -> bool:
        tuning = self._pool.tuning
        return tuning is not None and tuning[0] <= weight <= tuning[1]

    def add(self, u: int, v: int, weight: float) -> None:
        self.edges.append((u, v, weight))
        if weight < self.distance(u, v):
            distances = self._distances
            through_edge = distances[:, u, None] + (distances[v] + weight)
            np.minimum(distances, through_edge, out=distances)
            if self._pool.two_way:
                np.minimum(distances, through_edge.T, out=distances)
