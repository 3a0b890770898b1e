"""Look for the lines that ran inside compiled code, which coverage.py cannot see during an audit.

The cases run again with the kernels uncompiled: one of each family before the second of any, the
small ones first, and only until every statement has run or the time is used.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from threading import Event

from harness.audit.patience import cost_of
from harness.audit.session import Plan
from harness.change.statements import Lines, changed_statements
from harness.checks.claims import Algorithm
from harness.checks.metamorphic import transformed, transformed_params
from harness.explore.search import random_graphs
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.isolation.messages import Request
from harness.isolation.sandbox import Sandbox
from harness.oracles.truth import Truth
from harness.plan.assumptions import assuming
from harness.plan.cases import variants_of
from harness.plan.hosting import in_host
from harness.plan.radii import with_radius
from harness.records import Params, Record

__all__ = ["Lines", "changed_statements", "never_executed"]

_MOST_SEEDS = 3
_SEARCHED_GRAPHS = 150
# The algorithms share so many seconds, within these limits for each.
_SECONDS_IN_ALL, _LEAST_SECONDS, _MOST_SECONDS = 100, 6, 40
# A family is left once a run on it takes this share of an algorithm's time.
_SLOW_SHARE = 1 / 20


def never_executed(
    statements: Lines,
    plan: Plan,
    records: Mapping[str, Record],
    on_algorithm_done: Callable[[], object],
    jobs: int = 1,
) -> Lines:
    left = {file: set(lines) for file, lines in statements.items() if lines}
    limits = replace(plan.setup.limits, covered=tuple(left), compiles_when_covered=False, threads=1)
    share = min(_MOST_SECONDS, max(_LEAST_SECONDS, _SECONDS_IN_ALL / max(1, len(plan.algorithms))))
    interrupted = Event()

    def look_in(algorithm: Algorithm) -> None:
        slow, spent, looked = set[str](), 0.0, 0.0
        with closing(Sandbox(algorithm.candidate, limits)) as sandbox:
            for family, graph, params, seed in _runs_of(algorithm, plan, records, slow):
                if not any(left.values()) or spent > share or interrupted.is_set():
                    break
                given = transformed(graph, str(params.get("transform"))), transformed_params(params)
                reply = sandbox.run(Request(algorithm.name, None, *given, seed), share / 2)
                seconds = share / 2 if cost_of(reply.findings) else reply.seconds
                slow.update([family] * (seconds > _SLOW_SHARE * share))
                if (spent := spent + seconds) > looked:
                    looked = spent + 0.2
                    strike(sandbox)
            strike(sandbox)

    def strike(sandbox: Sandbox) -> None:
        for file, lines in sandbox.executed_lines().items():
            left[file].difference_update(lines)

    with ThreadPoolExecutor(jobs) as pool:
        try:
            for _ in pool.map(look_in, plan.algorithms if left else ()):
                on_algorithm_done()
        finally:
            interrupted.set()
    return left


def _runs_of(
    algorithm: Algorithm, plan: Plan, records: Mapping[str, Record], slow: set[str]
) -> Iterator[tuple[str, RawGraph, Params, int]]:
    """Without the families that have turned out ``slow``."""
    within = assuming(algorithm.assumptions)
    for search in [task for task in plan.tasks if task.stage == "search"][:1]:
        stream = Stream(search.recipe.seed, search.recipe.name, 0)
        graphs = itertools.islice(random_graphs(stream, within), _SEARCHED_GRAPHS)
        variants = itertools.cycle(variants_of(algorithm))
        for seed, graph in enumerate(graphs):
            yield "search", graph, with_radius(next(variants), Truth(graph)), seed
    ran = [
        (task, case, record)
        for task in plan.tasks
        for case in task.cases
        if case.algorithm == algorithm.name and task.stage != "search"
        if (record := records.get(case.name)) and record.runs and not cost_of(record.findings)
    ]
    turns, met = {}, Counter[str]()
    for _, case, record in sorted(ran, key=lambda triple: triple[2].n + triple[2].m):
        met[record.family] += 1
        turns[case.name] = met[record.family], record.n + record.m
    for task, case, record in sorted(ran, key=lambda triple: turns[triple[1].name]):
        for index, graph in enumerate([] if record.family in slow else task.graphs(case.recipe)):
            params = (
                with_radius(case.params, Truth(graph)) if "radius" in case.params else case.params
            )
            for seed in case.seeds_on(index)[:_MOST_SEEDS]:
                if record.family not in slow:
                    yield record.family, in_host(graph, case.host, within), params, seed
