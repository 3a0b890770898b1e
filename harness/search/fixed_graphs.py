"""The small graphs of the fixed cases, from which a search or a hunt can start."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.suites import suite_entries

_MOST_COPIES = 3


@lru_cache(maxsize=4)
def small_fixed_graphs(seed: int, most_vertices: int) -> list[tuple[Recipe, RawGraph]]:
    """Return the first few graphs of each of the quick suite's recipes."""
    recipes = (entry.recipe for entry in suite_entries("quick", seed))
    small = (recipe for recipe in recipes if recipe.arguments.get("n", 0) <= most_vertices)
    few = (replace(recipe, copies=min(recipe.copies, _MOST_COPIES)) for recipe in small)
    graphs = ((recipe, graph) for recipe in few for graph in recipe.graphs()[:_MOST_COPIES])
    return [(recipe, graph) for recipe, graph in graphs if 1 < graph.n <= most_vertices]
