"""Run a pruned search from every vertex, and build the tables for pruning only if they pay.

The methods ``approx2``, ``approx3`` and ``stretch8`` search a ball around each vertex. They keep
the balls small by pruning with *witnesses*: sampled vertices whose distances to and from all others
are in tables. Each witness costs two searches of the whole graph, and two rows of n distances.

Most balls of most graphs are small even without pruning. So in a first pass every vertex searches
with no witnesses, and gives up if its ball outgrows a cap. Only the vertices that overflowed search
again, in a second pass with witnesses and no cap.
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

# The tables take at most this many bytes. Fewer witnesses can make a search slower, never wrong.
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

    ``visit`` is a kernel that searches from each vertex of ``lane``, and flags in
    ``pruning.overflowed`` those that exceed the cap. Returns the counters of the pruning.

    Witnesses come from ``candidates()``, and their tables extend to the distance ``reach``. Without
    ``level`` all vertices are on one level, so a search may go anywhere.
    """
    n = searcher.n
    levels = np.zeros(n) if level is None else level
    cap = int(options.by_preset(practical=math.sqrt(n), paper=1, starved=1))
    # Each witness halves a ball on average, so log₂ n suffice; the other 8 allow for bad luck.
    most_witnesses = int(options.by_preset(practical=8 + math.log2(n), paper=n, starved=n))

    def pool_of(members: Ints) -> Pool:
        back = distance_table(searcher, searcher.network.out, members, reach)
        to = distance_table(searcher, searcher.network.into, members, reach)
        return Pool(members, levels[members], to, back, most_witnesses)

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


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
