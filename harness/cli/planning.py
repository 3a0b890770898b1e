"""From the options of `audit` to its plan."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

import click

from harness.audit.exchange import Setup, audited_source
from harness.audit.session import Plan
from harness.checks.claims import ALGORITHMS, Algorithm, algorithm_named
from harness.cli.candidates import assumed, load_candidates
from harness.cli.options import Given, cores, limits_from, read_input
from harness.errors import UsageError
from harness.explore.search import can_search
from harness.gate.outcomes import grouped
from harness.graphs.raw import RawGraph
from harness.plan.assumptions import assuming
from harness.plan.batches import SEARCH_FAMILY, search_tasks, timed_search_tasks
from harness.plan.cases import Entry, Task, fitted, plan_task
from harness.plan.corpus import corpus_tasks
from harness.plan.rungs import LADDERS, ladder_tasks
from harness.plan.seeds import with_seeds_of
from harness.plan.suites import REVISION, file_entry, narrowed, suite_entries
from harness.records import Results, Scope, Stage

# The cases of a file beyond this size are tasks of their own, so that they use all the jobs.
_LARGE_FILE = 2000


def plan_from(
    given: Given, baseline: Results | None = None, only: Sequence[Algorithm] = ()
) -> Plan:
    """``only`` takes the place of the algorithms that the options name."""
    named = list(only) or algorithms_from(given)
    algorithms = named or built_in(ALGORITHMS, given)
    suite = given["suite"] or ("files" if given["files"] else "quick")
    files, entries = _files(given, suite), _generated(given, suite)
    also = "integer-weights" if given["integer_weights"] else ""
    algorithms = [_checked_against(files, algorithm, also) for algorithm in algorithms]
    tasks: list[Task] = []
    for alike in grouped(algorithms, lambda algorithm: algorithm.assumptions).values():
        tasks += [*_own_tasks(files, alike, given), *_suite_tasks(entries, alike, suite, given)]
    graphs = list(dict.fromkeys(task.recipe.name for task in tasks if task.stage == "fixed"))
    tasks = sorted((t for t in tasks if t.cases), key=lambda t: get_args(Stage).index(t.stage))
    algorithms = _with_cases(algorithms, tasks, insist=bool(named))
    if baseline:
        randomized = {algorithm.name for algorithm in algorithms if algorithm.randomized}
        tasks = with_seeds_of(baseline, tasks, randomized)
    threads = 1 if given["scheduler"] else max(1, jobs_from(given) // len(tasks))
    own = [algorithm.candidate for algorithm in algorithms if algorithm.candidate]
    first, more = next(iter(own), None), tuple(own[1:])
    limits = limits_from(given, threads, bounds_checks=suite == "full")
    setup = Setup(
        limits,
        audited_source(first, *more),
        first,
        given["oracle"],
        given["graph_tool_python"],
        more,
    )
    scope = Scope(REVISION, graphs, [algorithm.name for algorithm in named], _narrowing(given))
    command = shlex.join(["roundtrip", *sys.argv[1:]])
    return Plan(suite, given["seed"], algorithms, tasks, setup, command, scope)


def algorithms_from(given: Given) -> list[Algorithm]:
    """Those asked for by name, built in or the user's own."""
    return built_in(given["algorithms"], given) + load_candidates(given)


def built_in(names: Iterable[str], given: Given) -> list[Algorithm]:
    return [replace(algorithm_named(n), assumptions=assumed(given)) for n in dict.fromkeys(names)]


def jobs_from(given: Given) -> int:
    return given["jobs"] or cores()


def _with_cases(algorithms: list[Algorithm], tasks: list[Task], insist: bool) -> list[Algorithm]:
    """An algorithm that was asked for by name must have a case. Any other is left out."""
    planned = {case.algorithm for task in tasks for case in task.cases}
    idle = [algorithm.name for algorithm in algorithms if algorithm.name not in planned]
    if not tasks or (idle and insist):
        raise click.UsageError(
            f"these options leave no case to run for {', '.join(idle[:3])}; "
            "some families are for one kind of algorithm"
        )
    return [algorithm for algorithm in algorithms if algorithm.name in planned]


def _narrowing(given: Given) -> list[str]:
    flags = [f"--family {family}" for family in given["families"]]
    return flags + ["--integer-weights"] * given["integer_weights"]


def _files(given: Given, suite: str) -> list[Entry]:
    files = list(dict.fromkeys(given["files"]))
    names = [Path(file).name for file in files]
    return [
        file_entry(name, RawGraph.copy_of(read_input(file, given)), suite, given["seed"])
        for file, name in zip(files, names if len(set(names)) == len(names) else files, strict=True)
    ]


def _generated(given: Given, suite: str) -> list[Entry]:
    if suite != "files":
        entries = suite_entries(suite, given["seed"])
        return narrowed(entries, given["families"], given["integer_weights"])
    if given["families"]:
        raise click.UsageError("--family picks from a suite; add --suite, or drop the files")
    return []


def _checked_against(files: list[Entry], algorithm: Algorithm, also: str = "") -> Algorithm:
    """A user's file is never changed to fit. ``also`` is assumed of generated graphs alone."""
    for entry in files:
        if breach := assuming(algorithm.assumptions).breach(entry.recipe.graphs()[0]):
            words = ", ".join(algorithm.assumptions)
            raise UsageError(
                f"{entry.recipe.name} has {breach}, and {algorithm.name} assumes {words}"
            )
    return replace(
        algorithm, assumptions=tuple(dict.fromkeys(filter(None, (*algorithm.assumptions, also))))
    )


def _own_tasks(files: list[Entry], alike: list[Algorithm], given: Given) -> Iterator[Task]:
    """The corpus and the files. Saved failures outside the assumptions are left out."""
    words = alike[0].assumptions
    binding = tuple(w for w in words if w != "integer-weights" or not given["integer_weights"])
    corpus = corpus_tasks(given["corpus"], alike) if given["corpus"] else ()
    for task in (*corpus, *(plan_task(entry, alike) for entry in files)):
        (graph,) = task.recipe.graphs()
        cases = [case for case in task.cases if assuming(binding).admits(graph, case.params)]
        met = words if assuming(words).admits(graph) else binding
        for group in [[case] for case in cases] if graph.n > _LARGE_FILE else [cases]:
            yield replace(task, cases=tuple(group), assumptions=met)


def _suite_tasks(
    entries: list[Entry], alike: list[Algorithm], suite: str, given: Given
) -> Iterator[Task]:
    fixed = (fitted(plan_task(entry, alike), alike[0].assumptions) for entry in entries)
    for task in (*fixed, *_ladders(alike, suite, given), *_searches(alike, suite, given)):
        by_the_clock = task.stage == "search" and given["search_seconds"]
        yield replace(task, brisk=suite != "full" and not by_the_clock)


def _ladders(alike: list[Algorithm], suite: str, given: Given) -> Iterator[Task]:
    """--ladder asks for them even where other families are named, or there are only files."""
    named = LADDERS.keys() & given["families"]
    if named or given["ladder"] or (suite != "files" and not given["families"]):
        tasks = ladder_tasks(
            alike, suite if suite == "full" else "quick", given["seed"], given["ladder"]
        )
        yield from (task for task in tasks if not named or task.recipe.family in named)


def _searches(alike: list[Algorithm], suite: str, given: Given) -> Iterator[Task]:
    """Its own options ask for it likewise."""
    runs, seconds, families = given["search"], given["search_seconds"], given["families"]
    if runs is not None and seconds is not None:
        raise click.UsageError("give either --search or --search-seconds")
    wanted = runs or seconds or not families or SEARCH_FAMILY in families
    if not wanted or not can_search(assuming(alike[0].assumptions)):
        return
    if seconds is None:
        yield from search_tasks(alike, suite, given["seed"], runs)
    elif seconds:
        yield from timed_search_tasks(alike, given["seed"], seconds, jobs_from(given))
