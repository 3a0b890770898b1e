"""Small graphs on which careless code takes exponential time."""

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
    sources = np.repeat(np.arange(n - 2), 2)
    targets = sources - sources % 2 + 2 + np.arange(len(sources)) % 2
    sources, targets = sources[targets < n], targets[targets < n]
    if closed:
        sources, targets = np.append(sources, n - 1), np.append(targets, 0)
    return weighted(stream, n, sources, targets, "uniform")
