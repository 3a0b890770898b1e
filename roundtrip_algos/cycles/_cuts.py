"""Find the shortest cycle through any vertex of a cut, faster than by a plain search from each.

A *cut* S is a small set of vertices whose deletion breaks the graph apart. The girth methods search
one first where cycles are long, since each plain search would then cover much of the graph. There
are two ways to do it.

With any weights, one search from the whole cut and one to it give a lower bound: a cycle through S
and the edge (u,v) is at least d(S,u) + w(u,v) + d(v,S) long. The cut's vertices are then searched
among only those edges whose bound is under the best length so far.

With equal weights, a bit-parallel breadth-first search serves 64 sources at once, with one bit of a
machine word for each. A source's shortest cycle has as many edges as the steps after which its own
bit comes back to it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import inlined, inner, kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.cycle import Shortest, shortest_through
from roundtrip_algos.search.dijkstra import SCANNED, Scratch
from roundtrip_algos.search.heap import at
from roundtrip_algos.search.network import Adjacency, EdgeList, Network, build_network
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import search_from_all

WORD = 64  # the bits in a machine word
# The useful edges are chosen anew each time the number of vertices searched grows by this factor.
_STAGE_GROWTH = 4
# Searches go in slices of at most this many edge scans, so that a limit can be checked in between.
_SCANS_PER_SLICE = 50_000_000


class _SourceBits(NamedTuple):
    """The state of a search from 64 sources. Bit i of a vertex's word stands for source i."""

    seen: NDArray[np.uint64]  # the sources that have reached the vertex in any step
    last: NDArray[np.uint64]  # those that first reached it in the last step, if there were any
    fresh: NDArray[np.uint64]  # those that first reach it in this step


def shortest_through_cut(
    core: Derived,
    cut: Ints,
    best: Shortest,
    rank: Ints,
    search: Callable[..., tuple[float, int, int]] | None,
    limit: float = math.inf,
) -> tuple[Shortest, int]:
    """Improve on ``best`` with the cycles through ``cut``, and return it with the edges scanned.

    ``rank`` and ``search`` are those of :func:`shortest_through`. If it scans ``limit`` edges or
    more, it may have stopped short of the end of the cut.
    """
    from_cut, to_cut = search_from_all(core.network, cut)
    lower_bound = from_cut.distance[core.tail] + core.weight + to_cut.distance[core.head]
    scanned = 2 * core.m
    done = 0
    while done < len(cut) and np.any(lower_bound < best.length):
        useful = np.flatnonzero(lower_bound < best.length).astype(np.int32)
        edges = EdgeList(core.n, core.tail[useful], core.head[useful], core.weight[useful])
        searcher = Searcher(build_network(edges, useful))
        stage = cut[done : _STAGE_GROWTH * (done + 2)]
        for vertices in _in_slices(stage, len(useful), limit / 4):
            if scanned + searcher.edges_scanned >= limit:
                return best, scanned + searcher.edges_scanned
            best, _ = shortest_through(searcher, vertices, best, rank, search=search)
        scanned += searcher.edges_scanned
        done += len(stage)
    return best, scanned


def fewest_edges_through_cut(core: Derived, cut: Ints, best: Shortest) -> tuple[Shortest, int]:
    """Improve on ``best`` with the cycles through ``cut``, in a core whose weights are all equal.

    Returns the new best and the number of edges scanned.
    """
    searcher = Searcher(core.network)
    word_starts = np.arange(0, len(cut), WORD, dtype=np.int32)
    for firsts in _in_slices(word_starts, core.m):
        for length, vertex in searcher.map(_search_words, firsts, cut, best.length):
            if length < best.length:
                best = Shortest(length, vertex)
    return best, searcher.edges_scanned


def _in_slices(searches: Ints, m: int, most_scans: float = math.inf) -> list[Ints]:
    """Split ``searches``, each of up to m edge scans, into slices of bounded work."""
    step = max(1, int(min(_SCANS_PER_SLICE, most_scans)) // m)
    return [searches[first : first + step] for first in range(0, len(searches), step)]


@kernel
def _search_words(
    network: Network, scratch: Scratch, firsts: Ints, cut: Ints, best: float
) -> tuple[float, int]:
    """Return the least cycle length under ``best`` and its vertex, searching 64 vertices at once.

    Each entry of ``firsts`` is the position in ``cut`` of the first of 64 sources.
    """
    n = len(scratch.mark)
    weight = network.out.weight[0]
    winner = -1
    bits = _SourceBits(np.zeros(n, np.uint64), np.zeros(n, np.uint64), np.zeros(n, np.uint64))
    level, following = np.empty(n, np.int32), np.empty(n, np.int32)
    for first in firsts:
        sources = cut[first : first + WORD]
        bits.seen.fill(0)
        for i, source in enumerate(sources):
            level[i] = source
            bits.last[source] = _bit(i)
        size, steps = len(sources), 1
        while size > 0 and steps * weight < best:
            size = _step(network.out, bits, level[:size], following, scratch.forward.counts)
            for i, source in enumerate(sources):
                if bits.seen[source] & _bit(i):
                    best, winner = steps * weight, source
            level, following = following, level
            steps += 1
    return best, winner


@inner
def _step(out: Adjacency, bits: _SourceBits, level: Ints, following: Ints, counts: Ints) -> int:
    """Advance all sources by one edge from ``level``, and return the size of the next level.

    That level, the vertices that some source reaches for the first time, is put in ``following``.
    """
    size = 0
    for v in level:
        counts[SCANNED] += out.start[v + 1] - out.start[v]
        for slot in range(out.start[v], out.start[v + 1]):
            u = out.head[at(slot)]
            new = bits.last[at(v)] & ~bits.seen[at(u)]
            if new:
                if not bits.fresh[at(u)]:
                    following[at(size)] = u
                    size += 1
                bits.fresh[at(u)] |= new
                bits.seen[at(u)] |= new
    for u in following[:size]:
        bits.last[u] = bits.fresh[u]
        bits.fresh[u] = 0
    return size


@inlined
def _bit(i: int) -> np.uint64:
    return np.uint64(1) << np.uint64(i)
