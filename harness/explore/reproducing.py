"""Make one failure small, while it stays the same failure.

It is the same if the finding has the same kind and cause, and the graph gains no trait: a fault on
tiny weights must not slide into another on weights of 0. A failure that needs a large graph becomes
a small one in the least host that will do.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from harness.checks.base import Verdict
from harness.checks.claims import algorithm_named
from harness.checks.metamorphic import RENUMBERINGS, transformed
from harness.errors import UsageError
from harness.examiner import Examiner, broken_limit
from harness.explore.shrink import Specimen, large_pieces, shrink
from harness.graphs.raw import RawGraph
from harness.isolation.limits import MOST_SECONDS, SLOW
from harness.plan.assumptions import assuming
from harness.plan.hosting import guest_of, in_host, truth_in
from harness.plan.radii import with_radius
from harness.plan.traits import LARGE, LARGE_ABOVE, REMEDIES, traits_of
from harness.records import FILE_FAMILY, WARNING_KINDS, Failure, Finding, Host, Params

_STRUCTURE = {"no-loops", "no-parallel-edges", "strongly-connected"}
# From this many vertices and edges, it may be the size that a failure needs.
_WORTH_A_HOST = 600
# Beyond this many vertices, a graph is too slow to try without each of its traits.
_MOST_VERTICES_TO_VARY = 5000
_SECONDS_FOR_TRAITS = 2
# A failure repeats if it does so twice, and up to so many times while that is quick.
_REPEATS = 20
# One that does not is run until it has failed so often, to say how often it does.
_ENOUGH_FAILURES, _MOST_TRIES = 12, 5000


class Reproducer:
    """``best`` is the smallest failure so far. ``tries`` seeds are tried on each graph."""

    def __init__(self, failure: Failure, examiner: Examiner, deadline: float, tries: int) -> None:
        self.best = self._original = failure
        self._examiner, self._deadline, self._tries = examiner, deadline, tries
        self._algorithm = algorithm_named(failure.algorithm, failure.candidate)
        self._within = assuming(failure.assumptions)
        self._hung = failure.finding.kind == "timeout"

    def repeats(self) -> bool:
        """Whether the very same run fails every time. If not, ``best`` says how often it does."""
        if broken_limit([self.best.finding]):  # it has been seen twice already
            return True
        now, tried, failed = time.monotonic(), 0, 0
        soon = now + (self._deadline - now) / 10
        while failed == tried and (tried < 2 or (tried < _REPEATS and time.monotonic() < soon)):
            tried, failed = tried + 1, failed + self._fails_again()
        if failed == tried:
            return True
        while failed < _ENOUGH_FAILURES and tried < _MOST_TRIES and not self._is_late():
            tried, failed = tried + 1, failed + self._fails_again()
        finding = replace(self.best.finding, traits=())
        self.best = replace(self.best, finding=finding, tried=tried, failed=failed)
        return False

    def lower_size(
        self, make: Callable[[int], RawGraph | None], params: Params, passes: int
    ) -> None:
        """Bisect the size that a graph is made at, from one that ``passes``, in a third of the
        time."""
        fails, now = self.best.graph.n, time.monotonic()
        while fails - passes > 1 and time.monotonic() < now + (self._deadline - now) / 3:
            middle = (passes + fails) // 2
            graph = make(middle)
            if graph and (found := self._fails(graph, params, None)):
                self.best, fails = replace(found, origin_n=graph.n, origin_m=graph.m), middle
            else:
                passes = middle
        self.best = replace(self.best, passes_at=passes)

    def cut_down(self) -> None:
        if self.best.finding.cause == SLOW:
            return
        if not self.best.host and (how := self.best.params.get("transform")) in RENUMBERINGS:
            given = transformed(RawGraph.from_saved(self.best.graph), str(how))
            self._keeps(given, _untransformed(self.best.params), None)
        size = max(0, self.best.graph.n - self._within.fewest_n) + len(self.best.graph.edges)
        if not self.best.host and size > _WORTH_A_HOST:
            self._move_into_a_host()
        # The host first, since that makes each later try quicker.
        self._simplify_host(guest_will_shrink=True)
        start = self._specimen(self.best)
        traits = set(traits_of(start.graph))
        kept = _STRUCTURE - {REMEDIES[trait] for trait in traits}

        def fails(specimen: Specimen) -> bool:
            graph = self._within.unfold(specimen.graph)
            if self._within.fewest_n > graph.n:
                graph = replace(graph, n=int(np.ceil(self._within.fewest_n)))
            same_traits = traits.issuperset(traits_of(graph))
            return same_traits and self._keeps(
                graph, self._with_radius(specimen.radius), self.best.host
            )

        trim = assuming(
            tuple(sorted(kept - {"strongly-connected"} if self._within.symmetric else kept))
        ).trim
        now = time.monotonic()
        deadline = self._deadline - (self._deadline - now) / 5 * bool(self.best.host)
        shrink(start._replace(graph=self._within.fold(start.graph)), fails, deadline, trim)
        self._simplify_host(guest_will_shrink=False)

    def result(self) -> Failure:
        """The smallest failure, with only the traits that it seems to need."""
        best = self.best
        if self._hung and best is not self._original:
            confirmed = self._matching(replay_verdicts(best, self._examiner))
            best = replace(best, finding=confirmed) if confirmed else self._original
        graph = RawGraph.from_saved(best.graph)
        self._deadline = max(self._deadline, time.monotonic()) + _SECONDS_FOR_TRAITS
        others = (best, self._original)
        needed = [t for t in traits_of(graph) if not any(self._fails_without(t, f) for f in others)]
        if best.host:
            best = replace(best, passes_at=None, host_passes=self._larger_host_that_passes(best))
            is_large = (
                best.host is not None
                and best.host.n > LARGE_ABOVE >= self._within.fewest_n
                and LARGE not in needed
            )
            needed = [LARGE] * is_large + needed
        return replace(best, finding=replace(best.finding, traits=tuple(needed)))

    def _move_into_a_host(self) -> None:
        """If a piece of the graph fails in a host that makes up the size, before it or after it."""
        best = self.best
        graph, radius = self._specimen(best)
        degree = max(
            int(np.bincount(ends).max(initial=0)) for ends in (graph.sources, graph.targets)
        )
        ways = [(Host("acyclic", graph.n, graph.m, degree), graph, best.params)]
        if "transform" not in best.params:
            last = (transformed(graph, "relabel"), best.params | {"transform": "relabel"})
            ways.append((Host("joined", graph.n, graph.m, degree), *last))
        for host, whole, params in ways:
            for piece in large_pieces(Specimen(whole, radius)):
                if self._keeps(piece.graph, params, host):
                    return

    def _simplify_host(self, guest_will_shrink: bool) -> None:
        """While the guest may still shrink, the host keeps the size that the guest has now."""
        if self.best.host is None:
            return
        graph, host = RawGraph.from_saved(self.best.graph), self.best.host
        if self.best.params.get("transform") in RENUMBERINGS:
            self._keeps(graph, _untransformed(self.best.params), host)
        simpler = [*[None] * (not guest_will_shrink), *self._simpler_hosts(graph, host)]
        any(self._keeps(graph, self.best.params, other) for other in simpler)
        for size, of_the_guest in (("degree", 0), ("m", graph.m), ("n", graph.n)):
            passes = floor = of_the_guest * guest_will_shrink - 1
            while (
                (least := self.best.host)
                and getattr(least, size) - passes > 1
                and not self._is_late()
            ):
                fails = getattr(least, size)
                # Just below first, which settles at once a host that is the least already.
                is_first = passes == floor and fails == getattr(host, size)
                middle = fails - 1 if is_first else (passes + fails) // 2
                if not self._keeps(graph, self.best.params, replace(least, **{size: middle})):
                    passes = middle

    def _simpler_hosts(self, graph: RawGraph, host: Host) -> Iterator[Host]:
        """Those that are large in one way only. A complete graph's vertices say its whole size."""
        whole = in_host(graph, host, self._within)
        yield Host("isolated", whole.n)
        if host.shape == "isolated":
            return
        for shape in dict.fromkeys(("acyclic", host.shape)):
            if shape != "complete":
                yield from [Host(shape, degree=host.degree)] * bool(host.degree)
                yield Host(shape, m=whole.m)
        yield Host(host.shape, whole.n)

    def _larger_host_that_passes(self, failure: Failure) -> Host | None:
        host, graph = failure.host, RawGraph.from_saved(failure.graph)
        assert host is not None
        larger = Host(host.shape, *(size and size + 2 for size in (host.n, host.m, host.degree)))
        is_tried = not self._hung and self._within.admits(in_host(graph, larger, self._within))
        passes = is_tried and not self._fails(graph, failure.params, larger) and not self._is_late()
        return larger if passes else None

    def _fails_without(self, trait: str, failure: Failure) -> bool:
        """True too for a trait that the assumptions leave no way to be without."""
        graph, radius = self._specimen(failure)
        try:
            fitted, scale = assuming((*failure.assumptions, REMEDIES[trait])).fit_and_scale(graph)
        except UsageError:
            return True
        if fitted is None or graph.n > _MOST_VERTICES_TO_VARY:
            return fitted is not None  # too slow to try, and the size is the likelier cause
        params = failure.params | ({} if radius is None else {"radius": radius * scale})
        return bool(self._fails(fitted, params, failure.host))

    def _keeps(self, graph: RawGraph, params: Params, host: Host | None) -> bool:
        found = self._fails(graph, params, host)
        self.best = found or self.best
        return bool(found)

    def _fails(self, graph: RawGraph, params: Params, host: Host | None) -> Failure | None:
        best, examiner = self.best, self._examiner
        if self._is_late() or not self._within.admits(in_host(graph, host, self._within), params):
            return None
        truth = truth_in(replace(graph, labels=None), host, self._within, verdict_only=True)
        limits = examiner.limits
        seconds = (
            limits.silence_for(truth.graph) if self._hung else _limit(best, examiner, truth.graph)
        )
        for seed in range(best.seed, best.seed + self._tries):
            if self._is_late():
                break
            seeds = range(seed, seed + best.runs)
            runs = examiner.judged(truth, self._algorithm, params, seeds, seconds=seconds)
            if found := self._matching(examiner.verdicts(truth, self._algorithm, runs)):
                guest = guest_of(truth)
                params = with_radius(params, guest)
                return replace(
                    best,
                    params=params,
                    seed=seed,
                    graph=guest.graph.saved(),
                    finding=found,
                    host=host,
                )
        return None

    def _fails_again(self) -> bool:
        return bool(self._matching(replay_verdicts(self.best, self._examiner)))

    def _is_late(self) -> bool:
        return time.monotonic() > self._deadline

    def _matching(self, verdicts: Iterable[Verdict]) -> Finding | None:
        wanted = self._original.finding
        for finding in (finding for verdict in verdicts for finding in verdict.findings):
            if finding.kind == wanted.kind and (self._hung or finding.cause == wanted.cause):
                return replace(finding, cause=wanted.cause)
        return None

    def _specimen(self, failure: Failure) -> Specimen:
        radius = failure.params.get("radius")
        return Specimen(
            RawGraph.from_saved(failure.graph), None if radius is None else float(radius)
        )

    def _with_radius(self, radius: float | None) -> Params:
        return self.best.params | ({} if radius is None else {"radius": radius})


def replay_verdicts(failure: Failure, examiner: Examiner) -> list[Verdict]:
    """Run a saved failure again, with the code as it is now. One that does not repeat is run as
    often as it was tried, or until it fails."""
    graph, within = RawGraph.from_saved(failure.graph), assuming(failure.assumptions)
    truth = truth_in(graph, failure.host, within, verdict_only=True)
    algorithm = algorithm_named(failure.algorithm, failure.candidate)
    seeds, seconds = (
        range(failure.seed, failure.seed + failure.runs),
        _limit(failure, examiner, truth.graph),
    )
    for _ in range(max(1, failure.tried)):
        runs = examiner.judged(truth, algorithm, failure.params, seeds, seconds=seconds)
        verdicts = examiner.verdicts(truth, algorithm, runs)
        if any(f.kind not in WARNING_KINDS for verdict in verdicts for f in verdict.findings):
            break
    return verdicts


def _limit(failure: Failure, examiner: Examiner, graph: RawGraph) -> float:
    """A hang on a suite's graph gets the limit that it broke. Only the full suite checks bounds."""
    if failure.finding.kind != "timeout" or failure.family == FILE_FAMILY:
        return examiner.limits.seconds_for(graph)
    return examiner.limits.seconds_for(
        graph, MOST_SECONDS["full" if failure.bounds_checks else "quick"]
    )


def _untransformed(params: Params) -> Params:
    return {name: value for name, value in params.items() if name != "transform"}
