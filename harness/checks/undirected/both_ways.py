"""An edge of a spanner counts both ways, and once in its size. A distance is half a roundtrip."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from harness.checks.answers import Answer
from harness.checks.base import Bounds, Verdict
from harness.checks.sentences import allowance, number, route, without_arrows
from harness.checks.spanner import SpannerCheck
from harness.graphs.symmetry import twins, undirected_size
from harness.oracles.igraph_oracle import shortest_path
from harness.oracles.regions.worst import Pair
from harness.oracles.truth import Truth
from harness.records import Witness


class UndirectedSpannerCheck(SpannerCheck):
    def __init__(self, truth: Truth, answer: Answer, bounds: Bounds) -> None:
        edges, self._twin = answer.edges or (), twins(truth.graph)
        self._size = len(edges)
        if edges and 0 <= min(edges) <= max(edges) < truth.graph.m:
            edges += tuple(np.setdiff1d(self._twin[list(edges)], edges).tolist())
        super().__init__(truth, replace(answer, edges=edges), bounds)

    def conclude(self) -> Verdict:
        verdict = super().conclude()
        verdict.findings = without_arrows(verdict.findings)
        return verdict

    def _judge_size(self, size: int, unit: str, largest: float) -> None:
        super()._judge_size(self._size, unit, undirected_size(self.graph))

    def _report(self, claim: str, factor: float, pair: Pair) -> None:
        graph, exact, found = self.graph, pair.exact / 2, pair.found / 2
        path = shortest_path(graph, pair.u, pair.v)
        missing = sorted(min(e, int(self._twin[e])) for e in set(path) - set(self._edges))
        lacks = ", ".join(f"{edge} ({route(graph, [edge])})" for edge in missing[:4])
        lacks += ", …" if len(missing) > 4 else ""
        self.verdict.fail(
            claim,
            f"Vertices {graph.name_of(pair.u)} and {graph.name_of(pair.v)} are at distance "
            f"{number(exact)} in the graph ({route(graph, path)}), but "
            f"{'are not connected' if found == math.inf else number(found)} in the spanner; "
            f"{allowance(claim, factor, exact)}. Of that path, the spanner lacks "
            f"edge{'s' if len(missing) > 1 else ''} {lacks}.",
            Witness([pair.u, pair.v], missing, exact, found, factor),
        )
