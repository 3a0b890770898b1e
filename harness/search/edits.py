"""Small changes to the graph of a run, within its algorithm's assumptions."""

from __future__ import annotations

import math
from random import Random

import numpy as np

from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import twins
from harness.runner.runs import Run, RunResult
from harness.search.near_ties import near_tied

#: No edit adds a vertex to a graph that has this many.
MOST_VERTICES = 150
# Lengths are made at least this long before they are tuned, so that they can stay whole numbers.
_FINE = 100_000


def edited(run: Run, rng: Random) -> RawGraph | None:
    """Change one weight, edge or vertex. Half of the changes keep the set of weights as it is."""
    within = run.algorithm.assumptions
    graph = within.fold(run.graph)
    n, edges = graph.n, graph.edges()
    if not edges:
        return within.fit(RawGraph.from_edges([(0, 1, 100), (1, 0, 100)]))
    u, v, weight = edges[i := rng.randrange(len(edges))]
    move = rng.randrange(6 if within.lightest == within.heaviest else 0, 14)
    if move < 4:
        weight = min(weight, 2.0**40)
        step = math.ceil(max(1, weight) * rng.choice((0.5, 0.2, 0.05, 0.01, 0.001)))
        edges[i] = (u, v, max(0, round(weight + rng.choice((-1, 1)) * step)))
    elif move == 4:
        edges[i] = (u, v, rng.choice(edges)[2])
    elif move == 5 and graph.weights[graph.weights < np.inf].max(initial=0) < 10_000:
        edges = graph.reweighted(np.round(graph.weights * 4)).edges()
    elif move < 8:
        edges.insert(i, (rng.randrange(n), rng.randrange(n), weight))
    elif move < 10:
        edges[i] = (u, rng.randrange(n), weight)
    elif move < 12 or n >= MOST_VERTICES:
        del edges[i]
    else:
        first = weight if move == 13 or weight == math.inf else weight // 2
        split = [(u, n, first), (n, v, weight if first == weight else weight - first)]
        edges[i : i + 1], n = split if move == 12 else [edges[i], *split], n + 1
    return within.fit(within.unfold(RawGraph.from_edges(edges, n)))


def varied(run: Run, rng: Random) -> RawGraph | None:
    """Make one edit, or in one case of three turn the ties into near ties, if there is room."""
    near = near_tied(run.graph, run.algorithm.assumptions, rng) if rng.random() < 1 / 3 else None
    return near or edited(run, rng)


def pressed(result: RunResult, rng: Random) -> RawGraph | None:
    """Shorten the walk that the answer missed, until that same answer would just break the bound,
    or come part of the way. A right algorithm changes its answer in time."""
    graph, within, pair = (
        result.run.graph,
        result.run.algorithm.assumptions,
        result.verdict.worst_pair,
    )
    if result.problem is None or result.answer is None or "radius" in result.params:
        return None
    truth, stretch = result.problem.truth, result.verdict.stretch or 0
    if pair:
        walk = np.unique(truth.shortest_roundtrip(*pair.vertices))
    elif truth.girth < np.inf:
        walk = np.array(truth.shortest_cycle())
    else:
        return None
    length = graph.weights[walk].sum()
    if not 1e-6 < length < 2**50 or stretch < 1:
        return None
    goal = (result.bounds.stretch or 1) * (1 + rng.choice((1e-4, 1e-3, 5e-3, 0.03)))
    goal = rng.choice((goal, goal, (goal + stretch) / 2))
    is_kept = np.isin(walk, result.answer.edges or ())
    edges = rng.choice((walk, walk[~is_kept], walk[~is_kept], walk[is_kept]))
    weights = graph.weights * 2.0 ** max(0, np.ceil(np.log2(_FINE / length)))
    cut = weights[walk].sum() * (1 - stretch / goal)
    if weights[edges].sum() <= 0 or weights[weights < np.inf].max() > 2**50:
        return None
    weights[edges] *= max(0.0, 1 - cut / weights[edges].sum())
    if within.symmetric:
        weights = np.minimum(weights, weights[twins(graph)])
    return within.fit(graph.reweighted(np.floor(weights)))
