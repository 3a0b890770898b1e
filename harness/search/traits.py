"""Draw a run by its traits, each chosen apart from the others and often at an extreme.

Code picks its paths by the structure of its input, and a slip in one needs several traits at once.
Hand-made families offer only the bundles that someone thought of. Independent choices offer them
all (Groce et al., Swarm Testing, ISSTA 2012). Values outside the assumptions are never drawn.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter
from random import Random
from typing import Any

import numpy as np

from harness.checks.bounds import Instance
from harness.checks.claims import Algorithm
from harness.checks.traits import components_of
from harness.graphs.raw import Edge, RawGraph
from harness.oracles.truth import Truth
from harness.records import Params
from harness.search import shapes, sharpening, weights
from harness.search.near_ties import near_tied
from harness.search.shapes import Pairs

#: The value of each trait, by its name.
Traits = dict[str, Any]

# Most graphs are small, since a run's cost grows faster than its chance of showing a slip.
_SIZES = (
    *[3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 10, 11, 12] * 8,
    *[2, 13, 14, 15, 16, 17, 18, 20, 22, 24] * 2,
    *(28, 31, 32, 33, 40, 50, 64, 65, 100, 129),
)
_ORDERS: dict[str, Callable[[Edge], Any] | None] = {
    "as built": None,
    "shuffled": None,
    "by ends": itemgetter(0, 1),
    "by ends and weight": itemgetter(0, 1, 2),
    "by ends, descending": lambda edge: (-edge[0], -edge[1]),
    "by source": itemgetter(0),
    "by target": itemgetter(1, 0),
    "lightest first": itemgetter(2),
    "heaviest first": lambda edge: -edge[2],
}
# A radius is a roundtrip distance of the graph, or lies between two, or beyond them all.
_RADII = (
    *("least", "least", "least", "under-least", "low", "low", "median", "zero", "largest"),
    *(
        "least*1.5",
        "least*0.37",
        "low*1.01",
        "median*0.7",
        "median*0.499",
        "largest*0.6",
        "largest*0.99",
        "largest*1000.5",
    ),
)
# An oddity is absent, or at one place, or at this share of the places.
_ONE = 1e-9
_MOST_DENSE, _MOST_TO_SHARPEN = 33, 24
_NEAR_TIE_SIZES = (3, 4, 4, 5, 5, 6, 6, 7, 8, 8, 9, 10, 12, 14, 16, 20)
# A cover's thresholds lie many edges from a centre, which takes a long path.
_COVER_SIZES = (3, 4, 5, 6, 8, 12, 16, 20, 24, 24, 30, 36)
_COVER_SHAPES = (*shapes.SHAPES, *[shapes.path] * 12, shapes.ring, shapes.tree, shapes.ears)
# Every usual bound on the stretch divides this, so a length can be tuned to an exact tie.
_DIVISIBLE = 840


class Drawer:
    """Draws the traits for one algorithm, and builds graphs that have them.

    ``fixed`` holds the parameters that are not drawn. A dense graph has ``most_dense`` vertices at
    most. The share ``near_ties`` of the draws has small whole weights that are then moved a hair.
    If there are ``numbers``, the weights of the other draws lie around those.
    """

    def __init__(
        self,
        algorithm: Algorithm,
        rng: Random,
        fixed: Params,
        most_dense: int = _MOST_DENSE,
        near_ties: float = 0.0,
        numbers: Sequence[float] = (),
    ) -> None:
        self._algorithm, self._rng, self._fixed = algorithm, rng, fixed
        self._most_dense = most_dense
        within = self._within = algorithm.assumptions
        sizes = [n for n in _SIZES if n <= within.most_n] or [int(within.most_n)]
        directions = ("one way",) * 5 + ("two ways", "two weights", "two ways but one")
        values: dict[str, Sequence[Any]] = {
            "shape": shapes.SHAPES,
            "size": sizes,
            "degree": (0.8, 1, 1.2, 1.5, 1.5, 2, 2, 2.5, 3, 4, 6, 10),
            "direction": ("two ways",) if within.symmetric else directions,
            "weights": weights.laws_within(within),
            "loops": (0,) if within.loopless else (0,) * 10 + (_ONE, 0.3, 1),
            "repeats": (0,) if within.simple else (0,) * 8 + (_ONE, 0.3, 1),
            "impassable": (0,) if within.finite else (0,) * 24 + (_ONE, _ONE, 0.3, 0.8, 1),
            "sharpening": ("", "", "", "", "thin out", "fill", "fill", "tune", "fill and tune"),
            "ids": ("as built", "reversed", "shuffled", "shuffled"),
            "order": (*_ORDERS, "shuffled", "shuffled", "by ends"),
            "setting": (*algorithm.settings * (1 + len(algorithm.extras)), *algorithm.extras),
        }
        if algorithm.takes_k:
            values["k"] = (1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 10)
        if algorithm.randomized and not algorithm.candidate:
            values["preset"] = ("practical", "starved")
        if algorithm.kind == "cover":
            values["radius"] = _RADII
        self._any_laws = values["weights"]
        self._near_ties, self._near_tie_values = near_ties, _for_near_ties(values, algorithm)
        self._values = values | ({"weights": (weights.around(numbers),)} if numbers else {})
        self._bound = cache(self._stretch_bound)

    def traits(self) -> Traits:
        draw = self._rng.random
        is_near_tie = self._near_ties and draw() < self._near_ties
        table = self._near_tie_values if is_near_tie else self._values
        return {name: values[int(draw() * len(values))] for name, values in table.items()}

    def with_one_changed(self, traits: Traits) -> Traits:
        table = self._near_tie_values if traits.get("near ties") else self._values
        name = self._rng.choice([name for name in table if len(table[name]) > 1])
        return traits | {name: self._rng.choice(table[name])}

    def params(self, traits: Traits) -> Params:
        drawn = {name: traits[name] for name in ("k", "preset", "radius") if name in traits}
        return drawn | traits["setting"] | self._fixed

    def graph(self, traits: Traits, smallest: int | None = None) -> RawGraph | None:
        """Build a graph with these traits, or with the shape of one of the ``smallest`` graphs."""
        rng, within, params = self._rng, self._within, self.params(traits)
        kind, how = self._algorithm.kind, traits["sharpening"] if smallest is None else ""
        counts_u_turns = kind != "spanner" and not within.symmetric and "min_edges" not in params
        direction = "one way" if how and counts_u_turns else traits["direction"]
        two_way = direction != "one way"
        if smallest is not None:
            n, pairs = shapes.smallest(smallest, not within.symmetric)
            if all(u < v for u, v in pairs) and not two_way:
                ways = (rng.choice(([(u, v)], [(v, u)], [(u, v), (v, u)])) for u, v in pairs)
                pairs = list(itertools.chain.from_iterable(ways))
        else:
            n, factor = traits["size"], self._bound(tuple(params.items())) if how else 1
            if how:  # A detour that is too long needs more hops than the factor.
                least = factor + 2 + n // 3 if factor < 20 else 0
                n = int(min(max(n, least), _MOST_TO_SHARPEN, within.most_n))
            n = min(n, self._most_dense) if traits["shape"] in shapes.DENSE else n
            pairs = traits["shape"](rng, n, min(n, traits["degree"])) if n > 1 else []
            if "fill" in how:
                every = itertools.combinations if two_way else itertools.permutations
                pairs = pairs[: 2 * n] + shapes.shuffled(rng, every(range(n), 2))
        if two_way:
            pairs = [(u, v) if u < v else (v, u) for u, v in pairs]
        if two_way or how:
            pairs = list(dict.fromkeys(pairs))
        if within.connected and not ("fill" in how and two_way):
            pairs += self._joining(n, pairs, two_way)
        edges = self._weighted(traits, n, pairs)
        if how and edges:
            offer = sharpening.Offer(n, edges, two_way, None, to_ties="near ties" in traits)
            edges = self._sharpened(offer, how, factor)
        edges = self._with_oddities(traits, n, edges)
        if two_way:
            edges = self._both_ways(traits, n, edges, direction)
        graph = self._arranged(traits, n, edges)
        may_stray = within.connected or within.fewest_n > n or within.most_m < graph.m
        fitted = within.fit(graph) if may_stray else graph
        if fitted and traits.get("near ties"):
            return near_tied(fitted, within, rng) or fitted
        return fitted

    def reweighted(self, graph: RawGraph) -> RawGraph:
        """Return the same edges in the same order, with weights by another law."""
        ends = np.sort([graph.sources, graph.targets], axis=0).T.tolist()
        pairs = list(map(tuple, ends)) if self._within.symmetric else [e[:2] for e in graph.edges()]
        edges = self._weighted(self.traits(), graph.n, list(dict.fromkeys(pairs)))
        weight_of = {(u, v): weight for u, v, weight in edges}
        return graph.reweighted([weight_of[pair] for pair in pairs])

    def _stretch_bound(self, params: tuple[tuple[str, Any], ...]) -> float:
        """Return the factor to sharpen for. One that depends on the size is taken on a ring."""
        if self._algorithm.kind == "cover":
            return 1
        ring = Truth(RawGraph.from_edges([(v, (v + 1) % 12, 1) for v in range(12)]))
        return min(1e6, self._algorithm.stretch.value(Instance(ring, dict(params))))

    def _joining(self, n: int, pairs: Pairs, two_way: bool) -> Pairs:
        """Return new pairs that lead through all the strong components."""
        both = pairs + [(v, u) for u, v in pairs if two_way]
        component = components_of(RawGraph.from_edges([(u, v, 1) for u, v in both], n)).tolist()
        stops = list({component[v]: v for v in shapes.permutation(self._rng, n)}.values())
        tour = itertools.pairwise(stops if two_way else stops + stops[:1])
        return [(u, v) for u, v in tour if u != v and (u, v) not in both]

    def _weighted(self, traits: Traits, n: int, pairs: Pairs) -> list[Edge]:
        drawn = traits["weights"](self._rng, n, pairs)
        while self._within and not weights.fit(drawn, self._within):
            drawn = self._rng.choice(self._any_laws)(self._rng, n, pairs)
        return [(u, v, weight) for (u, v), weight in zip(pairs, drawn, strict=True)]

    def _sharpened(self, offer: sharpening.Offer, how: str, factor: float) -> list[Edge]:
        within, drawn = self._within, [weight for _, _, weight in offer.edges]
        if "tune" in how and max(drawn) < 2**30 and all(weight % 1 == 0 for weight in drawn):
            scale = _DIVISIBLE if offer.to_ties else self._rng.choice((1, 12, 1000))
            scale = scale if scale * max(drawn) <= within.heaviest else 1
            offer = offer._replace(
                edges=[(u, v, weight * scale) for u, v, weight in offer.edges],
                tuning=(max(within.lightest, min(1, *drawn)), min(within.heaviest, 2**44)),
            )
        is_spanner = self._algorithm.kind == "spanner"
        sharpen = sharpening.needed_edges if is_spanner else sharpening.one_short_cycle
        return sharpen(self._rng, offer, factor)

    def _with_oddities(self, traits: Traits, n: int, edges: list[Edge]) -> list[Edge]:
        """Add loops and parallel edges, and make some edges impassable."""
        if traits["repeats"]:
            edges += self._weighted(
                traits, n, [e[:2] for e in self._some(edges, traits["repeats"])]
            )
        if traits["loops"]:
            edges += self._weighted(
                traits, n, [(v, v) for v in self._some(range(n), traits["loops"])]
            )
        if traits["impassable"]:
            for i in self._some(range(len(edges)), traits["impassable"]):
                edges[i] = (edges[i][0], edges[i][1], math.inf)
        return edges

    def _some(self, items: Sequence[Any], share: float) -> list[Any]:
        return self._rng.sample(items, math.ceil(share * len(items)))

    def _both_ways(self, traits: Traits, n: int, edges: list[Edge], direction: str) -> list[Edge]:
        back = [(v, u, weight) for u, v, weight in edges]
        if direction == "two weights":
            back = self._weighted(traits, n, [edge[:2] for edge in back])
        elif direction == "two ways but one" and back:
            i = self._rng.randrange(len(back))
            back[i] = self._weighted(self.traits(), n, [back[i][:2]])[0]
        both = [(e,) if e[0] == e[1] else (e, twin) for e, twin in zip(edges, back, strict=True)]
        return list(itertools.chain.from_iterable(both))

    def _arranged(self, traits: Traits, n: int, edges: list[Edge]) -> RawGraph:
        """Number the vertices, and order the edges. Ties in an order fall at random."""
        if traits["ids"] != "as built":
            is_shuffled = traits["ids"] == "shuffled"
            name = shapes.permutation(self._rng, n) if is_shuffled else range(n - 1, -1, -1)
            edges = [(name[u], name[v], weight) for u, v, weight in edges]
        if traits["order"] != "as built":
            edges = shapes.shuffled(self._rng, edges)
            if key := _ORDERS[traits["order"]]:
                edges.sort(key=key)
        return RawGraph.of(n, *zip(*edges, strict=True)) if edges else RawGraph.of(n, (), (), ())


def _for_near_ties(
    values: dict[str, Sequence[Any]], algorithm: Algorithm
) -> dict[str, Sequence[Any]]:
    """Return the values of each trait that make many sums tie, and give those ties a say."""
    within, is_cover = algorithm.assumptions, algorithm.kind == "cover"
    sizes = _COVER_SIZES if is_cover else _NEAR_TIE_SIZES
    directions = ("one way", "one way", "two ways", "two ways", "two weights")
    changed: dict[str, Sequence[Any]] = {
        "near ties": (True,),
        "size": [n for n in sizes if n <= within.most_n] or values["size"],
        "degree": (1, 1.2, 1.5, 1.5, 2, 2, 2.5, 3, 4),
        "direction": ("two ways",) if within.symmetric else directions,
        "weights": weights.TYING_LAWS,
        "loops": (0,) if within.loopless else (0,) * 19 + (_ONE,),
        "repeats": (0,) if within.simple else (0,) * 12 + (_ONE, 0.3),
        "impassable": (0,),
        "sharpening": (
            "",
            "",
            "thin out",
            "fill",
            "tune",
            "tune",
            "fill and tune",
            "fill and tune",
        ),
    }
    if "k" in values:  # The bounds of a small k leave the least room.
        changed["k"] = (1, 1, 1, 2, 2, 2, 3, 3, 4)
    if is_cover:
        changed["shape"], changed["sharpening"] = _COVER_SHAPES, ("", "", "", "", "tune")
        changed["radius"] = tuple(f"rank {rank}" for rank in (1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 8))
        if "preset" in values:  # With a larger sample, another ball tends to make up for a slip.
            changed["preset"] = ("practical", "starved", "starved", "starved")
    return values | changed
