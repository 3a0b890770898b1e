"""The lines of the audited code that no case ran."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

import roundtrip_algos
from harness.api.running import Conductor
from harness.audit.session import Audit
from harness.change.lines import never_executed
from harness.change.serving import METHOD_FOLDERS, files_of
from harness.change.statements import Lines, first_lines, quoted, statements_of, within_reach
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, is_installed
from harness.records import LineCoverage


def all_statements(algorithms: Sequence[Algorithm], limits: Limits, loaded: Iterable[str]) -> Lines:
    """``loaded`` are the files that the candidates were seen to import."""
    library = (
        Path(limits.library, "roundtrip_algos")
        if limits.library
        else Path(roundtrip_algos.__path__[0])
    )
    root, harness = library.resolve().parent, Path(__file__).parents[1]
    files = {f for f in map(Path, loaded) if not is_installed(f)}
    files -= {f for f in files if f.is_relative_to(library.resolve()) or f.is_relative_to(harness)}
    for algorithm in algorithms:
        if candidate := algorithm.candidate:
            placed = limits.placed(candidate)
            if not (own := [file for file in candidate_files(placed) if file.suffix == ".py"]):
                raise UsageError(f"--coverage needs Python source, and {algorithm.name} has none")
            files.update(own)
        else:
            files.update(
                root / f for f in files_of(algorithm, root) if f.parts[1] in METHOD_FOLDERS
            )
    return {str(file): lines for file in sorted(files) if (lines := statements_of(file))}


def line_coverage(
    statements: Lines, running: Audit, conductor: Conductor, root: Path
) -> LineCoverage:
    entries = [
        a.candidate.function_name if a.candidate else a.kind for a in running.plan.algorithms
    ]
    statements = within_reach(statements, entries, running.executed_lines)
    left = unexecuted(statements, running, conductor)
    options = conductor.options
    is_required = options.require_coverage and options.against is None
    return LineCoverage(sum(map(len, statements.values())), quoted(left, root), is_required)


def unexecuted(statements: Lines, running: Audit, conductor: Conductor) -> Lines:
    """What the audit did not see run may have run compiled, or before it was resumed."""
    seen = {
        file: lines | first_lines(Path(file), lines)
        for file, lines in running.executed_lines.items()
    }
    left = {file: lines - seen.get(file, set()) for file, lines in statements.items()}
    plan, options = running.plan, conductor.options
    compiles = not plan.setup.candidates or any(
        "numba" in Path(f).parts for f in running.imported_files
    )
    compiles |= any(b"numba" in Path(file).read_bytes() for file, lines in left.items() if lines)
    if not any(left.values()) or not (compiles or options.resume):
        return left
    conductor.say("Looking for the lines that ran inside compiled code.")
    done, total = itertools.count(1), len(plan.algorithms)

    def advance() -> None:
        conductor.count(next(done), total, "algorithms, uncompiled")

    return never_executed(left, plan, running.records, advance, options.processes)
