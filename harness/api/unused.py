"""The options that have no effect in their combination, so that the verdict can name them."""

from __future__ import annotations

import os
from collections.abc import Iterator

from harness.api.options import OPTIONS, AuditOptions
from harness.audit.plan import Plan
from harness.gate.obligations import unused_option
from harness.plan.rungs import RUNGS
from harness.records import CORPUS_FAMILY, FILE_FAMILY, Obligation
from harness.storage.journal import JOURNAL_NAME

# These also apply to a graph that was given as an object. The last is an assumption too.
_FOR_ANY_GRAPH = ("weight", "unweighted", "both_directions")


def unused_options(options: AuditOptions, plan: Plan) -> Iterator[Obligation]:
    """Yield an obligation that is not checked for each option that cannot change this audit."""
    if plan.algorithms:
        reasons = [
            *_of_the_run(options, plan),
            *_of_the_graphs(options, plan),
            *_of_reading(options),
        ]
    else:  # Nothing has changed since the ref, and the verdict says that nothing was audited.
        reasons = [("--save-baseline", "no case ran")] if options.save_baseline else []
    return (unused_option(flag, why) for flag, why in dict(reasons).items())


def _of_the_run(options: AuditOptions, plan: Plan) -> Iterator[tuple[str, str]]:
    if options.time_threshold and not plan.against:
        yield "--time-threshold", "time was not compared, which only --against does"
    if options.jobs and options.scheduler and not options.search_seconds:
        yield "--jobs", "the cluster's workers run the tasks"
    if options.resume and options.out and not (options.out / JOURNAL_NAME).exists():
        yield "--resume", "the folder holds no interrupted audit"
    from_outside = os.environ.get(OPTIONS["graph_tool_python"].envvar or "")
    if options.oracle == "igraph" and options.graph_tool_python not in (None, from_outside):
        yield "--graph-tool-python", "only --oracle graph-tool and both use it"
    if options.verdict_only and all(algorithm.kind != "spanner" for algorithm in plan.algorithms):
        yield "--verdict-only", "it is for spanners"
    audited = {algorithm.name for algorithm in plan.algorithms}
    for name in (name for name in options.algorithm if name not in audited):
        yield f"--algorithm {name}", f"nothing that it uses has changed since {options.against}"


def _of_the_graphs(options: AuditOptions, plan: Plan) -> Iterator[tuple[str, str]]:
    families = {task.recipe.family for task in plan.tasks}
    stages = {task.stage for task in plan.tasks}
    for family in (family for family in options.family if family not in families):
        yield f"--family {family}", "it has no case for these algorithms and options"
    if options.corpus and CORPUS_FAMILY not in families:
        yield "--corpus", "none of its failures is for these algorithms and assumptions"
    if options.k and not any(algorithm.takes_k for algorithm in plan.algorithms):
        yield "-k", "none of these algorithms takes a k"
    if options.integer_weights and families <= {FILE_FAMILY, CORPUS_FAMILY}:
        yield "--integer-weights", "it is for generated graphs"
    if options.ladder and "ladder" not in stages:
        yield "--ladder", f"no ladder of {RUNGS[0]} vertices or more is left"
    if (options.search or options.search_seconds) and "search" not in stages:
        flag = "--search" if options.search else "--search-seconds"
        yield flag, "no small graph meets the assumptions"


def _of_reading(options: AuditOptions) -> Iterator[tuple[str, str]]:
    if any(isinstance(graph, str | os.PathLike) for graph in options.graphs):
        return
    used = _FOR_ANY_GRAPH if options.graphs else _FOR_ANY_GRAPH[-1:]
    for name, value in options.reading.items():
        if name not in used and value != OPTIONS[name].default:
            yield f"--{name.replace('_', '-')}", "it is for graphs that are read from files"
