"""Find a directed cycle within 3 times the girth, in expected time Õ(m √n).

Let L be the shortest cycle through about √n sampled vertices, and R = L/3. If no cycle is shorter
than R, then L is within 3 of the girth. To look for one, each other vertex v grows its two
SimilarSets (see ``search.similar``): an out-ball and an in-ball of radius R/2, pruned to the
vertices that could share such a cycle with v. A cycle through v that is shorter than R leaves the
first by one edge and returns in the second, so it is found.

The pruning uses *witnesses*, which are sampled vertices within R/2 of v, and keeps the vertices
within 3R/2 of each witness. Every vertex of such a cycle passes that test, since it reaches v
within R, and v reaches the witness within R/2. No vertex of the first sample is on a cycle under
3R, which is why the sets prune down to about √n vertices.

Source: Theorem 1 (GirthApprox) of Chechik, Liu, Rotem and Sidford (STOC 2020), in one pass in
place of its binary search over R.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.cycles._sampled import sample_then_refine
from roundtrip_algos.graph import Digraph, Floats, Ints
from roundtrip_algos.jit.decorators import inner, kernel
from roundtrip_algos.options import Options
from roundtrip_algos.results import Cycle, Stats
from roundtrip_algos.search.dijkstra import SETTLED, Scratch, kept
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.similar import similar_sets
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.witnesses import Pruning, draw_pool, search_in_two_passes


def girth(graph: Digraph, options: Options) -> Cycle:
    return sample_then_refine(graph, options, 3, _refine)


def _refine(
    searcher: Searcher, sample: Ints, rest: Ints, bound: float, lengths: Floats, options: Options
) -> Stats:
    return search_in_two_passes(
        searcher,
        _search_each,
        (bound, lengths),
        rest,
        options,
        candidates=lambda: draw_pool(searcher.n, options),
        reach=bound / 2,  # 3R/2
    )


@kernel
def _search_each(
    network: Network,
    scratch: Scratch,
    vertices: Ints,
    pruning: Pruning,
    bound: float,
    lengths: Floats,
) -> None:
    """Write to ``lengths`` the shortest cycle in each vertex's SimilarSets. ``bound`` is L."""
    for v in vertices:
        if similar_sets(network, scratch, v, bound, pruning.pool, pruning.level, pruning.cap):
            lengths[v] = _shortest_crossing(network.out, scratch)
        else:
            pruning.overflowed[v] = True


@inner
def _shortest_crossing(out: Adjacency, scratch: Scratch) -> float:
    """Return the shortest closed walk that takes one edge from the out-ball to the in-ball."""
    forward, backward = scratch.forward, scratch.backward
    best = np.inf
    for x in forward.order[: forward.counts[SETTLED]]:
        if kept(forward, x):
            for slot in range(out.start[x], out.start[x + 1]):
                y = out.head[slot]
                if kept(backward, y):
                    best = min(best, forward.distance[x] + out.weight[slot] + backward.distance[y])
    return best
