"""The length of a spanner's detour round each edge that it dropped."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct, flagged, renumbered, renumbering, runs
from harness.oracles.executor import Executor, Meter

#: A way round is first looked for among this many vertices near the edge, and so many hops beyond.
CELL, HOPS = 1_000, 8
#: The searches of one call to the oracle. Each goes on until it has reached the ends of all.
STARTS_AT_ONCE = 16


def detours_of(
    executor: Executor, spanner: RawGraph, dropped: RawGraph, place: Ints, meter: Meter
) -> Floats:
    """Return for each dropped edge an upper bound on the spanner's distance between its ends.

    The edges come in order of ``place``, which numbers their tails so that near ones are together.
    """
    tails, heads, length = dropped.sources, dropped.targets, np.empty(dropped.m)
    spanner = spanner.select(np.argsort(spanner.sources, kind="stable"))
    start = spanner.sources.searchsorted(np.arange(spanner.n + 1))
    groups = np.split(np.arange(dropped.m), np.flatnonzero(np.diff(place // CELL)) + 1)

    def tasks() -> Iterator[tuple[RawGraph, Ints, Ints]]:
        for edges in groups:
            tail, head = tails[edges], heads[edges]
            inside = _surroundings(spanner, start, distinct(np.concatenate([tail, head])))
            vertices, number = renumbering(inside)
            leaving = runs(start, vertices)[1]
            part = renumbered(
                spanner, leaving[inside[spanner.targets[leaving]]], number, len(vertices)
            )
            yield part, number[tail], number[head]

    for edges, lengths in zip(
        groups, executor.map(_paired, tasks(), spread=dropped.m > CELL), strict=True
    ):
        length[edges] = lengths
        meter.advance(len(edges))
    if len(far := np.flatnonzero(length == np.inf)):
        length[far] = paired(executor, spanner, tails[far], heads[far])
    return length


def paired(executor: Executor, graph: RawGraph, starts: Ints, ends: Ints) -> Floats:
    """Return the distance from each start to its own end."""
    ask, lengths = executor.asker(graph), np.empty(len(starts))
    new = np.flatnonzero(np.diff(starts, prepend=-1))
    for first, last in itertools.pairwise([*new[::STARTS_AT_ONCE], len(starts)]):
        rows, columns = distinct(starts[first:last]), distinct(ends[first:last])
        at = rows.searchsorted(starts[first:last]), columns.searchsorted(ends[first:last])
        lengths[first:last] = ask(rows, columns)[at]
    return lengths


def _surroundings(graph: RawGraph, start: Ints, frontier: Ints) -> Flags:
    """Flag the vertices within some hops of the frontier, or fewer hops if they are many."""
    inside, count = flagged(graph.n, frontier), len(frontier)
    for hop in range(8 * HOPS):
        if not len(frontier) or count > (4 * CELL if hop < HOPS else CELL):
            break
        reached = graph.targets[runs(start, frontier)[1]]
        frontier = distinct(reached[~inside[reached]])
        inside[frontier] = True
        count += len(frontier)
    return inside


def _paired(executor: Executor, task: tuple[RawGraph, Ints, Ints]) -> Floats:
    return paired(executor, *task)
