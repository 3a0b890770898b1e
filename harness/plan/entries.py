"""The suites' fixed graphs. An entry goes to each algorithm by its kind and its claims."""

from __future__ import annotations

import itertools
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from harness.checks.claims import Algorithm
from harness.graphs.families import Recipe
from harness.graphs.weight_laws import DIRECTED_LAWS, LAWS
from harness.plan.cases import Entry
from harness.plan.radii import RULES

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
# At this k a size bound is nearly linear, so a dense graph can break it, even in a host.
_K_OF_LINEAR_SIZE = 10
# A bound on work has larger constants, and is least at about this k.
_K_OF_LINEAR_WORK = 20
_GIRTH, _SPANNER, _COVER = ("girth",), ("spanner",), ("cover",)


def _is_fast_at_any_stretch(algorithm: Algorithm) -> bool:
    return _is_fast(algorithm) and any("stretch" in setting for setting in algorithm.settings)


def _is_seeded(algorithm: Algorithm) -> bool:
    return algorithm.randomized


def _is_fast(algorithm: Algorithm) -> bool:
    return algorithm.takes("quick", vertices=10_000, component=10_000)


def _claims_a_size_by_k(algorithm: Algorithm) -> bool:
    return algorithm.size is not None and algorithm.takes_k


def _claims_one_size(algorithm: Algorithm) -> bool:
    return algorithm.size is not None and not algorithm.takes_k


def _claims_a_mean_size(algorithm: Algorithm) -> bool:
    return algorithm.size_in_expectation


def _claims_a_mean_work(algorithm: Algorithm) -> bool:
    return algorithm.work_in_expectation


def _claims_work_by_k(algorithm: Algorithm) -> bool:
    return algorithm.takes_k and algorithm.work_exponent is not None


def _claims_a_sure_size(algorithm: Algorithm) -> bool:
    return _claims_one_size(algorithm) and not algorithm.size_in_expectation


def _recipe(family: str, copies: int = 1, seeds: int = 1, **arguments: Any) -> Recipe:
    return Recipe(family, arguments, copies=copies, seeds=seeds)


def quick_entries(asked_for: Container[str] = ()) -> list[Entry]:
    """Return the quick suite, without the entries that catch nothing beyond the search.

    Those run only if their family or graph is ``asked_for``. They are ``tiny``, and all but one
    of each random family other than ``sparse``: comparisons measure size and work on the rest.
    """
    entries, seen = [], {"tiny"}
    for entry in (*_designed(), *_random(1, one_law_in=2)):
        family = entry.recipe.family
        if family not in seen or family in asked_for or entry.recipe.name in asked_for:
            entries.append(entry)
        if family in _RANDOM_SIZES and family != "sparse":
            seen.add(family)
    return entries


def full_entries() -> list[Entry]:
    """Return the full suite: the quick one, with more tried on each general graph, and others."""
    widened = (
        entry
        if entry.only
        else replace(entry, radii=len(entry.rules), corollary=True, presets=_ALL_PRESETS)
        for entry in (*_designed(), *_random(1))
    )
    return [*widened, *_full_only()]


def hosted_entries() -> Iterator[Entry]:
    """Yield the entries that are also tried in a host. A slow candidate has time for few, so the
    most revealing come first: medleys, and the graphs made for one kind of algorithm."""
    for weights in ("whole", "any"):
        yield Entry(_recipe("medley", n=600, weights=weights), only=_SPANNER, extras=True)
    ties = _recipe("medley", 6, n=600, weights="ties")
    yield Entry(ties, _PRACTICAL, (2,), only=_SPANNER, defaults_only=True)
    no_slack = _recipe("medley", 6, 3, n=400, weights="no-slack")
    yield Entry(no_slack, ks=(2,), only=_SPANNER, when=_is_seeded, defaults_only=True)
    for weights in ("small", "fractional"):
        yield Entry(_recipe("medley", n=600, weights=weights), radii=1, only=_COVER)
    small = (*_adversarial(), *_size_cases(), *_midsize(), *_tiny())
    yield from map(_for_a_host, sorted(small, key=lambda entry: not entry.only))
    yield Entry(_recipe("hosted-traps", 40), ("starved",), (2,), only=_GIRTH, extras=True)


def _for_a_host(entry: Entry) -> Entry:
    """Trim an entry for a host: a little if it is made for some kind of algorithm, and otherwise
    more, since it is met in a medley too."""
    recipe = entry.recipe
    if not entry.only:
        few = replace(recipe, copies=min(recipe.copies, 2), seeds=1)
        return replace(entry, recipe=few, ks=(2,), radii=1, transforms=False)
    recipe = replace(recipe, seeds=min(recipe.seeds, 4 if entry.only == _SPANNER else 16))
    # A size bound grows with the host, so the graphs that test one need more room.
    if recipe.family == "shared-core":
        recipe = replace(recipe, arguments={"n": 1100})
    if recipe.family == "complete":
        recipe = replace(recipe, seeds=1)
        entry = replace(entry, ks=(2, _K_OF_LINEAR_SIZE)) if entry.only == _COVER else entry
    return replace(entry, recipe=recipe)


def _designed() -> list[Entry]:
    """Return the designed graphs, smallest first, so that a hang is met where it is cheap."""
    small = (*_tiny(), *_adversarial(), *_lenses(), *_rare_seeds(), *_size_cases(), *_small_k())
    return [*small, *_slow(), *_midsize(), _toll_ring(1000)]


def _slow() -> Iterator[Entry]:
    for closed in (False, True):
        paths = _recipe("many-paths", n=80, closed=closed)
        yield Entry(paths, _PRACTICAL, (2,), radii=1, rules=("low",), defaults_only=True)


def _random(scale: int, one_law_in: int = 1) -> Iterator[Entry]:
    """Yield the random families: sparse under every weight law, and the others taking turns."""
    directed_laws = itertools.cycle(DIRECTED_LAWS)
    for turn, (family, n) in enumerate(_RANDOM_SIZES.items()):
        laws, is_sparse = (*LAWS, next(directed_laws)), family == "sparse"
        for law in laws if is_sparse else laws[turn % one_law_in :: one_law_in]:
            yield Entry(_recipe(family, seeds=3, n=scale * n, law=law), transforms=is_sparse)


def _tiny() -> Iterator[Entry]:
    yield Entry(_recipe("degenerate"), presets=_ALL_PRESETS)
    for law in (*LAWS, *DIRECTED_LAWS):
        transforms = law in ("uniform", "uphill")
        yield Entry(_recipe("tiny", 12, law=law), transforms=transforms, extras=True)


def _size_cases() -> Iterator[Entry]:
    """Yield graphs so dense, and under so many seeds, that the size bounds can fail."""
    dense = _recipe("complete", seeds=28, n=300, law="unit")
    yield Entry(dense, presets=_PRACTICAL, only=_SPANNER, when=_claims_a_mean_size)
    yield Entry(_recipe("complete", seeds=3, n=100, law="unit"), only=_COVER)
    yield Entry(_recipe("shared-core", n=800), ks=(2,), radii=1, rules=("least",), only=_COVER)
    yield Entry(_recipe("complete", n=110, law="unit"), ks=(_K_OF_LINEAR_SIZE,), only=_SPANNER)
    carved = _recipe("complete", n=256, law="unit")
    yield Entry(carved, _PRACTICAL, (_K_OF_LINEAR_SIZE,), only=_SPANNER, when=_claims_a_size_by_k)
    # The second graph has too many vertices for thin to try greedy.
    for layers in (_recipe("complete-layers", n=900), _recipe("complete-layers", n=2240, rings=80)):
        yield Entry(layers, _PRACTICAL, only=_SPANNER, when=_claims_a_sure_size, defaults_only=True)


def _small_k() -> Iterator[Entry]:
    """Yield about the smallest graphs on which a fast spanner can be too large at k = 3 and 2."""
    for n, k in ((120, 3), (420, 2)):
        dense = Entry(_recipe("complete", n=n, law="unit"), _PRACTICAL, (k,), only=_SPANNER)
        yield replace(dense, when=lambda a: _claims_a_size_by_k(a) and a.work_exponent is not None)


def _midsize() -> Iterator[Entry]:
    """Yield graphs for the steps that fast methods skip below hundreds or thousands of vertices."""
    worlds = (_recipe("small-worlds", spread=s, unit=u) for s, u in ((0, 1), (3, 1), (1, 0.1)))
    for world in (*worlds, _recipe("social-circles")):
        yield Entry(world, _PRACTICAL, (2,), only=_SPANNER, when=_is_fast, defaults_only=True)
    # A low stretch and more routes leave many more pairs to be decided one by one.
    crowded = _recipe("small-worlds", spread=3, degree=8)
    yield Entry(crowded, _PRACTICAL, (2,), only=_SPANNER, when=_is_fast_at_any_stretch)
    for equal in (True, False):
        lanes = _recipe("ring-with-fast-lane", 16 if equal else 3, equal=equal)
        yield Entry(lanes, _PRACTICAL, (2,), only=_GIRTH, when=_is_fast)
    for copies, hops, width in ((80, 4, 1), (1, 0, 16), (1, 2, 16), (1, 8, 16)):
        leaps = _recipe("ring-with-leaps", copies, 3, hops=hops, width=width)
        yield Entry(leaps, _PRACTICAL, only=_GIRTH, when=_claims_a_mean_work)


def _lenses() -> Iterator[Entry]:
    """Yield the graphs that force up the stretch of whatever is built on a fast cover."""
    for kinds, pair in ((_GIRTH, "cycle"), (_SPANNER, "detour")):
        for k, n in ((1, 0), (3, 0), (6, 0), (3, 1000)):
            lens = _recipe("lens", seeds=1 if n else 4, k=k, n=n, pair=pair)
            yield Entry(lens, ("starved",), (k,), only=kinds, when=_claims_work_by_k)


def _toll_ring(n: int) -> Entry:
    """Return a graph on which the fast covers' bounds on work are at their lowest."""
    ring = _recipe("toll-ring", n=n)
    return Entry(
        ring,
        _PRACTICAL,
        (_K_OF_LINEAR_WORK,),
        1,
        ("all-edges",),
        only=_GIRTH + _SPANNER + _COVER,
        when=_claims_work_by_k,
    )


def _rare_seeds() -> Iterator[Entry]:
    """Yield graphs without slack, under so many seeds that a slip on one in a hundred shows."""
    rare = Entry(_recipe("compounding-detours", 1, 2000), _PRACTICAL, (2,), defaults_only=True)
    yield replace(rare, only=_SPANNER, when=lambda a: a.randomized and a.size_in_expectation)
    few = replace(rare.recipe, seeds=300, title="compounding-detours, fewer seeds")
    yield replace(
        rare, recipe=few, only=_SPANNER, when=lambda a: a.randomized and not a.size_in_expectation
    )
    needle = _recipe("hidden-short-cycle", 1, 300, factor=300, decoys=4)
    yield replace(rare, recipe=needle, only=_GIRTH, when=_is_seeded)
    path = _recipe("two-way-path", 1, 300, n=24)
    yield replace(rare, recipe=path, rules=("low",), only=_COVER, when=_is_seeded)


def _adversarial() -> Iterator[Entry]:
    for factor in (2, 3):
        yield Entry(_recipe("hidden-short-cycle", 6, 3, factor=factor), only=_GIRTH)
        yield Entry(_recipe("barely-good-enough", 2, 3, factor=factor), only=_GIRTH)
        yield Entry(_recipe("heavy-edge-cycle", 3, 3, factor=factor), only=_GIRTH)
        yield Entry(_recipe("far-witnesses", 8, 4, factor=factor), only=_GIRTH)
        yield Entry(_recipe("one-way-balls", 1, 3, n=144, factor=factor))
    yield Entry(_recipe("hidden-short-cycle", 3, 3, factor=300), only=_GIRTH)
    yield Entry(_recipe("exact-ties", 4, 2))
    for order in (2, 5):
        yield Entry(_recipe("projective-plane", 1, 3, order=order))
    yield Entry(_recipe("figure-eights", 3, 2), transforms=True, extras=True)
    for distance in (16, 29, 31, 36, 60):
        detours = _recipe("costly-detours", 3, 8, distance=distance)
        yield Entry(detours, only=_SPANNER, when=lambda a: not a.takes_k, defaults_only=True)
    yield Entry(_recipe("costly-detours", 2, 2, distance=5000), only=_SPANNER)
    for k in (2, 3):
        yield Entry(_recipe("satellites", 3, k=k), ks=(k,), only=_SPANNER + _COVER, extras=True)
    for stretch in (1, 1.5, 3):
        yield Entry(_recipe("hairline-detours", 2, stretch=stretch), ks=(2,), only=_SPANNER)
    yield Entry(_recipe("nested-scales", 1, 3, depth=4, ratio=1000))
    yield Entry(_recipe("nested-scales", 1, 3, depth=4, ratio=6))
    for unit in (1, 1e-12):
        yield Entry(_recipe("ring-with-eddies", n=300, unit=unit), only=_SPANNER)
    yield Entry(_recipe("hubs", 1, 3, n=60))
    for excess in (1, 16):
        growing = _recipe("fast-growing-balls", 1, 4, n=200, excess=excess)
        yield Entry(growing, ks=(1, 2), radii=len(RULES), only=_SPANNER + _COVER)
        yield Entry(replace(growing, arguments=growing.arguments | {"pairs": False}), only=_GIRTH)
    for way_back in ("heavy", "long"):
        yield Entry(_recipe("full-side", 1, 3, way_back=way_back), radii=len(RULES))
    # A tie at R binds only with whole weights, and a slip of scale shows only around R = 1.
    for unit, seeds in ((1, 30), (1000, 30), (2**-6, 16)):
        crowded = Entry(_recipe("crowded-balls", 1, seeds, unit=unit), ks=(1,), rules=("least",))
        yield replace(crowded, radii=1, transforms=unit < 1, only=_COVER)
    yield Entry(_recipe("rounding-rings", 1, 3), radii=len(RULES), only=_COVER)
    yield Entry(_recipe("two-way-path", 1, 3, n=200), radii=len(RULES))
    yield Entry(_recipe("zero-plateaus", 4, 1), extras=True)
    yield Entry(_recipe("light-edge-last", 4, 1, n=10), extras=True)
    yield Entry(_recipe("u-turns", 6, 1, n=24), only=_GIRTH, extras=True)
    for weights in ("equal", "varied", "uneven"):
        cycles = _recipe("undirected-cycles", 30 if weights == "uneven" else 90, weights=weights)
        yield Entry(cycles, only=("girth-exact",), fixed_params={"min_edges": 3})
    yield Entry(_recipe("one-way-components", 3, 1, count=12))
    yield Entry(_recipe("near-two-to-the-50", 4, 1, n=6))
    yield Entry(_recipe("tiny-weights", 3, 1, n=20))


def _full_only() -> Iterator[Entry]:
    # Larger complete graphs, on which size bounds are below m even if weights span many scales.
    by_k = Entry(_recipe("complete", n=740, law="spread"), _PRACTICAL, (3,), only=_SPANNER)
    yield replace(by_k, when=_claims_a_size_by_k, corollary=True)
    largest = _recipe("complete", n=1000, law="unit")
    yield replace(by_k, recipe=largest, ks=(_K_OF_LINEAR_SIZE,), when=_claims_a_size_by_k)
    yield _toll_ring(16_000)  # about the smallest on which klogk's bound is below all pairs
    for n in (2048, 1024, 512, 256, 128):
        ladder = _recipe("size-ladder", seeds=3, n=n)
        yield Entry(ladder, presets=_PRACTICAL, radii=1, rules=("low",), defaults_only=True)
    for part in range(8):
        yield Entry(_recipe("every-digraph", n=4, part=part, parts=8), ks=(1,), radii=1)
    for n in (1, 2, 3):
        yield Entry(_recipe("every-digraph", n=n, loops=True), ks=(1,), radii=1)
    yield Entry(_recipe("two-way-path", 1, 3, n=1200), radii=len(RULES), only=_COVER)
    yield from (replace(entry, corollary=True) for entry in _random(4))
