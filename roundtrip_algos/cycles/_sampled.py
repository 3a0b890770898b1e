"""The steps that ``approx2`` and ``approx3`` share: bound the girth by a sample, then refine.

Let L be the shortest cycle through a random sample of about √n vertices, and f the factor of
approximation. L is a good enough answer unless some cycle is shorter than L/f. Each method supplies
a ``refine`` step that looks for such a cycle from every other vertex, by small pruned searches.
Those two steps are the algorithm as published.

The practical preset does more beforehand. It starts with a small sample, and deletes vertices as
the exact method does (see ``_deletion``). The published steps, with their whole sample, run only on
what that leaves.

The published steps alone can take quadratic time on graphs too small for their bound to show. On a
three-dimensional torus, a ball of radius L/6 holds a fixed share of the vertices, and pruning
starts only once the balls reach √n vertices. The deletion avoids that by cutting the graph apart.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from roundtrip_algos.cycles._deletion import PartialGirth, delete_vertices
from roundtrip_algos.cycles._shared import answer, best_of, cycle_through, lightest_loop
from roundtrip_algos.graph import Digraph, Floats, Ints
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.degree import reduce_degree
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Cycle, Stats
from roundtrip_algos.sampling import shuffled
from roundtrip_algos.search.cycle import Shortest, shortest_through
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.witnesses import PRUNING_STATS

#: ``refine(searcher, sample, rest, L, lengths, options)`` searches from each vertex v of ``rest``,
#: writes the length of any cycle that it finds to ``lengths[v]``, and returns its counters. Threads
#: share the lengths, and each writes only those of its own vertices.
Refine = Callable[[Searcher, Ints, Ints, float, Floats, Options], Stats]

_COUNTERS = (
    "edges_scanned",
    "degree_helpers",
    "sample_beaten",
    "core_rebuilds",
    "cuts",
    "vertices_left",
)
# The first sample stops growing once its searches have made this many passes over the edges.
_FIRST_SAMPLE_PASSES = 3
# The deletion of vertices may make this many times √n passes over the edges.
_DELETION_PASSES = 2


def sample_then_refine(graph: Digraph, options: Options, factor: int, refine: Refine) -> Cycle:
    """Find the shortest cycle L through a sample, then have ``refine`` look for a shorter one.

    ``refine`` must find a shortest cycle whenever the girth is below L / ``factor``.
    """
    core = strong_core(Derived.of(graph))
    stats = dict.fromkeys(_COUNTERS, 0) | PRUNING_STATS
    progress = PartialGirth(lightest_loop(graph)[0], [], math.inf, core)
    if core.m and options.preset == "practical":
        progress = _first_sample(progress, options.seed, stats)
        allowance = _DELETION_PASSES * core.m * math.sqrt(core.n)
        sampled_length = progress.length
        progress = delete_vertices(progress, factor, allowance, stats)
        stats["sample_beaten"] = int(progress.length < sampled_length)
        stats["vertices_left"] = progress.left.n
    if progress.left.m:
        left = _reduced_part(core, progress.left, stats)
        progress = _published_steps(progress._replace(left=left), options, factor, refine, stats)
    cycle = answer(graph, progress.edges, progress.floor, stats)
    # The length is summed anew, and with fractions may come out a last digit above L.
    return replace(cycle, guarantee=min(cycle.guarantee, float(factor)))


def _first_sample(start: PartialGirth, seed: int, stats: Stats) -> PartialGirth:
    """Search from up to √n sampled vertices, for as long as that takes only a few passes."""
    core = start.left
    searcher = Searcher(core.network)
    sample = shuffled(seed, "first sample", core.n, math.sqrt(core.n))
    budget = _FIRST_SAMPLE_PASSES * core.m
    best, _ = shortest_through(
        searcher, sample, Shortest(start.length), budget=budget, limit=2 * budget
    )
    stats["edges_scanned"] += searcher.edges_scanned
    return start._replace(length=best.length, edges=cycle_through(core, best.vertex))


def _reduced_part(core: Derived, part: Derived, stats: Stats) -> Derived:
    """Reduce the degrees of ``core``, and return the vertices of ``part`` with their helpers."""
    reduced = reduce_degree(core)
    stats["degree_helpers"] = reduced.n - core.n
    if part.n == core.n:
        return reduced
    inside = np.isin(reduced.vertex, part.vertex)
    return strong_core(reduced.select(inside[reduced.tail] & inside[reduced.head]))


def _published_steps(
    start: PartialGirth, options: Options, factor: int, refine: Refine, stats: Stats
) -> PartialGirth:
    """Search from the whole sample, and then from every other vertex with ``refine``."""
    graph, n = start.left, start.left.n
    # The paper draws 50 log n sets of about √n. Starved rounds up to one vertex for n <= 5.
    count = options.by_preset(
        practical=math.sqrt(n), paper=50 * math.log(n) * math.sqrt(n), starved=n**0.25 - 0.5
    )
    sample = shuffled(options.seed, "sample", n, count)
    searcher = Searcher(graph.network)
    sampled, _ = shortest_through(searcher, sample, Shortest(start.length))

    lengths = np.full(n, np.inf)
    if sampled.length > 0:
        rest = np.delete(np.arange(n, dtype=np.int32), sample)
        stats |= refine(searcher, sample, rest, sampled.length, lengths, options)
    best = best_of(sampled, lengths)
    stats["edges_scanned"] += searcher.edges_scanned
    stats["sample_beaten"] |= best != sampled
    floor = Fraction(sampled.length) / factor
    edges = cycle_through(graph, best.vertex) or start.edges
    nothing_left = graph.select(np.empty(0, np.int32))
    return PartialGirth(best.length, edges, min(floor, start.floor), nothing_left)
