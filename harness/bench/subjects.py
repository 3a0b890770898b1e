"""The generated graphs that the benchmark runs on, the same in every run.

Random graphs and grids are the usual inputs. Layered rings and one-way tori have only long cycles,
so a search for the girth cannot stop early on them.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from harness.bench.judge_measures import two_way_grid
from harness.graphs.families import Recipe
from harness.graphs.raw import Ints, RawGraph
from harness.graphs.stream import Stream

#: A range of whole weights, given by the least and the greatest.
Weights = tuple[int, int]
UNIT = (1, 1)
_RING_DEGREE = 4


def sparse(n: int, degree: int = 5, law: str = "uniform") -> Recipe:
    """Return a random graph with ``degree`` edges for each vertex, and weights drawn by ``law``."""
    title = f"random {n:,} × {degree}" + (", unit weights" if law == "unit" else "")
    return Recipe("sparse", {"n": n, "law": law, "degree": degree}, title=title)


def grid(n: int) -> Recipe:
    """Return a square grid of two-way streets, with about ``n`` vertices."""
    graph = two_way_grid(math.isqrt(n))
    return Recipe("grid", given=graph, title=f"grid {graph.n:,}")


def layered_ring(n: int, weights: Weights = UNIT, skipping: float = 0, layers: int = 40) -> Recipe:
    """Return a ring of layers, with a few random edges from each vertex to the next layer.

    The share ``skipping`` of the edges goes to the layer after the next.
    """
    stream = Stream("bench ring")
    width = n // layers
    sources = np.repeat(np.arange(width * layers), _RING_DEGREE)
    steps = np.where(stream.uniform(len(sources)) < skipping, 2, 1)
    target_layers = (sources // width + steps) % layers
    targets = target_layers * width + stream.integers(0, width - 1, len(sources))
    title = f"ring of {layers} layers, {width * layers:,}"
    if skipping > 0:
        title += f", {skipping:.0%} skip"
    return _shuffled(title, width * layers, sources, targets, weights)


def torus(n: int, weights: Weights = UNIT, dimensions: int = 2) -> Recipe:
    """Return a one-way torus, with one edge from each vertex along each axis."""
    side = round(n ** (1 / dimensions))
    cells = np.arange(side**dimensions).reshape([side] * dimensions)
    targets = np.concatenate([np.roll(cells, 1, axis).ravel() for axis in range(dimensions)])
    title = f"one-way torus {' × '.join([str(side)] * dimensions)}"
    return _shuffled(title, cells.size, np.tile(cells.ravel(), dimensions), targets, weights)


def reweighted(recipe: Recipe, weights: Weights) -> Recipe:
    """Return the recipe's graph with new random weights from the given range."""
    (graph,) = recipe.graphs()
    graph = graph.reweighted(Stream("bench weights").integers(*weights, graph.m))
    description = "unit weights" if weights == UNIT else f"weights {weights[0]}..{weights[1]}"
    return replace(recipe, given=graph, title=f"{recipe.name}, {description}")


def _shuffled(title: str, n: int, sources: Ints, targets: Ints, weights: Weights) -> Recipe:
    """Return the graph with its vertices and edges in random order, so that order helps no one."""
    stream = Stream("bench ids")
    new_ids = stream.permutation(n)
    order = stream.permutation(len(sources))
    graph = RawGraph.of(n, new_ids[sources[order]], new_ids[targets[order]], np.ones(len(order)))
    return reweighted(Recipe("bench", given=graph, title=title), weights)
