"""Run a pruned search from every vertex, building the witnesses' tables only if they pay.

Most balls of most graphs are small. So every vertex first searches with no witnesses and a cap on
its ball, and only those that overflow search again, pruned.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.options import Options
from roundtrip_algos.results import Stats
from roundtrip_algos.sampling import shuffled
from roundtrip_algos.search.similar import Pool
from roundtrip_algos.search.tables import distance_table
from roundtrip_algos.search.threads import Searcher

# Past this many bytes of tables the pool is cut short, which costs time and never stretch.
TABLE_BUDGET = 2**30
PRUNING_STATS = {"balls_overflowed": 0, "witness_tables": 0, "vertices_pruned": 0}


def draw_pool(n: int, options: Options) -> Ints:
    """Vertices to pick witnesses from. Starved has plenty, so that small graphs get pruned too."""
    factor = options.by_preset(practical=1, paper=50 * math.log(n), starved=3)
    return shuffled(options.seed, "witnesses", n, factor * math.sqrt(n))


def search_pruned(
    searcher: Searcher,
    visit: Callable[..., None],
    arguments: tuple[object, ...],
    vertices: Ints,
    options: Options,
    *,
    candidates: Callable[[], Ints],
    level: Floats,
    reach: float,
) -> Stats:
    """Call ``visit(network, scratch, lane, pool, cap, overflowed, *arguments)`` on all vertices.

    ``visit`` sets ``overflowed[v]`` if it gave up on v at ``cap``. Witnesses come from
    ``candidates()``, and their tables extend to the distance ``reach``.
    """
    n = searcher.n
    cap = int(options.by_preset(practical=math.sqrt(n), paper=1, starved=1))
    most = int(options.by_preset(practical=8 + math.log2(n), paper=n, starved=n))

    def pool_of(members: Ints) -> Pool:
        back, to = (distance_table(searcher, way, members, reach) for way in searcher.network)
        return Pool(members, level[members], to, back, most)

    pool = pool_of(np.empty(0, np.int32))
    overflowed = np.zeros(n, np.bool_)
    searcher.map(visit, vertices, pool, cap, overflowed, *arguments)
    large = np.flatnonzero(overflowed).astype(np.int32)
    if len(large):
        members = candidates()[: max(1, TABLE_BUDGET // (16 * n))]
        # A few unpruned searches cost less than the two searches for each row of the tables.
        if options.preset != "practical" or len(large) > len(members):
            pool = pool_of(members)
        searcher.map(visit, large, pool, n, overflowed, *arguments)
    return {
        "balls_overflowed": len(large),
        "witness_tables": len(pool.vertices),
        "vertices_pruned": searcher.vertices_pruned,
    }
