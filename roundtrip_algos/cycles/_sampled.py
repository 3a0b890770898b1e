"""The frame of approx2 and approx3: bound the girth by a sample, then look for much less."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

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


def sample_then_refine(graph: Digraph, options: Options, factor: int, refine: Refine) -> Cycle:
    """Find the shortest cycle L through a sample, then have ``refine`` look for a shorter one.

    ``refine`` must find a shortest cycle whenever the girth is below L / ``factor``.
    """
    core = strong_core(Derived.of(graph))
    reduced = reduce_degree(core)
    stats = {"edges_scanned": 0, "degree_helpers": reduced.n - core.n, "sample_beaten": 0}
    stats |= PRUNING_STATS
    if reduced.n == 0:
        return answer(graph, [], math.inf, stats)

    n = reduced.n
    # The paper draws 50 log n sets of about √n. Starved rounds up to one vertex for n <= 5.
    count = options.by_preset(
        practical=math.sqrt(n), paper=50 * math.log(n) * math.sqrt(n), starved=n**0.25 - 0.5
    )
    sample = shuffled(options.seed, "sample", n, count)
    searcher = Searcher(reduced.network)
    sampled, _ = shortest_through(searcher, sample, Shortest(lightest_loop(graph)[0]))

    lengths = np.full(n, np.inf)
    if sampled.length > 0:
        rest = np.delete(np.arange(n, dtype=np.int32), sample)
        stats |= refine(searcher, sample, rest, sampled.length, lengths, options)
    best = best_of(sampled, lengths)
    stats |= {"edges_scanned": searcher.edges_scanned, "sample_beaten": int(best != sampled)}
    floor = Fraction(sampled.length) / factor
    cycle = answer(graph, cycle_through(reduced, best.vertex), floor, stats)
    # The length is summed anew, and with fractions may come out a last digit above L.
    return replace(cycle, guarantee=min(cycle.guarantee, float(factor)))
