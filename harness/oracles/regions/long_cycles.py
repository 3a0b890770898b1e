"""The shortest cycle through one vertex, and the shortest of three edges or more.

A cycle through s leaves by a neighbour a, returns by a neighbour b, and avoids s in between. It has
three edges or more if a is not b, and then their numbers differ in some bit. So two searches for
each bit, each from all the neighbours that agree in it, try every such pair.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Ints, RawGraph
from harness.oracles.arrays import edges_among, renumbered, renumbering
from harness.oracles.executor import Executor, Meter
from harness.oracles.igraph_oracle import shortest_path
from harness.oracles.regions.blocks import Blocks
from harness.oracles.regions.descent import Part, descend
from harness.oracles.regions.near_region import LEAF, ClosePairs, Gathered, NearRegion
from harness.oracles.regions.pruning import Remnant, by_place

_FIRST_TRIES = 12  # vertices whose cycles give the regions a limit to start from


class CycleThrough:
    """The shortest cycle through ``s`` in a loopless graph. ``u_turns`` allows two edges."""

    @renamed_keywords(crew="executor")
    def __init__(self, executor: Executor, graph: RawGraph, s: int, u_turns: bool) -> None:
        leaving, entering = (np.flatnonzero(ends == s) for ends in (graph.sources, graph.targets))
        starts, ends = _choices(graph.targets[leaving], graph.sources[entering], u_turns)
        root, first = np.nonzero(starts)
        self._edges = np.append(
            np.flatnonzero((graph.sources != s) & (graph.targets != s)), leaving[first]
        )
        part = graph.select(self._edges)
        part.sources[part.m - len(root) :] = graph.n + root  # each search has a copy of s
        self._split = RawGraph(graph.n + len(starts), part.sources, part.targets, part.weights)
        self.length = math.inf
        if len(leaving) and len(entering):
            rows = executor.distances(self._split, graph.n + np.arange(len(starts)))
            lengths = rows[:, graph.sources[entering]] + graph.weights[entering]
            lengths[~ends] = np.inf
            row, column = np.unravel_index(lengths.argmin(), lengths.shape)
            self.length, self._last = float(lengths[row, column]), int(entering[column])
            self._path = graph.n + int(row), int(graph.sources[self._last])

    def edges(self) -> list[int]:
        if self.length == math.inf:
            return []
        return [*self._edges[shortest_path(self._split, *self._path)].tolist(), self._last]


def _choices(heads: Ints, tails: Ints, u_turns: bool) -> tuple[Flags, Flags]:
    """Flag for each search the edges by which it may leave, and those by which it may return."""
    if u_turns:
        return np.ones((1, len(heads)), np.bool_), np.ones((1, len(tails)), np.bool_)
    neighbours, number = np.unique(np.append(heads, tails), return_inverse=True)
    bits = number >> np.arange(len(neighbours).bit_length())[:, np.newaxis] & 1 == 1
    sides = np.concatenate([bits, ~bits])
    return sides[:, : len(heads)], ~sides[:, len(heads) :]


@renamed_keywords(crew="executor")
def vertex_on_shortest_long_cycle(
    executor: Executor, core: RawGraph, slack: float, on_share: Callable[[float], object]
) -> int | None:
    """Find a vertex on a shortest cycle of 3 edges or more, if any. ``core`` has no loop, and each
    of its edges lies on a cycle."""
    found = Gathered(sys.float_info.max, shrinking=True)
    graph, names = core, np.arange(core.n)
    order = names
    if core.n > LEAF:
        # A block of two vertices has only U-turns, and a larger one always has more.
        blocks = Blocks(core)
        usable = np.ones(blocks.graph.m, np.bool_)
        for batch in (batch for batch in blocks.batches if batch.size == 2):
            usable[batch.edges.start : batch.edges.stop] = False
        left = Remnant.of(executor, blocks.graph, blocks.vertex, usable)
        graph, names = left.graph, left.names
        if graph.n:
            order = by_place(left.component, executor.around(graph, left.landmarks())[0])
    if graph.n == 0:
        return None
    everyone = np.arange(graph.n)
    region = _CycleRegion(everyone, order, everyone, graph, None, slack)
    if graph.n > LEAF:
        region.try_each(executor, order[:: graph.n // _FIRST_TRIES], found)
    descend(executor, region, found, Meter(graph.n, on_share), graph.n)
    pairs = found.pairs()
    return int(names[pairs.one[pairs.lengths.argmin()]]) if found.count else None


@dataclass(frozen=True)
class _CycleRegion(NearRegion):
    def split(self, executor: Executor, found: Gathered) -> list[Part]:
        if len(self.sources) > LEAF:
            return super().split(executor, found)
        self.try_each(executor, self.sources, found)
        return []

    def try_each(self, executor: Executor, sources: Ints, found: Gathered) -> None:
        """Find each source's shortest cycle, among the vertices within the limit's roundtrip."""
        for s, row in zip(sources, executor.roundtrips(self.graph, sources), strict=True):
            inside = row / (1 + self.slack) <= found.limit
            vertices, number = renumbering(inside)
            if len(vertices) < 3:
                continue
            near = renumbered(self.graph, edges_among(self.graph, inside), number, len(vertices))
            length = CycleThrough(executor, near, int(number[s]), u_turns=False).length
            if length <= found.limit:
                found.add(ClosePairs(np.array([length]), self.names[[s]], self.names[[s]]))
