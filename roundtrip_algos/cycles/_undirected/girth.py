"""Run the searches in waves that grow, each bounded by the waves before it."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from roundtrip_algos.cycles._undirected.neighbours import (
    Arcs,
    Neighbours,
    edges_along,
    is_bipartite,
    is_symmetric,
    list_neighbours,
)
from roundtrip_algos.cycles._undirected.removal import next_roots, start_removal
from roundtrip_algos.cycles._undirected.searches import (
    Found,
    search_by_distances,
    search_by_levels,
)
from roundtrip_algos.graph import Digraph, Ints
from roundtrip_algos.memory import require_memory
from roundtrip_algos.results import Cycle, Stats
from roundtrip_algos.search.dijkstra import new_scratch
from roundtrip_algos.search.threads import WORTH_THREADS, in_threads

COUNTERS = ("undirected_by_levels", "undirected_by_distances", "undirected_bipartite")
_FIRST_WAVE, _WAVE_GROWTH, _LANES = 4, 3, 16
# The working memory, rounded up.
_BYTES_PER_VERTEX, _BYTES_PER_EDGE = 80, 50


def undirected_girth(graph: Digraph, stats: Stats) -> Cycle:
    """Return the girth of ``graph`` with each edge taken both ways."""
    arcs = _arcs(graph, mirrored=True)
    return _shortest(arcs, list_neighbours(arcs), stats)


def girth_if_symmetric(graph: Digraph, stats: Stats) -> Cycle | None:
    """Return a shortest cycle of three edges or more, or None if the graph is not symmetric."""
    if graph.sources.sum() != graph.targets.sum():  # this spares most directed graphs the test
        return None
    arcs = _arcs(graph, mirrored=False)
    neighbours = list_neighbours(arcs)
    return _shortest(arcs, neighbours, stats) if is_symmetric(neighbours) else None


def _arcs(graph: Digraph, mirrored: bool) -> Arcs:
    needed = _BYTES_PER_VERTEX * graph.n + _BYTES_PER_EDGE * graph.m
    require_memory(needed, "the girth of this graph")
    return Arcs(graph.n, graph.sources, graph.targets, graph.weights, mirrored)


def _shortest(arcs: Arcs, graph: Neighbours, stats: Stats) -> Cycle:
    removal, weighted = start_removal(graph), len(graph.weight) > 0
    best, cycle, least_possible = math.inf, None, 0 if weighted else 3
    bipartite: bool | None = None  # until it is worth a pass to find out
    wave, scanned = _FIRST_WAVE, 0
    while best > least_possible:
        roots = next_roots(graph, removal, wave)
        # Each lane clears arrays of its own, which the last wave's work must outweigh.
        is_large = scanned > WORTH_THREADS + arcs.n
        search = partial(_search, graph, removal.rank, best, bool(bipartite))
        lanes = in_threads(search, np.array_split(roots, _LANES)) if is_large else [search(roots)]
        scanned = 0
        for found in lanes:
            scanned += found.scanned
            if found.length < best:
                best, cycle = found.length, found.cycle
        stats["edges_scanned"] += scanned
        if len(roots) < wave:
            break
        wave *= _WAVE_GROWTH
        if not weighted and bipartite is None and best % 2 == 0:
            bipartite = is_bipartite(graph)
            least_possible += bipartite
    stats.update(
        zip(COUNTERS, (int(not weighted), int(weighted), int(bool(bipartite))), strict=True)
    )
    if cycle is None:
        return Cycle(math.inf, [], [], 1.0, stats)
    ids, weights = edges_along(arcs, cycle)
    edges, vertices, first = ids.tolist(), cycle.tolist(), int(cycle.argmin())
    edges, vertices = edges[first:] + edges[:first], vertices[first:] + vertices[:first]
    return Cycle(math.fsum(weights.tolist()), edges, vertices, 1.0, stats)


def _search(graph: Neighbours, rank: Ints, best: float, bipartite: bool, roots: Ints) -> Found:
    if len(graph.weight) == 0:
        return search_by_levels(graph, rank, roots, best, bipartite)
    search = new_scratch(len(rank), len(graph.head)).forward
    return search_by_distances(graph, rank, roots, best, search)
