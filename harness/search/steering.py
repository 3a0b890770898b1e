"""The search for one algorithm: draw runs in rounds, and learn from each round where to look next.

A round has four kinds of run. Some go through all the smallest graphs, and some draw fresh traits.
Some start from a run that did something rare, and change one trait or one edge (as in Lemieux and
Sen, FairFuzz, ASE 2018). What a run did is the branches that it took, if it can be traced, and its
counters and the outline of its answer. The rest climb: they edit the graphs that came nearest to
the bound on the stretch. A caller may also favour some runs, whose graphs then get a share of each
round. Everything follows from the seed and the answers, and nothing from the clock.
"""

from __future__ import annotations

import heapq
from collections import Counter, deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

from harness.checks.assumptions import Assumptions
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.graphs.raw import RawGraph
from harness.records import Params
from harness.runner.budgets import OUTSIDE, Budget, Skip
from harness.runner.runner import Runner
from harness.runner.runs import Run, RunResult
from harness.search.edits import edited, pressed, varied
from harness.search.near_ties import near_tied
from harness.search.traits import Drawer, Traits

_ROUND = 40
#: The share of the runs that go through the smallest graphs.
SMALLEST_SHARE = 0.27
_RARE_SHARE, _CLIMB_SHARE, _GIVEN_SHARE = 0.2, 0.2, 0.2
_FAVOURED_SHARE, _MOST_FAVOURED = 0.3, 60
# A search of near ties alone gives up this share of its other kinds of run.
_UNSTEERED_SHARE = 0.6
# This share of the fresh graphs is followed by the same edges with other weights.
_REWEIGHTED_SHARE = 0.1
_CLIMBS, _RARE_FEATURES = 4, 12
# A climb gives way to another after so many steps without a gain.
_STALL = 40
_MOST_EMPTY_ROUNDS = 10
# Tracing slows a run down, so a search traces only its first rounds.
_TRACED_ROUNDS = 250


class Find(NamedTuple):
    """A result that is worth going on from, with the traits that led to it."""

    result: RunResult
    traits: Traits


@dataclass
class Climb:
    """Hill climbing on the stretch: an edit is kept unless it leads away from the bound."""

    best: Find
    stalled: int = 0


class _Origin(NamedTuple):
    traits: Traits
    feature: Hashable = None  # The rare feature that the run is meant to show again.
    climb: Climb | None = None


class Search:
    """One algorithm's search, seeded by ``name``. The ``fixed`` parameters are not drawn.

    It starts at number ``smallest`` of the smallest graphs. A Python candidate may be ``traced``.
    The ``given`` graphs take a share of the runs, half of them with other weights or one edit.
    The share ``near_ties`` of those, and of the drawn graphs, have their ties made near ties.
    ``numbers`` are those around which weights are drawn.
    """

    def __init__(
        self,
        algorithm: Algorithm,
        name: str,
        fixed: Params,
        smallest: int = 0,
        climb_share: float = _CLIMB_SHARE,
        traced: bool = True,
        given: Sequence[RawGraph] = (),
        near_ties: float = 0.0,
        numbers: Sequence[float] = (),
    ) -> None:
        self._given, self._near_ties = given, near_ties
        self._algorithm, self._rng = algorithm, Random(name.encode(errors="replace"))
        self._drawer = Drawer(algorithm, self._rng, fixed, near_ties=near_ties, numbers=numbers)
        self._smallest, self._climb_share = smallest, climb_share
        is_traced = traced and algorithm.candidate and algorithm.candidate.function
        self._rounds_to_trace = _TRACED_ROUNDS if is_traced else 0
        self._seen: Counter[Hashable] = Counter()
        self._examples: dict[Hashable, Find] = {}
        self._climbs: list[Climb] = []
        self._favoured: deque[Run] = deque(maxlen=_MOST_FAVOURED)
        self._origins: dict[RawGraph, _Origin] = {}

    def results(self, runner: Runner, budget: Budget, most: float) -> Iterator[RunResult | Skip]:
        """Yield the results of up to ``most`` runs, and last the skip that cut them short, if any.

        The search ends with the first round that has a failure.
        """
        empty_rounds, has_failed = 0, False
        while most > 0 and not has_failed and empty_rounds < _MOST_EMPTY_ROUNDS:
            empty_rounds += 1
            for result in runner.run(self._round()[: int(min(most, 2 * _ROUND))], budget):
                if result is OUTSIDE:
                    continue
                if isinstance(result, Skip):
                    yield result
                    return
                self.learn(result)
                yield result
                most, empty_rounds = most - 1, 0
                has_failed = has_failed or result.fault is not None

    def learn(self, result: RunResult) -> None:
        """Note what a run did. It may be a run from elsewhere, for the search to go on from."""
        origin = self._origins.get(result.run.graph) or _Origin(self._drawer.traits())
        find, features = Find(result, origin.traits), _features(result)
        if not self._examples.keys() >= features:
            self._examples |= dict.fromkeys(features - self._examples.keys(), find)
        if origin.feature in features:
            self._examples[origin.feature] = find
        self._seen.update(features)
        if (near := nearness(result)) > 0:
            self._climb_on(find, near, origin.climb)

    def favour(self, run: Run) -> None:
        """Vary this run's graph in the rounds to come."""
        self._favoured.append(run)

    def best_finds(self, count: int) -> list[Run]:
        """Return the runs that came nearest to the bound, in turn with the rarest ones."""
        nearest = sorted((climb.best for climb in self._climbs), key=lambda f: -nearness(f.result))
        rarest = [self._examples[feature] for feature in self._rarest()]
        ranked = sorted([*enumerate(nearest), *enumerate(rarest, 1)], key=lambda pair: pair[0])
        runs = (replace(f.result.run, params=f.result.params, traced=False) for _, f in ranked)
        return list({run.graph: run for run in runs}.values())[:count]

    def _round(self) -> list[Run]:
        rng, drawer, rarest = self._rng, self._drawer, self._rarest()
        self._origins, runs = {}, list[Run]()

        def add(graph: RawGraph | None, origin: _Origin, like: Run | None = None) -> None:
            if graph is not None:
                params = like.params if like else drawer.params(origin.traits)
                seed = like.seed if like and rng.random() < 0.8 else int(rng.random() * 10**6)
                traced = self._rounds_to_trace > 0 and origin.climb is None
                runs.append(Run(self._algorithm, graph, params, seed, traced=traced))
                self._origins[graph] = origin

        # Near ties are met by chance and not by climbing, so fresh graphs serve them best.
        steered = _ROUND * (1 - _UNSTEERED_SHARE * self._near_ties)
        for _ in range(round(SMALLEST_SHARE * steered)):
            add(drawer.graph(traits := drawer.traits(), self._smallest), _Origin(traits))
            self._smallest += 1
        for turn in range(round(self._climb_share * steered) if self._climbs else 0):
            climb = self._climbs[turn % len(self._climbs)]
            result, traits = climb.best
            graph = (rng.random() < 0.35 and pressed(result, rng)) or edited(result.run, rng)
            add(graph, _Origin(traits, climb=climb), result.run)
        for feature in rng.choices(rarest, k=round(_RARE_SHARE * steered)) if rarest else ():
            result, traits = self._examples[feature]
            if rng.random() < 0.5:
                add(edited(result.run, rng), _Origin(traits, feature), result.run)
            else:
                add(
                    drawer.graph(traits := drawer.with_one_changed(traits)),
                    _Origin(traits, feature),
                )
        for own in rng.choices(self._given, k=round(_GIVEN_SHARE * steered)) if self._given else ():
            traits = drawer.traits()
            add(self._varied(own, bool(traits.get("near ties"))), _Origin(traits))
        for _ in range(round(_FAVOURED_SHARE * _ROUND) if self._favoured else 0):
            run = rng.choice(self._favoured)
            add(varied(run, rng), _Origin(drawer.traits()), run)
        for _ in range(_ROUND - len(runs)):
            add(graph := drawer.graph(traits := drawer.traits()), _Origin(traits))
            if graph and rng.random() < _REWEIGHTED_SHARE:
                add(drawer.reweighted(graph), _Origin(traits), runs[-1])
        self._rounds_to_trace -= 1
        return runs

    def _varied(self, own: RawGraph, has_near_ties: bool) -> RawGraph | None:
        within = self._algorithm.assumptions
        graph, way = within.fit(replace(own)), self._rng.randrange(4)
        if graph and has_near_ties:
            return near_tied(graph, within, self._rng) or graph
        if graph is None or way > 1:
            return graph
        if way:
            return self._drawer.reweighted(graph)
        return edited(Run(self._algorithm, graph, {}), self._rng)

    def _rarest(self) -> list[Hashable]:
        """Return the features that the fewest runs have shown. A branch counts as rarer."""
        seen = self._seen
        return heapq.nsmallest(
            _RARE_FEATURES,
            seen,
            key=lambda f: (seen[f] * (8 if type(f) is str else 1), str(f)),
        )

    def _climb_on(self, find: Find, near: float, climb: Climb | None) -> None:
        """Continue a climb, or start one in place of the worst, of its bound if that has two."""
        if climb:
            before = nearness(climb.best.result)
            climb.stalled = 0 if near > before + 0.001 else climb.stalled + 1
            climb.best = find if near >= before else climb.best
            if climb.stalled > _STALL and len(self._climbs) > 1:
                self._climbs = [other for other in self._climbs if other is not climb]
            return
        bound = find.result.bounds.stretch
        alike = [c for c in self._climbs if c.best.result.bounds.stretch == bound]
        rivals = alike if len(alike) >= 2 and len(alike) < len(self._climbs) else self._climbs
        if len(self._climbs) < _CLIMBS:
            self._climbs.append(Climb(find))
        elif near > nearness((worst := min(rivals, key=_height)).best.result):
            self._climbs[self._climbs.index(worst)] = Climb(find)


def can_search(within: Assumptions) -> bool:
    """Tell whether some small graph meets the assumptions."""
    drawer = Drawer(replace(ALGORITHMS["spanner-greedy"], assumptions=within), Random(0), {})
    graphs = (drawer.graph(drawer.traits()) for _ in range(300))
    return any(graph and within.admits(graph) for graph in graphs)


def nearness(result: RunResult) -> float:
    """Return how much of the room between exact and the bound a run used."""
    stretch, bound = result.verdict.stretch or 0.0, result.bounds.stretch or 1.0
    if result.run.algorithm.kind == "cover":
        return stretch / bound
    return (stretch - 1) / (bound - 1) if bound > 1 else 0.0


def _height(climb: Climb) -> float:
    return nearness(climb.best.result)


def _features(result: RunResult) -> frozenset[Hashable]:
    """Return the run's branches, and as strings its counters and the outline of its answer."""
    if (answer := result.answer) is None:
        return result.branches
    graph = result.run.graph
    parts = len(answer.balls or answer.vertices or answer.edges or ())
    whole = graph.m if result.run.algorithm.kind == "spanner" else graph.n
    outline = [f"{name} {count.bit_length()}" for name, count in answer.stats.items()]
    outline.append(f"{4 * parts // (whole or 1)} {min(answer.size, 16).bit_length()}")
    return result.branches.union(outline)
