"""Climbing toward a bound: how near a run came, and the graphs one step from its own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from harness.examiner import Run
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.graphs.symmetry import twins
from harness.oracles.truth import Truth
from harness.plan.assumptions import Assumptions
from harness.records import WARNING_KINDS, Finding, Params, Witness

MOST_VERTICES = 150
# Lengths are made at least this long before they are tuned, so that they can stay whole numbers.
_FINE = 100_000


@dataclass(frozen=True)
class Attempt:
    graph: RawGraph
    seed: int
    params: Params
    stretch: float
    bound: float
    witness: Witness
    violation: Finding | None
    family: str
    chosen: tuple[int, ...] = ()  # the edges of the answer

    @staticmethod
    def of(run: Run, graph: RawGraph, family: str) -> Attempt:
        verdict = run.verdict
        violation = next((f for f in verdict.findings if f.kind not in WARNING_KINDS), None)
        figures = (
            verdict.stretch or 0.0,
            run.bounds.stretch or 0.0,
            verdict.worst_pair or Witness(),
        )
        chosen = run.answer.edges or () if run.answer else ()
        return Attempt(graph, run.seed, run.params, *figures, violation, family, chosen)

    @property
    def nearness(self) -> float:
        """How much of the room between exact and the bound it used."""
        return (self.stretch - 1) / (self.bound - 1) if self.bound > 1 else self.stretch


#: Runs the algorithm on a graph, with parameters and a seed. None means that it may run no more.
Try = Callable[[Truth | RawGraph, Params, int], Attempt | None]


@dataclass
class Climb:
    """Changes one thing at a time, and keeps a change unless it leads away from the bound."""

    best: Attempt
    params: Params  # as they were asked for, with a radius still a rule
    stalled: int = 0  # the steps since it last gained

    def step(self, attempt: Try, within: Assumptions, stream: Stream) -> Attempt | None:
        best = self.best
        seed = stream.integer(0, 10**6) if stream.chance(0.1) else best.seed
        result = attempt(
            within.fit(neighbour(best, stream, within)) or best.graph, self.params, seed
        )
        if result:
            self.stalled = 0 if result.nearness > best.nearness + 0.001 else self.stalled + 1
            self.best = result if result.nearness >= best.nearness else best
        return result


def neighbour(attempt: Attempt, stream: Stream, within: Assumptions | None = None) -> RawGraph:
    """Weights become whole numbers as they are changed, so that a record is checked exactly."""
    within = within or Assumptions()
    presses = "radius" not in attempt.params and stream.chance(0.3)
    pressed = _pressed(attempt, stream) if presses else None
    if pressed and within.symmetric:
        return pressed.reweighted(
            np.minimum(pressed.weights, pressed.weights[twins(attempt.graph)])
        )
    return pressed or within.unfold(_mutated(within.fold(attempt.graph), stream))


def _pressed(attempt: Attempt, stream: Stream) -> RawGraph | None:
    """Shorten the walk that the answer missed, until that same answer would just break the bound,
    or come part of the way. A right algorithm changes its answer in time."""
    graph, truth = attempt.graph, Truth(attempt.graph)
    if attempt.witness.vertices:
        walk = np.unique(truth.shortest_roundtrip(*attempt.witness.vertices))
    elif truth.girth < np.inf:
        walk = np.array(truth.shortest_cycle())
    else:
        return None
    length = graph.weights[walk].sum()
    if not 1e-6 < length < 2**50 or attempt.stretch < 1:
        return None
    goal = attempt.bound * (1 + stream.choice((1e-4, 1e-3, 5e-3, 0.03)))
    goal = stream.choice((goal, goal, (goal + attempt.stretch) / 2))
    missed = np.setdiff1d(walk, attempt.chosen)
    edges = stream.choice((walk, missed, missed, np.setdiff1d(walk, missed)))
    weights = graph.weights * 2.0 ** max(0, np.ceil(np.log2(_FINE / length)))
    cut = weights[walk].sum() * (1 - attempt.stretch / goal)
    if weights[edges].sum() <= 0 or weights[weights < np.inf].max() > 2**50:
        return None
    weights[edges] *= max(0.0, 1 - cut / weights[edges].sum())
    return graph.reweighted(np.floor(weights))


def _mutated(graph: RawGraph, stream: Stream) -> RawGraph:
    """One random change."""
    n, edges = graph.n, graph.edges()
    if not edges:
        return RawGraph.from_edges([(0, 1, 100), (1, 0, 100)])
    i = stream.integer(0, len(edges) - 1)
    u, v, weight = edges[i]
    weight = min(weight, 2.0**40)
    move = stream.integer(0, 11)
    if move < 6:
        step = np.ceil(max(1, weight) * stream.choice((0.5, 0.2, 0.05, 0.01, 0.001)))
        edges[i] = (u, v, max(0, np.round(weight + stream.choice((-1, 1)) * step)))
    elif move < 8 and len(edges) < 5 * n:
        edges.append((stream.integer(0, n - 1), stream.integer(0, n - 1), weight))
    elif move == 8:
        del edges[i]
    elif move == 9 and n < MOST_VERTICES:
        edges[i : i + 1] = [(u, n, weight // 2), (n, v, weight - weight // 2)]
        n += 1
    elif move == 10 and n < MOST_VERTICES:
        edges += [(u, n, weight), (n, stream.choice((u, v)), weight)]
        n += 1
    elif graph.weights.max() < 10_000:
        return graph.reweighted(np.round(graph.weights * 4))
    return RawGraph.from_edges(edges, n)
