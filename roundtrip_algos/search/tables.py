"""Build a table of shortest-path distances, with a row for each of some chosen sources.

Each row is one run of Dijkstra's algorithm, copied out of the search's reusable memory. Pruned
searches use such tables to look up a vertex's distance to a sampled vertex in constant time, and
the greedy spanner fills one for all pairs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import inner, kernel
from roundtrip_algos.search.dijkstra import SCANNED, Scratch, Search, dijkstra
from roundtrip_algos.search.network import Adjacency, Network
from roundtrip_algos.search.threads import Searcher


class _TableToFill(NamedTuple):
    adjacency: Adjacency
    sources: Ints
    reach: float
    distance: Floats  # shared by the threads, each of which fills its own rows


def distance_table(searcher: Searcher, adjacency: Adjacency, sources: Ints, reach: float) -> Floats:
    """Return a table of distances along ``adjacency``, with a row for each of ``sources``.

    Distances past ``reach`` are inf.
    """
    table = np.empty((len(sources), searcher.n))
    rows = np.arange(len(sources), dtype=np.int32)
    searcher.map(_fill_rows, rows, _TableToFill(adjacency, sources, reach, table))
    return table


@inner
def fill_row(adjacency: Adjacency, search: Search, source: int, reach: float, row: Floats) -> None:
    """Write into ``row`` the distance from ``source`` to each vertex, or inf beyond ``reach``."""
    dijkstra(adjacency, search, source, reach)
    search.counts[SCANNED] += len(row)
    for v in range(len(row)):
        row[v] = search.distance[v]


@kernel
def _fill_rows(network: Network, scratch: Scratch, rows: Ints, table: _TableToFill) -> None:
    for j in rows:
        fill_row(table.adjacency, scratch.forward, table.sources[j], table.reach, table.distance[j])
