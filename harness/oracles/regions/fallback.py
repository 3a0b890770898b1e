"""Compute the roundtrip distances of all pairs of a large graph, in bounded memory.

This is the slow fallback for graphs on which branch and bound rules out too few pairs. So it also
estimates how long it will take, for a notice to the user.

The roundtrip of x and y is d(x,y) + d(y,x), where d is the distance. A search from each vertex in
both directions would give these directly, but one direction is enough. Rows are computed in order,
a band at a time. When the row of y gives d(y,x), the entry d(x,y) has been saved from the earlier
row of x. At most a quarter of the matrix is saved at any time.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.executor import Executor, Question

#: A band of rows has about this many entries.
ENTRIES_AT_ONCE = 2_000_000
#: The saved entries of this many vertices take 0.9 GB. Each further vertex is searched both ways.
MOST_VERTICES_WAITING = 21_000
#: The notice of a search that will take longer than this suggests a quicker way.
LONG_SECONDS = 60
_TIMED_ROWS = 16
_LEAST_ENTRIES_FOR_A_NOTICE = 10_000_000

# This maps a later band, by its first vertex, to the saved distances from earlier bands to it.
_SavedTiles = dict[int, list[Floats]]


@renamed_keywords(crew="executor")
def roundtrip_rows(
    executor: Executor, graphs: Sequence[RawGraph], vertices: Ints
) -> Iterator[tuple[slice, list[Floats]]]:
    """Yield the lower triangle of each graph's roundtrip matrix, one band of rows at a time.

    Each item is a slice ``band`` with a matrix for each graph. The matrix has the roundtrips
    between ``vertices[band]`` and ``vertices[: band.stop]``.
    """
    count = len(vertices)
    band_size = max(1, ENTRIES_AT_ONCE // count)
    bands = [slice(start, min(count, start + band_size)) for start in range(0, count, band_size)]
    one_way_bands = [band for band in bands if band.stop <= MOST_VERTICES_WAITING]
    two_way_bands = bands[len(one_way_bands) :]

    questions: list[Question] = []
    for band in one_way_bands:
        for graph in graphs:
            questions.append((graph, vertices[band], None if count == graph.n else vertices))
    directions = [direction for graph in graphs for direction in (graph, graph.reversed())]
    for band in two_way_bands:
        for direction in directions:
            questions.append((direction, vertices[band], vertices[: band.stop]))
    tables = executor.tables(questions)

    saved: list[_SavedTiles] = [{band.start: [] for band in one_way_bands} for _ in graphs]
    for band in one_way_bands:
        yield band, [_add_ways_back(next(tables), band, band_size, tiles) for tiles in saved]
    for band in two_way_bands:
        yield band, [next(tables) + next(tables) for _ in graphs]


def _add_ways_back(there: Floats, band: slice, band_size: int, saved: _SavedTiles) -> Floats:
    """Turn a band's one-way distances into roundtrips, and save what the later bands will need."""
    for start, tiles in saved.items():
        tiles.append(there[:, start : start + band_size].copy())
    return there[:, : band.stop] + np.concatenate(saved.pop(band.start)).T


@renamed_keywords(crew="executor")
def announce(
    executor: Executor, graphs: Sequence[RawGraph], vertices: Ints, for_worst_stretch: bool = False
) -> None:
    """Tell the user how long :func:`roundtrip_rows` will take, by timing a few of its rows."""
    if len(vertices) * graphs[0].n < _LEAST_ENTRIES_FOR_A_NOTICE:
        return
    sample = vertices[:: max(1, len(vertices) // _TIMED_ROWS)]
    seconds_per_row = 0.0
    for graph in graphs:
        distances = Executor(executor.oracle).asker(graph)
        started = time.perf_counter()
        distances(sample, vertices)
        seconds_per_row += (time.perf_counter() - started) / len(sample)
    rows = len(vertices) + max(0, len(vertices) - MOST_VERTICES_WAITING)
    seconds = seconds_per_row * (rows / executor.jobs)
    executor.notify(
        f"Regions do not shrink in this graph, so all pairs of {len(vertices):,} vertices are "
        f"compared. {time_to_come(seconds, for_worst_stretch)}"
    )


def time_to_come(seconds: float, for_worst_stretch: bool) -> str:
    """Word an estimate of time. A long search for the worst stretch also names a quicker way."""
    sentence = f"That will take about {_rough_duration(seconds)}."
    if for_worst_stretch and seconds > LONG_SECONDS:
        sentence += " With --verdict-only, which only decides the bound, it may take far less."
    return sentence


def _rough_duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"
