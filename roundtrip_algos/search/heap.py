"""A 4-ary min-heap over two arrays. The caller keeps the size, so that it can live in a register.

There is no decrease-key: a search pushes a vertex again and skips the stale entry, which is
cheaper than tracking positions.
"""

from __future__ import annotations

from typing import NamedTuple

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit import inlined


class Heap(NamedTuple):
    keys: Floats
    items: Ints


@inlined
def push(heap: Heap, size: int, key: float, item: int) -> None:
    """Add an entry to a heap that holds ``size``."""
    keys, items = heap
    hole = size
    while hole > 0:
        above = (hole - 1) >> 2
        if keys[above] <= key:
            break
        keys[hole] = keys[above]
        items[hole] = items[above]
        hole = above
    keys[hole] = key
    items[hole] = item


@inlined
def pop(heap: Heap, size: int) -> None:
    """Remove the least entry, ``keys[0]`` and ``items[0]``, from a heap that holds ``size``."""
    keys, items = heap
    last = size - 1
    key, item = keys[last], items[last]
    hole = 0
    while 4 * hole + 1 < last:
        first = 4 * hole + 1
        if first + 3 < last:
            # Arithmetic in place of branches, which the processor could not predict.
            left = first + int(keys[first + 1] < keys[first])
            right = first + 2 + int(keys[first + 3] < keys[first + 2])
            least = left + (right - left) * int(keys[right] < keys[left])
        else:
            least = first
            for child in range(first + 1, last):
                if keys[child] < keys[least]:
                    least = child
        if key <= keys[least]:
            break
        keys[hole] = keys[least]
        items[hole] = items[least]
        hole = least
    keys[hole] = key
    items[hole] = item
