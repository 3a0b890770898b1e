"""From the options of an audit, and its algorithms, to its plan. No clock has a say in it."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from harness.api.algorithms import generator_code
from harness.api.options import AuditOptions
from harness.audit.messages import Setup, audited_source
from harness.audit.plan import Plan
from harness.checks.assumptions import assuming
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.gate import obligations
from harness.gate.outcomes import grouped
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import is_symmetric
from harness.isolation.limits import Limits
from harness.plan.batches import (
    SEARCH_FAMILY,
    SearchTask,
    change_tasks,
    search_tasks,
    source_tasks,
    timed_search_tasks,
)
from harness.plan.cases import Entry, Task, fitted, plan_task, with_seeds_of, with_unique_names
from harness.plan.generated import FIXED_SIZES, SEARCH_SIZES, Generated, is_last_rung, ladder_sizes
from harness.plan.hosting import in_host
from harness.plan.rungs import HEIGHTS, LADDERS, RUNGS, ladder_tasks
from harness.plan.suites import REVISION, corpus_tasks, file_entry, narrowed, suite_entries
from harness.records import OUTSIDE_THE_ASSUMPTIONS, Obligation, Results, Scope, Stage
from harness.runner.generator import Generator
from harness.search.steering import can_search
from harness.timing.ladders import standard_ladders
from harness.timing.settings import TIME_THRESHOLD, TimingSettings
from harness.wording import listing
from roundtrip_algos.io import adopt, load_graph

# The cases of a file beyond this size are tasks of their own, so that they use all the jobs.
_LARGE_FILE = 2000
# By suite, the seconds that the largest run of a ladder aims for when growth is measured.
_AIMED_SECONDS = {"quick": 0.5, "full": 3.0}
_NO_SEARCH = "no small graph meets the assumptions"


def plan_audit(
    options: AuditOptions,
    algorithms: Sequence[Algorithm],
    limits: Limits,
    *,
    by_name: bool,
    baseline: Results | None = None,
    say: Callable[[str], object] = lambda _: None,
) -> Plan:
    """Plan an audit. An algorithm with no case is left out, unless asked for ``by_name``."""
    files, own = _given(options, say), _of_the_generator(options, say)
    entries = _generated(options, baseline, own)
    also = "integer-weights" if options.integer_weights else ""
    named = [algorithm.name for algorithm in algorithms] if by_name else []
    algorithms = [_checked_against(files, algorithm, also) for algorithm in algorithms]
    tasks: list[Task] = []
    wanted: list[Task] = []
    for alike in grouped(algorithms, lambda algorithm: algorithm.assumptions.words).values():
        given = [*(corpus_tasks(options.corpus, alike) if options.corpus else ())]
        given += [plan_task(entry, alike) for entry in files]
        fixed = [plan_task(entry, alike) for entry in entries]
        tasks += [*_admitted(given, alike, options), *_suite_tasks(fixed, alike, options, own)]
        if alike[0].assumptions:
            wanted += [*given, *fixed, *_at_any_size(alike, options)]
    graphs = list(dict.fromkeys(task.recipe.name for task in tasks if task.stage == "fixed"))
    tasks = sorted((t for t in tasks if t.cases), key=lambda t: get_args(Stage).index(t.stage))
    tasks = with_unique_names(tasks)
    algorithms = _with_cases(algorithms, tasks, insist=by_name)
    if baseline:
        tasks = with_seeds_of(baseline, tasks, {a.name for a in algorithms if a.randomized})
    threads = 1 if options.scheduler else max(1, options.processes // len(tasks))
    candidates = [algorithm.candidate for algorithm in algorithms if algorithm.candidate]
    setup = Setup(
        limits=replace(limits, threads=threads),
        source=audited_source(*candidates),
        candidate=next(iter(candidates), None),
        oracle=options.oracle,
        graph_tool_python=options.graph_tool_python,
        other_candidates=tuple(candidates[1:]),
        verdict_only=options.verdict_only,
    )
    scope = Scope(REVISION, graphs, named, _narrowing(options))
    settled = list(_ruled_out(wanted, tasks))
    if own and own.problem:
        settled.append(obligations.fallback(own.problem))
    return Plan(
        options.suite_name,
        options.seed,
        algorithms,
        tasks,
        setup,
        options.command,
        scope,
        baseline=baseline,
        timing=_timing_settings(options, files),
        shrink_seconds=options.shrink_seconds,
        settled=tuple(settled),
    )


def _at_any_size(alike: list[Algorithm], options: AuditOptions) -> Iterator[Task]:
    """Yield the ladders and the search as they would be if the assumptions set no size."""
    within = replace(alike[0].assumptions, most_n=math.inf, most_m=math.inf)
    if within != alike[0].assumptions:
        yield from _ladders([replace(one, assumptions=within) for one in alike], options)
    yield from _searches(alike, options)


def _ruled_out(wanted: Iterable[Task], planned: Iterable[Task]) -> Iterator[Obligation]:
    """Yield an obligation for each wanted case that the assumptions have kept out of the plan."""
    seen = {case.name for task in planned for case in task.cases}
    for task in wanted:
        why = _NO_SEARCH if task.stage == "search" else OUTSIDE_THE_ASSUMPTIONS
        for case in task.cases:
            if case.name not in seen:
                seen.add(case.name)
                owed = obligations.case(case.name, task.stage, case.algorithm)
                yield owed.ended("not checked", why, "assumptions")


def _timing_settings(options: AuditOptions, files: list[Entry]) -> TimingSettings:
    usual_top = RUNGS[-2] if options.suite == "full" else HEIGHTS["quick"][0]
    top = max(RUNGS[0], options.ladder or usual_top)
    every = tuple(dict.fromkeys(ladder.family for ladder in standard_ladders(top)))
    named = tuple(family for family in every if family in options.family)
    is_wanted = options.suite_name != "files" if options.ladder is None else options.ladder > 0
    # As with the cases, --ladder asks for all shapes even if the named families have none.
    is_narrowed = bool(named or (options.family and not options.ladder))
    families = named if is_narrowed else every
    is_whole_suite = options.suite_name != "files" and not options.family
    asks_for_search = is_whole_suite or options.search or SEARCH_FAMILY in options.family
    threshold = TIME_THRESHOLD if options.time_threshold is None else float(options.time_threshold)
    generator = None if options.ladder == 0 else options.generator
    return TimingSettings(
        top=top,
        families=families if is_wanted else (),
        files={entry.recipe.name: entry.recipe.graphs()[0] for entry in files},
        generator=None if generator is None else generator_code(generator),
        threshold=threshold or None,
        is_asked_for=bool(options.time_threshold),
        seconds=_AIMED_SECONDS[options.suite or "quick"],
        may_search=bool(asks_for_search) and 0 not in (options.search, options.search_seconds),
        seed=options.seed,
    )


def _with_cases(algorithms: list[Algorithm], tasks: list[Task], insist: bool) -> list[Algorithm]:
    planned = {case.algorithm for task in tasks for case in task.cases}
    idle = [algorithm.name for algorithm in algorithms if algorithm.name not in planned]
    if not tasks or (idle and insist):
        raise UsageError(
            f"these options leave no case to run for {', '.join(idle[:3])}; "
            "some families are for one kind of algorithm"
        )
    return [algorithm for algorithm in algorithms if algorithm.name in planned]


def _narrowing(options: AuditOptions) -> list[str]:
    flags = [f"--family {family}" for family in options.family]
    flags += [f"--min-edges {options.min_edges}"] if options.min_edges > 1 else []
    return [*flags, "--integer-weights"] if options.integer_weights else flags


def _given(options: AuditOptions, say: Callable[[str], object]) -> list[Entry]:
    given = (os.fspath(graph) for graph in options.graphs if isinstance(graph, str | os.PathLike))
    paths = list(dict.fromkeys(given))
    names = [Path(path).name for path in paths]
    names = names if len(set(names)) == len(names) else paths
    graphs = {name: _read(path, options, say) for path, name in zip(paths, names, strict=True)}
    weight = False if options.reading.get("unweighted") else options.reading.get("weight")
    both = bool(options.reading.get("both_directions"))
    for number, graph in enumerate(options.graphs, 1):
        if not isinstance(graph, str | os.PathLike):
            graphs[f"graph {number}"] = adopt(graph, weight=weight, both_directions=both).graph
    suite, seed = options.suite_name, options.seed
    if not graphs and (options.k or options.seeds):
        raise UsageError("-k and --seeds are for FILES; a suite chooses its own")
    entries = (file_entry(name, RawGraph.copy_of(g), suite, seed) for name, g in graphs.items())
    return [_as_asked(entry, options) for entry in entries]


def _as_asked(entry: Entry, options: AuditOptions) -> Entry:
    if options.seeds:
        entry = replace(entry, recipe=replace(entry.recipe, seeds=options.seeds), repeats=True)
    return replace(entry, ks=options.k, corollary=False) if options.k else entry


def _of_the_generator(options: AuditOptions, say: Callable[[str], object]) -> Generated | None:
    """Make all the graphs that the plan takes from the user's generator."""
    if options.generator is None:
        return None
    suite, seed, ladder = options.suite or "quick", options.seed, []
    with Generator(generator_code(options.generator), options.memory) as generator:
        if not (fixed := generator.graphs(FIXED_SIZES, seed)):
            raise UsageError(f"the generator made no graph: {generator.faults[FIXED_SIZES[-1]]}")
        for n in ladder_sizes(suite, options.ladder):
            ladder += (made := generator.graphs([n], seed))
            if not made or is_last_rung(made[0], suite, options.ladder):
                break
        small = generator.graphs(SEARCH_SIZES, (seed, SEARCH_FAMILY)) if options.search != 0 else []
        problem = ""
        if faults := generator.faults:
            sizes = listing([f"{n:,}" for n in sorted(faults)])
            problem = f"The generator made no graph for n = {sizes}."
            say(f"{problem} {faults[max(faults)]}")
        return Generated(generator.family, fixed, ladder, small, problem)


def _read(path: str, options: AuditOptions, say: Callable[[str], object]) -> Any:
    loaded = load_graph(path, **options.reading)
    for line in loaded.summary_lines:
        say(line)
    return loaded.graph


def _generated(
    options: AuditOptions, baseline: Results | None, own: Generated | None
) -> list[Entry]:
    generated = own.entries(options.seed) if own else []
    if options.suite_name != "files":
        asked_for = {*options.family, *(r.graph for r in (baseline.records if baseline else ()))}
        entries = suite_entries(options.suite_name, options.seed, asked_for)
        families = [*options.family, own.family] if own and options.family else options.family
        return narrowed(entries + generated, families, options.integer_weights)
    if options.family:
        raise UsageError("--family picks from a suite; add --suite, or drop the files")
    return generated


def _checked_against(files: list[Entry], algorithm: Algorithm, also: str = "") -> Algorithm:
    """Refuse a file that breaks an assumption. ``also`` is assumed of generated graphs alone."""
    within = algorithm.assumptions
    for entry in files:
        if breach := within.breach(graph := entry.recipe.graphs()[0]):
            is_one_way = within.symmetric and not is_symmetric(graph)
            hint = "; --both-directions takes each edge both ways" if is_one_way else ""
            claim = f"{algorithm.name} assumes {', '.join(within)}"
            raise UsageError(f"{entry.recipe.name} has {breach}, and {claim}{hint}")
    return replace(algorithm, assumptions=assuming((*within, also))) if also else algorithm


def _admitted(given: list[Task], alike: list[Algorithm], options: AuditOptions) -> Iterator[Task]:
    """Yield the tasks of the corpus and the files, as far as the assumptions admit them."""
    within = alike[0].assumptions
    binding = assuming(w for w in within if w != "integer-weights" or not options.integer_weights)
    for task in given:
        (graph,) = task.recipe.graphs()
        cases = [c for c in task.cases if binding.admits(in_host(graph, c.host, binding), c.params)]
        met = within if within.admits(graph) else binding
        for group in [[case] for case in cases] if graph.n > _LARGE_FILE else [cases]:
            yield replace(task, cases=tuple(group), assumptions=met)


def _suite_tasks(
    wanted: list[Task], alike: list[Algorithm], options: AuditOptions, own: Generated | None
) -> Iterator[Task]:
    fixed = (fitted(task, alike[0].assumptions) for task in wanted)
    ladder = [own.ladder_task(alike, options.suite or "quick", options.seed)] if own else []
    searches = list(_searches(alike, options))
    if searches and not can_search(alike[0].assumptions):
        searches = []
    searches = [replace(task, given=tuple(own.search if own else ())) for task in searches]
    for task in (*fixed, *_ladders(alike, options), *ladder, *searches):
        yield replace(task, quick=options.suite != "full")


def _ladders(alike: list[Algorithm], options: AuditOptions) -> Iterator[Task]:
    """Yield the ladders. ``--ladder`` asks for them even with other families, or only files."""
    named = LADDERS.keys() & options.family
    if named or _top(options):
        tasks = ladder_tasks(alike, options.suite or "quick", options.seed, options.ladder)
        yield from (task for task in tasks if not named or task.recipe.family in named)


def _top(options: AuditOptions) -> int:
    if options.ladder is not None or options.suite_name == "files" or options.family:
        return options.ladder or 0
    return HEIGHTS[options.suite_name][0]


def _searches(alike: list[Algorithm], options: AuditOptions) -> Iterator[SearchTask]:
    """Yield the search. ``--search`` asks for it even with other families, or only files."""
    runs, seconds = options.search, options.search_seconds
    wanted = runs or seconds or not options.family or SEARCH_FAMILY in options.family
    if not wanted or seconds == 0:
        return
    if seconds:
        tasks = list(timed_search_tasks(alike, options.seed, seconds, options.processes))
    else:
        tasks = list(search_tasks(alike, options.suite_name, options.seed, runs))
    if tasks:
        suite = options.suite or "quick"
        tasks += source_tasks(alike, suite, options.seed, runs)
        tasks += change_tasks(alike, suite, options.seed, runs) if options.against else ()
    yield from (replace(task, top=_top(options)) for task in tasks)
