"""Plan the ladders, which test an algorithm on ever larger graphs.

Tuned code has paths that only large or dense inputs take, and counters that only they overflow. A
*ladder* is one kind of graph at sizes that grow fourfold, and each size is a *rung*. A ladder is
one task with its cases in rising order, so the time on the lower rungs can decide whether a slow
algorithm tries the next one.

An arbitrary large graph is slow to check exactly. So most ladders embed a small, tricky graph in a
*host*: padding that makes it large, changes none of its roundtrip distances, and is cheap to check.
The ladders are:

- small graphs in hosts that grow in vertices, in components or in density
- the fixed cases of the quick suite, each in a host of one size ("hosted-traps")
- graphs whose size is at or beside a power of two, or a number in the user's source, which expose
  off-by-one mistakes at a threshold ("exact-sizes")
- families that are large in themselves, such as grids and long rings
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

from harness.checks.assumptions import Assumptions
from harness.checks.claims import Algorithm
from harness.deprecation import dropped_field, renamed_keywords
from harness.graphs.families import Recipe
from harness.graphs.scale.large import SHAPES
from harness.graphs.stream import Stream
from harness.graphs.weight_laws import DIRECTED_LAWS, LAWS
from harness.plan.cases import Case, Entry, Task, plan_task
from harness.plan.entries import hosted_entries
from harness.plan.hosting import counted_for
from harness.records import Host, Kind, Params, Stage

# Each of these families has one plain ladder, without a host.
_PLAIN_LADDERS = {
    "crowded-needle": "least-pair",
    "late-needle": "least",
    "many-islands": "two-light-edges",
    "big-hub": "two-light-edges",
    "deep-chain": "two-light-edges",
    "long-ring": "all-edges",
}
#: Every family of the ladders, with the rule of ``harness.plan.radii`` for a cover's radius on it.
LADDERS = {
    "close-calls": "least",
    "medley": "least",
    "hosted-traps": "least",
    "exact-sizes": "least",
    "grown": "least",
    "nearly-complete": "low",
    **_PLAIN_LADDERS,
}
RUNGS = (70, 275, 1100, 4400, 17_500, 70_000, 280_000, 1_050_000)
#: By suite: the most vertices, and the seconds that a candidate's run is expected to stay within.
HEIGHTS = {"quick": (70_000, 3.0), "full": (1_050_000, 120.0)}
_QUICK_TOP = HEIGHTS["quick"][0]
#: These transforms number an embedded graph's vertices and edges first, last, or scattered.
PLACEMENTS: tuple[Params, ...] = ({}, {"transform": "relabel"}, {"transform": "shuffle"})


class _GrownShape(NamedTuple):
    """The most vertices of a shape in each suite, and its two laws of weights."""

    quick_top: int
    full_top: int
    top_law: str
    lower_law: str


# A graph of the family "grown" is one biconnected block. That takes far longer to judge, so these
# ladders end early.
_GROWN = {
    "grid": _GrownShape(2200, 4400, "fractional", "unit"),
    "layers": _GrownShape(1100, 4400, "uniform", "zeros"),
    "sparse": _GrownShape(1100, 4400, "spread", "uphill"),
    "power-law": _GrownShape(2200, 4400, "lopsided", "uphill"),
}
# The exponents of the powers of two to try, by suite. The steps stay small, since each size must
# predict a candidate's time on the next. A cover gets fewer, since hosts slow it down the most.
_EXPONENTS: dict[str, Sequence[int]] = {"quick": (*range(4, 11), 12, 14, 16), "full": range(4, 21)}
_COVER_EXPONENTS: dict[str, Sequence[int]] = {"quick": range(4, 11), "full": range(4, 17)}
# Up to this size, a host of an exact size joins the whole graph into one strong component.
_LARGEST_JOINED_HOST = 2**10
# The host for a rung of size n, by the title of its ladder. The second host has 16 edges for each
# vertex, which lies between the sparse hosts and the complete one.
_HOSTS: dict[str, Callable[[int], Host]] = {
    "among isolated vertices": lambda n: Host("isolated", n),
    "among other components": lambda n: Host("islands", n // 16, n, min(n // 16, RUNGS[1])),
    "in one component": lambda n: Host("joined", n, degree=n // 8),
}
# The hosted traps are dealt to this many ladders, and their host has these edges and this degree.
_TRAP_LADDERS = 3
_TRAP_HOST_EDGES = 22_000
_TRAP_HOST_DEGREE = 260
_MOST_DENSE_VERTICES = 500
# A medley is a graph that combines dozens of small ones.
_MOST_MEDLEY_VERTICES = 600
_MEDLEY_WEIGHTS = {"spanner": ("whole", "any"), "cover": ("small", "fractional")}
_MEDLEY_RADIUS_RULES = ("least", "low", "median")


@dropped_field("seconds", position=4, use="harness.runner.budgets.LadderBudget")
@renamed_keywords(brisk="quick")
@dataclass(frozen=True)
class LadderTask(Task):
    """A ladder's cases, by rising size.

    Its graphs consist of small biconnected blocks, which are quick to judge, unless ``one_block``
    is set.
    """

    one_block: bool = False
    stage: ClassVar[Stage] = "ladder"

    def without(self, done: Container[str]) -> Task:
        """Keep every case unless all are done, since the lower rungs' times decide the height."""
        return self if super().without(done).cases else replace(self, cases=())


class Step(NamedTuple):
    """One entry of a ladder, with the host that pads its graphs, if any.

    ``rung`` is the step's size, and ``component`` that of its largest strong component. Both are
    compared with the sizes that an algorithm declares it can take. A dense graph is given the size
    of a sparse one that takes as long.
    """

    rung: int
    component: int
    entry: Entry
    host: Host | None = None


class _Ladder(NamedTuple):
    """A ladder before it is crossed with algorithms. ``title`` tells a family's ladders apart."""

    family: str
    title: str
    steps: list[Step]


def rungs_up_to(top: int) -> list[int]:
    """Return the sizes of a ladder that ends at ``top``. Below the first rung there are none."""
    if top < RUNGS[0]:
        return []
    return [*(rung for rung in RUNGS if rung < top), top]


def ladder_tasks(
    algorithms: Sequence[Algorithm], suite: str, seed: int, top: int | None = None
) -> Iterator[LadderTask]:
    """Yield the ladders for each kind of algorithm, up to ``top`` or else the suite's height.

    The algorithms must share their assumptions.
    """
    assumptions = algorithms[0].assumptions
    suite_top = HEIGHTS[suite][0]
    highest = int(min(suite_top if top is None else top, assumptions.most_n))
    sizes = rungs_up_to(highest)
    if not sizes:
        return
    # A ladder above the suite's own height is open to the sizes declared for the full suite.
    reach_suite = "full" if highest > suite_top else suite
    for kind in dict.fromkeys(algorithm.kind for algorithm in algorithms):
        of_this_kind = [algorithm for algorithm in algorithms if algorithm.kind == kind]
        ladders = [
            (ladder, of_this_kind) for ladder in _standard_ladders(kind, sizes, suite, assumptions)
        ]
        for algorithm in of_this_kind:
            ladders += [
                (ladder, [algorithm]) for ladder in _source_ladders(algorithm, top, assumptions)
            ]
        for ladder, tested in ladders:
            task = _task_of(ladder, tested, reach_suite, seed, assumptions)
            if task.cases:
                yield task


def hosts_for_a_find(top: int, within: Assumptions, stream: Stream) -> Iterator[tuple[int, Host]]:
    """Yield the (rung, host) pairs in which to try a promising graph from the search."""
    shape: Any = stream.choice(("acyclic", "acyclic", "joined"))
    for n in RUNGS[:3]:
        edges = 20 * n if shape == "acyclic" else 0
        host = _adapted_host(Host(shape, n, edges, degree=n // 4), within)
        if n <= top and within.may_admit(host):
            yield n, host


def described(host: Host) -> str:
    """Describe a host as it appears in case names: ``joined n=275 degree=34``."""
    sizes = {"n": host.n, "m": host.m, "degree": host.degree}
    return " ".join([host.shape, *(f"{name}={size}" for name, size in sizes.items() if size)])


def _task_of(
    ladder: _Ladder,
    algorithms: Sequence[Algorithm],
    suite: str,
    seed: int,
    assumptions: Assumptions,
) -> LadderTask:
    """Cross a ladder's steps with the algorithms that take their sizes in this suite."""
    name = f"{ladder.family} {ladder.title}".strip()
    stream = Stream(seed, name)
    first_placement = stream.integer(0, len(PLACEMENTS) - 1)
    cases: dict[str, Case] = {}  # Steps that give the same case name count once.
    for turn, (rung, component, entry, host) in enumerate(ladder.steps, first_placement):
        recipe = replace(entry.recipe, seed=seed)
        if host:
            title = f"{recipe.name} in {described(host)}"
            recipe = replace(recipe, seed=stream.integer(0, 10**9), title=title)
        if not assumptions.may_admit(host or Host("isolated", recipe.arguments.get("n", 0))):
            continue
        eligible = [one for one in algorithms if one.takes(suite, rung, component)]
        for case in plan_task(replace(entry, recipe=recipe), eligible).cases:
            placement: Params = {}
            if host and _may_be_renumbered(entry, case):
                placement = PLACEMENTS[turn % len(PLACEMENTS)]
            params = case.params | placement
            cases[case.name] = replace(case, params=params, recipe=recipe, host=host, rung=rung)
    return LadderTask(
        Recipe(ladder.family, seed=seed, title=name),
        tuple(cases.values()),
        assumptions,
        one_block=ladder.family in ("grown", "nearly-complete"),
    )


def _may_be_renumbered(entry: Entry, case: Case) -> bool:
    # The graphs made for covers count on vertex 0 being the first centre.
    if "cover" in entry.only:
        return False
    return "transform" not in case.params and "through" not in case.params


def _standard_ladders(
    kind: Kind, sizes: list[int], suite: str, assumptions: Assumptions
) -> Iterator[_Ladder]:
    """Yield the ladders that every algorithm of one kind gets."""
    embedded_family = "close-calls" if kind == "girth" else "medley"
    for turn, (title, host_for) in enumerate(_HOSTS.items()):
        hosts = {n: host_for(n) for n in sizes}
        yield _Ladder(embedded_family, title, list(_steps_in_hosts(kind, hosts, turn, assumptions)))
    yield from _trap_ladders(kind, sizes, assumptions)
    yield _powers_of_two_ladder(kind, sizes[-1], suite, assumptions)
    for shape in SHAPES:
        yield _Ladder("grown", shape, list(_grown_steps(kind, shape, sizes[-1], suite)))
    yield from _dense_ladders(kind, sizes, assumptions)
    for family in _PLAIN_LADDERS:
        if family == "late-needle" and kind != "girth":
            continue
        steps = []
        for n in sizes:
            component = 4 if family == "many-islands" else n
            steps.append(Step(n, component, _default_entry(family, n=n)))
        yield _Ladder(family, "", steps)


def _source_ladders(
    algorithm: Algorithm, top: int | None, assumptions: Assumptions
) -> Iterator[_Ladder]:
    """Yield the ladders that try the numbers in a candidate's source as sizes and as degrees.

    Degrees get a ladder of their own, because being slow on a vertex of high degree says nothing
    about graphs without one.
    """
    sizes = [n for n in algorithm.sizes if top is None or n <= top]
    steps = _steps_at_thresholds(algorithm.kind, sizes, assumptions, as_degree=False)
    yield _Ladder("exact-sizes", f"from {algorithm.name}", list(steps))
    degrees = [n for n in sizes if n <= _QUICK_TOP]
    steps = _steps_at_thresholds(algorithm.kind, degrees, assumptions, as_degree=True)
    yield _Ladder("exact-sizes", f"as degrees from {algorithm.name}", list(steps))


def _trap_ladders(kind: Kind, sizes: list[int], assumptions: Assumptions) -> Iterator[_Ladder]:
    """Yield ladders that put all the hosted entries of the suite on their top rung.

    The rungs below have one entry each, and only gauge a candidate's speed. A cover's top rung is
    lower, since a cover must list a ball for every vertex of the host, which is slow.
    """
    top = RUNGS[2] if kind == "cover" else RUNGS[3]
    if sizes[-1] < top:
        return

    def step(n: int, entry: Entry) -> Step:
        host = Host("acyclic", n, _TRAP_HOST_EDGES * n // top, _TRAP_HOST_DEGREE * n // top)
        return _hosted_step(host, RUNGS[2] * n // top, entry, assumptions)

    traps = [entry for entry in hosted_entries() if not entry.only or kind in entry.only]
    for part in range(_TRAP_LADDERS):
        recipe = Recipe("hosted-traps", title=f"start {part}")
        gauge = replace(_default_entry("hosted-traps"), recipe=recipe)
        steps = [step(n, gauge) for n in sizes if n < top]
        steps += [step(top, trap) for trap in traps[part::_TRAP_LADDERS]]
        yield _Ladder("hosted-traps", f"part {part + 1}", steps)


def _powers_of_two_ladder(kind: Kind, top: int, suite: str, assumptions: Assumptions) -> _Ladder:
    exponents = _COVER_EXPONENTS[suite] if kind == "cover" else _EXPONENTS[suite]
    steps: list[Step] = []
    for exponent in exponents:
        if 2**exponent < top:
            steps += _steps_around(2**exponent, assumptions, as_degree=False)
    return _Ladder("exact-sizes", "", steps)


def _dense_ladders(kind: Kind, sizes: list[int], assumptions: Assumptions) -> Iterator[_Ladder]:
    """Yield a ladder of nearly complete graphs, and one of small graphs in complete hosts."""
    vertices_on_rung = {
        rung: min(_MOST_DENSE_VERTICES, 2 * math.isqrt(rung))
        for rung in sizes
        if rung <= _QUICK_TOP
    }
    steps = [
        Step(rung, rung // 3, _default_entry("nearly-complete", n=n))
        for rung, n in vertices_on_rung.items()
    ]
    yield _Ladder("nearly-complete", "", steps)
    hosts = {rung: Host("complete", n) for rung, n in vertices_on_rung.items()}
    steps = list(_steps_in_hosts(kind, hosts, first_turn=1, assumptions=assumptions))
    yield _Ladder("nearly-complete", "as a host", steps)


def _steps_in_hosts(
    kind: Kind, hosts: dict[int, Host], first_turn: int, assumptions: Assumptions
) -> Iterator[Step]:
    """Yield the small graphs for each rung, embedded in that rung's host.

    Where a host makes runs slow, it gets only one of the graphs, and they take turns.
    """
    for turn, (rung, host) in enumerate(hosts.items(), first_turn):
        most_vertices = host.n if host.shape == "complete" else rung // 2
        entries = _embedded_entries(kind, rung, most_vertices)
        is_slow = rung > RUNGS[3] and (kind == "cover" or host.shape != "isolated")
        if is_slow:
            entries = [entries[turn % len(entries)]]
        for entry in entries:
            yield _hosted_step(host, rung, entry, assumptions)


def _steps_around(size: int, assumptions: Assumptions, *, as_degree: bool) -> Iterator[Step]:
    """Yield steps with ``size`` - 1, ``size`` and ``size`` + 1 vertices and edges, or as degree."""
    undirected = assumptions.undirected
    for n in (size - 1, size, size + 1):
        if as_degree:
            hosts = [Host("islands", degree=n)]
        elif size <= _LARGEST_JOINED_HOST:
            hosts = [Host("joined", n), Host("joined", n // 4, m=n, undirected=undirected)]
        else:
            hosts = [Host("isolated", n), Host("acyclic", n // 4, m=n, undirected=undirected)]
        for host in hosts:
            yield _hosted_step(host, size, _default_entry("exact-sizes"), assumptions)


def _steps_at_thresholds(
    kind: Kind, thresholds: Sequence[int], assumptions: Assumptions, *, as_degree: bool
) -> Iterator[Step]:
    """Yield steps around each threshold, and every embedded graph in a host just beyond it.

    Beyond a threshold, code may run that no smaller graph reaches. The usual rungs below the
    largest threshold get one step each, so that the sizes rise gradually.
    """
    largest = max(thresholds, default=0)
    lower_rungs = [rung for rung in RUNGS if rung < largest]
    for size in sorted({*thresholds, *lower_rungs}):
        if size in thresholds:
            yield from _steps_around(size, assumptions, as_degree=as_degree)
            entries = _embedded_entries(kind, size, size // 2)
        else:
            entries = [_default_entry("exact-sizes")]
        degree = size if as_degree else 0
        host = Host("acyclic", size + 2, size + 2, degree, assumptions.undirected)
        for entry in entries:
            yield _hosted_step(host, size, entry, assumptions)


def _grown_steps(kind: Kind, shape: str, top: int, suite: str) -> Iterator[Step]:
    """Yield the steps for one shape of the family "grown".

    Only one rung of the full suite gets every law of weights. A girth is cheap to judge, so its top
    rung gets both of the shape's laws.
    """
    grown = _GROWN[shape]
    top = min(top, grown.full_top if suite == "full" else grown.quick_top)
    for n in rungs_up_to(top):
        if suite == "full" and n == RUNGS[2]:
            laws = [*LAWS, *DIRECTED_LAWS]
        elif n < top:
            laws = [grown.lower_law]
        elif kind == "girth":
            laws = [grown.top_law, grown.lower_law]
        else:
            laws = [grown.top_law]
        for law in laws:
            yield Step(n, n, _default_entry("grown", shape=shape, n=n, law=law))


def _embedded_entries(kind: Kind, rung: int, most_vertices: int) -> list[Entry]:
    """Return the small graphs to embed on one rung. ``most_vertices`` limits a medley's size."""
    if kind == "girth":
        return [_default_entry("close-calls")]
    n = min(most_vertices, _MOST_MEDLEY_VERTICES)
    entries = []
    # Counting from the rung's bit length gives different rungs different radius rules.
    for turn, weights in enumerate(_MEDLEY_WEIGHTS[kind], rung.bit_length()):
        rule = _MEDLEY_RADIUS_RULES[turn % len(_MEDLEY_RADIUS_RULES)]
        entries.append(_default_entry("medley", rule, n=n, weights=weights))
    return entries


def _default_entry(family: str, radius_rule: str = "", **arguments: Any) -> Entry:
    """Return an entry for one run of each algorithm, with the parameters that users would take."""
    return Entry(
        Recipe(family, arguments),
        presets=("practical",),
        ks=(2,),
        radii=1,
        rules=(radius_rule or LADDERS[family],),
        defaults_only=True,
    )


def _hosted_step(host: Host, rung: int, entry: Entry, assumptions: Assumptions) -> Step:
    host = _adapted_host(host, assumptions)
    component_by_shape = {"islands": host.degree, "joined": rung, "complete": rung // 3}
    return Step(rung, component_by_shape.get(host.shape, 0), entry, host)


def _adapted_host(host: Host, assumptions: Assumptions) -> Host:
    """Return the host, in another shape if the assumptions rule out its own."""
    host = counted_for(host, assumptions)
    if assumptions.connected and host.shape != "complete":
        return replace(host, shape="joined")
    if assumptions.symmetric and host.shape == "acyclic":
        return replace(host, shape="islands")
    return host
