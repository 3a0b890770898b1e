"""The plan of the ladders: every kind of graph, at sizes that grow fourfold."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Sequence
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

#: Each family, with the rule for its covers' radius.
LADDERS = {
    "close-calls": "least",
    "medley": "least",
    "hosted-traps": "least",
    "exact-sizes": "least",
    "grown": "least",
    "nearly-complete": "low",
    "crowded-needle": "least-pair",
    "late-needle": "least",
    "many-islands": "two-light-edges",
    "big-hub": "two-light-edges",
    "deep-chain": "two-light-edges",
    "long-ring": "all-edges",
}
RUNGS = (70, 275, 1100, 4400, 17_500, 70_000, 280_000, 1_050_000)
#: By suite: the most vertices, and the seconds that a candidate's run is expected to stay within.
HEIGHTS = {"quick": (70_000, 3.0), "full": (1_050_000, 120.0)}
#: Where a guest's vertices and edges fall in the numbering: first, last, or scattered.
PLACEMENTS: tuple[Params, ...] = ({}, {"transform": "relabel"}, {"transform": "shuffle"})
# A graph that is one block takes the judge far longer. For each shape: its most vertices in the
# quick suite and in the full, and the quick suite's weights, from the largest size down.
_GROWN = {
    "grid": (2200, 4400, ("fractional", "unit")),
    "layers": (1100, 4400, ("uniform", "zeros")),
    "sparse": (1100, 4400, ("spread", "uphill")),
    "power-law": (2200, 4400, ("lopsided", "uphill")),
}
# The powers of two to try, by suite and by whether it is for a cover, whose hosts cost the most.
_POWERS: dict[tuple[str, bool], Sequence[int]] = {
    ("quick", False): (*range(4, 11), 12, 14, 16),  # a candidate goes up by the steps between
    ("quick", True): range(4, 11),
    ("full", False): range(4, 21),
    ("full", True): range(4, 17),
}
_DENSEST = 500
_MOST_IN_A_MEDLEY = 600
_MEDLEYS = {"spanner": ("whole", "any"), "cover": ("small", "fractional")}
_COVER_RULES = ("least", "low", "median")


@dropped_field("seconds", position=4, use="harness.runner.budgets.LadderBudget")
@renamed_keywords(brisk="quick")
@dataclass(frozen=True)
class LadderTask(Task):
    """A ladder's cases, by rising size. Its graphs are of small blocks, unless ``one_block``."""

    one_block: bool = False
    stage: ClassVar[Stage] = "ladder"

    def without(self, done: Container[str]) -> Task:
        """Drop the ladder only if all is done: times on lower rungs decide how far it goes."""
        return self if super().without(done).cases else replace(self, cases=())


class Step(NamedTuple):
    """A step of a ladder: ``rung`` is its size, and ``component`` that of its largest strong
    component. A dense graph counts as a sparse one that takes as long."""

    rung: int
    component: int
    entry: Entry
    host: Host | None = None


def rungs_up_to(top: int) -> list[int]:
    """Return the sizes of a ladder that ends at ``top``. Below the first rung there is none."""
    return [*(rung for rung in RUNGS if rung < top), top] if top >= RUNGS[0] else []


def ladder_tasks(
    algorithms: Sequence[Algorithm], suite: str, seed: int, top: int | None = None
) -> Iterator[LadderTask]:
    """Yield the ladders for each kind of answer. The algorithms must share their assumptions."""
    within, usual = algorithms[0].assumptions, HEIGHTS[suite][0]
    highest = int(min(usual if top is None else top, within.most_n))
    sizes = rungs_up_to(highest)
    reach = "full" if highest > usual else suite
    for kind in dict.fromkeys(algorithm.kind for algorithm in algorithms) if sizes else ():
        alike = [algorithm for algorithm in algorithms if algorithm.kind == kind]
        ladders = [(*ladder, alike) for ladder in _ladders(kind, sizes, suite, within)]
        for algorithm in alike:
            suggested = [n for n in algorithm.sizes if top is None or n <= top]
            for title, hub in (("from", False), ("as degrees from", True)):
                steps = list(_suggested(kind, suggested, within, hub))
                ladders.append(("exact-sizes", f"{title} {algorithm.name}", steps, [algorithm]))
        for family, title, steps, takers in ladders:
            name = f"{family} {title}".strip()
            cases = _cases(steps, takers, reach, Stream(seed, name), seed, within)
            if planned := tuple({case.name: case for case in cases}.values()):
                one_block = family in ("grown", "nearly-complete")
                recipe = Recipe(family, seed=seed, title=name)
                yield LadderTask(recipe, planned, within, one_block=one_block)


def _cases(
    steps: Sequence[Step],
    algorithms: Sequence[Algorithm],
    suite: str,
    stream: Stream,
    seed: int,
    within: Assumptions,
) -> Iterator[Case]:
    first = stream.integer(0, len(PLACEMENTS) - 1)
    for turn, (rung, component, entry, host) in enumerate(steps, first):
        recipe = replace(entry.recipe, seed=seed)
        if host:
            where = f"{recipe.name} in {described(host)}"
            recipe = replace(recipe, seed=stream.integer(0, 10**9), title=where)
        if not within.may_admit(host or Host("isolated", recipe.arguments.get("n", 0))):
            continue
        takers = [a for a in algorithms if a.takes(suite, rung, component)]
        for case in plan_task(replace(entry, recipe=recipe), takers).cases:
            # The graphs made for covers count on vertex 0 being the first centre.
            is_fixed = "cover" in entry.only or {"transform", "through"} & case.params.keys()
            placed = PLACEMENTS[turn % len(PLACEMENTS)] if host and not is_fixed else {}
            yield replace(case, params=case.params | placed, recipe=recipe, host=host, rung=rung)


def hosts_for_a_find(top: int, within: Assumptions, stream: Stream) -> Iterator[tuple[int, Host]]:
    """Yield the hosts in which to try a graph from the search, each after its size."""
    shape: Any = stream.choice(("acyclic", "acyclic", "joined"))
    for n in (rung for rung in RUNGS[:3] if rung <= top):
        host = _suited(Host(shape, n, 20 * n if shape == "acyclic" else 0, n // 4), within)
        if within.may_admit(host):
            yield n, host


def described(host: Host) -> str:
    sizes = {"n": host.n, "m": host.m, "degree": host.degree}
    return " ".join([host.shape, *(f"{name}={size}" for name, size in sizes.items() if size)])


def _ladders(
    kind: Kind, sizes: list[int], suite: str, within: Assumptions
) -> Iterator[tuple[str, str, list[Step]]]:
    """Yield the family, the title and the steps of each ladder."""
    guests = "close-calls" if kind == "girth" else "medley"
    for turn, (title, host_of) in enumerate(_HOSTS.items()):
        hosts = {n: host_of(n) for n in sizes}
        yield guests, title, list(_in_rising_hosts(kind, hosts, turn, within))
    for part, steps in enumerate(_hosted_traps(kind, sizes, within), 1):
        yield "hosted-traps", f"part {part}", steps
    powers = [2**power for power in _POWERS[suite, kind == "cover"] if 2**power < sizes[-1]]
    yield "exact-sizes", "", [step for n in powers for step in _around(n, within)]
    for shape in SHAPES:
        yield "grown", shape, list(_grown(kind, shape, sizes, suite))
    dense = [(n, min(_DENSEST, 2 * math.isqrt(n))) for n in sizes if n <= HEIGHTS["quick"][0]]
    yield "nearly-complete", "", [Step(n, n // 3, _once("nearly-complete", n=v)) for n, v in dense]
    hosts = {n: Host("complete", v) for n, v in dense}
    yield "nearly-complete", "as a host", list(_in_rising_hosts(kind, hosts, 1, within))
    for family in list(LADDERS)[list(LADDERS).index("crowded-needle") :]:
        if kind == "girth" or family != "late-needle":
            islands = family == "many-islands"
            yield family, "", [Step(n, 4 if islands else n, _once(family, n=n)) for n in sizes]


def _once(family: str, rule: str = "", **arguments: Any) -> Entry:
    """Return an entry for one run of each algorithm, as users would call it."""
    rules = (rule or LADDERS[family],)
    return Entry(Recipe(family, arguments), ("practical",), (2,), 1, rules, defaults_only=True)


# The second host has 16 edges for each vertex, between the sparse hosts and the complete one.
_HOSTS = {
    "among isolated vertices": lambda n: Host("isolated", n),
    "among other components": lambda n: Host("islands", n // 16, n, min(n // 16, RUNGS[1])),
    "in one component": lambda n: Host("joined", n, degree=n // 8),
}


def _in(host: Host, rung: int, entry: Entry, within: Assumptions) -> Step:
    host = _suited(host, within)
    component = {"islands": host.degree, "joined": rung, "complete": rung // 3}.get(host.shape, 0)
    return Step(rung, component, entry, host)


def _suited(host: Host, within: Assumptions) -> Host:
    """Return the host, in another shape if the assumptions rule out its own."""
    host = counted_for(host, within)
    if within.connected and host.shape != "complete":
        return replace(host, shape="joined")
    return replace(host, shape="islands") if within.symmetric and host.shape == "acyclic" else host


def _in_rising_hosts(
    kind: Kind, hosts: dict[int, Host], first: int, within: Assumptions
) -> Iterator[Step]:
    """Yield guests in ever larger hosts, taking turns in the dearest, such as all of a cover's."""
    for turn, (rung, host) in enumerate(hosts.items(), first):
        guests = list(_guests(kind, rung, host.n if host.shape == "complete" else rung // 2))
        if rung > RUNGS[3] and (kind == "cover" or host.shape != "isolated"):
            guests = [guests[turn % len(guests)]]
        yield from (_in(host, rung, guest, within) for guest in guests)


def _guests(kind: Kind, rung: int, room: int) -> Iterator[Entry]:
    """Yield the guests for one rung. A medley has at most ``room`` vertices."""
    if kind == "girth":
        yield _once("close-calls")
        return
    for turn, weights in enumerate(_MEDLEYS[kind], rung.bit_length()):
        n, rule = min(room, _MOST_IN_A_MEDLEY), _COVER_RULES[turn % len(_COVER_RULES)]
        yield _once("medley", rule, n=n, weights=weights)


def _hosted_traps(kind: Kind, sizes: list[int], within: Assumptions) -> Iterator[list[Step]]:
    """Yield ladders with all the traps on one rung, above a few runs that gauge a candidate's
    speed. A cover's rung is lower, since each vertex of a host needs a ball."""
    n = RUNGS[2] if kind == "cover" else RUNGS[3]
    below = [rung for rung in sizes if rung < n]
    if sizes[-1] < n:
        return
    entries = [entry for entry in hosted_entries() if not entry.only or kind in entry.only]
    parts = 3
    for part in range(parts):
        first = replace(_once("hosted-traps"), recipe=Recipe("hosted-traps", title=f"start {part}"))
        steps = [(rung, first) for rung in below] + [(n, entry) for entry in entries[part::parts]]
        hosts = {
            rung: Host("acyclic", rung, 22_000 * rung // n, 260 * rung // n) for rung, _ in steps
        }
        yield [_in(hosts[rung], RUNGS[2] * rung // n, entry, within) for rung, entry in steps]


def _around(size: int, within: Assumptions, hub: bool = False) -> Iterator[Step]:
    shape: Any = "joined" if size <= 2**10 else "isolated"
    for n in (size - 1, size, size + 1):
        with_edges: Any = "joined" if size <= 2**10 else "acyclic"
        hosts = [Host(shape, n), Host(with_edges, n // 4, n, undirected=within.undirected)]
        for host in [Host("islands", degree=n)] if hub else hosts:
            yield _in(host, size, _once("exact-sizes"), within)


def _suggested(kind: Kind, sizes: Sequence[int], within: Assumptions, hub: bool) -> Iterator[Step]:
    """Yield steps around each size, and every guest just beyond it, where new code may start. Hosts
    with a ``hub`` get their own ladder: slowness there says nothing of graphs without one."""
    sizes = [size for size in sizes if not hub or size <= HEIGHTS["quick"][0]]
    below = [rung for rung in RUNGS if sizes and rung < max(sizes)]
    for size in sorted({*sizes, *below}):
        beyond = Host("acyclic", size + 2, size + 2, size if hub else 0, within.undirected)
        if size in sizes:
            yield from _around(size, within, hub)
        guests = _guests(kind, size, size // 2) if size in sizes else [_once("exact-sizes")]
        yield from (_in(beyond, size, guest, within) for guest in guests)


def _grown(kind: Kind, shape: str, sizes: list[int], suite: str) -> Iterator[Step]:
    """Yield one shape's steps. Only one rung of the full suite gets every weight law, and a girth
    gets more than the others, since it is cheap to judge."""
    quick, full, laws = _GROWN[shape]
    most = min(full if suite == "full" else quick, sizes[-1])
    for n in rungs_up_to(most):
        chosen = laws[: 1 + (kind == "girth")] if n == most else laws[-1:]
        for law in (*LAWS, *DIRECTED_LAWS) if suite == "full" and n == RUNGS[2] else chosen:
            yield Step(n, n, _once("grown", shape=shape, n=n, law=law))
