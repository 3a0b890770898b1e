"""What is unusual in a graph: the things that a program may never have been meant to take."""

from __future__ import annotations

import numpy as np

from harness.graphs.raw import Flags, Ints, RawGraph
from harness.oracles.igraph_oracle import IgraphOracle

LARGE_ABOVE = 400
LARGE = f"over {LARGE_ABOVE} vertices"
NOT_CONNECTED = "several strong components"
#: Each trait, with the assumption that rules it out.
REMEDIES = {
    "under 2 vertices": "n>=2",
    LARGE: f"n<={LARGE_ABOVE}",
    "loops": "no-loops",
    "parallel edges": "no-parallel-edges",
    NOT_CONNECTED: "strongly-connected",
    "weights of 0": "weights>=1",
    "weights between 0 and 1": "weights>=1",
    "fractional weights": "integer-weights",
    "weights beyond 32 bits": "weights<=2147483647",
    "infinite weights": "finite-weights",
}


def traits_of(graph: RawGraph) -> tuple[str, ...]:
    weights = graph.weights[graph.weights < np.inf]
    present = (
        graph.n < 2,
        graph.n > LARGE_ABOVE,
        (graph.sources == graph.targets).any(),
        is_repeat(graph).any(),
        len(np.unique(components_of(graph))) > 1,
        (weights == 0).any(),
        ((weights > 0) & (weights < 1)).any(),
        not graph.has_integer_weights(),
        (weights >= 2**31).any(),
        len(weights) < graph.m,
    )
    return tuple(trait for trait, has in zip(REMEDIES, present, strict=True) if has)


def is_repeat(graph: RawGraph) -> Flags:
    """Flag all but the lightest of each set of parallel edges."""
    ends = graph.sources * graph.n + graph.targets
    order = np.lexsort((graph.weights, ends))
    repeat = np.zeros(graph.m, np.bool_)
    repeat[order[1:]] = ends[order[1:]] == ends[order[:-1]]
    return repeat


def components_of(graph: RawGraph) -> Ints:
    return IgraphOracle().components(graph.select(graph.weights < np.inf))
