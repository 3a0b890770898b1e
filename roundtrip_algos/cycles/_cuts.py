"""The shortest cycle through any vertex of a cut.

One search from the whole cut and one to it show which edges can lie on such a cycle and still beat
the best, and the vertices are searched among those edges alone. If the weights are equal, one
breadth-first search serves 64 vertices, with a bit for each.

A cycle through the cut S and the edge (u,v) is at least d(S,u) + w(u,v) + d(v,S) long. In the
search by bits, a vertex's cycle has as many edges as the steps after which its own bit comes back.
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

WORD = 64
# The useful edges are chosen anew each time the number of vertices searched grows by this factor.
_GROWTH = 4
_SCANS_PER_SLICE = 50_000_000


class _Bits(NamedTuple):
    """The state of a search from 64 sources: at each vertex, a bit for each that reached it."""

    seen: NDArray[np.uint64]  # in any step
    last: NDArray[np.uint64]  # in the last step, if it is in that level
    fresh: NDArray[np.uint64]  # in this step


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
    least = from_cut.distance[core.tail] + core.weight + to_cut.distance[core.head]
    scanned, done = 2 * core.m, 0
    while done < len(cut) and len(useful := np.flatnonzero(least < best.length).astype(np.int32)):
        edges = EdgeList(core.n, core.tail[useful], core.head[useful], core.weight[useful])
        searcher, stage = Searcher(build_network(edges, useful)), cut[done : _GROWTH * (done + 2)]
        for vertices in _slices(stage, len(useful), limit / 4):
            if scanned + searcher.edges_scanned >= limit:
                return best, scanned + searcher.edges_scanned
            best, _ = shortest_through(searcher, vertices, best, rank, search=search)
        scanned, done = scanned + searcher.edges_scanned, done + len(stage)
    return best, scanned


def fewest_edges_through_cut(core: Derived, cut: Ints, best: Shortest) -> tuple[Shortest, int]:
    """Improve on ``best`` with the cycles through ``cut``, in a core whose weights are all equal.

    Returns the new best and the number of edges scanned.
    """
    searcher, words = Searcher(core.network), np.arange(0, len(cut), WORD, dtype=np.int32)
    for firsts in _slices(words, core.m):
        for length, vertex in searcher.map(_search_words, firsts, cut, best.length):
            best = Shortest(length, vertex) if length < best.length else best
    return best, searcher.edges_scanned


def _slices(searches: Ints, m: int, most_scans: float = math.inf) -> list[Ints]:
    step = max(1, int(min(_SCANS_PER_SLICE, most_scans)) // m)
    return [searches[first : first + step] for first in range(0, len(searches), step)]


@kernel
def _search_words(
    network: Network, scratch: Scratch, firsts: Ints, cut: Ints, best: float
) -> tuple[float, int]:
    """Return the least cycle length under ``best`` and its vertex, searching 64 vertices at once.

    Each entry of ``firsts`` is the position in ``cut`` of the first of 64 sources.
    """
    n, weight, winner = len(scratch.mark), network.out.weight[0], -1
    bits = _Bits(np.zeros(n, np.uint64), np.zeros(n, np.uint64), np.zeros(n, np.uint64))
    level, following = np.empty(n, np.int32), np.empty(n, np.int32)
    for first in firsts:
        sources = cut[first : first + WORD]
        bits.seen.fill(0)
        for i, source in enumerate(sources):
            level[i], bits.last[source] = source, _bit(i)
        size, steps = len(sources), 1
        while size > 0 and steps * weight < best:
            size = _step(network.out, bits, level[:size], following, scratch.forward.counts)
            for i, source in enumerate(sources):
                if bits.seen[source] & _bit(i):
                    best, winner = steps * weight, source
            level, following, steps = following, level, steps + 1
    return best, winner


@inner
def _step(out: Adjacency, bits: _Bits, level: Ints, following: Ints, counts: Ints) -> int:
    """List in ``following`` the vertices that some source reaches anew. Returns how many."""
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
        bits.last[u], bits.fresh[u] = bits.fresh[u], 0
    return size


@inlined
def _bit(i: int) -> np.uint64:
    return np.uint64(1) << np.uint64(i)
