"""The steps of an audit that measure time and memory, once its cases have run."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from harness.api.generator import Generator
from harness.api.options import AuditOptions
from harness.api.progress import Reporter
from harness.audit.session import Audit, Plan
from harness.checks.claims import Algorithm
from harness.explore.saving import save_for_profiling
from harness.plan.batches import SEARCH_FAMILY
from harness.plan.rungs import HEIGHTS, RUNGS
from harness.records import FILE_FAMILY, Growth, Record, Timing
from harness.runner.runner import Runner
from harness.search.steering import can_search
from harness.timing.growth import GrowthCheck
from harness.timing.ladders import Ladder, single_graph, standard_ladders
from harness.timing.measuring import Saver, measuring_runner
from harness.timing.pairs import Pairing
from harness.timing.slow_inputs import slow_ladders

#: The ratio of time or memory from which a change regresses, unless the user gives another.
TIME_THRESHOLD = 1.5
# By suite, the seconds that the largest run of a ladder aims for when growth is measured.
_AIMED_SECONDS = {"quick": 0.5, "full": 3.0}
# Without a claim, only growth beyond this is worth telling.
_ANY_USUAL_POWER = "(n+m)**3"


def threshold_of(options: AuditOptions) -> float | None:
    return (
        TIME_THRESHOLD if options.time_threshold is None else float(options.time_threshold) or None
    )


def paired_timings(older: Plan, running: Audit, reporter: Reporter) -> Iterator[Timing]:
    """Compare the cost of each algorithm that both sides have, and that has passed its cases."""
    options, plan = reporter.options, running.plan
    failed = {record.algorithm for record in running.records.values() if record.status == "failed"}
    algorithms = [algorithm for algorithm in older.algorithms if algorithm.name not in failed]
    if not (algorithms and _has_run(running) and (threshold := threshold_of(options))):
        return
    with (
        _generator_ladders(options) as own,
        measuring_runner(older.setup.limits, reporter.compiling) as old,
        measuring_runner(plan.setup.limits, reporter.compiling) as new,
    ):
        ladders = [
            *_files(plan),
            *_ladders(options, insist=options.time_threshold is not None),
            *own,
        ]
        for algorithm in algorithms if ladders else ():
            reporter.say(f"Timing {algorithm.name} on both sides.")
            pairing = Pairing(algorithm, old, new, threshold, _saver(options))
            yield from pairing.timings(_told(ladders, algorithm, reporter), options.seed)


def measured_growth(running: Audit, reporter: Reporter) -> Iterator[Growth]:
    """Hold each algorithm to its orders of growth. Explain a slow one, even if it claims none."""
    for algorithm in running.plan.algorithms if _has_run(running) else ():
        records = [r for r in running.records.values() if r.algorithm == algorithm.name]
        is_untimed = "time" not in dict(algorithm.orders) and _may_search(algorithm, reporter)
        needs_explaining = is_untimed and any(map(_is_slow_for_its_size, records))
        if algorithm.orders or needs_explaining:
            with measuring_runner(running.plan.setup.limits, reporter.compiling) as runner:
                yield from _against_claims(algorithm, runner, reporter)
                yield from _runaway(algorithm, runner, reporter) if needs_explaining else ()


def _against_claims(algorithm: Algorithm, runner: Runner, reporter: Reporter) -> Iterator[Growth]:
    options = reporter.options
    for resource, bound in algorithm.orders:
        reporter.say(f"Measuring how the {resource} of {algorithm.name} grows.")
        ladders = _ladders(options, insist=True)
        if resource == "time" and _may_search(algorithm, reporter):
            ladders += slow_ladders(algorithm, bound, runner, options.seed)
        seconds = _AIMED_SECONDS[options.suite or "quick"]
        check = GrowthCheck(algorithm, resource, bound, runner, seconds, options.seed)
        with _generator_ladders(options) as own:
            yield from check.along(_told(ladders + own, algorithm, reporter), _saver(options))


def _runaway(algorithm: Algorithm, runner: Runner, reporter: Reporter) -> Iterator[Growth]:
    """Yield the growth on any traits on which it is faster than every usual power."""
    bound, seed = _ANY_USUAL_POWER, reporter.options.seed
    reporter.say(f"Looking for the graphs that make {algorithm.name} slow.")
    ladders = slow_ladders(algorithm, "n+m", runner, seed, only_slow=True)
    check = GrowthCheck(algorithm, "time", bound, runner, _AIMED_SECONDS["quick"], seed)
    for growth in check.along(ladders, _saver(reporter.options)):
        if growth.outcome == "failed":
            yield replace(growth, bound="", claimed=None, outcome="undecided")


def _told(ladders: list[Ladder], algorithm: Algorithm, reporter: Reporter) -> Iterator[Ladder]:
    for done, ladder in enumerate(ladders):
        reporter.count(done, len(ladders), f"measuring {algorithm.name} on {ladder.title}")
        yield ladder


def _ladders(options: AuditOptions, insist: bool) -> list[Ladder]:
    """Return the ladders that the options leave, or all if they leave none and we ``insist``."""
    every = list(standard_ladders(max(RUNGS[0], options.ladder or _usual_top(options))))
    is_wanted = options.ladder if options.ladder is not None else options.suite_name != "files"
    named = [ladder for ladder in every if ladder.family in options.family]
    is_narrowed = options.family and (named or not options.ladder)
    chosen = [] if not is_wanted else named if is_narrowed else every
    return chosen or (every if insist else [])


@contextmanager
def _generator_ladders(options: AuditOptions) -> Iterator[list[Ladder]]:
    """Keep the user's generator, if there is one, running for as long as its ladder is in use."""
    if options.generator is None or options.ladder == 0:
        yield []
        return
    with Generator(options.generator, options.memory) as generator:
        make, top = partial(generator.graph, seconds=2), options.ladder or _usual_top(options)
        yield [Ladder(generator.family, generator.family, "vertices", make, 16, top)]


def _usual_top(options: AuditOptions) -> int:
    return RUNGS[-2] if options.suite == "full" else HEIGHTS["quick"][0]


def _files(plan: Plan) -> list[Ladder]:
    recipes = {t.recipe.name: t.recipe.given for t in plan.tasks if t.recipe.family == FILE_FAMILY}
    return [single_graph(FILE_FAMILY, name, graph) for name, graph in recipes.items() if graph]


def _may_search(algorithm: Algorithm, reporter: Reporter) -> bool:
    options = reporter.options
    if 0 in (options.search, options.search_seconds) or not can_search(algorithm.assumptions):
        return False
    is_whole_suite = options.suite_name != "files" and not options.family
    return bool(is_whole_suite or options.search or SEARCH_FAMILY in options.family)


def _is_slow_for_its_size(record: Record) -> bool:
    is_small = record.stage == "search" or (record.stage == "fixed" and record.n <= RUNGS[1])
    has_timed_out = any(finding.kind == "timeout" for finding in record.findings)
    return has_timed_out or (is_small and record.skip_kind == "time")


def _has_run(running: Audit) -> bool:
    return len(running.records) == len(running.plan.case_names)


def _saver(options: AuditOptions) -> Saver:
    out = options.out
    return lambda run, finding: save_for_profiling(run, finding, out) if out else ""
