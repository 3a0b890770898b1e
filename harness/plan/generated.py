"""Where the graphs of a user's generator go: into fixed cases, a ladder, and the search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from harness.checks.claims import Algorithm
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.plan.cases import Entry, plan_task
from harness.plan.rungs import LadderTask, rungs_up_to

#: The sizes that the fixed cases and the search ask for.
FIXED_SIZES = (3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 40, 60)
SEARCH_SIZES = (4, 5, 6, 7, 8, 9, 10, 12, 16, 24) * 40
# A graph that is one block is slow to judge, so by default the ladder ends at these, by suite.
_TOP = {"quick": 4400, "full": 17_500}
_EDGES_A_VERTEX = 12


@dataclass(frozen=True)
class Generated:
    """The graphs of one generator, for each stage of an audit. ``problem`` names any it lacks."""

    family: str
    fixed: list[RawGraph]
    ladder: list[RawGraph]
    search: list[RawGraph]
    problem: str = ""

    def entries(self, seed: int) -> list[Entry]:
        recipes = (self._recipe(graph, seed, f"#{i}") for i, graph in enumerate(self.fixed, 1))
        return [Entry(replace(recipe, seeds=3), extras=True) for recipe in recipes]

    def ladder_task(self, algorithms: Sequence[Algorithm], suite: str, seed: int) -> LadderTask:
        cases, within = [], algorithms[0].assumptions
        for step, graph in enumerate(filter(within.fit, self.ladder), 1):
            recipe, rung = self._recipe(graph, seed, f"rung {step}"), max(graph.n, graph.m // 8)
            entry = Entry(recipe, ("practical",), (2,), 1, ("low",), defaults_only=True)
            takers = [one for one in algorithms if one.takes(suite, rung, rung)]
            cases += [replace(c, recipe=recipe, rung=rung) for c in plan_task(entry, takers).cases]
        return LadderTask(Recipe(self.family, seed=seed), tuple(cases), within, one_block=True)

    def _recipe(self, graph: RawGraph, seed: int, place: str) -> Recipe:
        title = f"{self.family} {place} n={graph.n}"
        return Recipe(self.family, seed=seed, given=graph, title=title)


def ladder_sizes(suite: str, top: int | None) -> list[int]:
    return rungs_up_to(_TOP[suite] if top is None else top)


def is_last_rung(graph: RawGraph, suite: str, top: int | None) -> bool:
    """Tell whether a dense family has come near the most edges that a ladder takes."""
    return graph.m > _EDGES_A_VERTEX * max(_TOP[suite], top or 0)
