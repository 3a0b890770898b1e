"""Which graphs an audit tries: the quick suite, the full suite, and a user's files."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from harness.errors import UsageError
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.graphs.weight_laws import DIRECTED_LAWS, LAWS
from harness.plan.batches import SEARCH_FAMILY
from harness.plan.cases import Entry
from harness.plan.radii import RULES
from harness.plan.rungs import LADDERS
from harness.records import FILE_FAMILY

# Raise this when a case is dropped or changed, which comparisons then hold against no algorithm.
REVISION = 2
_RANDOM_SIZES = {
    "sparse": 80,
    "dense": 30,
    "layered-ring": 96,
    "tournament": 30,
    "power-law": 80,
    "one-way-grid": 81,
}
_ALL_PRESETS = ("practical", "starved", "paper")
_PRACTICAL = ("practical",)
_FROM_COVERS = ("spanner-loglog", "spanner-klogk")
_ANY_STRETCH = ("spanner-thin", "spanner-greedy")
_SAMPLED_SPANNERS = ("spanner-stretch3", "spanner-stretch8")


def _recipe(family: str, copies: int = 1, seeds: int = 1, **arguments: Any) -> Recipe:
    return Recipe(family, arguments, copies=copies, seeds=seeds)


def suite_entries(suite: str, seed: int) -> list[Entry]:
    """The full suite holds the quick one's graphs, with more tried on each.

    Small graphs come first: their time limits are short, so a hang is given up on soon.
    """
    entries = [*_tiny(), *_adversarial(), *_size_cases(), *_random(1)]
    if suite == "full":
        widened = (
            replace(entry, radii=len(RULES), corollary=True, presets=_ALL_PRESETS)
            if not entry.only
            else entry
            for entry in entries
        )
        entries = [*widened, *_full_only()]
    return [replace(entry, recipe=replace(entry.recipe, seed=seed)) for entry in entries]


def file_entry(name: str, graph: RawGraph, suite: str, seed: int) -> Entry:
    """Starved runs can take quadratic time, so large files get the practical preset alone.

    The smallest get enough seeds for one case to prove a regression.
    """
    small = graph.n <= 2000 and graph.m <= 50_000
    seeds = 16 if graph.n <= 250 and graph.m <= 10_000 else 3 if small else 1
    recipe = Recipe(FILE_FAMILY, seed=seed, seeds=seeds, given=graph, title=name)
    entry = Entry(recipe, corollary=suite == "full")
    return entry if small else replace(entry, presets=_PRACTICAL, defaults_only=True)


def _random(scale: int) -> Iterator[Entry]:
    for (family, n), directed in zip(_RANDOM_SIZES.items(), itertools.cycle(DIRECTED_LAWS)):
        for law in (*LAWS, directed):
            yield Entry(
                _recipe(family, seeds=3, n=scale * n, law=law), transforms=family == "sparse"
            )


def _tiny() -> Iterator[Entry]:
    yield Entry(_recipe("degenerate"), presets=_ALL_PRESETS)
    for law in (*LAWS, *DIRECTED_LAWS):
        transforms = law in ("uniform", "uphill")
        yield Entry(_recipe("tiny", 12, law=law), transforms=transforms, extras=True)


def _size_cases() -> Iterator[Entry]:
    """Dense enough, and under enough seeds, that the size bounds can fail."""
    dense = _recipe("complete", seeds=28, n=300, law="unit")
    yield Entry(dense, presets=_PRACTICAL, only=_SAMPLED_SPANNERS)
    yield Entry(_recipe("complete", seeds=3, n=100, law="unit"), only=("cover",))
    yield Entry(_recipe("shared-core", n=800), ks=(2,), radii=1, rules=("least",), only=("cover",))
    yield Entry(_recipe("complete", n=110, law="unit"), ks=(10,), only=("spanner-loglog",))
    carved = ("spanner-odd", "spanner-even")
    yield Entry(_recipe("complete", n=200, law="unit"), ks=(10,), only=carved, for_candidates=False)
    # The second has too many vertices for thin to try greedy.
    for layers in (_recipe("complete-layers", n=900), _recipe("complete-layers", n=2240, rings=80)):
        thin = ("spanner-thin",)
        yield Entry(layers, _PRACTICAL, only=thin, defaults_only=True, for_candidates=False)
    worlds = (_recipe("small-worlds", spread=s, unit=u) for s, u in ((0, 1), (3, 1), (1, 0.1)))
    for world in (*worlds, _recipe("social-circles")):
        yield Entry(world, _PRACTICAL, only=thin, defaults_only=True, for_candidates=False)
    for equal in (True, False):
        lanes = _recipe("ring-with-fast-lane", 3, equal=equal)
        yield Entry(lanes, _PRACTICAL, only=("girth-exact",), for_candidates=False)


def _adversarial() -> Iterator[Entry]:
    girth = ("girth",)
    for factor in (2, 3):
        yield Entry(_recipe("hidden-short-cycle", 6, 3, factor=factor), only=girth)
        yield Entry(_recipe("barely-good-enough", 2, 3, factor=factor), only=girth)
        yield Entry(_recipe("heavy-edge-cycle", 3, 3, factor=factor), only=girth)
        yield Entry(_recipe("far-witnesses", 8, 4, factor=factor), only=girth)
        yield Entry(_recipe("one-way-balls", 1, 3, n=144, factor=factor))
    yield Entry(_recipe("hidden-short-cycle", 3, 3, factor=300), only=girth)
    yield Entry(_recipe("exact-ties", 4, 2))
    for order in (2, 5):
        yield Entry(_recipe("projective-plane", 1, 3, order=order))
    yield Entry(_recipe("figure-eights", 3, 2), transforms=True, extras=True)
    for distance in (16, 29, 31, 36, 60):
        yield Entry(_recipe("costly-detours", 3, 8, distance=distance), only=_SAMPLED_SPANNERS)
    yield Entry(_recipe("costly-detours", 2, 2, distance=5000), only=("spanner",))
    for k in (2, 3):
        carved = ("spanner-odd", "spanner-even", "cover-tight")
        yield Entry(_recipe("satellites", 3, k=k), ks=(k,), only=carved, extras=True)
    for stretch in (1, 1.5, 3):
        yield Entry(_recipe("hairline-detours", 2, stretch=stretch), only=_ANY_STRETCH)
    rare = _recipe("compounding-detours", 1, 2000)
    yield Entry(rare, presets=_PRACTICAL, only=("spanner-stretch3",))
    yield Entry(_recipe("nested-scales", 1, 3, depth=4, ratio=1000))
    yield Entry(_recipe("nested-scales", 1, 3, depth=4, ratio=6))
    for unit in (1, 1e-12):
        yield Entry(_recipe("ring-with-eddies", n=300, unit=unit), only=("spanner",))
    yield Entry(_recipe("hubs", 1, 3, n=60))
    for excess in (1, 16):
        growing = _recipe("fast-growing-balls", 1, 4, n=200, excess=excess)
        yield Entry(growing, ks=(1, 2), radii=len(RULES), only=("cover", *_FROM_COVERS))
        yield Entry(replace(growing, arguments=growing.arguments | {"pairs": False}), only=girth)
    for way_back in ("heavy", "long"):
        yield Entry(_recipe("full-side", 1, 3, way_back=way_back), radii=len(RULES))
    # A tie at R binds only with whole weights, and a slip of scale shows only around R = 1.
    for unit, seeds in ((1, 30), (1000, 30), (2**-6, 16)):
        crowded = Entry(_recipe("crowded-balls", 1, seeds, unit=unit), ks=(1,), rules=("least",))
        yield replace(crowded, radii=1, transforms=unit < 1, only=("cover-klogk",))
    yield Entry(_recipe("rounding-rings", 1, 3), radii=len(RULES), only=("cover",))
    yield Entry(_recipe("two-way-path", 1, 3, n=200), radii=len(RULES))
    yield Entry(_recipe("zero-plateaus", 4, 1), extras=True)
    yield Entry(_recipe("light-edge-last", 4, 1, n=10), extras=True)
    yield Entry(_recipe("u-turns", 6, 1, n=24), only=("girth-exact",), extras=True)
    yield Entry(_recipe("one-way-components", 3, 1, count=12))
    yield Entry(_recipe("near-two-to-the-50", 4, 1, n=6))
    yield Entry(_recipe("tiny-weights", 3, 1, n=20))


def _full_only() -> Iterator[Entry]:
    # About the smallest complete graphs on which these size bounds are below m.
    yield Entry(
        _recipe("complete", n=740, law="spread"), ks=(3,), only=("spanner-loglog",), corollary=True
    )
    yield Entry(_recipe("complete", n=1000, law="unit"), _PRACTICAL, (10,), only=("spanner-klogk",))
    for n in (2048, 1024, 512, 256, 128):
        ladder = _recipe("size-ladder", seeds=3, n=n)
        yield Entry(ladder, presets=_PRACTICAL, radii=1, rules=("low",), defaults_only=True)
    for part in range(8):
        yield Entry(_recipe("every-digraph", n=4, part=part, parts=8), ks=(1,), radii=1)
    for n in (1, 2, 3):
        yield Entry(_recipe("every-digraph", n=n, loops=True), ks=(1,), radii=1)
    yield Entry(_recipe("two-way-path", 1, 3, n=1200), radii=len(RULES), only=("cover",))
    yield from (replace(entry, corollary=True) for entry in _random(4))


def narrowed(entries: list[Entry], families: Sequence[str], integer_weights: bool) -> list[Entry]:
    """Only the named families, if any are named, and only whole finite weights if asked."""
    known = sorted({*(entry.recipe.family for entry in entries), *LADDERS, SEARCH_FAMILY})
    for name in families:
        if name not in known:
            raise UsageError(f"this suite has no family {name!r}; choose from {', '.join(known)}")

    def whole(graph: RawGraph) -> bool:
        return graph.has_integer_weights() and bool(np.isfinite(graph.weights).all())

    return [
        entry
        for entry in entries
        if (not families or entry.recipe.family in families)
        and (not integer_weights or all(map(whole, entry.recipe.graphs())))
    ]
