"""Find the lines of the audited code that no case ran.

The audit sees most lines as it goes: the search traces a Python candidate, and with ``--coverage``
or ``--against`` coverage.py watches every run. If some are left, the cases run again under
coverage.py, with numba's functions uncompiled, until every line has run or the time is used. These
extra runs are neither judged nor timed.
"""

from __future__ import annotations

import base64
import pickle
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import roundtrip_algos
from harness.api.progress import Reporter
from harness.audit.session import Audit
from harness.change.checkout import METHOD_FOLDERS, files_of
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, is_users_code
from harness.isolation.statements import (
    Lines,
    first_lines,
    inside_functions,
    quoted,
    statements_of,
    statements_used_by,
    within_reach,
)
from harness.records import LineCoverage
from harness.runner.budgets import Budget, cost_of, tracing_seconds
from harness.runner.runner import Runner
from harness.runner.runs import Run, RunResult
from harness.search.steering import Search

_MOST_SEEDS = 3
_SEARCHED_RUNS = 200
# A family is left once a case of it takes this share of the time.
_SLOW_SHARE = 1 / 10


def all_statements(algorithms: Sequence[Algorithm], limits: Limits, loaded: Iterable[str]) -> Lines:
    """Return the algorithms' statements. ``loaded`` are the files that candidates have imported."""
    library = Path(limits.library or Path(roundtrip_algos.__path__[0]).parent, "roundtrip_algos")
    root = library.resolve().parent
    files = {f for f in map(Path, loaded) if is_users_code(f)}
    files -= {file for file in files if file.is_relative_to(library.resolve())}
    for algorithm in algorithms:
        if candidate := algorithm.candidate:
            placed = limits.placed(candidate)
            if not (own := [file for file in candidate_files(placed) if file.suffix == ".py"]):
                raise UsageError(f"--coverage needs Python source, and {algorithm.name} has none")
            files.update(own)
        else:
            used = files_of(algorithm, root)
            files.update(root / file for file in used if file.parts[1] in METHOD_FOLDERS)
    return {str(file): lines for file in sorted(files) if (lines := statements_of(file))}


def function_statements(running: Audit) -> Lines:
    """Return the statements of the candidates that are Python functions, as far as they reach."""
    limits, found = running.plan.setup.limits, Lines()
    if len(running.records) < len(running.plan.case_names):  # Most of the cases may be missing.
        return found
    for candidate in (one for one in running.plan.setup.candidates if one.function):
        if candidate.pickled:
            own = statements_used_by(pickle.loads(base64.b64decode(candidate.pickled)))
        else:
            files = filter(is_users_code, candidate_files(limits.placed(candidate)))
            own = {str(file): inside_functions(file) for file in files}
            own = within_reach(own, candidate.function_name.split("."), running.executed_lines)
        found |= {file: lines | found.get(file, set()) for file, lines in own.items() if lines}
    return found


def line_coverage(
    statements: Lines, running: Audit, reporter: Reporter, root: Path
) -> LineCoverage:
    """Count the ``statements`` that were asked for, or else those of the Python candidates."""
    options, algorithms = reporter.options, running.plan.algorithms
    names = (a.candidate.function_name if a.candidate else a.kind for a in algorithms)
    entries = [part for name in names for part in name.split(".")]
    statements = within_reach(statements, entries, running.executed_lines)
    statements = statements or function_statements(running)
    left, is_partial = lines_left(statements, running, reporter)
    is_required = options.require_coverage and options.against is None
    count = sum(map(len, statements.values()))
    return LineCoverage(count, quoted(left, root), is_required, is_partial)


def lines_left(statements: Lines, running: Audit, reporter: Reporter) -> tuple[Lines, bool]:
    """Return the statements that never ran, and whether some cases could not be traced."""
    plan, options = running.plan, reporter.options
    left = {file: set(lines) for file, lines in statements.items()}

    def strike(executed: Lines) -> bool:
        for file in executed.keys() & left.keys():
            left[file] -= executed[file] | first_lines(Path(file), executed[file])
        return any(left.values())

    compiles = not plan.setup.candidates or any(b"numba" in Path(f).read_bytes() for f in left)
    was_watched = left.keys() <= set(plan.setup.limits.covered) and not options.resume
    if not strike(running.executed_lines) or (was_watched and not compiles):
        return left, False
    limits = replace(
        plan.setup.limits, covered=tuple(left), compiles_when_covered=not compiles, threads=1
    )
    interrupted, is_covered = threading.Event(), bool(plan.setup.limits.covered)

    def look_in(algorithm: Algorithm) -> bool:
        own = sum(r.seconds for r in running.records.values() if r.algorithm == algorithm.name)
        seconds = tracing_seconds(own, len(plan.algorithms), is_covered)
        with Runner(limits) as runner:
            try:
                runner.load(algorithm)
            except UsageError:  # It cannot be loaded uncompiled, or beside coverage.py.
                return True
            slow, looked, started = set[str](), 0.0, runner.seconds + time.thread_time()
            for family, runs in _cases_again(algorithm, running, runner, slow):
                before = runner.seconds
                for result in runs:
                    is_slow = runner.seconds > before + _SLOW_SHARE * seconds
                    if is_slow or cost_of(result.reply.findings):
                        slow.add(family)
                        break
                spent = runner.seconds + time.thread_time() - started
                if spent > looked or spent > seconds:
                    looked = 1.3 * spent + 0.02
                    is_done = not strike(runner.executed_lines())
                    if is_done or spent > seconds or interrupted.is_set():
                        return True
            strike(runner.executed_lines())
            return bool(slow)

    if compiles:
        reporter.say("Looking for the lines that ran inside compiled code.")
    traced = [a for a in plan.algorithms if is_covered or (a.candidate and a.candidate.function)]
    with ThreadPoolExecutor(options.processes) as pool:
        try:
            is_partial = any(cost_of(record.findings) for record in running.records.values())
            for done, was_cut in enumerate(pool.map(look_in, traced), 1):
                is_partial |= was_cut
                reporter.count(done, len(traced), "algorithms traced")
        finally:
            interrupted.set()
    return left, is_partial and any(left.values())


def _cases_again(
    algorithm: Algorithm, running: Audit, runner: Runner, slow: set[str]
) -> Iterator[tuple[str, Iterator[RunResult]]]:
    """Yield the cases with their families, except for the families that have turned out ``slow``.

    The first case of each family and of each size comes before the second of any, the small first.
    """
    ran = [
        (task, case, record)
        for task in running.plan.tasks
        for case in task.cases
        if case.algorithm == algorithm.name and (record := running.records.get(case.name))
        if record.runs and not cost_of(record.findings)
    ]
    for task, case, _ in [one for one in ran if one[0].stage == "search"][:1]:
        search = Search(algorithm, task.seed_of(case), case.params, traced=False)
        yield task.recipe.family, search.results(runner, Budget("trace"), _SEARCHED_RUNS)
    ran = sorted((one for one in ran if one[0].stage != "search"), key=lambda o: o[2].n + o[2].m)
    turns, met = {}, Counter[object]()
    for _, case, record in ran:
        met.update([record.family, size := (record.n + record.m).bit_length() // 2])
        turns[case.name] = 0 if met[size] == 1 else min(met[record.family], met[size])
    for task, case, record in sorted(ran, key=lambda one: turns[one[1].name]):
        if record.family not in slow:
            runs = (
                Run(algorithm, graph, case.params, seed, case.host)
                for index, graph in enumerate(task.graphs(case.recipe))
                for seed in case.seeds_on(index)[:_MOST_SEEDS]
            )
            yield record.family, runner.run(runs, Budget("trace"))
