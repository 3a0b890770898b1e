"""The exact girth.

Each vertex in turn searches for a cycle through itself that beats the best so far, and is then
removed, so every cycle is found from its first vertex. Three things make that fast in practice:
the searches stop at half the best length; hubs go first; and whenever the searches have cost more
than a pass over the graph, the strong components are found anew, which discards all that lies on
no cycle any more. The worst case remains Õ(mn).

Where cycles are long, each search covers much of the graph. A thin breadth-first level then goes
first: an edge raises the level by at most 1, so it meets every cycle with vertices on both sides.

It can also keep to cycles of at least two or three edges, and to those through one vertex. For
three edges in a symmetric graph, the method of ``_undirected`` is far quicker.
"""

from __future__ import annotations

import math
import sys

import numpy as np

from roundtrip_algos.cycles._cuts import WORD, fewest_edges_through_cut, shortest_through_cut
from roundtrip_algos.cycles._shared import answer, cycle_through, lightest_loop
from roundtrip_algos.cycles._undirected.girth import COUNTERS, girth_if_symmetric, undirected_girth
from roundtrip_algos.graph import Digraph, Ints
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core, without_dead_ends
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.reductions.levels import thin_levels
from roundtrip_algos.results import Cycle
from roundtrip_algos.search import long_cycle
from roundtrip_algos.search.cycle import Shortest, shortest_through
from roundtrip_algos.search.threads import Searcher

# The searches between two rebuilds of the core may scan its edges once at first, when a rebuild
# discards the most. Each rebuild multiplies that allowance, up to a limit.
_PASSES_GROWTH, _MAX_PASSES = 4, 64
# A cut is looked for if searching from every vertex would take over this many passes. It may have
# this many vertices for each one on its smaller side.
_PASSES_WORTH_A_CUT, _WIDEST_CUT = 64, 0.5
_NO_CUT = np.empty(0, np.int32)
_COUNTERS = ("edges_scanned", "core_rebuilds", "cuts", "cuts_by_bits", *COUNTERS)


def girth_both_ways(graph: Digraph) -> Cycle:
    """Return what ``min_edges=3`` gives once each edge has its reverse, without adding those."""
    return undirected_girth(graph, dict.fromkeys(_COUNTERS, 0))


def girth(graph: Digraph, options: Options) -> Cycle:
    if options.through is not None:
        return _through(graph, options.through, options.min_edges)
    stats = dict.fromkeys(_COUNTERS, 0)
    if options.min_edges == 3 and (cycle := girth_if_symmetric(graph, stats)):
        return cycle
    length = lightest_loop(graph)[0] if options.min_edges == 1 else math.inf
    edges: list[int] = []
    u_turns = options.min_edges < 3
    search = None if u_turns else long_cycle.search_each
    core = strong_core(Derived.of(graph), min(length, sys.float_info.max))
    passes, each = 1, 0.0  # the edges that a search has lately scanned
    while (core := core if u_turns else without_dead_ends(core)).m and length > 0:
        costly = each * core.n > _PASSES_WORTH_A_CUT * core.m
        cut = thin_levels(core.network.out, _WIDEST_CUT) if costly else _NO_CUT
        order = _cut_then_hubs(core, cut)
        rank = np.empty(core.n, np.int32)
        rank[order] = np.arange(core.n)
        best, scanned = Shortest(length), 0
        if len(cut):
            stats["cuts"] += 1
            if u_turns and each * WORD > core.m and core.weight.min() == core.weight.max():
                stats["cuts_by_bits"] += 1
                best, scanned = fewest_edges_through_cut(core, cut, best)
            else:
                best, scanned = shortest_through_cut(core, cut, best, rank, search)
        searcher, budget = Searcher(core.network), passes * core.m - scanned
        best, others = shortest_through(searcher, order[len(cut) :], best, rank, budget, search)
        done, each = len(cut) + others, searcher.edges_scanned / others if others else each
        stats["edges_scanned"] += scanned + searcher.edges_scanned
        if best.length < length:
            length, edges = best.length, _traced(core, best.vertex, u_turns)
        if done == core.n:
            break
        unfinished = (rank[core.tail] >= done) & (rank[core.head] >= done)
        core = strong_core(core.select(unfinished & (core.weight < length)))
        stats["core_rebuilds"] += 1
        passes = min(_PASSES_GROWTH * passes, _MAX_PASSES)
    return answer(graph, edges, math.inf, stats, loops=options.min_edges == 1)


def _traced(core: Derived, vertex: int, u_turns: bool) -> list[int]:
    if u_turns:
        return cycle_through(core, vertex)
    edges = long_cycle.trace_cycle_through(Searcher(core.network), vertex, u_turns)
    return core.input_edges(edges).tolist()


def _through(graph: Digraph, vertex: int, min_edges: int) -> Cycle:
    """Return a shortest cycle of at least ``min_edges`` edges that starts at ``vertex``."""
    core = strong_core(Derived.of(graph))
    searcher = Searcher(core.network)
    cycles = [
        core.input_edges(long_cycle.trace_cycle_through(searcher, v, min_edges < 3)).tolist()
        for v in np.flatnonzero(core.vertex == vertex).tolist()
    ]
    if min_edges == 1:
        loops = (graph.sources == vertex) & (graph.targets == vertex) & (graph.weights < np.inf)
        cycles += [[edge] for edge in np.flatnonzero(loops).tolist()]
    lengths = [(math.fsum(graph.weights[edges]), edges) for edges in cycles if edges]
    length, edges = min(lengths, default=(math.inf, []))
    stats = {"edges_scanned": searcher.edges_scanned}
    return Cycle(length, edges, graph.sources[edges].tolist(), 1.0, stats)


def _cut_then_hubs(core: Derived, cut: Ints) -> Ints:
    """Return the order in which to search the vertices: the cut, then the rest with hubs first.

    Ties are spread out, since in input order neighbours would go together.
    """
    place = core.spread - core.paths_through
    place[cut] = -np.inf
    return np.append(cut, np.argsort(place, kind="stable")[len(cut) :]).astype(np.int32)
