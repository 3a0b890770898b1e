"""The priority queue of Dijkstra's algorithm: a 4-ary min-heap over two arrays.

Searches spend much of their time here, so the heap is tuned for compiled code. Four children to a
node make it half as deep as a binary heap. The caller keeps the size, so that it can live in a
register.

There is no decrease-key: a search pushes a vertex again and skips the stale entry, which is
cheaper than tracking positions. The three keys past the end are always inf, so that every node has
four children to compare, with no test of which exist.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import inlined

# Hot loops write array[at(i)] for array[i]. numba tests every signed index for being negative,
# which costs a quarter of a search's time, and an unsigned index needs no such test.
at = np.uint64


class Heap(NamedTuple):
    """The entries of a heap: items and their keys. Node i has the children 4i + 1 to 4i + 4."""

    keys: Floats
    items: Ints


def new_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity + 3), np.empty(capacity, np.int32))


@inlined
def push(heap: Heap, size: int, key: float, item: int) -> None:
    """Add an entry to a heap that holds ``size``."""
    keys, items = heap
    keys[at(size + 1)] = keys[at(size + 2)] = keys[at(size + 3)] = np.inf
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 2
        if keys[at(parent)] <= key:
            break
        keys[at(hole)] = keys[at(parent)]
        items[at(hole)] = items[at(parent)]
        hole = parent
    keys[at(hole)] = key
    items[at(hole)] = item


@inlined
def pop(heap: Heap, size: int) -> None:
    """Remove the least entry, ``keys[0]`` and ``items[0]``, from a heap that holds ``size``."""
    keys, items = heap
    last = size - 1
    key, item = keys[at(last)], items[at(last)]
    keys[at(last)] = np.inf
    # The last entry sinks from the root. `first` is the first child of the hole that it may fill.
    hole, first = 0, 1
    while first < last:
        a, b = keys[at(first)], keys[at(first + 1)]
        c, d = keys[at(first + 2)], keys[at(first + 3)]
        left = b if b < a else a
        right = d if d < c else c
        least = right if right < left else left
        if key <= least:
            break
        # The bit mask picks `of_right` if right < left, and otherwise `of_left`. A branch would be
        # slower, since the processor could not predict it.
        of_left, of_right = int(b < a), 2 + int(d < c)
        child = first + (of_left ^ ((of_left ^ of_right) & -int(right < left)))
        keys[at(hole)] = least
        items[at(hole)] = items[at(child)]
        hole, first = child, 4 * child + 1
    keys[at(hole)] = key
    items[at(hole)] = item
