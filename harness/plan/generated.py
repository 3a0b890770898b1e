"""Plan the cases on graphs from the user's own generator, the option ``--generator``.

A user knows what their real inputs look like, which the built-in families may not cover. So the
generator's graphs take part in all three stages of an audit: as small fixed cases, as a ladder of
growing sizes, and as inputs to the random search. This module says which sizes to ask for, and
turns the graphs into cases. ``harness.runner.generator`` calls the generator itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from harness.checks.claims import Algorithm
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.cases import Case, Entry, plan_task
from harness.plan.rungs import LadderTask, rungs_up_to

#: The numbers of vertices to ask for, one for each graph of the fixed cases and of the search.
FIXED_SIZES = (3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 40, 60)
SEARCH_SIZES = (4, 5, 6, 7, 8, 9, 10, 12, 16, 24) * 40
# The ladder ends at these sizes by default. They are lower than those of the built-in ladders,
# since a user's graph may be one biconnected block, which is slow to judge.
_DEFAULT_TOP = {"quick": 4400, "full": 17_500}
# The ladder also ends once a graph has more than this many edges for each vertex of its top rung.
_MOST_EDGES_PER_VERTEX = 12
# A dense graph is ranked as a rung of one vertex for this many edges.
_EDGES_PER_RUNG_VERTEX = 8


@dataclass(frozen=True)
class Generated:
    """The graphs of one generator, for each stage of an audit.

    ``problem`` is a sentence that names the sizes for which the generator failed, if there are any.
    """

    family: str
    fixed: list[RawGraph]
    ladder: list[RawGraph]
    search: list[RawGraph]
    problem: str = ""

    def entries(self, seed: int) -> list[Entry]:
        """Return a suite entry for each of the fixed graphs."""
        recipes = (self._recipe(graph, seed, f"#{i}") for i, graph in enumerate(self.fixed, 1))
        return [Entry(replace(recipe, seeds=3), extras=True) for recipe in recipes]

    def ladder_task(self, algorithms: Sequence[Algorithm], suite: str, seed: int) -> LadderTask:
        """Return a ladder on which each algorithm runs once a rung, with default parameters."""
        assumptions = algorithms[0].assumptions
        usable_graphs = [graph for graph in self.ladder if assumptions.fit(graph)]
        cases: list[Case] = []
        for number, graph in enumerate(usable_graphs, 1):
            recipe = self._recipe(graph, seed, f"rung {number}")
            rung = max(graph.n, graph.m // _EDGES_PER_RUNG_VERTEX)
            entry = Entry(
                recipe, presets=("practical",), ks=(2,), radii=1, rules=("low",), defaults_only=True
            )
            eligible = [algorithm for algorithm in algorithms if algorithm.takes(suite, rung, rung)]
            task = plan_task(entry, eligible)
            cases += [replace(case, recipe=recipe, rung=rung) for case in task.cases]
        return LadderTask(Recipe(self.family, seed=seed), tuple(cases), assumptions, one_block=True)

    def _recipe(self, graph: RawGraph, seed: int, label: str) -> Recipe:
        title = f"{self.family} {label} n={graph.n}"
        return Recipe(self.family, seed=seed, given=graph, title=title)


def ladder_sizes(suite: str, top: int | None) -> list[int]:
    """Return the numbers of vertices to ask for. ``top`` is the user's ``--ladder``, if given."""
    return rungs_up_to(_DEFAULT_TOP[suite] if top is None else top)


def is_last_rung(graph: RawGraph, suite: str, top: int | None) -> bool:
    """Tell whether a graph has so many edges that no larger one should be asked for."""
    return graph.m > _MOST_EDGES_PER_VERTEX * max(_DEFAULT_TOP[suite], top or 0)
