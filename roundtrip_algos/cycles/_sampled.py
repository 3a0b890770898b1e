"""The frame of approx2 and approx3: bound the girth by a sample, then look for much less.

The practical preset starts with a small sample, and deletes vertices as the exact method does. The
paper's steps, with their whole sample, run on what that leaves.

The paper's steps alone can take quadratic time below their bound. On a three-dimensional torus, a
ball of radius L/6 holds a fixed share of the vertices, and pruning starts only once the balls reach
√n vertices. The cuts of the deletion avoid that.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from roundtrip_algos.cycles._deletion import Progress, delete_vertices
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

#: Given the sample, the other vertices and L, writes the length of a cycle through each vertex.
#: Threads share the lengths, and each writes only those of its own vertices.
Refine = Callable[[Searcher, Ints, Ints, float, Floats, Options], Stats]

_COUNTERS = (
    "edges_scanned",
    "degree_helpers",
    "sample_beaten",
    "core_rebuilds",
    "cuts",
    "vertices_left",
)
_FIRST_SAMPLE_PASSES = 3  # over the edges, after which the first sample stops growing
_DELETION_PASSES = 2  # times √n


def sample_then_refine(graph: Digraph, options: Options, factor: int, refine: Refine) -> Cycle:
    """Find the shortest cycle L through a sample, then have ``refine`` look for a shorter one.

    ``refine`` must find a shortest cycle whenever the girth is below L / ``factor``.
    """
    core = strong_core(Derived.of(graph))
    stats = dict.fromkeys(_COUNTERS, 0) | PRUNING_STATS
    progress = Progress(lightest_loop(graph)[0], [], math.inf, core)
    if core.m and options.preset == "practical":
        progress = _first_sample(progress, options.seed, stats)
        allowance = _DELETION_PASSES * core.m * math.sqrt(core.n)
        sampled, progress = progress.length, delete_vertices(progress, factor, allowance, stats)
        stats |= {"sample_beaten": int(progress.length < sampled), "vertices_left": progress.left.n}
    if progress.left.m:
        left = _reduced_part(core, progress.left, stats)
        progress = _papers_steps(progress._replace(left=left), options, factor, refine, stats)
    cycle = answer(graph, progress.edges, progress.floor, stats)
    # The length is summed anew, and with fractions may come out a last digit above L.
    return replace(cycle, guarantee=min(cycle.guarantee, float(factor)))


def _first_sample(start: Progress, seed: int, stats: Stats) -> Progress:
    """Search from up to √n sampled vertices, for as long as that takes only a few passes."""
    core, searcher = start.left, Searcher(start.left.network)
    sample = shuffled(seed, "first sample", core.n, math.sqrt(core.n))
    budget = _FIRST_SAMPLE_PASSES * core.m
    best, _ = shortest_through(
        searcher, sample, Shortest(start.length), budget=budget, limit=2 * budget
    )
    stats["edges_scanned"] += searcher.edges_scanned
    return start._replace(length=best.length, edges=cycle_through(core, best.vertex))


def _reduced_part(core: Derived, part: Derived, stats: Stats) -> Derived:
    """Return what the degree reduction of ``core`` makes of the vertices of ``part``."""
    reduced = reduce_degree(core)
    stats["degree_helpers"] = reduced.n - core.n
    if part.n == core.n:
        return reduced
    inside = np.isin(reduced.vertex, part.vertex)
    return strong_core(reduced.select(inside[reduced.tail] & inside[reduced.head]))


def _papers_steps(
    start: Progress, options: Options, factor: int, refine: Refine, stats: Stats
) -> Progress:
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
    return Progress(best.length, edges, min(floor, start.floor), graph.select(sample[:0]))
