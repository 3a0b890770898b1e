"""Graph families that are made to be embedded in a host.

A host is a large graph around a small one, the guest, which cannot change the guest's answer (see
``hosts``). Code often takes another path on large inputs, and small test graphs never reach it.
Embedding brings their hard cases to that path: zero weights, loops, parallel edges, and near ties,
which are two lengths that differ by very little.

The families here make only the guests. The audit's plan chooses their hosts.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from harness.graphs import input_traps, spanner_traps
from harness.graphs.builder import Builder, split
from harness.graphs.cover_traps import rounding_rings, two_way_path
from harness.graphs.families import family
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.varied import USUAL_FACTORS, near_tie, search

# A medley counts as full once a graph does not fit, and there is room for fewer vertices than this.
_LEAST_ROOM = 8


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
    another's.

    The graph has at most ``n`` vertices, and ``weights`` names an entry of ``_MEDLEYS``.
    """
    kind = _MEDLEYS[weights]
    random_graphs = (search(stream) for _ in itertools.count())
    fillers = itertools.islice(filter(kind.accepts_filler, random_graphs), n)
    chosen: list[RawGraph] = []
    room = n
    for graph in itertools.chain(kind.traps(stream), fillers):
        if graph.n <= room:
            chosen.append(graph)
            room -= graph.n
        elif room < _LEAST_ROOM:
            break
    return _side_by_side(chosen[i] for i in stream.permutation(len(chosen)))


def _close_call(stream: Stream, needle: list[int], decoy: int, unit: float = 1) -> RawGraph:
    """Return a shortest cycle with the weights ``needle``, among cycles of length ``decoy``.

    One decoy is a strong component of its own, and comes first. Each edge of the shortest cycle is
    listed between two heavier parallel ones. All weights are multiplied by ``unit``.
    """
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
    """Return the disjoint union of the graphs."""
    whole = RawGraph.from_edges([])
    for graph in graphs:
        ends = (graph.sources + whole.n, graph.targets + whole.n)
        whole = whole.extended(graph.n, *ends, graph.weights)
    return whole


def _near_ties(stream: Stream, unit: int) -> Iterator[RawGraph]:
    """Yield a detour that is 1 too long for each usual stretch, first for those nearest 3."""
    for factor in sorted(set(USUAL_FACTORS), key=lambda factor: abs(factor - 3)):
        yield near_tie(stream, factor, unit, excess=1)


def _integer_traps(stream: Stream) -> Iterator[RawGraph]:
    yield from _near_ties(stream, 60_000)
    yield input_traps.zero_plateaus(stream)
    yield input_traps.light_edge_last(stream, 6)
    yield spanner_traps.figure_eights(stream)
    yield from (spanner_traps.costly_detours(stream, distance) for distance in (31, 36, 60))
    yield spanner_traps.nested_scales(stream, 3, 6)
    yield spanner_traps.ring_with_eddies(stream, 150, 1)


def _extreme_traps(stream: Stream) -> Iterator[RawGraph]:
    """Yield graphs with tiny, huge, fractional and infinite weights, and degenerate ones."""
    yield input_traps.tiny_weights(stream, 8)
    yield from (g.reweighted(g.weights / 2**20) for g in _near_ties(stream, 2**36))
    yield from input_traps.degenerate(stream)
    yield from (spanner_traps.hairline_detours(stream, stretch) for stretch in (3, 1.5))
    yield spanner_traps.hubs(stream, 40)


def _many_near_ties(stream: Stream) -> Iterator[RawGraph]:
    """Yield one larger component, and so many near ties that a mistake on one in ten shows."""
    yield spanner_traps.hubs(stream, 70)
    for factor in (3, 3, *USUAL_FACTORS) * 6:
        yield near_tie(stream, factor, 60_000, excess=1)


def _repeated_trap(stream: Stream) -> Iterator[RawGraph]:
    """Yield copies of one trap. Each meets other random choices, so one run equals many seeds."""
    return (spanner_traps.compounding_detours(stream) for _ in range(30))


def _small_weight_traps(stream: Stream) -> Iterator[RawGraph]:
    yield input_traps.zero_plateaus(stream)
    yield from (two_way_path(stream, n) for n in (12, 150))


def _fractional_traps(stream: Stream) -> Iterator[RawGraph]:
    path = two_way_path(stream, 100)
    yield path.reweighted(path.weights / 10)
    yield rounding_rings(stream)


def _has_integers_up_to(most: float) -> Callable[[RawGraph], bool]:
    """Return a test of whether a graph's finite weights are all integers up to ``most``."""

    def accepts(graph: RawGraph) -> bool:
        finite = graph.weights[graph.weights < np.inf]
        return graph.has_integer_weights() and finite.max(initial=0) <= most

    return accepts


class _Medley(NamedTuple):
    """A kind of medley: the hard graphs that go in first, and which random ones may fill it up."""

    traps: Callable[[Stream], Iterator[RawGraph]]
    accepts_filler: Callable[[RawGraph], bool]


# A cover has one radius for all parts of a graph, so the last two kinds keep their weights alike.
_MEDLEYS = {
    "whole": _Medley(_integer_traps, _has_integers_up_to(10**6)),
    "ties": _Medley(_many_near_ties, _has_integers_up_to(10**6)),
    "no-slack": _Medley(_repeated_trap, _has_integers_up_to(10**6)),
    "any": _Medley(_extreme_traps, lambda graph: True),
    "small": _Medley(_small_weight_traps, _has_integers_up_to(9)),
    "fractional": _Medley(_fractional_traps, lambda graph: not graph.has_integer_weights()),
}
