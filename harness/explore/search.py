"""The search: many random graphs, then a climb from those that came nearest to the bound.

It is counted in runs and draws from a seeded stream, so one seed gives one result.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence

from harness.errors import UsageError
from harness.explore.climbing import Attempt, neighbour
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

#: Runs the algorithm on a graph, with parameters and a seed. None means that it may run no more.
Try = Callable[[Truth | RawGraph, Params, int], Attempt | None]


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
) -> None:
    """One run on each of ``graphs``, and the rest of ``runs`` in climbs, unless one has failed."""
    tried = []
    for truth in graphs:
        params = stream.choice(variants)
        if (result := attempt(truth, params, stream.integer(0, 10**6))) is None:
            return
        tried.append((result, params))
    if any(result.violation for result, _ in tried):
        return
    # The nearest under each setting first, or the one with the tightest bound would get them all.
    tried.sort(key=lambda pair: (-pair[0].nearness, pair[0].graph.m))
    firsts = {result.bound: (result, params) for result, params in tried[::-1]}
    climbs = sorted(firsts.values(), key=lambda pair: -pair[0].nearness)[: _STARTS // 2]
    climbs += tried[1 : 1 + _STARTS - len(climbs)]
    for step in range(runs - len(graphs)):
        current, params = climbs[turn := step % len(climbs)]
        seed = stream.integer(0, 10**6) if stream.chance(0.1) else current.seed
        graph = within.fit(neighbour(current, stream)) or current.graph
        if (result := attempt(graph, params, seed)) is None or result.violation:
            return
        if result.nearness >= current.nearness:
            climbs[turn] = result, params
