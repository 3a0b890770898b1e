"""Run a pruned search from every vertex, building the witnesses' tables only if they pay.

Most balls of most graphs are small. So every vertex first searches with no witnesses and a cap on
its ball, and only those that overflow search again, pruned.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit import inner, kernel
from roundtrip_algos.options import Options
from roundtrip_algos.results import Stats
from roundtrip_algos.sampling import shuffled
from roundtrip_algos.search.dijkstra import SETTLED, Scratch, Search, dijkstra
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.similar import Pool
from roundtrip_algos.search.threads import Searcher

# Past this many bytes of tables the pool is cut short, which costs time and never stretch.
TABLE_BUDGET = 2**30
PRUNING_STATS = {"balls_overflowed": 0, "witness_tables": 0, "vertices_pruned": 0}

Visit = Callable[[Network, Scratch, Ints, Pool, int, Flags], None]


def draw_pool(n: int, options: Options) -> Ints:
    """Vertices to pick witnesses from. Starved has plenty, so that small graphs get pruned too."""
    factor = options.by_preset(practical=1, paper=50 * math.log(n), starved=3)
    return shuffled(options.seed, "witnesses", n, factor * math.sqrt(n))


def search_pruned(
    searcher: Searcher,
    visit: Visit,
    vertices: Ints,
    options: Options,
    *,
    candidates: Callable[[], Ints],
    level: Floats,
    reach: float,
) -> Stats:
    """Call ``visit(network, scratch, lane, pool, cap, overflowed)`` until all vertices are done.

    ``visit`` sets ``overflowed[v]`` if it gave up on v at ``cap``. Witnesses come from
    ``candidates()``, and their tables extend to the distance ``reach``.
    """
    n = searcher.n
    cap = int(options.by_preset(practical=math.sqrt(n), paper=1, starved=1))
    most = int(options.by_preset(practical=8 + math.log2(n), paper=n, starved=n))

    def pool_of(members: Ints) -> Pool:
        to, back = np.empty((2, len(members), n))
        rows = np.arange(len(members), dtype=np.int32)
        pool = Pool(members, level[members], to, back, most)
        searcher.map(_fill_tables, rows, pool, reach)
        return pool

    pool = pool_of(np.empty(0, np.int32))
    overflowed = np.zeros(n, np.bool_)
    searcher.map(visit, vertices, pool, cap, overflowed)
    large = np.flatnonzero(overflowed).astype(np.int32)
    if len(large):
        members = candidates()[: max(1, TABLE_BUDGET // (16 * n))]
        # A few unpruned searches cost less than the two searches for each row of the tables.
        if options.preset != "practical" or len(large) > len(members):
            pool = pool_of(members)
        searcher.map(visit, large, pool, n, overflowed)
    return {
        "balls_overflowed": len(large),
        "witness_tables": len(pool.vertices),
        "vertices_pruned": searcher.vertices_pruned,
    }


@inner
def fill_row(adjacency: Adjacency, search: Search, source: int, reach: float, row: Floats) -> None:
    """Write the distances along ``adjacency`` from ``source``, and inf beyond ``reach``."""
    dijkstra(adjacency, search, source, reach)
    for v in range(len(row)):
        row[v] = np.inf
    for i in range(search.counts[SETTLED]):
        row[search.order[i]] = search.distance[search.order[i]]


@kernel
def _fill_tables(network: Network, scratch: Scratch, rows: Ints, pool: Pool, reach: float) -> None:
    for j in rows:
        fill_row(network.into, scratch.backward, pool.vertices[j], reach, pool.to[j])
        fill_row(network.out, scratch.forward, pool.vertices[j], reach, pool.back[j])
