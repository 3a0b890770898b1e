"""A roundtrip spanner of stretch 8 with O(n^1.5) edges, in time Õ(m √n), both in expectation.

The spanner keeps the whole shortest-path trees from and to each vertex of a random sample, which
serve the long roundtrips. Let r(x) be x's least roundtrip distance to a sampled vertex. For the
short roundtrips, each vertex v keeps its shortest roundtrips below R = r(v)/3, among the vertices
whose r is at least its own. To be fast it searches only its two SimilarSets (see
``search.similar``), which are balls around v pruned to the vertices that could share such a
roundtrip with it.

For the stretch, take a closed walk of length D. If some x on it has r(x) <= 3D, a sampled tree
joins any two of its vertices within 8D. Otherwise its vertex of least r has the whole walk in its
search, and joins them within 2D.

With n vertices after the degree reduction, each sampled with probability p, the pn expected samples
keep under 2n edges each. Each v keeps two edges for each vertex nearer than its nearest sample, and
expects under 1/p of those. That is 2pn² + 2n/p edges, or 4n^1.5 at p = 1/√n.

Source: Theorem 2 (SpannerApprox) of Chechik, Liu, Rotem and Sidford (STOC 2020), with a radius for
each vertex in place of its union over all R.
"""

from __future__ import annotations

import math
from functools import reduce

import numpy as np

from roundtrip_algos.graph import Digraph, Flags, Ints
from roundtrip_algos.jit.decorators import inner, kernel
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.degree import reduce_degree
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Spanner
from roundtrip_algos.sampling import coin_flips
from roundtrip_algos.search.dijkstra import (
    MARGIN,
    SETTLED,
    Scratch,
    Search,
    below,
    dijkstra_among,
    kept,
)
from roundtrip_algos.search.network import Network
from roundtrip_algos.search.similar import similar_sets
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import add_trees, gather_ball, keep_tree_edges
from roundtrip_algos.search.witnesses import PRUNING_STATS, Pruning, draw_pool, search_in_two_passes
from roundtrip_algos.spanners._shared import answer


def spanner(graph: Digraph, options: Options) -> Spanner:
    core = strong_core(Derived.of(graph))
    reduced = reduce_degree(core)
    n = reduced.n
    stats = {"edges_scanned": 0, "degree_helpers": n - core.n, "sampled_trees": 0, "local_edges": 0}
    keep = np.zeros(reduced.m, np.bool_)
    if n == 0:
        return answer(core, reduced.input_edges(keep), 1.0, stats | PRUNING_STATS)

    probability = options.by_preset(
        practical=1 / math.sqrt(n), paper=100 * math.log(n) / math.sqrt(n), starved=1 / n
    )
    sample = coin_flips(options.seed, "sample", n, probability)
    searcher = Searcher(reduced.network)
    # Each vertex's r. Threads share `keep` here and below, and only ever set it.
    nearest = reduce(np.minimum, searcher.map(add_trees, sample, keep), np.full(n, np.inf))
    tree_edges = int(keep.sum())

    stats |= search_in_two_passes(
        searcher,
        _keep_short_roundtrips,
        (keep,),
        np.flatnonzero(nearest > 0).astype(np.int32),
        options,
        candidates=lambda: draw_pool(n, options),
        level=nearest,
        reach=float(nearest.max()) / 2,  # 3R/2, for the largest R
    )
    stats |= {
        "edges_scanned": searcher.edges_scanned,
        "sampled_trees": len(sample),
        "local_edges": int(keep.sum()) - tree_edges,
    }
    return answer(core, reduced.input_edges(keep), 8.0, stats)


@kernel
def _keep_short_roundtrips(
    network: Network, scratch: Scratch, vertices: Ints, pruning: Pruning, keep: Flags
) -> None:
    """Keep the trees of each v's roundtrip ball of radius below r(v)/3, within its SimilarSets."""
    nearest = pruning.level
    for v in vertices:
        if not similar_sets(network, scratch, v, nearest[v], pruning.pool, nearest, pruning.cap):
            pruning.overflowed[v] = True
            continue
        # Each v has a mark of its own, and none has 0, so the marks never need clearing.
        _mark_kept(scratch.forward, scratch.mark, v + 1)
        _mark_kept(scratch.backward, scratch.mark, v + 1)
        radius = below(nearest[v], 3.0)
        dijkstra_among(network.out, scratch.forward, v, radius * MARGIN, scratch.mark)
        dijkstra_among(network.into, scratch.backward, v, radius * MARGIN, scratch.mark)
        size = gather_ball(network, scratch, radius)
        keep_tree_edges(network, scratch, scratch.members[:size], keep)


@inner
def _mark_kept(search: Search, mark: Ints, stamp: int) -> None:
    """Set ``mark`` to ``stamp`` for each vertex that the search settled and did not prune."""
    for u in search.order[: search.counts[SETTLED]]:
        if kept(search, u):
            mark[u] = stamp
