"""Format a graph's edges as lines of text, for the table, DIMACS and GraphML writers.

Each writer supplies a template for one line. The edges are formatted a block at a time, so that the
text of a large graph is never in memory all at once, and every weight reads back exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from roundtrip_algos.graph import Digraph, Floats
from roundtrip_algos.io.text.numbers import format_weight

_EDGES_PER_BLOCK = 1 << 16


def edge_lines(
    graph: Digraph, names: Sequence[object], template: str, infinity: str = "inf"
) -> Iterator[str]:
    """Yield blocks of text, with ``template`` filled by each edge's source, target and weight.

    ``names`` has the text for each vertex, and ``infinity`` is how the format spells that weight.
    """
    for start in range(0, graph.m, _EDGES_PER_BLOCK):
        span = slice(start, start + _EDGES_PER_BLOCK)
        tails = map(names.__getitem__, graph.sources[span].tolist())
        heads = map(names.__getitem__, graph.targets[span].tolist())
        weights = _weight_texts(graph.weights[span], infinity)
        yield "".join(map(template.format, tails, heads, weights))


def _weight_texts(weights: Floats, infinity: str) -> Iterable[object]:
    are_integers = ((weights == np.floor(weights)) & (weights < 2.0**63)).all()
    if are_integers:  # This is the usual case, and NumPy converts them faster.
        return weights.astype(np.int64).tolist()
    return (format_weight(weight).replace("inf", infinity) for weight in weights.tolist())
