"""Repair the hub's trees into a spanner, in short slices of work, unless that costs too much."""

from __future__ import annotations

import math

import numpy as np

from roundtrip_algos.graph import Flags
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.spanners._hubs.open_pairs import OpenPairs, Rules, list_open_pairs
from roundtrip_algos.spanners._hubs.repairs import Growing, repair
from roundtrip_algos.spanners._hubs.trees import HubTrees

# Listing the open pairs may scan this many edges for each edge: a multiple of √n, up to a limit.
_SCANS_PER_ROOT_N, _MAX_SCANS = 16, 2_000
# Listing and repairing together may scan this many times the budget for listing.
_TOTAL_BUDGET_FACTOR = 3
_FIRST_SLICE, _SCANS_PER_SLICE = 32, 10_000_000
_MAX_PAIRS_WAITING = 4_000_000  # 250 MB while they are sorted


def repaired_trees(
    core: Derived, trees: HubTrees, stretch: float, to_beat: int
) -> tuple[Flags | None, int]:
    """Return the edges of the repaired trees, and the number of edges scanned.

    The edges are None if the repairs take too long, or the spanner reaches ``to_beat`` edges.
    """
    allowance = core.m * min(_SCANS_PER_ROOT_N * math.sqrt(core.n), _MAX_SCANS)
    rules, searcher = Rules.of(core, trees, stretch), Searcher(core.network)
    spanner, waiting = Growing.starting_with(core, trees.edges), []
    # Every slice is a fair sample, so the first few show what all would cost.
    vertices = np.argsort(core.spread, kind="stable").astype(np.int32)
    # No slice may cost more than the allowance, even if each of its searches scans every edge.
    longest, budget = int(allowance / (2 * core.m)), int(min(_SCANS_PER_SLICE, allowance))
    done = repairing = 0
    while done < core.n:
        size = _SCANS_PER_SLICE * done // (1 + searcher.edges_scanned)
        some = vertices[done : done + max(_FIRST_SLICE, min(size, 4 * done, longest))]
        waiting += searcher.map(list_open_pairs, some, rules)
        done += len(some)
        # Neither a few costly vertices at first, nor a small excess near the end, should stop it.
        share = (done + _FIRST_SLICE) / core.n
        if searcher.edges_scanned > allowance * share * (1 + share):
            return None, searcher.edges_scanned + repairing
        if done < core.n and sum(len(part.x) for part in waiting) < _MAX_PAIRS_WAITING:
            continue
        pairs, waiting, tested = OpenPairs.by_rising_distance(waiting), [], 0
        while tested < len(pairs.x):
            tested, scans = repair(core.network, spanner, pairs, rules, tested, budget)
            repairing += scans
            scanned = searcher.edges_scanned + repairing
            if scanned > _TOTAL_BUDGET_FACTOR * allowance or spanner.keep.sum() >= to_beat:
                return None, scanned
    return spanner.keep, searcher.edges_scanned + repairing
