"""Sharpen a graph, so that the right answer is unique and near misses are plentiful.

A random graph forgives: it has many shortest cycles and many detours, so code that overlooks one
finds another. Here the pairs are offered in turn, with the distances so far at hand, and each is
taken only at a weight that keeps the graph unforgiving.
"""

from __future__ import annotations

import math
from operator import itemgetter
from random import Random
from typing import NamedTuple

import numpy as np

from harness.graphs.raw import Edge


class Offer(NamedTuple):
    """The edges to choose from. Weights are whole numbers in ``tuning`` if they may be changed.

    With ``to_ties``, the bound is met exactly and not missed by 1, so that near ties can follow.
    """

    n: int
    edges: list[Edge]
    two_way: bool
    tuning: tuple[float, float] | None
    to_ties: bool = False


def one_short_cycle(rng: Random, offer: Offer, factor: float) -> list[Edge]:
    """Take every edge that closes no cycle under some length g, and then plant one that does.

    The planted cycle is just too short for g to be within ``factor`` of it. So nearly every search
    meets a cycle that is barely too long before it meets the shortest. For a cover, the planted
    cycle holds the only pairs within the least radius, and all others lie just beyond.
    """
    graph, spare = _Growing(offer), list[Edge]()
    typical = sorted(w for _, _, w in offer.edges)[len(offer.edges) // 2] or 1
    least = 4 if offer.two_way else 3
    hops = rng.randint(least, max(least, min(offer.n, rng.choice((5, 7, 12)))))
    length = typical * (hops if offer.tuning else max(hops, math.floor((least - 1) * factor) + 1))
    for u, v, weight in offer.edges:
        back = graph.distance(v, u)
        if offer.tuning and back < length and graph.allows(length - back):
            graph.add(u, v, length - back)
        elif weight + back >= length:
            graph.add(u, v, weight)
        else:
            spare.append((u, v, weight))
    goal = math.ceil(length / factor) - (not offer.to_ties)
    if offer.tuning and graph.edges:
        # Any edge of the graph can be lightened instead, if no spare pair is near enough.
        tuned = [(u, v, goal - graph.distance(v, u)) for u, v, _ in spare + offer.edges[:20]]
        spare = [edge for edge in tuned if graph.allows(edge[2])] or spare
    closed = [(weight + graph.distance(v, u), u, v, weight) for u, v, weight in spare]
    if closed and rng.random() < 0.9:
        short = (c for c, *_ in closed if c * factor < length or (offer.to_ties and c == goal))
        best = max(short, default=min(closed)[0])
        _, u, v, weight = rng.choice([cycle for cycle in closed if cycle[0] == best])
        return [edge for edge in graph.edges if edge[:2] != (u, v)] + [(u, v, weight)]
    return graph.edges


def needed_edges(rng: Random, offer: Offer, stretch: float) -> list[Edge]:
    """Take every edge without which a roundtrip would stretch too much, and tune it to just that.

    So a spanner that allows a little more than ``stretch`` drops an edge that it needs. Some edges
    are tuned to a tie instead, which tempts code to drop them and then rely on them.
    """
    graph, ties = _Growing(offer), 1 if offer.to_ties else rng.choice((0, 0, 0.3))
    for u, v, weight in sorted(offer.edges, key=itemgetter(2)):
        there, back = graph.distance(u, v), 0 if offer.two_way else graph.distance(v, u)
        needed_below = (there + back) / stretch - back if back < math.inf else there / stretch
        if offer.tuning and weight <= needed_below < math.inf:
            tuned = math.ceil(needed_below) - (rng.random() >= ties)
            graph.add(u, v, tuned if graph.allows(tuned) else weight)
        elif weight < needed_below or (ties and weight == needed_below):
            graph.add(u, v, weight)
    return graph.edges


class _Growing:
    """A graph that gains edges, with all its distances. The judge never uses these."""

    def __init__(self, offer: Offer) -> None:
        self._offer, self._table = offer, np.full((offer.n, offer.n), np.inf)
        np.fill_diagonal(self._table, 0)
        self.distance = self._table.item
        self.edges: list[Edge] = []

    def allows(self, weight: float) -> bool:
        tuning = self._offer.tuning
        return tuning is not None and tuning[0] <= weight <= tuning[1]

    def add(self, u: int, v: int, weight: float) -> None:
        self.edges.append((u, v, weight))
        if weight < self.distance(u, v):
            table = self._table
            through = table[:, u, None] + (table[v] + weight)
            np.minimum(table, through, out=table)
            if self._offer.two_way:
                np.minimum(table, through.T, out=table)
