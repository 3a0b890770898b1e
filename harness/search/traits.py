"""Generate the search's random inputs from independently drawn traits.

A trait is one choice about an input: the graph's shape, its size, its law of weights, whether it
has loops, the order of its edges, a parameter of the algorithm, and so on. Code picks its paths by
such properties, and a bug in one path often needs several of them at once. Hand-made families of
graphs offer only the combinations that someone thought of. Drawing each trait apart from the
others, and often at an extreme, offers them all. This is swarm testing (Groce et al., Swarm
Testing, ISSTA 2012).

``trait_tables`` lists the values of each trait. This module draws from those tables, and builds a
graph that has the drawn traits and meets the algorithm's assumptions.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import cache
from random import Random
from typing import Any

import numpy as np

from harness.checks.bounds import Instance
from harness.checks.claims import Algorithm
from harness.checks.traits import components_of
from harness.graphs.raw import Edge, RawGraph
from harness.oracles.truth import Truth
from harness.records import Params
from harness.search import shapes, weights
from harness.search.near_ties import with_near_ties
from harness.search.shapes import VertexPairs
from harness.search.sharpening import EdgePool, keep_needed_edges, plant_short_cycle
from harness.search.trait_tables import EDGE_ORDERS, near_tie_table, usual_table

#: The value of each trait, by its name.
Traits = dict[str, Any]

_MOST_DENSE_VERTICES = 33
_MOST_VERTICES_TO_SHARPEN = 24
# From this stretch on, a graph that is small enough to sharpen has too few hops to exceed it.
_UNREACHABLE_STRETCH = 20
_LARGEST_STRETCH = 1e6
# Only weights below the first limit are tuned, and they stay within the second.
_HEAVIEST_TO_TUNE, _HEAVIEST_TUNED = 2**30, 2**44
# Every usual bound on the stretch divides this scale, so a length can be tuned to an exact tie.
_SCALE_FOR_TIES = 840


class InputGenerator:
    """Draws random traits for one algorithm, and builds graphs that have them.

    ``fixed`` holds the parameters that are not drawn. A dense graph has at most ``most_dense``
    vertices. The share ``near_ties`` of the draws gets small whole weights, whose ties are then
    perturbed. If there are ``numbers``, the weights of the other draws lie around those.
    """

    def __init__(
        self,
        algorithm: Algorithm,
        rng: Random,
        fixed: Params,
        most_dense: int = _MOST_DENSE_VERTICES,
        near_ties: float = 0.0,
        numbers: Sequence[float] = (),
    ) -> None:
        self._algorithm = algorithm
        self._assumptions = algorithm.assumptions
        self._rng = rng
        self._fixed_params = fixed
        self._most_dense = most_dense
        self._near_tie_share = near_ties
        self._near_tie_table = near_tie_table(algorithm)
        self._usual_table = usual_table(algorithm)
        self._fallback_laws = self._usual_table["weights"]
        if numbers:
            self._usual_table["weights"] = (weights.around(numbers),)
        self._stretch_bound = cache(self._evaluate_stretch_bound)

    def traits(self) -> Traits:
        """Draw a value for every trait."""
        draw = self._rng.random
        has_near_ties = self._near_tie_share > 0 and draw() < self._near_tie_share
        table = self._near_tie_table if has_near_ties else self._usual_table
        return {name: values[int(draw() * len(values))] for name, values in table.items()}

    def with_one_changed(self, traits: Traits) -> Traits:
        """Return the traits with one of them drawn again."""
        table = self._near_tie_table if traits.get("near ties") else self._usual_table
        name = self._rng.choice([name for name in table if len(table[name]) > 1])
        return traits | {name: self._rng.choice(table[name])}

    def params(self, traits: Traits) -> Params:
        """Return the algorithm's parameters for a run with these traits."""
        drawn = {name: traits[name] for name in ("k", "preset", "radius") if name in traits}
        return drawn | traits["setting"] | self._fixed_params

    def graph(self, traits: Traits, smallest: int | None = None) -> RawGraph | None:
        """Build a graph with these traits, or return None if it cannot meet the assumptions.

        If ``smallest`` is given, it is an index into the list of all the smallest graphs. That
        graph then takes the place of the drawn shape and size, and is not sharpened.
        """
        params = self.params(traits)
        sharpening = traits["sharpening"] if smallest is None else ""
        stretch = self._stretch_bound(tuple(params.items())) if sharpening else 1
        # A reverse edge would close a short cycle, which is just what sharpening rules out.
        needs_one_way = sharpening and self._counts_two_edge_cycles(params)
        direction = "one way" if needs_one_way else traits["direction"]
        two_way = direction != "one way"

        if smallest is None:
            n = self._vertex_count(traits, stretch)
            pairs = self._drawn_pairs(traits, n, two_way)
        else:
            n, pairs = self._listed_pairs(smallest, two_way)
        if two_way:
            pairs = [(u, v) if u < v else (v, u) for u, v in pairs]
        if two_way or sharpening:
            pairs = list(dict.fromkeys(pairs))
        has_every_pair = two_way and "fill" in sharpening
        if self._assumptions.connected and not has_every_pair:
            pairs += self._connecting_pairs(n, pairs, two_way)

        edges = self._weighted(traits, n, pairs)
        if sharpening and edges:
            pool = EdgePool(n, edges, two_way, tuning=None, to_ties="near ties" in traits)
            edges = self._sharpened(pool, sharpening, stretch)
        edges = self._with_unusual_edges(traits, n, edges)
        if two_way:
            edges = self._with_reverse_edges(traits, n, edges, direction)

        graph = self._fitted(self._arranged(traits, n, edges))
        if graph and traits.get("near ties"):
            return with_near_ties(graph, self._assumptions, self._rng) or graph
        return graph

    def reweighted(self, graph: RawGraph) -> RawGraph:
        """Return the same edges in the same order, with weights from a newly drawn law."""
        if self._assumptions.symmetric:  # An edge and its reverse must get the same weight.
            sorted_ends = np.sort([graph.sources, graph.targets], axis=0).T.tolist()
            pairs = [(u, v) for u, v in sorted_ends]
        else:
            pairs = [(u, v) for u, v, _ in graph.edges()]
        edges = self._weighted(self.traits(), graph.n, list(dict.fromkeys(pairs)))
        weight_of = {(u, v): weight for u, v, weight in edges}
        return graph.reweighted([weight_of[pair] for pair in pairs])

    def _evaluate_stretch_bound(self, params: tuple[tuple[str, Any], ...]) -> float:
        """Return the stretch to sharpen for. A bound that depends on size is taken on a ring."""
        if self._algorithm.kind == "cover":
            return 1
        ring = Truth(RawGraph.from_edges([(v, (v + 1) % 12, 1) for v in range(12)]))
        return min(_LARGEST_STRETCH, self._algorithm.stretch.value(Instance(ring, dict(params))))

    def _counts_two_edge_cycles(self, params: Params) -> bool:
        """Tell whether the problem is one of short cycles, and an edge and its reverse form one."""
        return (
            self._algorithm.kind != "spanner"
            and not self._assumptions.symmetric
            and "min_edges" not in params
        )

    def _vertex_count(self, traits: Traits, stretch: float) -> int:
        n = traits["size"]
        if traits["sharpening"]:
            if stretch < _UNREACHABLE_STRETCH:
                # A detour that is too long needs more hops than the stretch.
                n = max(n, stretch + 2 + n // 3)
            n = int(min(n, _MOST_VERTICES_TO_SHARPEN, self._assumptions.most_n))
        if traits["shape"] in shapes.DENSE:
            n = min(n, self._most_dense)
        return n

    def _drawn_pairs(self, traits: Traits, n: int, two_way: bool) -> VertexPairs:
        """Return the pairs of the drawn shape. To "fill" it, all pairs follow the first few."""
        pairs = traits["shape"](self._rng, n, min(n, traits["degree"])) if n > 1 else []
        if "fill" in traits["sharpening"]:
            all_pairs = itertools.combinations if two_way else itertools.permutations
            pairs = pairs[: 2 * n] + shapes.shuffled(self._rng, all_pairs(range(n), 2))
        return pairs

    def _listed_pairs(self, index: int, two_way: bool) -> tuple[int, VertexPairs]:
        """Return one of the smallest graphs, with random directions if it has none of its own."""
        n, pairs = shapes.smallest_graph(index, directed=not self._assumptions.symmetric)
        if two_way or any(u >= v for u, v in pairs):
            return n, pairs
        directed: VertexPairs = []
        for u, v in pairs:
            directed += self._rng.choice(([(u, v)], [(v, u)], [(u, v), (v, u)]))
        return n, directed

    def _connecting_pairs(self, n: int, pairs: VertexPairs, two_way: bool) -> VertexPairs:
        """Return new pairs that join all the strong components, through one vertex of each."""
        present = pairs + [(v, u) for u, v in pairs] if two_way else pairs
        component = components_of(RawGraph.from_edges([(u, v, 1) for u, v in present], n)).tolist()
        vertex_of_component = {component[v]: v for v in shapes.permutation(self._rng, n)}
        stops = list(vertex_of_component.values())
        tour = itertools.pairwise(stops if two_way else stops + stops[:1])
        return [(u, v) for u, v in tour if u != v and (u, v) not in present]

    def _weighted(self, traits: Traits, n: int, pairs: VertexPairs) -> list[Edge]:
        """Weigh the pairs by the drawn law, or by other laws until one meets the assumptions."""
        drawn = traits["weights"](self._rng, n, pairs)
        while self._assumptions and not weights.are_allowed(drawn, self._assumptions):
            drawn = self._rng.choice(self._fallback_laws)(self._rng, n, pairs)
        return [(u, v, weight) for (u, v), weight in zip(pairs, drawn, strict=True)]

    def _sharpened(self, pool: EdgePool, sharpening: str, stretch: float) -> list[Edge]:
        if "tune" in sharpening:
            pool = self._made_tunable(pool)
        if self._algorithm.kind == "spanner":
            return keep_needed_edges(self._rng, pool, stretch)
        return plant_short_cycle(self._rng, pool, stretch)

    def _made_tunable(self, pool: EdgePool) -> EdgePool:
        """Allow modest whole weights to be tuned, and scale them up so that tuning can be finer."""
        drawn = [weight for _, _, weight in pool.edges]
        if max(drawn) >= _HEAVIEST_TO_TUNE or any(weight % 1 != 0 for weight in drawn):
            return pool
        scale = _SCALE_FOR_TIES if pool.to_ties else self._rng.choice((1, 12, 1000))
        if scale * max(drawn) > self._assumptions.heaviest:
            scale = 1
        lightest = max(self._assumptions.lightest, min(1, *drawn))
        heaviest = min(self._assumptions.heaviest, _HEAVIEST_TUNED)
        scaled = [(u, v, weight * scale) for u, v, weight in pool.edges]
        return pool._replace(edges=scaled, tuning=(lightest, heaviest))

    def _with_unusual_edges(self, traits: Traits, n: int, edges: list[Edge]) -> list[Edge]:
        """Add parallel edges and loops, and give some edges an infinite weight."""
        if traits["repeats"]:
            repeated = [(u, v) for u, v, _ in self._sample(edges, traits["repeats"])]
            edges += self._weighted(traits, n, repeated)
        if traits["loops"]:
            loops = [(v, v) for v in self._sample(range(n), traits["loops"])]
            edges += self._weighted(traits, n, loops)
        if traits["impassable"]:
            for index in self._sample(range(len(edges)), traits["impassable"]):
                u, v, _ = edges[index]
                edges[index] = (u, v, math.inf)
        return edges

    def _sample(self, items: Sequence[Any], share: float) -> list[Any]:
        return self._rng.sample(items, math.ceil(share * len(items)))

    def _with_reverse_edges(
        self, traits: Traits, n: int, edges: list[Edge], direction: str
    ) -> list[Edge]:
        """Follow each edge that is no loop by its reverse, weighted as ``direction`` says."""
        reverses = [(v, u, weight) for u, v, weight in edges]
        if direction == "two weights":
            reverses = self._weighted(traits, n, [(v, u) for u, v, _ in edges])
        elif direction == "two ways but one" and reverses:
            index = self._rng.randrange(len(reverses))
            reverses[index] = self._weighted(self.traits(), n, [reverses[index][:2]])[0]
        both_ways = []
        for edge, reverse in zip(edges, reverses, strict=True):
            both_ways.append(edge)
            if edge[0] != edge[1]:
                both_ways.append(reverse)
        return both_ways

    def _arranged(self, traits: Traits, n: int, edges: list[Edge]) -> RawGraph:
        """Number the vertices, and order the edges. Ties in an order fall at random."""
        if traits["ids"] != "as built":
            is_shuffled = traits["ids"] == "shuffled"
            new_id = shapes.permutation(self._rng, n) if is_shuffled else range(n - 1, -1, -1)
            edges = [(new_id[u], new_id[v], weight) for u, v, weight in edges]
        if traits["order"] != "as built":
            edges = shapes.shuffled(self._rng, edges)
            if sort_key := EDGE_ORDERS[traits["order"]]:
                edges.sort(key=sort_key)
        return RawGraph.of(n, *zip(*edges, strict=True)) if edges else RawGraph.of(n, (), (), ())

    def _fitted(self, graph: RawGraph) -> RawGraph | None:
        """Enforce the assumptions on connectivity and size. The others hold by construction."""
        assumptions = self._assumptions
        if assumptions.connected or graph.n < assumptions.fewest_n or graph.m > assumptions.most_m:
            return assumptions.fit(graph)
        return graph
