"""Metamorphic checks: run on a changed graph, undo the change, and judge against the original.

The oracle never sees the changed graph, so an algorithm that depends on the numbering, the
direction or the unit of length is held to the very same answer key.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from harness.checks.answers import Answer, StatedBall
from harness.checks.base import Verdict
from harness.graphs.raw import EXACT_BELOW, Ints, RawGraph
from harness.graphs.stream import Stream
from harness.oracles.arrays import renumbered
from harness.oracles.igraph_oracle import IgraphOracle
from harness.records import Params

SCALE = 1024
TRANSFORMS = {
    "relabel": "with its vertices and edges numbered backwards",
    "reverse": "with every edge reversed",
    "scale": f"with every weight multiplied by {SCALE}",
    "potential": "with each weight w(u,v) changed to w + φ(u) − φ(v), which changes no roundtrip",
    "shuffle": "with its vertices and edges numbered in a scattered order",
}
RENUMBERINGS = ("relabel", "shuffle")


def transformed(graph: RawGraph, transform: str | None) -> RawGraph:
    if transform in RENUMBERINGS:
        name, edges = np.argsort(_order(transform, graph.n)), _order(transform, graph.m)
        return renumbered(graph, edges, name, graph.n)
    if transform == "reverse":
        graph = graph.reversed()
    if transform == "potential":
        graph = _tilted(graph)
    weights = graph.weights * SCALE if transform == "scale" else graph.weights
    return RawGraph(graph.n, graph.sources, graph.targets, weights)


def _order(transform: str | None, count: int) -> Ints:
    """Return the original number of each vertex or edge."""
    step, first = _stride(transform, count)
    return (np.arange(count) * step + first) % max(1, count)


@lru_cache(maxsize=16)
def _stride(transform: str | None, count: int) -> tuple[int, int]:
    """Return a renumbering's step and first number. The golden ratio scatters neighbours."""
    if transform == "relabel" or not count:
        return -1, count - 1
    steps = itertools.count(count * 618 // 1000)
    return next(step for step in steps if math.gcd(step, count) == 1), count // 2


def _tilted(graph: RawGraph) -> RawGraph:
    """Reweight by a potential φ, or leave the graph alone if the arithmetic would be inexact.

    φ is the distance from a root that reaches each vertex at a random price. That makes one
    direction cheap and the other dear, and no weight less than the least was.
    """
    passable, n = graph.select(graph.weights < np.inf), graph.n
    total = passable.weights.sum()
    if not passable.m or not graph.has_integer_weights() or total * (n + 1) >= EXACT_BELOW:
        return graph
    prices = np.floor(Stream("potential", n).uniform(n) * total)
    lowered = passable.reweighted(passable.weights - passable.weights.min())
    rooted = lowered.extended(1, np.full(n, n), np.arange(n), prices)
    potential = IgraphOracle().distances(rooted, np.array([n]))[0]
    return graph.reweighted(graph.weights + potential[graph.sources] - potential[graph.targets])


def without_transform(params: Params) -> Params:
    return {name: value for name, value in params.items() if name != "transform"}


def transformed_params(params: Params) -> Params:
    """Return the parameters for the algorithm: a radius in its graph's unit, and no transform."""
    given = without_transform(params)
    if params.get("transform") == "scale" and "radius" in given:
        given["radius"] = float(given["radius"]) * SCALE
    return given


def told(params: Params) -> str:
    """Return the sentence that opens a finding made under a transform."""
    how = TRANSFORMS.get(str(params.get("transform")))
    return f"The algorithm was given this graph {how}. " if how else ""


def judge_scaled(verdict: Verdict, graph: RawGraph, scaled: Answer, plain: Answer | None) -> None:
    """Require an equal answer on scaled weights, since a power of two changes no comparison."""
    if scaled == plain:
        verdict.hold("metamorphic", could_fail=graph.m > 0)
    else:
        verdict.fail("metamorphic", "Its answer differs from that on the graph itself.")


def undone(answer: Answer, graph: RawGraph, transform: str | None) -> Answer:
    """Translate a normalized answer on the transformed graph back to the original ``graph``."""
    if transform == "scale":
        balls = tuple(b._replace(radius=b.radius and b.radius / SCALE) for b in answer.balls)
        return replace(answer, length=answer.length and answer.length / SCALE, balls=balls)
    if transform == "reverse":
        vertices = answer.vertices and answer.vertices[:1] + answer.vertices[:0:-1]
        return replace(answer, edges=answer.edges and answer.edges[::-1], vertices=vertices)
    if transform in RENUMBERINGS:
        vertex, edge = ((count, *_stride(transform, count)) for count in (graph.n, graph.m))
        balls = tuple(
            StatedBall(_among(vertex, (center,))[0], _among(vertex, members), radius)
            for center, members, radius in answer.balls
        )
        edges = answer.edges and _among(edge, answer.edges)
        vertices = answer.vertices and _among(vertex, answer.vertices)
        return replace(answer, edges=edges, vertices=vertices, balls=balls)
    return answer


def _among(order: tuple[int, int, int], ids: tuple[int, ...]) -> tuple[int, ...]:
    """Map ids back to the original's. One that the graph lacks stays, for the check to name."""
    count, step, first = order
    return tuple([(i * step + first) % count if 0 <= i < count else i for i in ids])
