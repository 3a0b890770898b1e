"""A cycle is a simple cycle of the input, of the stated length, within its factor of the girth."""

from __future__ import annotations

import itertools
import math

import numpy as np

from harness.checks.arithmetic import ratio
from harness.checks.base import Check, first_repeat
from harness.checks.sentences import allowance, number, route
from harness.oracles.cycles import ANY_CYCLE, Optimum, shortest_of_kind
from harness.records import Witness

# Choices among parallel edges are tried until they give this many different lengths.
_MOST_LENGTHS = 2000


class CycleCheck(Check):
    def _judge(self) -> None:
        edges = self._edges()
        if edges is None:
            return
        length = self._length(edges)
        optimum = self.optimum()
        girth = optimum.length
        fault = self._broken_walk(edges) or self._misstated(edges, length)
        if fault := fault or self._of_another_kind(edges):
            witness = Witness(edges=edges, exact=length, found=self.answer.length)
            self.verdict.fail("valid", fault, witness)
        elif self.arithmetic.exceeds(girth, 1, length):
            truth = (
                "the graph has no cycle" if girth == math.inf else f"the girth is {number(girth)}"
            )
            if self.bounds.cycles != ANY_CYCLE:
                truth += ", counting only the cycles asked for"
            message = f"The stated length is {number(length)}, but {truth}."
            self.verdict.fail("valid", message, Witness(exact=girth, found=length))
        else:
            self.verdict.stretch = ratio(length, girth)
            for claim, factor in self.factors.items():
                self._judge_factor(claim, factor, edges, length, optimum)

    def optimum(self) -> Optimum:
        """Return the shortest of the cycles that count."""
        return shortest_of_kind(self.truth, self.bounds.cycles)

    def _edges(self) -> list[int] | None:
        """Return the stated edges, or else those along the stated vertices; None if absent."""
        edges, vertices, graph = self.answer.edges, self._vertices(), self.graph
        if edges is not None or not vertices:
            return list(edges or ()) if self._edges_exist(edges or ()) else None
        if stray := [v for v in vertices if not 0 <= v < graph.n]:
            message = (
                f"The cycle names vertex {stray[0]}, but the graph has {graph.n}, numbered from 0."
            )
            self.verdict.fail("valid", message)
            return None
        steps = list(zip(vertices, vertices[1:] + vertices[:1], strict=True))
        parallel: dict[tuple[int, int], list[int]] = {step: [] for step in steps}
        leaving = np.flatnonzero(np.isin(graph.sources, vertices))
        for edge in leaving[np.argsort(graph.weights[leaving], kind="stable")].tolist():
            parallel.get((int(graph.sources[edge]), int(graph.targets[edge])), []).append(edge)
        if gap := next((step for step in steps if not parallel[step]), None):
            u, v = map(graph.name_of, gap)
            message = f"The cycle goes from {u} to {v}, but the graph has no such edge."
            self.verdict.fail("valid", message, Witness(list(gap)))
            return None
        return self._among_parallel([parallel[step] for step in steps])

    def _vertices(self) -> list[int] | None:
        return None if self.answer.vertices is None else list(self.answer.vertices)

    def _among_parallel(self, choices: list[list[int]]) -> list[int]:
        """Choose each step's lightest edge, unless only other edges give the stated length."""
        weights, stated = self.graph.weights, self.answer.length
        edges = [options[0] for options in choices]
        spare = (stated or 0) - math.fsum(weights[edges])
        if not 0 < spare < math.inf:
            return edges
        swaps: dict[float, dict[int, int]] = {0.0: {}}  # by the length that they add
        for step, (lightest, *others) in enumerate(choices):
            so_far = list(swaps.items()) if others else []
            for (extra, made), edge in itertools.product(so_far, others):
                if len(swaps) < _MOST_LENGTHS:
                    swaps.setdefault(extra + weights[edge] - weights[lightest], made | {step: edge})
        nearest = swaps[min(swaps, key=lambda extra: abs(extra - spare))]
        return [nearest.get(step, edge) for step, edge in enumerate(edges)]

    def _length(self, edges: list[int]) -> float:
        answer = self.answer
        if answer.edges is None and answer.vertices is None and answer.length is not None:
            return answer.length
        return math.fsum(self.graph.weights[edges]) if edges else math.inf

    def _broken_walk(self, edges: list[int]) -> str | None:
        graph = self.graph
        for edge, following in zip(edges, edges[1:] + edges[:1], strict=True):
            if graph.weights[edge] == math.inf:
                return f"The cycle uses edge {edge} ({route(graph, [edge])}), which is impassable."
            if graph.targets[edge] != graph.sources[following]:
                return (
                    f"The edges do not form a cycle: edge {edge} ({route(graph, [edge])}) is "
                    f"followed by edge {following} ({route(graph, [following])})."
                )
        repeated = first_repeat(graph.sources[edges].tolist())
        if repeated is not None:
            twice = graph.name_of(repeated)
            return f"The walk {route(graph, edges)} is not a simple cycle: it repeats {twice}."
        return None

    def _misstated(self, edges: list[int], length: float) -> str | None:
        stated, vertices = self.answer.length, self._vertices()
        if stated is not None and self.arithmetic.differs(stated, length):
            if not edges:
                return f"The stated length is {number(stated)}, but the cycle has no edges."
            return (
                f"The stated length is {number(stated)}, but the edges of "
                f"{route(self.graph, edges)} sum to {number(length)}."
            )
        tails = self.graph.sources[edges].tolist()
        if vertices is not None and vertices != tails:
            return f"The stated vertices are {vertices[:20]}, but the edges leave {tails[:20]}."
        return None

    def _of_another_kind(self, edges: list[int]) -> str | None:
        graph, (min_edges, through) = self.graph, self.bounds.cycles
        if 0 < len(edges) < min_edges:
            return f"The cycle {route(graph, edges)} has fewer than {min_edges} edges."
        if edges and through is not None and through not in graph.sources[edges]:
            return f"The cycle {route(graph, edges)} does not pass {graph.name_of(through)}."
        return None

    def _judge_factor(
        self, claim: str, factor: float, edges: list[int], length: float, optimum: Optimum
    ) -> None:
        girth = optimum.length
        if not self.arithmetic.exceeds(length, factor, girth):
            self.verdict.hold(claim, could_fail=girth < math.inf)  # by saying "no cycle"
            return
        shortest = optimum.edges()
        found = f"The answer has length {number(length)}"
        if length == math.inf:
            found = "The answer is that there is no cycle"
        elif edges:
            found += f" ({route(self.graph, edges)})"
        self.verdict.fail(
            claim,
            f"{found}, but the cycle {route(self.graph, shortest)} has length {number(girth)}; "
            f"{allowance(claim, factor, girth)}.",
            Witness(self.graph.sources[shortest].tolist(), shortest, girth, length, factor),
        )
