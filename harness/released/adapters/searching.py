"""The retired interface of the search and the hunt, kept for programs of earlier releases.

The search looks for small graphs on which an algorithm breaks its bound on the stretch, and a hunt
for the graph on which the stretch is highest. Both once worked on ``Attempt`` values: they ran
random graphs, and then climbed from the best by small edits. ``harness.search`` has replaced that
with coverage-guided fuzzing. ``Hunt`` here wraps the current hunt. The old hill climbing is kept as
it was, except that it uses the current edits.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

from harness.checks.assumptions import NO_ASSUMPTIONS, Assumptions
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.checks.sentences import number
from harness.errors import UsageError
from harness.explore.hunt import RECORD_KIND, hunt_worst_run
from harness.explore.replaying import run_of
from harness.graphs import varied
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.oracles.truth import Truth
from harness.plan.batches import SEARCH_FAMILY
from harness.records import WARNING_KINDS, Failure, Finding, Params, Witness
from harness.released.adapters.examining import Examiner, Run
from harness.runner import runs as current
from harness.runner.budgets import Budget
from harness.runner.runner import without_skips
from harness.search.edits import edit_randomly
from harness.search.steering import can_search

#: Earlier releases made this share of a batch's runs on random graphs.
RANDOM_SHARE = 0.6
_CLIMBS = 4
_MOST_SEED = 10**6
# A randomized algorithm spends this last share of a batch on new seeds for its best graphs.
_RESEEDED_SHARE = 0.1
# A step of a climb takes a new seed with this chance, and stalls unless it gains this much.
_NEW_SEED_CHANCE, _LEAST_GAIN = 0.1, 0.001


@dataclass(frozen=True)
class Attempt:
    """One run of a search, with its stretch and its bound. ``chosen`` holds the answer's edges."""

    graph: RawGraph
    seed: int
    params: Params
    stretch: float
    bound: float
    witness: Witness
    violation: Finding | None
    family: str
    chosen: tuple[int, ...] = ()

    @staticmethod
    def of(run: Run, graph: RawGraph, family: str) -> Attempt:
        return _attempt(run, run.seed, graph, family)

    @property
    def nearness(self) -> float:
        """The share of the room between exact and the bound that the run used."""
        return (self.stretch - 1) / (self.bound - 1) if self.bound > 1 else self.stretch


#: Such a function runs the algorithm on a graph, or returns None if it may run no more.
Try = Callable[[Truth | RawGraph, Params, int], Attempt | None]


@dataclass
class Climb:
    """Hill climbing on the stretch. It has ``stalled`` for so many steps since its last gain."""

    best: Attempt
    params: Params
    stalled: int = 0

    def step(self, attempt: Try, within: Assumptions, stream: Stream) -> Attempt | None:
        """Try one edit, and keep it unless it leads away from the bound."""
        best = self.best
        seed = stream.integer(0, _MOST_SEED) if stream.chance(_NEW_SEED_CHANCE) else best.seed
        graph = within.fit(neighbour(best, stream, within)) or best.graph
        result = attempt(graph, self.params, seed)
        if result is None:
            return None
        self.stalled = 0 if result.nearness > best.nearness + _LEAST_GAIN else self.stalled + 1
        if result.nearness >= best.nearness:
            self.best = result
        return result


class Hunt:
    """A hunt for the graph and seed that push an algorithm's stretch highest."""

    def __init__(self, algorithm: Algorithm, params: Params, examiner: Examiner, seed: int) -> None:
        self._algorithm = algorithm
        self._params = params
        self._runner = examiner.runner
        self._seed = seed
        self.runs = 0

    def run(
        self, seconds: float, *, from_scratch: bool, show: Callable[[Attempt], object]
    ) -> Attempt:
        """Return the best attempt in the time given, or the first that breaks a claim."""
        best = None
        runs_before = self.runs

        def note(worst: current.RunResult) -> None:
            nonlocal best
            self.runs += 1
            best = _attempt_of(worst)
            show(best)

        failure, runs = hunt_worst_run(
            self._runner,
            self._algorithm,
            self._params,
            seed=self._seed,
            seconds=seconds,
            from_scratch=from_scratch,
            show=note,
        )
        self.runs = runs_before + runs
        # A hunt that ends with its first run shows none, so that run is made again.
        again = without_skips(self._runner.execute([run_of(failure)], Budget("replay")))
        return best or _attempt_of(next(again))

    def as_failure(self, best: Attempt) -> Failure:
        """Return an attempt in the form that can be saved and replayed."""
        message = f"The stretch is {number(best.stretch)}, and the bound is {number(best.bound)}."
        witness = replace(best.witness, bound=best.bound)
        return Failure(
            algorithm=self._algorithm.name,
            params=best.params,
            seed=best.seed,
            graph=best.graph.saved(),
            finding=best.violation or Finding(RECORD_KIND, message, witness, best.seed),
            candidate=self._algorithm.candidate,
            family=best.family,
            origin="hunt",
            origin_n=best.graph.n,
            origin_m=best.graph.m,
            assumptions=self._algorithm.assumptions.words,
        )


def neighbour(attempt: Attempt, stream: Stream, within: Assumptions | None = None) -> RawGraph:
    """Return the attempt's graph after one random edit."""
    any_algorithm = replace(ALGORITHMS["spanner-greedy"], assumptions=within or NO_ASSUMPTIONS)
    run = current.Run(any_algorithm, attempt.graph, attempt.params, attempt.seed)
    rng = Random(int(stream.integer(0, _MOST_SEED)))
    return edit_randomly(run, rng) or attempt.graph


def random_graphs(stream: Stream, within: Assumptions) -> Iterator[RawGraph]:
    """Yield small random graphs within the assumptions, without end."""
    if not can_search(within):
        raise UsageError("no small graph meets the assumptions, so there is nothing to search")
    return filter(None, (within.fit(varied.search(stream)) for _ in itertools.count()))


def search_batch(
    attempt: Try,
    graphs: Sequence[Truth],
    runs: int,
    variants: Sequence[Params],
    within: Assumptions,
    stream: Stream,
    *,
    randomized: bool = False,
) -> list[Attempt]:
    """Make one run on each graph, and the rest of ``runs`` in climbs from the nearest of them.

    Returns the climbs' best attempts, the nearest first, or none if a run failed or was refused.
    """
    tried = []
    for truth in graphs:
        params = stream.choice(variants)
        if (result := attempt(truth, params, stream.integer(0, _MOST_SEED))) is None:
            return []
        tried.append(Climb(result, params))
    if any(climb.best.violation for climb in tried):
        return []
    climbs = sorted(tried, key=lambda climb: -climb.best.nearness)[:_CLIMBS]
    for runs_left, climb in zip(range(runs - len(graphs), 0, -1), itertools.cycle(climbs)):
        if randomized and runs_left <= _RESEEDED_SHARE * runs:
            result = attempt(climb.best.graph, climb.best.params, stream.integer(0, _MOST_SEED))
        else:
            result = climb.step(attempt, within, stream)
        if result is None or result.violation:
            return []
    return sorted((climb.best for climb in climbs), key=lambda best: -best.nearness)


def _attempt_of(result: current.RunResult) -> Attempt:
    run = result.run
    return _attempt(result, run.seed, run.graph, run.recipe.family if run.recipe else SEARCH_FAMILY)


def _attempt(run: Run | current.RunResult, seed: int, graph: RawGraph, family: str) -> Attempt:
    verdict = run.verdict
    return Attempt(
        graph=graph,
        seed=seed,
        params=run.params,
        stretch=verdict.stretch or 0.0,
        bound=run.bounds.stretch or 0.0,
        witness=verdict.worst_pair or Witness(),
        violation=next((f for f in verdict.findings if f.kind not in WARNING_KINDS), None),
        family=family,
        chosen=(run.answer.edges or ()) if run.answer else (),
    )
