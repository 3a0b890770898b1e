"""Breadth-first levels, which ignore weights, and the thin ones among them."""

from __future__ import annotations

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import inner, kernel
from roundtrip_algos.search.network import Adjacency


@kernel
def levels_from(adjacency: Adjacency, roots: Ints) -> Ints:
    """Return, for each vertex of a strong core, the fewest edges from its component's root."""
    level = np.full(len(adjacency.start) - 1, -1, np.int32)
    queue = np.empty(len(level), np.int32)
    for root in roots:
        _explore(adjacency, root, level, queue)
    return level


@kernel
def thin_levels(adjacency: Adjacency, widest: float) -> Ints:
    """Return the level of each strong component that is thinnest beside its smaller side.

    A component gives none if each level has over ``widest`` vertices for each one of that side.
    """
    n = len(adjacency.start) - 1
    level, queue, cut = np.full(n, -1, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    size = 0
    for root in range(n):
        if level[root] >= 0:
            continue
        count = _explore(adjacency, root, level, queue)
        least, first, chosen = widest, 0, (0, 0)
        for end in range(1, count):
            if level[queue[end]] > level[queue[first]]:
                if end - first < least * min(first, count - end):
                    least, chosen = (end - first) / min(first, count - end), (first, end)
                first = end
        for v in queue[chosen[0] : chosen[1]]:
            cut[size] = v
            size += 1
    return cut[:size]


@inner
def _explore(adjacency: Adjacency, root: int, level: Ints, queue: Ints) -> int:
    """List in ``queue``, level by level, what ``root`` reaches. Returns how many."""
    level[root], queue[0] = 0, root
    done, count = 0, 1
    while done < count:
        v = queue[done]
        done += 1
        for u in adjacency.head[adjacency.start[v] : adjacency.start[v + 1]]:
            if level[u] < 0:
                level[u], queue[count] = level[v] + 1, u
                count += 1
    return count
