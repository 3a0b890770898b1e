"""Build a roundtrip spanner from a roundtrip cover at every scale R = 2^i.

A cover at R is a set of balls such that any two vertices within roundtrip distance R share one. The
spanner keeps the shortest-path trees from and to the centre of every ball. The methods ``loglog``
and ``klogk`` differ only in the cover that they pass in. Each scale is covered in a contracted
graph (see ``reductions.scales``), so that neither time nor size depends on the range of the
weights.

A pair at roundtrip distance D in (R/2, R] shares a ball of some radius r at scale R. The ball's
trees join the pair within 2r, and lifting the two paths out of the contracted graph adds less than
2R. So the stretch is below 4 r/R + 4.
"""

from __future__ import annotations

import itertools
from fractions import Fraction

import numpy as np

from roundtrip_algos.covers._shared import CoverMethod
from roundtrip_algos.graph import Digraph, Ints
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.reductions.scales import WeightScales
from roundtrip_algos.results import Spanner, Stats, add_stats, proved_factor
from roundtrip_algos.search.threads import in_threads, thread_count
from roundtrip_algos.spanners._shared import answer

# Scales are covered side by side when they are worth threads and few enough edges are in memory.
_MIN_EDGES_FOR_THREADS = 5_000
_MAX_EDGES_AT_ONCE = 4_000_000
_SCALES_PER_THREAD = 4  # in one batch, since scales differ widely in cost


def spanner_from_covers(graph: Digraph, options: Options, method: CoverMethod) -> Spanner:
    core = strong_core(Derived.of(graph))
    stats = {"edges_scanned": 0, "scales": 0, "class_merges": 0}
    if core.m == 0:
        return answer(core, core.input_edges([]), 1.0, stats)

    def cover_scale(numbered: tuple[int, tuple[float, Derived]]) -> tuple[Ints, float, Stats]:
        """Cover one scale, and return its trees' edges, its largest r/R and its counters.

        Each scale has its own graph, working memory and random stream, so scales can run in
        threads.
        """
        index, (radius, contracted) = numbered
        balls = method(strong_core(contracted), radius, options, index)
        return balls.tree_edges, balls.radii.max(initial=0.0) / radius, balls.stats

    scales = WeightScales(core)
    waiting = enumerate(scales)
    at_once = max(1, min(_SCALES_PER_THREAD * thread_count(), _MAX_EDGES_AT_ONCE // core.m))
    if core.m < _MIN_EDGES_FOR_THREADS:
        at_once = 1
    keep = np.zeros(graph.m, np.bool_)
    widest = 0.0  # the largest r/R of any ball
    while batch := list(itertools.islice(waiting, at_once)):
        for edges, width, counters in in_threads(cover_scale, batch):
            keep[edges] = True
            widest = max(widest, width)
            add_stats(stats, counters | {"scales": 1})
    # These trees connect the vertices that were contracted into one.
    keep[np.concatenate(scales.tree_edges)] = True
    add_stats(stats, {"edges_scanned": scales.edges_scanned, "class_merges": scales.merges})
    return answer(core, np.flatnonzero(keep), proved_factor(4 * Fraction(widest) + 4, 1), stats)
