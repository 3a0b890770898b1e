"""Screen a block for the sources that may have a pair stretched beyond a threshold, the bar.

With r(v) for the spanner's roundtrip from v to a hub, h(x,y) ≤ r(x) + r(y). A pair belongs to its
end x with the larger r, so only those with g(x,y) < 2r(x)/bar need more than that. The oracle's
distances in a sketch of x's surroundings show which they are, and each is settled by a walk.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from harness.graphs.raw import EXACT_BELOW, Floats, Ints, RawGraph
from harness.oracles.executor import Executor
from harness.oracles.regions.hubs.compiled import Sketches, TwoWays, sketches, walk_lengths


class Doubts(NamedTuple):
    sources: Ints
    stretches: Floats  # what each seems to have, or 0 if its sketch was too coarse to tell
    work: float  # in scans of an edge

    @staticmethod
    def among(parts: list[Doubts]) -> Doubts:
        sources = np.concatenate([np.empty(0, np.int64), *(part.sources for part in parts)])
        stretches = np.concatenate([np.empty(0), *(part.stretches for part in parts)])
        return Doubts(sources, stretches, sum(part.work for part in parts))


# What the oracle's search of one edge of a sketch costs, and the test of one pair.
_SCANS_PER_SKETCHED_EDGE, _SCANS_PER_PAIR = 30, 100


@dataclass(frozen=True)
class Screen:
    graph: TwoWays
    spanner: TwoWays
    from_hub: Floats
    to_hub: Floats
    rank: Ints  # by r
    integral: bool

    @staticmethod
    def of(graph: RawGraph, spanner: RawGraph, from_hub: Floats, to_hub: Floats) -> Screen:
        rank = np.argsort(np.argsort(from_hub + to_hub, kind="stable"))
        ways = TwoWays.of(graph), TwoWays.of(spanner)
        return Screen(*ways, from_hub, to_hub, rank, graph.has_integer_weights())

    def doubts(self, executor: Executor, sources: Ints, bar: Fraction) -> Doubts:
        r, parts = self.from_hub + self.to_hub, []
        sources = sources[r[sources] > 0]
        # A pair that ties with the bar is settled, so rounding should not widen the search to it.
        limits = np.maximum(2 * r[sources] / float(bar) * (1 - 2.0**-51), math.ulp(0))
        while len(sources):
            drawn = sketches(self.graph, sources, limits, self.rank)
            count = len(drawn.roots)
            parts.append(self._doubts_in(executor, drawn, sources[:count], bar))
            sources, limits = sources[count:], limits[count:]
        return Doubts.among(parts)

    def _doubts_in(
        self, executor: Executor, drawn: Sketches, sources: Ints, bar: Fraction
    ) -> Doubts:
        r = self.from_hub + self.to_hub
        there, back = executor.around(drawn.graph, [drawn.roots])
        least = there[0] + back[0]
        starts = np.append(0, drawn.ends[:-1])
        beyond = np.minimum.reduceat(np.where(drawn.listed, np.inf, least), starts)
        coarse = 2 * r[sources] > self._allowed(beyond, bar)

        owner = drawn.ends.searchsorted(drawn.near_nodes, "right")
        x, y, g = sources[owner], drawn.near, least[drawn.near_nodes]
        allowed = self._allowed(g, bar)
        is_open = (r[x] + r[y] > allowed) & ~coarse[owner]
        owner, x, y = owner[is_open], x[is_open], y[is_open]
        g, allowed = g[is_open], allowed[is_open]
        by_hub = self.to_hub[x] + self.from_hub[y], self.to_hub[y] + self.from_hub[x]
        walks = walk_lengths(self.spanner, x, y, by_hub, allowed)
        stretches, over = np.zeros(len(sources)), walks > allowed
        with np.errstate(divide="ignore", over="ignore"):
            np.maximum.at(stretches, owner[over], walks[over] / g[over])
        doubted = coarse | (stretches > 0)
        work = drawn.scans + _SCANS_PER_SKETCHED_EDGE * drawn.graph.m + _SCANS_PER_PAIR * len(x)
        return Doubts(sources[doubted], stretches[doubted], work)

    def _allowed(self, lengths: Floats, bar: Fraction) -> Floats:
        """Return the longest roundtrips within the bar, where the graph's have these lengths."""
        if not self.integral:
            # Sums that tie but for their rounding are well within the checks' tolerance.
            with np.errstate(over="ignore"):
                return float(bar) * (1 + len(self.rank) * 2.0**-53) * lengths
        most = int(EXACT_BELOW) - 1  # a longer walk's length may be rounded
        values, which = np.unique(np.minimum(lengths, most).astype(np.int64), return_inverse=True)
        allowed = [min(most, value * bar.numerator // bar.denominator) for value in values.tolist()]
        return np.array(allowed, np.float64)[which]
