"""Which statements an audit should see run, and which of them it has not."""

from __future__ import annotations

import base64
import pickle
from collections.abc import Iterable, Sequence
from pathlib import Path

import roundtrip_algos
from harness.audit.follow_ups.tracing import trace_id
from harness.audit.history import History
from harness.audit.plan import Plan
from harness.change.checkout import METHOD_FOLDERS, files_of
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.limits import Limits
from harness.isolation.reachability import within_reach
from harness.isolation.sources import candidate_files, is_users_code
from harness.isolation.statements import (
    Lines,
    add_lines,
    inside_functions,
    quoted_unexecuted,
    statements_of,
    statements_used_by,
)
from harness.records import LineCoverage
from harness.runner.budgets import cost_of
from harness.storage.events import Traced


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


def audited_statements(plan: Plan, executed: Lines) -> Lines:
    """Return the statements that were asked about, or else those of the Python candidates.

    A definition is left out if nothing within reach names it, and none of its lines was executed.
    """
    names = (a.candidate.function_name if a.candidate else a.kind for a in plan.algorithms)
    entries = [part for name in names for part in name.split(".")]
    return within_reach(plan.statements, entries, executed) or function_statements(plan, executed)


def function_statements(plan: Plan, executed: Lines) -> Lines:
    """Return the statements that a call of a candidate which is a Python function can reach."""
    found = Lines()
    for candidate in (one for one in plan.setup.candidates if one.function):
        if candidate.pickled:
            own = statements_used_by(pickle.loads(base64.b64decode(candidate.pickled)))
        else:
            files = filter(is_users_code, candidate_files(plan.setup.limits.placed(candidate)))
            own = {str(file): inside_functions(file) for file in files}
            own = within_reach(own, candidate.function_name.split("."), executed, from_first=True)
        add_lines(found, {file: lines for file, lines in own.items() if lines})
    return found


def line_coverage(plan: Plan, history: History) -> LineCoverage:
    """Count the audited statements, and quote those that never ran."""
    statements = audited_statements(plan, history.lines)
    traces = [history.result_of(trace_id(one, plan.setup), Traced) for one in plan.algorithms]
    was_cut = any(trace.is_partial for trace in traces if trace)
    had_faults = any(cost_of(record.findings) for record in history.records().values())
    tree = plan.setup.limits.tree
    left = quoted_unexecuted(statements, history.lines, tree.copy if tree else Path.cwd())
    return LineCoverage(
        statements=sum(map(len, statements.values())),
        unexecuted=left,
        required=plan.requires_coverage,
        partial=bool(left) and (was_cut or had_faults),
    )
