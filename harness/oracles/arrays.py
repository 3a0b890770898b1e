"""Index arithmetic on graphs and on ragged lists."""

from __future__ import annotations

import numpy as np

from harness.graphs.raw import Flags, Ints, RawGraph


def flagged(n: int, chosen: Ints) -> Flags:
    flags = np.zeros(n, np.bool_)
    flags[chosen] = True
    return flags


def starts_of(sizes: Ints) -> Ints:
    """Return where each of some consecutive runs starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes)])


def runs(start: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Return the positions in the chosen runs, after the index in ``chosen`` of each one's run."""
    sizes = start[chosen + 1] - start[chosen]
    owner = np.repeat(np.arange(len(chosen)), sizes)
    return owner, np.arange(len(owner)) + (start[chosen] - starts_of(sizes)[:-1])[owner]


def look_up(keys: Ints, wanted: Ints) -> tuple[Ints, Flags]:
    """Return each wanted value's position in sorted, non-empty keys, and whether it is there."""
    position = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    return position, keys[position] == wanted


def distinct(values: Ints) -> Ints:
    """Return the sorted distinct values. ``np.unique`` is several times slower on large ones."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-1) > 0]


def edges_among(graph: RawGraph, inside: Flags) -> Ints:
    return np.flatnonzero(inside[graph.sources] & inside[graph.targets])


def renumbering(inside: Flags) -> tuple[Ints, Ints]:
    """Return the flagged vertices, and the number that each has among them."""
    vertices = np.flatnonzero(inside)
    number = np.empty(len(inside), np.int64)
    number[vertices] = np.arange(len(vertices))
    return vertices, number


def renumbered(graph: RawGraph, edges: Ints | Flags, number: Ints, n: int) -> RawGraph:
    ends = number[graph.sources[edges]], number[graph.targets[edges]]
    return RawGraph(n, *ends, graph.weights[edges])
