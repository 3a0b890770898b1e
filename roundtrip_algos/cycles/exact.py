"""Find a shortest directed cycle exactly, by a pruned Dijkstra search from every vertex.

Each vertex in turn searches for a cycle through itself that beats the best so far, and is then
removed, so every cycle is found from its first vertex. The worst case is Õ(mn), but three things
make it fast in practice:

- The searches are bidirectional, and stop at half the best length.
- Hubs, the vertices of high degree, go first.
- Whenever the searches have cost a few passes over the graph, its *strong core* is found anew: the
  edges within strong components. That discards all that lies on no cycle any more.

Where cycles are long, each search covers much of the graph. A *cut* then goes first, which is a
breadth-first level with few vertices. An edge raises the level by at most 1, so the cut meets every
cycle with vertices on both sides, and removing it breaks the graph apart.

The options can restrict the answer to cycles of at least two or three edges, and to those through
one vertex. For three edges in a symmetric graph, the method of ``_undirected`` is far quicker.
"""

from __future__ import annotations

import math
import sys

import numpy as np

from roundtrip_algos.cycles._cuts import WORD, fewest_edges_through_cut, shortest_through_cut
from roundtrip_algos.cycles._shared import answer, cycle_through, lightest_loop
from roundtrip_algos.cycles._undirected.girth import (
    UNDIRECTED_COUNTERS,
    girth_if_symmetric,
    undirected_girth,
)
from roundtrip_algos.graph import Digraph
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core, without_dead_ends
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.reductions.levels import thin_levels
from roundtrip_algos.results import Cycle, Stats
from roundtrip_algos.search import long_cycle
from roundtrip_algos.search.cycle import Shortest, shortest_through
from roundtrip_algos.search.threads import Searcher

# The searches between two rebuilds of the core may scan its edges once at first, when a rebuild
# discards the most. Each rebuild multiplies that allowance, up to a limit.
_PASSES_GROWTH = 4
_MAX_PASSES = 64
# A cut is looked for if searching from every vertex would take over this many passes.
_PASSES_WORTH_A_CUT = 64
# A cut may have this many vertices for each one on its smaller side.
_WIDEST_CUT = 0.5
_NO_CUT = np.empty(0, np.int32)
_COUNTERS = ("edges_scanned", "core_rebuilds", "cuts", "cuts_by_bits", *UNDIRECTED_COUNTERS)


def girth_both_ways(graph: Digraph) -> Cycle:
    """Return the girth of ``graph`` taken as undirected, without building the reverse edges."""
    return undirected_girth(graph, dict.fromkeys(_COUNTERS, 0))


def girth(graph: Digraph, options: Options) -> Cycle:
    if options.through is not None:
        return _girth_through(graph, options.through, options.min_edges)
    stats = dict.fromkeys(_COUNTERS, 0)
    if options.min_edges == 3:
        cycle = girth_if_symmetric(graph, stats)
        if cycle is not None:
            return cycle
    loops_count = options.min_edges == 1
    to_beat = lightest_loop(graph)[0] if loops_count else math.inf
    core = strong_core(Derived.of(graph), min(to_beat, sys.float_info.max))
    edges = _shortest_cycle(core, to_beat, stats, u_turns=options.min_edges < 3)
    return answer(graph, edges, math.inf, stats, loops=loops_count)


def _shortest_cycle(core: Derived, length: float, stats: Stats, *, u_turns: bool) -> list[int]:
    """Return the input edges of a shortest cycle of ``core``, or none unless it beats ``length``.

    A U-turn, which is an edge and its reverse, counts as a cycle only if ``u_turns`` is set.
    """
    edges: list[int] = []
    search = None if u_turns else long_cycle.search_each
    passes = 1
    scans_per_search = 0.0  # in the last round that searched outside a cut
    while length > 0:
        if not u_turns:
            core = without_dead_ends(core)
        if core.m == 0:
            break

        costly = scans_per_search * core.n > _PASSES_WORTH_A_CUT * core.m
        cut = thin_levels(core.network.out, _WIDEST_CUT) if costly else _NO_CUT
        order = core.hubs_first(after=cut)
        rank = np.empty(core.n, np.int32)
        rank[order] = np.arange(core.n)

        best, scanned = Shortest(length), 0
        if len(cut):
            stats["cuts"] += 1
            # One bit-parallel search serves WORD vertices, for about one pass over the edges.
            bits_are_cheaper = scans_per_search * WORD > core.m
            if u_turns and bits_are_cheaper and core.weight.min() == core.weight.max():
                stats["cuts_by_bits"] += 1
                best, scanned = fewest_edges_through_cut(core, cut, best)
            else:
                best, scanned = shortest_through_cut(core, cut, best, rank, search)
        searcher = Searcher(core.network)
        budget = passes * core.m - scanned
        best, others = shortest_through(searcher, order[len(cut) :], best, rank, budget, search)
        if others:
            scans_per_search = searcher.edges_scanned / others
        stats["edges_scanned"] += scanned + searcher.edges_scanned
        if best.length < length:
            length, edges = best.length, _trace_edges(core, best.vertex, u_turns)

        done = len(cut) + others
        if done == core.n:
            break
        unfinished = (rank[core.tail] >= done) & (rank[core.head] >= done)
        core = strong_core(core.select(unfinished & (core.weight < length)))
        stats["core_rebuilds"] += 1
        passes = min(_PASSES_GROWTH * passes, _MAX_PASSES)
    return edges


def _trace_edges(core: Derived, vertex: int, u_turns: bool) -> list[int]:
    """Return the input edges of the cycle that the search from ``vertex`` found."""
    if u_turns:
        return cycle_through(core, vertex)
    edges = long_cycle.trace_cycle_through(Searcher(core.network), vertex, u_turns)
    return core.input_edges(edges).tolist()


def _girth_through(graph: Digraph, vertex: int, min_edges: int) -> Cycle:
    """Return a shortest cycle of at least ``min_edges`` edges that starts at ``vertex``."""
    core = strong_core(Derived.of(graph))
    searcher = Searcher(core.network)
    cycles = []
    for v in np.flatnonzero(core.vertex == vertex).tolist():  # The core has it once, or not at all.
        traced = long_cycle.trace_cycle_through(searcher, v, u_turns=min_edges < 3)
        cycles.append(core.input_edges(traced).tolist())
    if min_edges == 1:
        loops = (graph.sources == vertex) & (graph.targets == vertex) & (graph.weights < np.inf)
        cycles += [[edge] for edge in np.flatnonzero(loops).tolist()]
    lengths = [(math.fsum(graph.weights[edges]), edges) for edges in cycles if edges]
    length, edges = min(lengths, default=(math.inf, []))
    stats = {"edges_scanned": searcher.edges_scanned}
    return Cycle(length, edges, graph.sources[edges].tolist(), 1.0, stats)
