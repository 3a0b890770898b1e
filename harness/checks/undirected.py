"""The checks of a symmetric graph that stands for an undirected one."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from harness.checks.answers import Answer
from harness.checks.base import Bounds, Verdict
from harness.checks.cycle import CycleCheck
from harness.checks.sentences import allowance, number, route, without_arrows
from harness.checks.spanner import SpannerCheck
from harness.deprecation import keep_old_names
from harness.graphs.symmetry import twins, undirected_size
from harness.oracles.cycles import Optimum, shortest_of_kind
from harness.oracles.igraph_oracle import shortest_path
from harness.oracles.regions.worst import Pair
from harness.oracles.truth import Truth
from harness.records import Witness


class UndirectedSpannerCheck(SpannerCheck):
    """Counts a spanner's edge both ways, and once in its size. A distance is half a roundtrip."""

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


class UndirectedCycleCheck(CycleCheck):
    """Checks a cycle, where going back along the same edge makes none."""

    def conclude(self) -> Verdict:
        verdict = super().conclude()
        verdict.findings = without_arrows(verdict.findings)
        return verdict

    def optimum(self) -> Optimum:
        """Find the shortest among loops, pairs of parallel edges and cycles of 3 edges or more."""
        graph, kind = self.graph, self.bounds.cycles
        found = [shortest_of_kind(self.truth, kind._replace(min_edges=3))]
        short = [self._lightest_loop()] if kind.min_edges < 2 else []
        short += [self._lightest_parallel_pair()] if kind.min_edges < 3 else []
        found += [Optimum(math.fsum(graph.weights[e]), e.copy) for e in short if e]
        return min(found, key=lambda optimum: optimum.length)

    def _lightest_loop(self) -> list[int]:
        loops = np.flatnonzero(self.truth.is_loop)
        return loops[np.argsort(self.graph.weights[loops])[:1]].tolist()

    def _lightest_parallel_pair(self) -> list[int]:
        graph = self.graph
        edges = np.flatnonzero((graph.sources < graph.targets) & (graph.weights < np.inf))
        ends = graph.sources[edges] * graph.n + graph.targets[edges]
        order = np.lexsort((graph.weights[edges], ends))
        first = np.flatnonzero(np.diff(ends[order]) == 0)
        if not len(first):
            return []
        one, other = edges[order[first]], edges[order[first + 1]]
        best = (graph.weights[one] + graph.weights[other]).argmin()
        return [int(one[best]), int(twins(graph)[other[best]])]

    def _of_another_kind(self, edges: list[int]) -> str | None:
        if len(edges) == 2 and twins(self.graph)[edges[0]] == edges[1]:
            return f"The walk {route(self.graph, edges)} goes back along one edge, so is no cycle."
        return super()._of_another_kind(edges)


__path__: list[str] = []  # This was a package, and its old submodules still import.
keep_old_names(__name__)
