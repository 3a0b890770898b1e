"""Shrink a graph for an approximate girth, by deleting vertices that lie on no very short cycle.

``approx2`` and ``approx3`` run this first, since in practice it usually finishes the job. Let L be
the best length so far and f the factor of approximation. Each vertex in turn looks for a cycle
below L/f, and is then deleted. Now and then the graph is reduced to its strong core, the edges that
still lie on some cycle. If searches are costly, the vertices of a *cut*, a small separator, go
first. That is how ``exact`` works too, but at this shorter radius few edges can lie on a cycle
through a cut, so most graphs fall apart after a few passes. The work has an allowance, and the
caller must search whatever is left.

A vertex or an edge is deleted only once no cycle below L/f passes through it. So a cycle that short
is found, or lies whole among the vertices left. L only falls, and the answer is at most L.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from roundtrip_algos.cycles._cuts import shortest_through_cut
from roundtrip_algos.cycles._shared import cycle_through
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.reductions.levels import thin_levels
from roundtrip_algos.results import Stats
from roundtrip_algos.search.cycle import Shortest, shortest_through
from roundtrip_algos.search.threads import Searcher

# The searches between two rebuilds of the core may make this many passes over its edges. That
# doubles, up to a limit, with each round that has no cut.
_PASSES = 3
_MAX_PASSES = 64
# A cut is looked for if searching from every vertex would take over this many passes.
_PASSES_WORTH_A_CUT = 16
# A cut may have this many vertices for each one on its smaller side.
_WIDEST_CUT = 0.5
_NO_CUT = np.empty(0, np.int32)


class PartialGirth(NamedTuple):
    """The best cycle so far, and the part of the graph that is still to be searched.

    ``edges`` are the cycle's ids in the input. Every cycle shorter than ``floor`` lies within the
    strong core ``left``. So once that is empty, ``floor`` is a lower bound on the girth.
    """

    length: float
    edges: list[int]
    floor: Fraction | float
    left: Derived


def delete_vertices(
    start: PartialGirth, factor: int, allowance: float, stats: Stats
) -> PartialGirth:
    """Delete vertices until none is left, or about ``allowance`` edges are scanned."""
    length, edges, floor, core = start
    passes = _PASSES
    scans_per_search = 0.0  # in the last round
    spent = 0
    unfinished = np.ones(core.m, np.bool_)
    while True:
        floor = min(floor, Fraction(length) / factor)
        radius = _rounded_up(floor)
        spent += core.m
        # A cycle has at least two edges, so it is at least one edge plus the lightest of all.
        useful = unfinished & (core.weight + core.weight.min() < radius)
        if not useful.all():
            core = strong_core(core.select(useful))
            stats["core_rebuilds"] += 1
        if core.m == 0 or spent >= allowance:
            break

        costly = scans_per_search * core.n > _PASSES_WORTH_A_CUT * core.m
        cut = thin_levels(core.network.out, _WIDEST_CUT) if costly else _NO_CUT
        # While searches are cheap, they are fastest in the order of memory.
        order = core.hubs_first(after=cut) if costly else np.arange(core.n, dtype=np.int32)
        rank = np.empty(core.n, np.int32)
        rank[order] = np.arange(core.n)

        best = Shortest(radius)
        done = 0  # how many vertices of `order` have been searched in full
        if len(cut):
            stats["cuts"] += 1
            best, scanned = shortest_through_cut(core, cut, best, rank, None, allowance - spent)
            spent += scanned
        if spent < allowance:
            searcher = Searcher(core.network)
            budget = passes * core.m
            best, others = shortest_through(
                searcher, order[len(cut) :], best, rank, budget, limit=allowance - spent
            )
            done = len(cut) + others
            scans_per_search = searcher.edges_scanned / max(1, others)
            spent += searcher.edges_scanned
        if best.vertex >= 0:
            length, edges = best.length, cycle_through(core, best.vertex)
            floor = min(floor, length)

        unfinished = (rank[core.tail] >= done) & (rank[core.head] >= done)
        if done == core.n:
            core = core.select(unfinished)
            break
        passes = _PASSES if len(cut) else min(2 * passes, _MAX_PASSES)
    stats["edges_scanned"] += spent
    return PartialGirth(length, edges, floor, core)


def _rounded_up(value: Fraction | float) -> float:
    """Return the least float that is at least ``value``."""
    nearest = float(value)
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)
