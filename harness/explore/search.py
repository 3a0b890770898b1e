"""The search: many random graphs, then a climb from those that came nearest to the bound.

It is counted in runs and draws from a seeded stream, so one seed gives one result.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness.errors import UsageError
from harness.explore.climbing import Attempt, Climb
from harness.explore.climbing import Try as Try
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.varied import search as varied_graph
from harness.oracles.truth import Truth
from harness.plan.assumptions import Assumptions
from harness.records import Params

#: This share of a batch's runs is on random graphs, and the rest climb.
RANDOM_SHARE = 0.6
_STARTS = 4
_MOST_MISFITS = 300
# For a randomized algorithm, this share repeats the tightest finds under other seeds.
_RESEEDED_SHARE = 0.1


def random_graphs(stream: Stream, within: Assumptions) -> Iterator[RawGraph]:
    if not can_search(within):
        raise UsageError("no small graph meets the assumptions, so there is nothing to search")
    return filter(None, (within.fit(varied_graph(stream)) for _ in itertools.count()))


def can_search(within: Assumptions) -> bool:
    stream = Stream("can search")
    return any(within.fit(varied_graph(stream)) for _ in range(_MOST_MISFITS))


def search_batch(
    attempt: Try,
    graphs: Sequence[Truth],
    runs: int,
    variants: Sequence[Params],
    within: Assumptions,
    stream: Stream,
    *,
    randomized: bool = False,
) -> list[Attempt]:
    """One run on each of ``graphs``, and the rest of ``runs`` in climbs, unless one has failed.

    Returns the attempts that came nearest to the bound, the nearest first.
    """
    tried = []
    for truth in graphs:
        params = stream.choice(variants)
        if (result := attempt(truth, params, stream.integer(0, 10**6))) is None:
            return []
        tried.append(Climb(result, params))
    if any(climb.best.violation for climb in tried):
        return []
    # The nearest under each setting first, or the one with the tightest bound would get them all.
    tried.sort(key=lambda climb: (-climb.best.nearness, climb.best.graph.m))
    firsts = {climb.best.bound: climb for climb in tried[::-1]}
    climbs = sorted(firsts.values(), key=lambda climb: -climb.best.nearness)[: _STARTS // 2]
    climbs += [replace(climb) for climb in tried[1 : 1 + _STARTS - len(climbs)]]
    for left, climb in zip(range(runs - len(graphs), 0, -1), itertools.cycle(climbs)):
        if randomized and left <= _RESEEDED_SHARE * runs:
            result = attempt(climb.best.graph, climb.best.params, stream.integer(0, 10**6))
        else:
            result = climb.step(attempt, within, stream)
        if result is None or result.violation:
            return []
    return sorted((climb.best for climb in climbs), key=lambda best: -best.nearness)
