"""Format a graph's edges a block at a time, for the writers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from roundtrip_algos.graph import Digraph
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
        weights = (format_weight(w).replace("inf", infinity) for w in graph.weights[span].tolist())
        yield "".join(map(template.format, tails, heads, weights))
