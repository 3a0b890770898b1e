"""Performance fuzzing: search for the kinds of graph on which an algorithm is slowest for its size.

A worst case, such as an exponential walk over all paths, often needs a shape that no standard
benchmark graph has. This search describes a kind of graph by its traits (its shape, its weights,
the order of its edges and so on), so that it can be built at any size. It returns the costliest
kinds as ladders of growing graphs, along which ``growth`` then measures the exponent.

Every shape starts with three draws of the other traits. The graphs then grow in steps. After each
step, the costlier half goes on, with variations of the costliest, and so do the kinds that are
still too quick to measure (after Lemieux et al., PerfFuzz, ISSTA 2018).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from random import Random
from typing import Any, NamedTuple

from harness.checks.claims import Algorithm
from harness.graphs.raw import RawGraph
from harness.plan.batches import SEARCH_FAMILY
from harness.runner.runner import Runner
from harness.search.shapes import DENSE, MANY_PATHS, SHAPES
from harness.search.traits import InputGenerator, Traits
from harness.timing.growth import bound_at
from harness.timing.ladders import Ladder
from harness.timing.measuring import measure_start_up, measured_cost

# The graphs have so many vertices at each step. A search for timeouts alone takes the small steps.
_SMALL_SIZES = (24, 70)
_SIZES = (*_SMALL_SIZES, 275, 1100)
_VARIED_PER_STEP = 4
_MOST_LADDERS = 2
# An unusual edge can spoil the point of a shape, as a loop does that of an acyclic one.
_NO_UNUSUAL_EDGES: Traits = {"loops": 0, "repeats": 0, "impassable": 0}
# A run of this many seconds is slow at any of these sizes, and the search takes this many in all.
_SLOW_SECONDS, _MOST_SECONDS = 0.5, 15.0
# Graphs are drawn edge by edge in Python, so they stay below about this many edges.
_MOST_EDGES = 60_000


class _GraphKind(NamedTuple):
    """A kind of graph that can be built at any size, with the cost last measured on it.

    ``variant`` seeds the choices that the traits leave open, such as whether a tree is a star.
    ``unit_cost`` is the time for each unit of the bound. It is 0 if that was too short to measure,
    and infinite if the run broke a limit.
    """

    traits: Traits
    variant: int
    unit_cost: float = 0.0

    @property
    def broke_a_limit(self) -> bool:
        return self.unit_cost == math.inf


def slow_ladders(
    algorithm: Algorithm, bound: str, runner: Runner, seed: int, *, only_slow: bool = False
) -> list[Ladder]:
    """Return ladders of the kinds of graph that take most time for each unit of ``bound``.

    With ``only_slow``, a kind counts only if a small graph of it broke a limit.
    """
    start_up = measure_start_up(algorithm, runner)
    if start_up.fault:  # The algorithm fails even on a triangle, so no traits are to blame.
        return []
    rng = Random(seed)
    drawer = InputGenerator(algorithm, rng, {})
    deadline = runner.seconds + _MOST_SECONDS
    time_limit = _SLOW_SECONDS + 3 * start_up.time

    def unit_cost_of(kind: _GraphKind, n: int) -> float | None:
        ladder = _ladder(algorithm, kind)
        run = ladder.run_at_size(algorithm, min(n, ladder.most), seed)
        if run is None:
            return None
        cost = measured_cost(run, runner, time_limit)
        if cost.fault:
            return None if cost.is_invalid else math.inf
        net_time = cost.time - 2 * start_up.time
        return net_time / bound_at(f"1+{bound}", run, cost.work) if net_time > 0 else 0.0

    def measure_all(kinds: list[_GraphKind], n: int) -> list[_GraphKind]:
        done: list[_GraphKind] = []
        for kind in kinds:
            has_enough = sum(other.broke_a_limit for other in done) >= _MOST_LADDERS
            if has_enough or runner.seconds >= deadline:
                break
            if (unit_cost := unit_cost_of(kind, n)) is not None:
                done.append(kind._replace(unit_cost=unit_cost))
        return done

    population = _first_population(algorithm, drawer, rng)
    costliest: list[_GraphKind] = []
    for n in _SMALL_SIZES if only_slow else _SIZES:
        population = measure_all(population, n)
        ranked = sorted((k for k in population if k.unit_cost > 0), key=lambda k: -k.unit_cost)
        costliest = ranked or costliest
        if any(kind.broke_a_limit for kind in population):
            break
        variations = [
            kind._replace(traits=drawer.with_one_changed(kind.traits))
            for kind in ranked[:_VARIED_PER_STEP]
        ]
        too_quick = [kind for kind in population if kind.unit_cost == 0]
        population = [*ranked[: len(ranked) // 2 + 1], *variations, *too_quick]

    if only_slow:
        costliest = [kind for kind in costliest if kind.broke_a_limit]
    # Going from the cheapest to the costliest leaves the costliest kind of each shape.
    by_shape = {kind.traits["shape"]: kind for kind in reversed(costliest)}
    best = sorted(by_shape.values(), key=lambda kind: -kind.unit_cost)[:_MOST_LADDERS]
    return [_ladder(algorithm, kind, _title(algorithm, kind)) for kind in best]


def _first_population(
    algorithm: Algorithm, drawer: InputGenerator, rng: Random
) -> list[_GraphKind]:
    """Draw every shape three times: plain, plain with a high degree, and with any traits."""
    plain = dict(_NO_UNUSUAL_EDGES)
    if not algorithm.assumptions.symmetric:
        plain["direction"] = "one way"
    return [
        _GraphKind(drawer.traits() | {"shape": shape} | fixed, variant=rng.getrandbits(32))
        for fixed in (plain, plain | {"degree": 6}, {})
        for shape in dict.fromkeys((*MANY_PATHS, *SHAPES))
    ]


def _ladder(algorithm: Algorithm, kind: _GraphKind, title: str = "") -> Ladder:
    make = partial(_build_graph, algorithm, kind)
    if kind.traits["shape"] in DENSE:
        return Ladder(SEARCH_FAMILY, title, "edges", make, least=4, most=math.isqrt(_MOST_EDGES))
    most = int(_MOST_EDGES / max(2, kind.traits["degree"]))
    return Ladder(SEARCH_FAMILY, title, "vertices", make, least=6, most=most)


def _build_graph(algorithm: Algorithm, kind: _GraphKind, n: int, seed: int) -> RawGraph | None:
    drawer = InputGenerator(algorithm, _SteadyChoices(seed, kind.variant), {}, most_dense=n)
    return drawer.graph(kind.traits | {"size": n, "sharpening": ""})


class _SteadyChoices(Random):
    """A random generator whose ``choice`` follows the ``variant``, and not the ``seed``.

    Shapes pick their form with ``choice``. So a tree that is a star at one size and seed is a star
    at all of them, and never a path.
    """

    def __init__(self, seed: int, variant: int) -> None:
        super().__init__(seed)
        self._choices = Random(variant)

    def choice(self, seq: Sequence[Any]) -> Any:  # type: ignore[override]
        return seq[int(self._choices.random() * len(seq))]


def _title(algorithm: Algorithm, kind: _GraphKind) -> str:
    """Describe a kind of graph for the report, with the range of weights in a small sample."""
    traits = kind.traits
    words = [traits["shape"].__name__.replace("_", " "), traits["direction"]]
    sample = _build_graph(algorithm, kind, _SIZES[0], seed=0)
    if sample is not None and sample.m:
        least, most = sample.weights.min(), sample.weights.max()
        words.append(f"weights {least:.3g}" + (f" to {most:.3g}" if most > least else ""))
    words += [name for name in ("loops", "repeats") if traits[name]]
    return f"search: {', '.join(words)}, edges {traits['order']}"
