"""The graphs that the benchmark generates."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from harness.bench.judge_measures import two_way_grid
from harness.graphs.families import Recipe
from harness.graphs.raw import Ints, RawGraph
from harness.graphs.stream import Stream

#: The least and the greatest weight.
Weights = tuple[int, int]
UNIT = (1, 1)


def sparse(n: int, degree: int = 5, law: str = "uniform") -> Recipe:
    title = f"random {n:,} × {degree}" + (", unit weights" if law == "unit" else "")
    return Recipe("sparse", {"n": n, "law": law, "degree": degree}, title=title)


def grid(n: int) -> Recipe:
    graph = two_way_grid(math.isqrt(n))
    return Recipe("grid", given=graph, title=f"grid {graph.n:,}")


def layered_ring(n: int, weights: Weights = UNIT, skipping: float = 0, layers: int = 40) -> Recipe:
    """Return a ring with four random edges from each vertex to the next layer, or skipping it."""
    stream, width = Stream("bench ring"), n // layers
    sources = np.repeat(np.arange(width * layers), 4)
    layer = (sources // width + 1 + (stream.uniform(len(sources)) < skipping)) % layers
    targets = layer * width + stream.integers(0, width - 1, len(sources))
    title = f"ring of {layers} layers, {width * layers:,}"
    title += f", {skipping:.0%} skip" if skipping > 0 else ""
    return _shuffled(title, width * layers, sources, targets, weights)


def torus(n: int, weights: Weights = UNIT, dimensions: int = 2) -> Recipe:
    """Return a one-way torus, with one edge from each vertex along each axis."""
    side = round(n ** (1 / dimensions))
    cells = np.arange(side**dimensions).reshape([side] * dimensions)
    targets = np.concatenate([np.roll(cells, 1, axis).ravel() for axis in range(dimensions)])
    title = f"one-way torus {' × '.join([str(side)] * dimensions)}"
    return _shuffled(title, cells.size, np.tile(cells.ravel(), dimensions), targets, weights)


def reweighted(recipe: Recipe, weights: Weights) -> Recipe:
    (graph,) = recipe.graphs()
    graph = graph.reweighted(Stream("bench weights").integers(*weights, graph.m))
    said = "unit weights" if weights == UNIT else f"weights {weights[0]}..{weights[1]}"
    return replace(recipe, given=graph, title=f"{recipe.name}, {said}")


def _shuffled(title: str, n: int, sources: Ints, targets: Ints, weights: Weights) -> Recipe:
    stream = Stream("bench ids")
    name, order = stream.permutation(n), stream.permutation(len(sources))
    graph = RawGraph.of(n, name[sources[order]], name[targets[order]], np.ones(len(order)))
    return reweighted(Recipe("bench", given=graph, title=title), weights)
