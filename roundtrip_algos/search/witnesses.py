"""Run a pruned search from every vertex, building the witnesses' tables only if they pay.

Most balls of most graphs are small. So every vertex first searches with no witnesses and a cap on
its ball, and only those that overflow search again, pruned.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.options import Options
from roundtrip_algos.results import Stats
from roundtrip_algos.sampling import shuffled
from roundtrip_algos.search.similar import Pool
from roundtrip_algos.search.tables import distance_table
from roundtrip_algos.search.threads import Searcher

# Past this many bytes of tables the pool is cut short, which costs time and never stretch.
TABLE_BUDGET = 2**30
_BYTES_PER_DISTANCE = 8
PRUNING_STATS = {"balls_overflowed": 0, "witness_tables": 0, "vertices_pruned": 0}


class Pruning(NamedTuple):
    """The witnesses and limits that one pass gives to the search from each vertex."""

    pool: Pool  # empty in the first pass
    level: Floats  # a search keeps to the vertices whose level is at least its source's
    cap: int  # the most vertices that a ball may hold
    overflowed: Flags  # set for v if its search gave up at the cap, and only by v's own lane


@kernel
def most_rows(n: int, tables: int) -> int:
    """Return how many witnesses can each have a row of n distances in every table."""
    return max(1, TABLE_BUDGET // (tables * n * _BYTES_PER_DISTANCE))


def draw_pool(n: int, options: Options) -> Ints:
    """Draw the vertices that witnesses are picked from.

    The starved preset draws plenty, so that small graphs get pruned too.
    """
    # Algorithm 2 draws M = 50 log n sets of about √n vertices.
    factor = options.by_preset(practical=1, paper=50 * math.log(n), starved=3)
    return shuffled(options.seed, "witnesses", n, factor * math.sqrt(n))


def search_in_two_passes(
    searcher: Searcher,
    visit: Callable[..., None],
    arguments: tuple[object, ...],
    vertices: Ints,
    options: Options,
    *,
    candidates: Callable[[], Ints],
    reach: float,
    level: Floats | None = None,
) -> Stats:
    """Call ``visit(network, scratch, lane, pruning, *arguments)`` on all ``vertices``.

    Witnesses come from ``candidates()``, and their tables extend to the distance ``reach``.
    Without ``level`` all vertices are on one level, so a search may go anywhere.
    """
    n = searcher.n
    levels = np.zeros(n) if level is None else level
    cap = int(options.by_preset(practical=math.sqrt(n), paper=1, starved=1))
    # Each witness halves a ball on average, so log₂ n suffice; the other 8 allow for bad luck.
    most = int(options.by_preset(practical=8 + math.log2(n), paper=n, starved=n))

    def pool_of(members: Ints) -> Pool:
        back, to = (distance_table(searcher, way, members, reach) for way in searcher.network)
        return Pool(members, levels[members], to, back, most)

    pool = pool_of(np.empty(0, np.int32))
    overflowed = np.zeros(n, np.bool_)
    searcher.map(visit, vertices, Pruning(pool, levels, cap, overflowed), *arguments)
    large = np.flatnonzero(overflowed).astype(np.int32)
    if len(large):
        members = candidates()[: most_rows(n, 2)]  # one table each way
        # A few unpruned searches cost less than the two searches for each row of the tables.
        if options.preset != "practical" or len(large) > len(members):
            pool = pool_of(members)
        searcher.map(visit, large, Pruning(pool, levels, n, overflowed), *arguments)
    return {
        "balls_overflowed": len(large),
        "witness_tables": len(pool.vertices),
        "vertices_pruned": searcher.vertices_pruned,
    }


keep_old_names(__name__)
