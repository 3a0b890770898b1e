"""Breadth-first levels, and the small vertex separators that they reveal.

A vertex's *level* is the fewest edges by which a root reaches it, whatever their weights. An edge
raises the level by at most 1, so every cycle with vertices below and above a level passes through
that level. A level with few vertices is therefore a cheap *cut*: the girth methods search from its
vertices and delete them, and the graph falls apart. The spanner method named ``thin`` uses the mean
level to recognize a small-world graph, in which all paths have few edges.

The graph must be a *strong core*: one without the edges that join two strong components.
"""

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
        _breadth_first(adjacency, root, level, queue)
    return level


@kernel
def thin_levels(adjacency: Adjacency, widest: float) -> Ints:
    """Return the vertices of the thinnest level of each strong component, as one cut.

    A level's width is its size divided by the number of vertices on its smaller side. A component
    adds nothing to the cut unless some level has a width under ``widest``.
    """
    n = len(adjacency.start) - 1
    level = np.full(n, -1, np.int32)
    queue = np.empty(n, np.int32)
    cut = np.empty(n, np.int32)
    size = 0
    for root in range(n):
        if level[root] >= 0:
            continue
        count = _breadth_first(adjacency, root, level, queue)
        least_width = widest
        first = best_first = best_end = 0
        for end in range(1, count):
            if level[queue[end]] > level[queue[first]]:  # queue[first:end] is one whole level.
                smaller_side = min(first, count - end)
                if end - first < least_width * smaller_side:
                    least_width = (end - first) / smaller_side
                    best_first, best_end = first, end
                first = end
        for v in queue[best_first:best_end]:
            cut[size] = v
            size += 1
    return cut[:size]


@inner
def _breadth_first(adjacency: Adjacency, root: int, level: Ints, queue: Ints) -> int:
    """Set the level of each vertex that ``root`` reaches, and list it in ``queue``.

    Returns the number of vertices listed. A vertex not yet reached must have a negative level.
    """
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
