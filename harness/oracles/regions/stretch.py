"""Find the vertex pairs that a spanner of a large graph stretches most.

This is the entry point for the stretch, which picks the cheapest exact method for each part of the
graph. Write g(x,y) and h(x,y) for the roundtrip distance in the graph and in the spanner.

A spanner that drops no edge of any cycle has stretch 1. One that splits a strong component has lost
a roundtrip, and has infinite stretch. Otherwise a worst pair lies within one block, or biconnected
component: g and h both add up across a cut vertex, and a ratio of sums is at most the largest ratio
of their terms.

Blocks that lost no edge are skipped, and small ones get tables of all their pairs. For a large one,
``narrowing`` rules out as many vertices as it can, or all of them by routes through a hub. The
vertices that are left are the sources, whose pairs are searched by the branch and bound of
``stretch_region``. If they are few, or that would not pay, all their pairs are compared.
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
from harness.oracles.regions.worst import StretchedPair, WorstPairs

#: A block of up to this many vertices gets a table of all its pairs.
SMALL_BLOCK = 1_500
#: With no more sources than this, a search from each costs less than finding regions.
FEW_SOURCES = 200


class Stretches:
    """Measures the stretch of any spanner of one graph, and caches the graph's own distances.

    The graph, ``core``, has no loops, and each of its edges lies on a cycle. ``slack`` is a
    relative error larger than any that rounding can cause.
    """

    @renamed_keywords(crew="executor")
    def __init__(
        self, executor: Executor, core: RawGraph, slack: float, *, uses_hubs: bool = True
    ) -> None:
        self._executor = executor
        self._core = core
        self._slack = slack
        self._uses_hubs = uses_hubs
        self._cached_rows: dict[Batch, list[Floats]] = {}

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self._core)

    def worst_pairs(
        self,
        kept: Flags,
        on_share: Callable[[float], object],
        only_for: Collection[float] | None = None,
    ) -> list[StretchedPair]:
        """Return at most two stretched pairs, one of which breaks any bound that a pair breaks.

        ``kept`` flags the spanner's edges, and ``on_share`` is told the progress. With
        ``only_for``, the promise holds only of those bounds, and the pairs need not be the worst.
        """
        if kept.all():
            return []
        if lost := self._lost_pair(kept):
            return [lost]
        blocks = self.blocks
        worst = WorstPairs() if only_for is None else WorstPairs.for_verdict(only_for, self._slack)
        kept = kept[blocks.edge]
        changed = [batch for batch in blocks.batches if not kept[batch.edge_slice].all()]
        meter = Meter(sum(len(batch.copies) for batch in changed), on_share)
        for group in in_groups([batch for batch in changed if batch.size <= SMALL_BLOCK]):
            graph_tables = blocks.tables(self._executor, group)
            spanner_tables = blocks.tables(self._executor, group, kept)
            for batch, g, h in zip(group, graph_tables, spanner_tables, strict=True):
                vertices = blocks.vertex[batch.copy_slice]
                _offer_tables(worst, g, h, vertices.reshape(-1, batch.size))
                meter.advance(len(vertices))
        for batch in changed:
            if batch.size > SMALL_BLOCK and not worst.final:
                found = worst.fork()
                self._search_large_block(batch, kept[batch.edge_slice], found, meter)
                worst.merge(found, blocks.vertex[batch.copies.start :])
        return list(worst.pairs.values())

    def _lost_pair(self, kept: Flags) -> StretchedPair | None:
        """Return the ends of the lightest edge between two strong components of the spanner."""
        core = self._core
        component = self._executor.components(core.select(kept))
        across = np.flatnonzero(component[core.sources] != component[core.targets])
        if not len(across):
            return None
        lightest = across[[core.weights[across].argmin()]]
        u, v = core.sources[lightest], core.targets[lightest]
        exact = self._executor.roundtrips(core, u, v).item()
        return StretchedPair(math.inf, u.item(), v.item(), exact, found=math.inf)

    def _search_large_block(
        self, block: Batch, kept: Flags, found: WorstPairs, meter: Meter
    ) -> None:
        """Add a block's worst pairs to ``found``, and advance the meter by the block's size."""
        executor = self._executor
        graph = self.blocks.subgraph(block)
        spanner = graph.select(kept)
        sources = representatives = _representatives(graph)
        progress_left = float(graph.n)
        if len(sources) > FEW_SOURCES:
            root = StretchRegion(np.arange(graph.n), sources, sources, graph, spanner, self._slack)
            narrowing = Narrowing(executor, root, kept, found, uses_hubs=self._uses_hubs)
            sources, progress_made = narrowing.suspected_sources(meter)
            progress_left -= progress_made
            if len(sources) > FEW_SOURCES and narrowing.leaves_shrink(sources, found.threshold):
                narrowed = replace(root, sources=sources, targets=sources)
                descend(executor, narrowed, found, meter, progress_left)
                return
        if not len(sources):
            meter.advance(progress_left)
            return
        # Another spanner can reuse the graph's rows only if they are those of the whole block.
        cache_key = block if len(sources) == len(representatives) else None
        for band, g, h in self._rows_of_both(cache_key, graph, spanner, sources, found.is_exact):
            found.offer_rows(g, h, sources[band], sources)
            meter.advance(progress_left * len(g) / len(sources))
            if found.final:
                return

    def _rows_of_both(
        self,
        cache_key: Batch | None,
        graph: RawGraph,
        spanner: RawGraph,
        sources: Ints,
        for_worst_stretch: bool,
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Yield g and h for all pairs of sources, one band of rows at a time.

        The graph's rows are cached under ``cache_key``, if one is given and there is room.
        """
        cached = self._cached_rows.get(cache_key) if cache_key else None
        searched = [spanner] if cached else [graph, spanner]
        announce(self._executor, searched, sources, for_worst_stretch)
        rows = roundtrip_rows(self._executor, searched, sources)
        if cached:
            for g, (band, (h,)) in zip(cached, rows, strict=True):
                yield band, g, h
            return
        graph_rows = []
        will_cache = cache_key is not None and self.blocks.make_room(len(sources) ** 2)
        for band, (g, h) in rows:
            if will_cache:
                graph_rows.append(g)
            yield band, g, h
        if cache_key and will_cache:
            self._cached_rows[cache_key] = graph_rows


def _offer_tables(worst: WorstPairs, g: Floats, h: Floats, vertex: Ints) -> None:
    """Offer the tables of equally large blocks. ``vertex[b, i]`` is the i-th vertex of block b."""
    worst.offer(g, h, lambda block, one, other: (vertex[block, one], vertex[block, other]))


def _representatives(graph: RawGraph) -> Ints:
    """Return all vertices, but only the first of each chain that has one edge in and one out.

    A roundtrip through any vertex of such a chain passes through them all. So they all have the
    same roundtrip distances, and one can stand for the rest.
    """
    out_degree = np.bincount(graph.sources, minlength=graph.n)
    in_degree = np.bincount(graph.targets, minlength=graph.n)
    in_chain = np.maximum(out_degree, in_degree) == 1
    followers = graph.targets[in_chain[graph.sources] & in_chain[graph.targets]]
    return np.flatnonzero(~flagged(graph.n, followers))
