"""Format a graph's edges a block at a time, for the writers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from roundtrip_algos.graph import Digraph, Floats
from roundtrip_algos.io.text.numbers import format_weight

_EDGES_A_BLOCK = 1 << 16


def edge_lines(
    graph: Digraph, names: Sequence[object], template: str, infinity: str = "inf"
) -> Iterator[str]:
    """Yield ``template`` filled with each edge's source name, target name and exact weight."""
    for start in range(0, graph.m, _EDGES_A_BLOCK):
        span = slice(start, start + _EDGES_A_BLOCK)
        tails = map(names.__getitem__, graph.sources[span].tolist())
        heads = map(names.__getitem__, graph.targets[span].tolist())
        weights = _weight_texts(graph.weights[span], infinity)
        yield "".join(map(template.format, tails, heads, weights))


def _weight_texts(weights: Floats, infinity: str) -> Iterable[object]:
    if ((weights == np.floor(weights)) & (weights < 2.0**63)).all():  # the usual case, and quicker
        return weights.astype(np.int64).tolist()
    return (format_weight(weight).replace("inf", infinity) for weight in weights.tolist())
