"""Small graphs that are made to be placed in a host."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from harness.graphs import input_traps, spanner_traps
from harness.graphs.builder import Builder, split
from harness.graphs.cover_traps import rounding_rings, two_way_path
from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.varied import USUAL_FACTORS, near_tie, search


@family
def close_calls(stream: Stream) -> Iterator[RawGraph]:
    """In a host: a shortest cycle that is a loop, weighs nothing, has zeros and parallel edges, is
    tiny, or wins by a hair. Exposes a slip on any of those that only large inputs meet."""
    yield _close_call(stream, split(stream, 2**29, 3), 2**29 + 1)
    yield _close_call(stream, [0, 900, 0, 7], 10**6)
    yield _close_call(stream, [5], 5000)
    yield _close_call(stream, [99, 199], 299, unit=0.01)
    yield _close_call(stream, [2, 1, 3], 6000, unit=1e-15)
    yield _close_call(stream, [0, 0], 3)
    yield _close_call(stream, split(stream, 2**48, 2), 2**48 + 1)


@family
def exact_sizes(stream: Stream) -> RawGraph:
    """In a host of just so many vertices or edges: at and beside powers of two, and the numbers in
    a Python candidate's source. Exposes a size that is off by one, and code that starts at some
    size."""
    builder = Builder()
    ring = builder.cycle(stream.integers(1, 3, 4).tolist())
    builder.cycle([5000, 5000], through=ring[:1])
    return builder.graph()


@family
def hosted_traps(stream: Stream) -> RawGraph:
    """The suite's small graphs, and some of the search's, in a host that is large in vertices,
    edges and degree at once. Exposes any of their mistakes, where only large inputs meet it."""
    return search(stream)


@family
def medley(stream: Stream, n: int, weights: str) -> RawGraph:
    """In a host: many small graphs side by side, as strong components of very unequal sizes.
    Exposes any of their mistakes where only large inputs meet it, and one component's sums in
    another's."""
    traps, suits = _MEDLEYS[weights]
    fillers = filter(suits, (search(stream) for _ in itertools.count()))
    chosen: list[RawGraph] = []
    for graph in itertools.chain(traps(stream), itertools.islice(fillers, n)):
        if graph.n <= n:
            chosen.append(graph)
            n -= graph.n
        elif n < 8:
            break
    return _side_by_side(chosen[i] for i in stream.permutation(len(chosen)))


def _close_call(stream: Stream, needle: list[int], decoy: int, unit: float = 1) -> RawGraph:
    """List each edge of a short cycle between two heavier ones, after another component."""
    builder = Builder()
    first = builder.cycle(split(stream, decoy, 2))
    ring = builder.vertices(len(needle))
    builder.join(first, ring[:1], 1)
    builder.join(ring[:1], first[:1], math.inf)
    for _ in range(8):
        builder.cycle(split(stream, decoy, 2), through=[stream.choice(ring)])
    for extra in (decoy, 0, decoy):
        builder.path([*ring, ring[0]], [weight + extra for weight in needle])
    graph = builder.graph()
    return graph.reweighted(graph.weights * unit)


def _side_by_side(graphs: Iterable[RawGraph]) -> RawGraph:
    whole = RawGraph.from_edges([])
    for graph in graphs:
        ends = (graph.sources + whole.n, graph.targets + whole.n)
        whole = whole.extended(graph.n, *ends, graph.weights)
    return whole


def _near_ties(stream: Stream, unit: int) -> Iterator[RawGraph]:
    for factor in sorted(set(USUAL_FACTORS), key=lambda factor: abs(factor - 3)):
        yield near_tie(stream, factor, unit, excess=1)


def _whole(stream: Stream) -> Iterator[RawGraph]:
    yield from _near_ties(stream, 60_000)
    yield input_traps.zero_plateaus(stream)
    yield input_traps.light_edge_last(stream, 6)
    yield spanner_traps.figure_eights(stream)
    yield from (spanner_traps.costly_detours(stream, distance) for distance in (31, 36, 60))
    yield spanner_traps.nested_scales(stream, 3, 6)
    yield spanner_traps.ring_with_eddies(stream, 150, 1)


def _any(stream: Stream) -> Iterator[RawGraph]:
    yield input_traps.tiny_weights(stream, 8)
    yield from (g.reweighted(g.weights / 2**20) for g in _near_ties(stream, 2**36))
    yield from input_traps.degenerate(stream)
    yield from (spanner_traps.hairline_detours(stream, stretch) for stretch in (3, 1.5))
    yield spanner_traps.hubs(stream, 40)


def _ties(stream: Stream) -> Iterator[RawGraph]:
    """Yield one larger component, and so many near ties that a slip on one in ten shows."""
    yield spanner_traps.hubs(stream, 70)
    for factor in (3, 3, *USUAL_FACTORS) * 6:
        yield near_tie(stream, factor, 60_000, excess=1)


def _no_slack(stream: Stream) -> Iterator[RawGraph]:
    """Yield copies of one trap. Each meets other random choices, so one run equals many seeds."""
    return (spanner_traps.compounding_detours(stream) for _ in range(30))


def _alike(stream: Stream) -> Iterator[RawGraph]:
    yield input_traps.zero_plateaus(stream)
    yield from (two_way_path(stream, n) for n in (12, 150))


def _fractions(stream: Stream) -> Iterator[RawGraph]:
    path = two_way_path(stream, 100)
    yield path.reweighted(path.weights / 10)
    yield rounding_rings(stream)


def _whole_up_to(most: float) -> Callable[[RawGraph], bool]:
    return lambda g: (
        g.has_integer_weights() and g.weights[g.weights < np.inf].max(initial=0) <= most
    )


# Each medley's traps, and a test for the search's graphs that fill it up. A cover has one radius
# for all its parts, so in the last two medleys their weights are alike.
_MEDLEYS = {
    "whole": (_whole, _whole_up_to(10**6)),
    "ties": (_ties, _whole_up_to(10**6)),
    "no-slack": (_no_slack, _whole_up_to(10**6)),
    "any": (_any, lambda graph: True),
    "small": (_alike, _whole_up_to(9)),
    "fractional": (_fractions, lambda graph: not graph.has_integer_weights()),
}
