"""The search's mutation operators: small changes to a graph on which an algorithm has run.

A graph that took a rare branch, or that nearly broke the bound on the stretch, is likelier than a
fresh one to be close to a failing input. So the search tries its neighbours. Each function here
takes a run (an algorithm with its graph and parameters) and returns a changed graph that still
meets the algorithm's assumptions, or None if it could not make one.
"""

from __future__ import annotations

import math
from random import Random

import numpy as np

from harness.graphs.raw import Edge, RawGraph
from harness.graphs.symmetry import twins
from harness.runner.runs import Run, RunResult
from harness.search.near_ties import with_near_ties

#: No edit adds a vertex to a graph that has this many.
MOST_VERTICES = 150

# An edit that is listed several times is chosen that much more often.
_WEIGHT_EDITS = ("nudge", "nudge", "nudge", "nudge", "copy weight", "scale up")
_STRUCTURE_EDITS = (
    *("insert", "insert", "redirect", "redirect", "delete", "delete"),
    *("subdivide", "add detour"),
)
# A nudge changes a weight by one of these fractions of itself, and by at least 1.
_NUDGE_FRACTIONS = (0.5, 0.2, 0.05, 0.01, 0.001)
_HEAVIEST_TO_NUDGE = 2.0**40
# Scaling all weights up makes room for finer nudges. Weights of this size have room enough.
_SCALE_UP_BELOW = 10_000
_NEAR_TIE_SHARE = 1 / 3

# A walk is scaled to at least this length before it is shortened, so that rounding its weights to
# whole numbers hardly changes it.
_LEAST_SCALED_LENGTH = 100_000
# Only lengths in this range can be scaled to whole numbers that float64 holds exactly.
_SHORTEST_TO_SCALE, _LONGEST_EXACT = 1e-6, 2**50
# A shortened walk aims to put the stretch above its bound by one of these fractions.
_OVERSHOOTS = (1e-4, 1e-3, 5e-3, 0.03)


def edit_randomly(run: Run, rng: Random) -> RawGraph | None:
    """Return the run's graph with one random change to a weight, an edge or a vertex."""
    assumptions = run.algorithm.assumptions
    # Folding leaves one edge of each two-way pair, so that an undirected graph stays undirected.
    graph = assumptions.fold(run.graph)
    n, edges = graph.n, graph.edges()
    if not edges:
        return assumptions.fit(RawGraph.from_edges([(0, 1, 100), (1, 0, 100)]))

    index = rng.randrange(len(edges))
    u, v, weight = edges[index]
    edit = _choose_edit(graph, assumptions.lightest != assumptions.heaviest, rng)
    if edit == "nudge":
        edges[index] = (u, v, _nudged(weight, rng))
    elif edit == "copy weight":
        edges[index] = (u, v, rng.choice(edges)[2])
    elif edit == "scale up":
        edges = graph.reweighted(np.round(graph.weights * 4)).edges()
    elif edit == "insert":
        edges.insert(index, (rng.randrange(n), rng.randrange(n), weight))
    elif edit == "redirect":
        edges[index] = (u, rng.randrange(n), weight)
    elif edit == "delete":
        del edges[index]
    elif edit == "subdivide":
        edges[index : index + 1] = _subdivided(edges[index], middle=n)
        n += 1
    else:  # The edge stays, and gets a detour through a new vertex.
        edges[index + 1 : index + 1] = [(u, n, weight), (n, v, weight)]
        n += 1
    return assumptions.fit(assumptions.unfold(RawGraph.from_edges(edges, n)))


def _choose_edit(graph: RawGraph, may_change_weights: bool, rng: Random) -> str:
    edit = rng.choice(_WEIGHT_EDITS + _STRUCTURE_EDITS if may_change_weights else _STRUCTURE_EDITS)
    if edit == "scale up" and _heaviest_finite(graph.weights) >= _SCALE_UP_BELOW:
        return "insert"
    if edit in ("subdivide", "add detour") and graph.n >= MOST_VERTICES:
        return "delete"
    return edit


def _heaviest_finite(weights: np.ndarray) -> float:
    return weights[weights < np.inf].max(initial=0)


def _nudged(weight: float, rng: Random) -> int:
    weight = min(weight, _HEAVIEST_TO_NUDGE)
    step = math.ceil(max(1, weight) * rng.choice(_NUDGE_FRACTIONS))
    return max(0, round(weight + rng.choice((-1, 1)) * step))


def _subdivided(edge: Edge, middle: int) -> list[Edge]:
    """Return a path of two edges through ``middle`` that is as long as the edge."""
    u, v, weight = edge
    if weight == math.inf:
        return [(u, middle, weight), (middle, v, weight)]
    half = weight // 2
    return [(u, middle, half), (middle, v, weight - half)]


def vary_graph(run: Run, rng: Random) -> RawGraph | None:
    """Make one random edit, or one time in three, turn the graph's ties into near ties."""
    if rng.random() < _NEAR_TIE_SHARE:
        near_tied = with_near_ties(run.graph, run.algorithm.assumptions, rng)
        if near_tied is not None:
            return near_tied
    return edit_randomly(run, rng)


def shorten_missed_walk(result: RunResult, rng: Random) -> RawGraph | None:
    """Lighten the optimal walk that an answer missed, which raises that answer's stretch.

    The walk is shortened until the same answer would just break the bound, or would come halfway
    there. A correct algorithm changes its answer in time, and one that allows a stretch of 3.03 in
    place of 3 does not. This edit does not apply to covers.
    """
    graph, assumptions = result.run.graph, result.run.algorithm.assumptions
    if result.answer is None or "radius" in result.params:
        return None
    walk = _optimal_walk(result)
    if walk is None:
        return None
    stretch = result.verdict.stretch or 0
    length = graph.weights[walk].sum()
    if not _SHORTEST_TO_SCALE < length < _LONGEST_EXACT or stretch < 1:
        return None

    past_bound = (result.bounds.stretch or 1) * (1 + rng.choice(_OVERSHOOTS))
    target_stretch = rng.choice((past_bound, past_bound, (past_bound + stretch) / 2))
    is_in_answer = np.isin(walk, result.answer.edges or ())
    missed, kept = walk[~is_in_answer], walk[is_in_answer]
    to_lighten = rng.choice((walk, missed, missed, kept))

    doublings = max(0, np.ceil(np.log2(_LEAST_SCALED_LENGTH / length)))
    weights = graph.weights * 2.0**doublings
    if weights[to_lighten].sum() <= 0 or _heaviest_finite(weights) > _LONGEST_EXACT:
        return None
    reduction = weights[walk].sum() * (1 - stretch / target_stretch)
    weights[to_lighten] *= max(0.0, 1 - reduction / weights[to_lighten].sum())
    if assumptions.symmetric:
        weights = np.minimum(weights, weights[twins(graph)])
    return assumptions.fit(graph.reweighted(np.floor(weights)))


def _optimal_walk(result: RunResult) -> np.ndarray | None:
    """Return the edges of the walk against which the answer's stretch was measured.

    That is a shortest roundtrip of the most stretched pair, or else a shortest cycle.
    """
    if result.problem is None:
        return None
    truth = result.problem.truth
    if worst_pair := result.verdict.worst_pair:
        return np.unique(truth.shortest_roundtrip(*worst_pair.vertices))
    if truth.girth < np.inf:
        return np.array(truth.shortest_cycle())
    return None
