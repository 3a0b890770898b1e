"""Graph families on which careless code takes exponential time.

The graphs are small, so a sound algorithm answers at once. But they have exponentially many paths,
so one that enumerates paths runs into the audit's time limit, even if its answer would be right.
"""

from __future__ import annotations

import numpy as np

from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import weighted


@family
def many_paths(stream: Stream, n: int, closed: bool) -> RawGraph:
    """A chain of diamonds, with no cycle or with one edge back. Exposes a walk of all paths, such
    as a depth-first search that forgets the vertices it has finished."""
    # Vertices 2i and 2i + 1 form a layer, and each has an edge to both of the next layer.
    sources = np.repeat(np.arange(n - 2), 2)
    next_layer = sources - sources % 2 + 2
    targets = next_layer + np.arange(len(sources)) % 2
    sources, targets = sources[targets < n], targets[targets < n]
    if closed:
        sources, targets = np.append(sources, n - 1), np.append(targets, 0)
    return weighted(stream, n, sources, targets, "uniform")
