"""The plan of an audit: cases, in one task for each graph so that they share its oracle."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from harness.checks.assumptions import NO_ASSUMPTIONS, Assumptions, assuming
from harness.checks.bounds import corollary_k
from harness.checks.claims import Algorithm, algorithm_named
from harness.checks.metamorphic import TRANSFORMS
from harness.deprecation import RenamedMember, keep_old_names, renamed_keywords
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.plan.radii import RULES
from harness.records import (
    FILE_FAMILY,
    Candidate,
    EarlierRun,
    Host,
    Params,
    Results,
    Stage,
    describe_params,
)

# The families that keep their point at any n down to this.
_SMALLEST_N = 11
_RANDOM = {"sparse", "dense", "layered-ring", "tournament", "power-law", "one-way-grid"}
_RESIZABLE = {*_RANDOM, "complete", "hubs", "two-way-path", "many-paths"}
#: With fewer runs than this in the baseline, no number of new ones can tell a change from luck.
FEWEST_TO_DECIDE = 3
#: What an undecided case gets. Against three old runs, z can then reach 5.8.
DECIDING_SEEDS = 32


@dataclass(frozen=True)
class Case:
    """The plan of one record: on each graph of its task, ``seeds`` runs from ``seed`` on.

    A case of a ladder has a ``recipe`` of its own, perhaps a ``host`` for its graphs, and the size
    of its ``rung``. One that is ``promised`` to a comparison is run whatever its cost. A saved
    failure's case may need an ``earlier`` run in the same process.
    """

    name: str
    algorithm: str
    params: Params
    seed: int
    seeds: int = 1
    candidate: Candidate | None = None
    recipe: Recipe | None = None
    host: Host | None = None
    rung: int = 0
    promised: bool = False
    earlier: EarlierRun | None = None

    def seeds_on(self, graph_index: int) -> range:
        first = self.seed + graph_index * self.seeds
        return range(first, first + self.seeds)


@renamed_keywords(brisk="quick")
@dataclass(frozen=True)
class Task:
    """The cases that one judge takes at a time. A ``quick`` task has the quick suite's limits."""

    recipe: Recipe
    cases: tuple[Case, ...]
    assumptions: Assumptions = NO_ASSUMPTIONS
    quick: bool = False
    stage: ClassVar[Stage] = "fixed"
    runs_alone: ClassVar[bool] = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "assumptions", assuming(self.assumptions))

    @property
    def title(self) -> str:
        return self.recipe.name

    @property
    def suite(self) -> str:
        """The suite whose cap on a run's time applies. Only a ladder needs the full suite's."""
        return "quick" if self.quick else "full" if self.stage == "ladder" else ""

    def seed_of(self, case: Case) -> str:
        """Return the seed of a case's search. Candidates share one, whatever they are called."""
        return f"{self.recipe.seed} {self.recipe.name} {'' if case.candidate else case.algorithm}"

    def algorithm_of(self, case: Case) -> Algorithm:
        """Return the case's algorithm, under this task's assumptions."""
        algorithm = algorithm_named(case.algorithm, case.candidate)
        return replace(algorithm, assumptions=self.assumptions)

    def graphs(self, recipe: Recipe | None = None) -> list[RawGraph]:
        """Make the recipe's graphs, and keep those that can be fitted to the assumptions."""
        fitted = map(self.assumptions.fit, (recipe or self.recipe).graphs())
        return [graph for graph in fitted if graph is not None]

    def without(self, done: Container[str]) -> Task:
        return replace(self, cases=tuple(case for case in self.cases if case.name not in done))

    brisk = RenamedMember("quick")


@dataclass(frozen=True)
class Entry:
    """A suite's line: a recipe, and how much to try on it.

    Each variant of a cover tries ``radii`` of the ``rules``, in rotation. ``only`` keeps the
    algorithms of those kinds, and ``when`` those that claim or take what the graph is made for.
    ``corollary`` adds the k of the paper's corollaries. With ``repeats`` even a deterministic
    algorithm gets every seed, for the spread of its time.
    """

    recipe: Recipe
    presets: tuple[str, ...] = ("practical", "starved")
    ks: tuple[int, ...] = (1, 2, 3)
    radii: int = 2
    rules: tuple[str, ...] = RULES
    transforms: bool = False
    corollary: bool = False
    only: tuple[str, ...] = ()
    defaults_only: bool = False
    extras: bool = False
    for_candidates: bool = True
    when: Callable[[Algorithm], bool] | None = None
    fixed_params: Params | None = None  # if given, no other parameters are tried
    repeats: bool = False


def plan_task(entry: Entry, algorithms: Sequence[Algorithm]) -> Task:
    recipe, cases = entry.recipe, []
    ks = entry.ks
    if entry.corollary:
        largest = max(graph.n for graph in recipe.graphs())
        ks = tuple(sorted({*ks, corollary_k(largest)}))
    for algorithm in filter(lambda algorithm: _wanted(entry, algorithm), algorithms):
        seeds = recipe.seeds if algorithm.randomized or entry.repeats else 1
        for params in [fixed] if (fixed := entry.fixed_params) else _variants(entry, algorithm, ks):
            words = describe_params(params)
            # Each case has seeds of its own, so that a comparison can take cases as independent.
            seed = Stream(recipe.seed, recipe.name, words).integer(0, 10**6)
            name = " | ".join(filter(None, (algorithm.name, words, recipe.name)))
            cases.append(Case(name, algorithm.name, params, seed, seeds, algorithm.candidate))
    return Task(recipe, tuple(cases))


def with_unique_names(tasks: Iterable[Task]) -> list[Task]:
    """Number the later cases of one name, since a name is the id of a record."""
    taken: set[str] = set()

    def renamed(case: Case) -> Case:
        names = itertools.chain([case.name], (f"{case.name} ({i})" for i in itertools.count(2)))
        name = next(name for name in names if name not in taken)
        taken.add(name)
        return case if name == case.name else replace(case, name=name)

    return [replace(task, cases=tuple(map(renamed, task.cases))) for task in tasks]


def fitted(task: Task, assumptions: Assumptions) -> Task:
    """Fit a task to the assumptions, on a smaller graph if need be, or drop its cases."""
    task = replace(task, assumptions=assumptions)
    if not assumptions:
        return task
    recipe = task.recipe
    size = recipe.arguments.get("n", 0) if recipe.family in _RESIZABLE else 0
    while not (graphs := task.graphs(recipe)) and size > _SMALLEST_N:
        size = size * 3 // 4
        recipe = replace(recipe, arguments=recipe.arguments | {"n": size}, title=task.recipe.name)
    within = task.assumptions
    cases = (c for c in task.cases if graphs and all(within.admits(g, c.params) for g in graphs))
    return replace(task, recipe=recipe, cases=tuple(cases))


def _wanted(entry: Entry, algorithm: Algorithm) -> bool:
    of_its_kind = not entry.only or algorithm.kind in entry.only or algorithm.name in entry.only
    is_open = entry.for_candidates or not algorithm.candidate
    return of_its_kind and is_open and (entry.when is None or entry.when(algorithm))


def _variants(entry: Entry, algorithm: Algorithm, ks: Sequence[int]) -> Iterator[Params]:
    sampled = algorithm.randomized and not algorithm.candidate
    if entry.defaults_only and algorithm.all_pairs_at_k_1 and max(ks) > 1:
        ks = [k for k in ks if k > 1]
    choices: list[Sequence[Params]] = [
        algorithm.settings[: 1 if entry.defaults_only else None],
        [{"k": k} for k in ks] if algorithm.takes_k else [{}],
        [{"preset": preset} for preset in entry.presets] if sampled else [{}],
    ]
    variants = [setting | k | preset for setting, k, preset in itertools.product(*choices)]
    order = Stream(entry.recipe.name).permutation(len(entry.rules))
    rules = itertools.cycle(entry.rules[i] for i in order)
    if algorithm.kind == "cover":
        count = len(entry.rules) if len(variants) == 1 else entry.radii
        variants = [params | {"radius": next(rules)} for params in variants for _ in range(count)]
    yield from variants
    yield from algorithm.extras if entry.extras else ()
    if entry.transforms:
        for params, transform in zip(itertools.cycle(variants[::-1]), TRANSFORMS):
            if transform != "potential" or entry.recipe.arguments.get("law") != "fractional":
                yield params | {"transform": transform}


def with_seeds_of(
    baseline: Results, tasks: Iterable[Task], randomized: Collection[str]
) -> list[Task]:
    """Give tasks the baseline's seeds and passed sizes, so that unchanged code shows no change."""
    passed = {(r.case, r.seed): r.runs for r in baseline.records if r.status == "passed"}

    def matched(task: Task, case: Case) -> Case:
        runs = passed.get((case.name, case.seed), 0)
        if task.stage == "ladder":
            return replace(case, promised=runs > 0)
        is_drawn = task.stage == "fixed" and case.algorithm in randomized
        if not is_drawn or runs in (0, case.seeds * task.recipe.copies):
            return case
        seeds = runs // len(task.graphs())
        is_file = task.recipe.family == FILE_FAMILY
        fewest = min(case.seeds, FEWEST_TO_DECIDE) if is_file else case.seeds
        return replace(case, seeds=seeds) if seeds >= fewest else case

    return [replace(t, cases=tuple(matched(t, case) for case in t.cases)) for t in tasks]


keep_old_names(__name__)
