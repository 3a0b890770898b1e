"""The small graphs of the fixed cases, from which a search or a hunt can start."""

from __future__ import annotations

from functools import lru_cache

from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.suites import suite_entries


@lru_cache(maxsize=4)
def small_fixed_graphs(seed: int, most_vertices: int) -> list[tuple[Recipe, RawGraph]]:
    """Return up to three graphs of each of the quick suite's recipes."""
    recipes = (entry.recipe for entry in suite_entries("quick", seed))
    small = (recipe for recipe in recipes if recipe.arguments.get("n", 0) <= most_vertices)
    graphs = ((recipe, graph) for recipe in small for graph in recipe.graphs()[:3])
    return [(recipe, graph) for recipe, graph in graphs if 1 < graph.n <= most_vertices]
