"""Going back along the same edge is no cycle."""

from __future__ import annotations

import math

import numpy as np

from harness.checks.base import Verdict
from harness.checks.cycle import CycleCheck
from harness.checks.sentences import route, without_arrows
from harness.graphs.symmetry import twins
from harness.oracles.cycles import Optimum, shortest_of_kind


class UndirectedCycleCheck(CycleCheck):
    def conclude(self) -> Verdict:
        verdict = super().conclude()
        verdict.findings = without_arrows(verdict.findings)
        return verdict

    def _optimum(self) -> Optimum:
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
