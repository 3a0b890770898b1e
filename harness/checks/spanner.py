"""A spanner is a set of input edges, within its stretch over all pairs and within its size."""

from __future__ import annotations

import math

import numpy as np

from harness.checks.answers import Answer
from harness.checks.arithmetic import ROUNDING
from harness.checks.base import Bounds, Check, first_repeat
from harness.checks.sentences import allowance, number, route
from harness.graphs.raw import Floats
from harness.oracles.regions.worst import Pair
from harness.oracles.truth import AllPairs, Block, Truth
from harness.records import Witness


class SpannerCheck(Check):
    def __init__(self, truth: Truth, answer: Answer, bounds: Bounds) -> None:
        super().__init__(truth, answer, bounds)
        self._edges = answer.edges or ()
        self._worst: Pair | None = None
        self._violations: dict[str, Pair] = {}
        if not self._edges_exist(self._edges):
            return
        if (repeated := first_repeat(self._edges)) is not None:
            message = f"A spanner is a set of edges, but edge {repeated} is listed more than once."
            self.verdict.fail("valid", message, Witness(edges=[repeated]))
            return
        edges = np.array(self._edges, np.int64)
        drops = np.count_nonzero(truth.on_roundtrip) > np.count_nonzero(truth.on_roundtrip[edges])
        if drops and not truth.by_regions:
            pairs = truth.all_pairs_of(edges)
            self.observer = lambda block: self._observe(block, pairs)

    def _observe(self, block: Block, pairs: AllPairs) -> None:
        exact, found = block.roundtrips, Block(pairs, block.rows).roundtrips
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            stretch = found / exact
            np.fmax(stretch, 1.0, out=stretch)  # 0/0 and inf/inf are not stretched

        def pair_at(position: int) -> Pair:
            row, column = divmod(position, exact.shape[1])
            u, v = sorted(self.truth.cyclic[[block.rows.start + row, column]].tolist())
            values = (float(table[row, column]) for table in (exact, found))
            return Pair(float(stretch[row, column]), u, v, *values)

        worst = pair_at(int(stretch.argmax()))
        if self._worst is None or worst.stretch > self._worst.stretch:
            self._worst = worst
        for claim, factor in self.factors.items():
            if worst.stretch >= factor * (1 - ROUNDING):
                suspects = np.flatnonzero(stretch >= factor * (1 - ROUNDING))
                over = self.arithmetic.exceeding(_at(found, suspects), factor, _at(exact, suspects))
                if over.any():
                    pair = pair_at(int(suspects[over][_at(stretch, suspects[over]).argmax()]))
                    self._violations[claim] = max(pair, self._violations.get(claim, pair))

    def _ask_regions(self) -> None:
        self.verdict.stretch_is_lower_bound = self.truth.verdict_only
        edges = np.array(self._edges, np.int64)
        for pair in sorted(self.truth.worst_pairs(edges, self.factors.values())):
            self._worst = pair
            for claim, factor in self.factors.items():
                suspect = pair.stretch >= factor * (1 - ROUNDING)
                if suspect and self.arithmetic.exceeds(pair.found, factor, pair.exact):
                    self._violations[claim] = pair

    def _judge(self) -> None:
        if self.truth.by_regions:
            self._ask_regions()
        worst = self._worst
        self.verdict.stretch = worst.stretch if worst else 1.0
        if worst and worst.stretch > 1:
            self.verdict.worst_pair = Witness([worst.u, worst.v], [], worst.exact, worst.found)
        for claim, factor in self.factors.items():
            if claim in self._violations:
                self._report(claim, factor, self._violations[claim])
            else:
                # Keeping no edge fails wherever there is a roundtrip.
                self.verdict.hold(claim, could_fail=len(self.truth.cyclic) > 0)
        self._judge_size(len(self._edges), "edges", self.graph.m)

    def _report(self, claim: str, factor: float, pair: Pair) -> None:
        graph, walk = self.graph, self.truth.shortest_roundtrip(pair.u, pair.v)
        missing = sorted(set(walk) - set(self._edges))
        lacks = ", ".join(f"{edge} ({route(graph, [edge])})" for edge in missing[:4])
        lacks += ", …" if len(missing) > 4 else ""
        found = "have no roundtrip" if pair.found == math.inf else f"{number(pair.found)}"
        self.verdict.fail(
            claim,
            f"Vertices {graph.name_of(pair.u)} and {graph.name_of(pair.v)} are at roundtrip "
            f"distance {number(pair.exact)} in the graph ({route(graph, walk)}), but {found} in "
            f"the spanner; {allowance(claim, factor, pair.exact)}. Of that roundtrip, the spanner "
            f"lacks edge{'s' if len(missing) > 1 else ''} {lacks}.",
            Witness([pair.u, pair.v], missing, pair.exact, pair.found, factor),
        )


def _at(table: Floats, positions: np.ndarray) -> Floats:
    return table[np.divmod(positions, table.shape[1])]
