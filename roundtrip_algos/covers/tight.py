"""A deterministic roundtrip cover, with the smallest radii of the library's covers.

The cover is a set of balls such that any two vertices within roundtrip distance R share one. For n
vertices and an integer k ≥ 1, each radius is at most kR, and the sizes of all balls sum to at most
n^(1+1/k). The method grows a ball around a vertex in rings of width R, until a ring enlarges it by
a factor of at most n^(1/k). It keeps that ball, and removes all but its last ring from the graph
(see ``_carving``). A search can reach far more vertices than its ball holds, so with m edges the
time is Õ(kmn) at worst.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.covers._carving import Carving, carve
from roundtrip_algos.covers._pieces import (
    BallArrays,
    CoverJob,
    as_arrays,
    emit_ball,
    nothing_found,
    run_job,
    whole_piece,
)
from roundtrip_algos.covers._shared import Balls, public_cover
from roundtrip_algos.graph import Digraph
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Cover
from roundtrip_algos.rounding import sum_error, sums_are_exact
from roundtrip_algos.search.components import Components

COUNTERS = ("balls_of_one_ring", "balls_of_more_rings")
ONE_RING, MORE_RINGS = range(len(COUNTERS))


def cover(graph: Digraph, radius: float, options: Options) -> Cover:
    return public_cover(graph, radius, options, find_balls)


def find_balls(core: Derived, radius: float, options: Options, scale: int) -> Balls:
    """Cover a strong core at ``radius``. ``scale`` only seeds the randomized covers."""
    carving = Carving.of(Components.of(core.edge_list), options.k)
    # If sums are rounded, a ring is widened by their error, to keep a pair at exactly R together.
    exact = sums_are_exact(core.weight, carving.rings * radius)
    width = radius if exact else radius * (1 + 2 * sum_error(core.n))
    return run_job(core, COUNTERS, lambda job: _carve_all(job, carving, width))


@kernel
def _carve_all(job: CoverJob, carving: Carving, width: float) -> BallArrays:
    found, piece = nothing_found(), whole_piece(job)
    alive = np.ones(job.edges.n, np.bool_)
    for center in carving.order:
        if alive[center]:
            size = carve(piece.network, job.scratch, carving, center, width, alive)
            emit_ball(job, piece, center, size, found)
            if size > 1:
                job.counters[MORE_RINGS if found.radii[-1] > width else ONE_RING] += 1
    return as_arrays(found)
