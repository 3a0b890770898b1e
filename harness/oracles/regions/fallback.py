"""The roundtrips of all pairs, by rows, for a graph whose regions do not shrink.

The row of y gives d(y,x), and d(x,y) waits from the earlier row of x, so that each vertex needs one
search. At most a quarter of the table waits at any time.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.executor import Executor, Question

ENTRIES_AT_ONCE = 2_000_000
#: The waiting rows of this many vertices take 0.9 GB. Each further vertex is searched both ways.
MOST_VERTICES_WAITING = 21_000
LONG_SECONDS = 60
_TIMED_ROWS = 16
_ENTRIES_WORTH_A_NOTICE = 10_000_000


@renamed_keywords(crew="executor")
def roundtrip_rows(
    executor: Executor, graphs: Sequence[RawGraph], vertices: Ints
) -> Iterator[tuple[slice, list[Floats]]]:
    """Yield runs of ``vertices``, with each graph's roundtrips from a run to all up to its end."""
    count = len(vertices)
    step = max(1, ENTRIES_AT_ONCE // count)
    bands = [slice(start, min(count, start + step)) for start in range(0, count, step)]
    early = [band for band in bands if band.stop <= MOST_VERTICES_WAITING]
    late = bands[len(early) :]
    questions: list[Question] = [
        (graph, vertices[band], None if count == graph.n else vertices)
        for band in early
        for graph in graphs
    ]
    ways = [way for graph in graphs for way in (graph, graph.reversed())]
    questions += [(way, vertices[band], vertices[: band.stop]) for band in late for way in ways]
    tables = executor.tables(questions)
    waiting: list[dict[int, list[Floats]]] = [{band.start: [] for band in early} for _ in graphs]
    for band in early:
        yield band, [_with_ways_back(next(tables), band, step, tiles) for tiles in waiting]
    for band in late:
        yield band, [next(tables) + next(tables) for _ in graphs]


def _with_ways_back(
    there: Floats, band: slice, step: int, waiting: dict[int, list[Floats]]
) -> Floats:
    """Leave each later band its columns of ``there``, and add those that were left for this one."""
    for start, tiles in waiting.items():
        tiles.append(there[:, start : start + step].copy())
    return there[:, : band.stop] + np.concatenate(waiting.pop(band.start)).T


@renamed_keywords(crew="executor")
def announce(
    executor: Executor, graphs: Sequence[RawGraph], vertices: Ints, for_worst_stretch: bool = False
) -> None:
    """Say how long the rows of these graphs will take, from the time of a few."""
    if len(vertices) * graphs[0].n < _ENTRIES_WORTH_A_NOTICE:
        return
    sample, seconds = vertices[:: max(1, len(vertices) // _TIMED_ROWS)], 0.0
    for graph in graphs:
        ask, started = Executor(executor.oracle).asker(graph), time.perf_counter()
        ask(sample, vertices)
        seconds += (time.perf_counter() - started) / len(sample)
    seconds *= (len(vertices) + max(0, len(vertices) - MOST_VERTICES_WAITING)) / executor.jobs
    executor.notify(
        f"Regions do not shrink in this graph, so all pairs of {len(vertices):,} vertices are "
        f"compared. {time_to_come(seconds, for_worst_stretch)}"
    )


def time_to_come(seconds: float, for_worst_stretch: bool) -> str:
    sentence = f"That will take about {_roughly(seconds)}."
    if for_worst_stretch and seconds > LONG_SECONDS:
        sentence += " With --verdict-only, which only decides the bound, it may take far less."
    return sentence


def _roughly(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
