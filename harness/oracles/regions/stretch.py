"""The most stretched pairs of a spanner, by the cheapest exact way for each block.

A spanner that drops no edge of any cycle has stretch 1, and one that splits a strong component has
lost a roundtrip. Otherwise the worst pair lies in one block, since g and h add up across a cut
vertex. Blocks that lost no edge are skipped, and small ones get tables. A large one is narrowed to
its suspects and searched by regions, or else settled around a hub. If neither helps, all its pairs
are compared.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import flagged
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions.blocks import Batch, Blocks, in_groups
from harness.oracles.regions.descent import descend
from harness.oracles.regions.fallback import announce, roundtrip_rows
from harness.oracles.regions.narrowing import Narrowing
from harness.oracles.regions.stretch_region import StretchRegion
from harness.oracles.regions.worst import Pair, Worst

#: A block of up to this many vertices gets a table.
SMALL_BLOCK = 1_500
#: With no more sources than this, all their rows cost less than finding regions.
FEW_SOURCES = 200


class Stretches:
    """Judges the spanners of one graph, and keeps what they can share.

    ``core`` has no loops, and each of its edges lies on a cycle.
    """

    @renamed_keywords(crew="executor")
    def __init__(
        self, executor: Executor, core: RawGraph, slack: float, *, uses_hubs: bool = True
    ) -> None:
        self._uses_hubs = uses_hubs
        self._executor, self._core, self._slack = executor, core, slack
        self._rows: dict[Batch, list[Floats]] = {}

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self._core)

    def worst_pairs(
        self,
        kept: Flags,
        on_share: Callable[[float], object],
        only_for: Collection[float] | None = None,
    ) -> list[Pair]:
        """Return at most two stretched pairs, one of which breaks any bound that a pair breaks.

        With ``only_for``, that holds only of those bounds, and the pairs need not be the worst.
        """
        if kept.all():
            return []
        if lost := self._lost_pair(kept):
            return [lost]
        blocks = self.blocks
        worst = Worst() if only_for is None else Worst.for_verdict(only_for, self._slack)
        kept = kept[blocks.edge]
        changed = [b for b in blocks.batches if not kept[b.edges.start : b.edges.stop].all()]
        meter = Meter(sum(len(batch.copies) for batch in changed), on_share)
        for group in in_groups([batch for batch in changed if batch.size <= SMALL_BLOCK]):
            tables = (blocks.tables(self._executor, group, edges) for edges in (None, kept))
            for batch, g, h in zip(group, *tables, strict=True):
                vertex = blocks.vertex[batch.copies.start : batch.copies.stop]
                _offer_tables(worst, g, h, vertex.reshape(-1, batch.size))
                meter.advance(len(vertex))
        for batch in changed:
            if batch.size > SMALL_BLOCK and not worst.final:
                found = worst.fork()
                self._search(batch, kept, found, meter)
                worst.merge(found, blocks.vertex[batch.copies.start :])
        return list(worst.pairs.values())

    def _lost_pair(self, kept: Flags) -> Pair | None:
        """Return the ends of the lightest edge between two strong components of the spanner."""
        core = self._core
        component = self._executor.components(core.select(kept))
        across = np.flatnonzero(component[core.sources] != component[core.targets])
        if not len(across):
            return None
        edge = across[[core.weights[across].argmin()]]
        u, v = core.sources[edge], core.targets[edge]
        return Pair(
            math.inf, u.item(), v.item(), self._executor.roundtrips(core, u, v).item(), math.inf
        )

    def _search(self, batch: Batch, kept: Flags, found: Worst, meter: Meter) -> None:
        executor, graph = self._executor, self.blocks.subgraph(batch)
        kept = kept[batch.edges.start : batch.edges.stop]
        spanner, sources, worth = graph.select(kept), _representatives(graph), float(graph.n)
        all_sources = len(sources)
        if len(sources) > FEW_SOURCES:
            root = StretchRegion(np.arange(graph.n), sources, sources, graph, spanner, self._slack)
            narrowing = Narrowing(executor, root, kept, found, uses_hubs=self._uses_hubs)
            sources, spent = narrowing.suspected_sources(meter)
            worth -= spent
            if len(sources) > FEW_SOURCES and narrowing.leaves_shrink(sources, found.bar):
                descend(
                    executor, replace(root, sources=sources, targets=sources), found, meter, worth
                )
                return
        if not len(sources):
            meter.advance(worth)
            return
        key = batch if len(sources) == all_sources else None
        for band, g, h in self._rows_of_both(key, graph, spanner, sources, found.is_exact):
            found.offer_rows(g, h, sources[band], sources)
            meter.advance(worth * len(g) / len(sources))
            if found.final:
                return

    def _rows_of_both(
        self, key: Batch | None, graph: RawGraph, spanner: RawGraph, sources: Ints, exact: bool
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Yield rows of graph and spanner, caching the graph's under ``key`` if there is room."""
        known = self._rows.get(key) if key else None
        searched = [spanner] if known else [graph, spanner]
        announce(self._executor, searched, sources, for_worst_stretch=exact)
        rows = roundtrip_rows(self._executor, searched, sources)
        if known:
            yield from ((band, g, h) for g, (band, (h,)) in zip(known, rows, strict=True))
            return
        own = []
        keeps = key is not None and self.blocks.make_room(len(sources) ** 2)
        for band, (g, h) in rows:
            if keeps:
                own.append(g)
            yield band, g, h
        if key and keeps:
            self._rows[key] = own


def _offer_tables(worst: Worst, g: Floats, h: Floats, vertex: Ints) -> None:
    worst.offer(g, h, lambda block, one, other: (vertex[block, one], vertex[block, other]))


def _representatives(graph: RawGraph) -> Ints:
    """Return all vertices, but only the first of a run that have one edge in and one out.

    A roundtrip through any of them passes through them all.
    """
    degrees = (np.bincount(ends, minlength=graph.n) for ends in (graph.sources, graph.targets))
    plain = np.maximum(*degrees) == 1
    followers = graph.targets[plain[graph.sources] & plain[graph.targets]]
    return np.flatnonzero(~flagged(graph.n, followers))
