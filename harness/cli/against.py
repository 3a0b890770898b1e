"""`audit --against REF`: audit what has changed, beside the same cases on the older code."""

from __future__ import annotations

import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import click

from harness.audit.exchange import Setup
from harness.audit.session import Audit, Plan
from harness.change.lines import changed_statements, never_executed
from harness.change.older_side import fails_there_too, older_plan
from harness.change.sides import Sides
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.cli.auditing import Reference, judge_cases, run_audit, undecided_cases
from harness.cli.options import Given, limits_from
from harness.cli.output import Progress, say
from harness.cli.planning import algorithms_from, built_in, plan_from
from harness.errors import UsageError
from harness.isolation.sandbox import Sandbox
from harness.records import AuditedChange, Results, SourceLine
from harness.wording import counted, listing

# Both sides run again with this many runs a case, for as long as a difference is undecided.
_ROUNDS = (16, 64, 256)


def audit_change(given: Given) -> tuple[Results, bool]:
    for option in filter(given.get, ("baseline", "scheduler")):
        raise click.UsageError(f"--against runs both sides itself, and takes no --{option}")
    algorithms = algorithms_from(given) or built_in(ALGORITHMS, given)
    if len({algorithm.candidate is None for algorithm in algorithms}) > 1:
        raise click.UsageError("--against takes either built-in algorithms or candidates")
    with tempfile.TemporaryDirectory() as scratch:
        sides = Sides(given["against"], algorithms, Path(scratch))
        changed = {a.name: sides.changed_files(a, _loaded_by(a, given)) for a in algorithms}
        touched = [algorithm for algorithm in algorithms if changed[algorithm.name]]
        files = sorted(set().union(*changed.values()))
        change = AuditedChange(
            sides.ref,
            sides.base,
            list(map(str, files)),
            coverage_required=given["require_coverage"],
        )
        if touched:
            names = ", ".join(algorithm.name for algorithm in touched)
            say(f"Since {sides.base[:10]}, {listing(change.files, 4)} changed: {names}.")
            plan = plan_from(given, only=touched)
            first = sides.import_first(sides.new, bool(touched[0].candidate))
            plan = replace(
                plan,
                setup=replace(plan.setup, limits=replace(plan.setup.limits, import_first=first)),
            )
        else:
            plan = Plan(
                given["suite"] or "quick", given["seed"], [], [], Setup(limits_from(given), "")
            )
        return run_audit(plan, OlderSide(sides, change, given, Path(scratch, "out")), given)


def _loaded_by(algorithm: Algorithm, given: Given) -> set[str]:
    """Reading a candidate's imports misses those that it finds by a path of its own."""
    if algorithm.candidate is None:
        return set()
    with closing(Sandbox(algorithm.candidate, limits_from(given))) as sandbox:
        sandbox.start()
        return {file for file in sandbox.loaded_files if "roundtrip_algos" not in Path(file).parts}


class OlderSide(Reference):
    def __init__(self, sides: Sides, change: AuditedChange, given: Given, out: Path) -> None:
        super().__init__(None, given)
        self._sides, self._change, self._out = sides, change, out

    def settle(self, running: Audit) -> None:
        sides = self._sides
        self._older = older = Audit(older_plan(running.plan, sides, running.records), self._out)
        if not older.plan.tasks:
            return
        say(f"Running the same cases on {sides.ref}.")
        judge_cases(older, self.given, again=True)
        if leaks := sides.leaks(older.imported_files, map(Path, self._change.files)):
            raise UsageError(
                f"the code of {sides.ref} imported {leaks[0]} from the working tree, "
                "so the two sides cannot be told apart"
            )
        for runs in _ROUNDS:
            names = undecided_cases(older.results(), running, fewest=1)
            if widened := running.widen(names, runs):
                older.widen(names, runs)
                say(f"Drawing more seeds on both sides for {counted(widened, 'case')}.")
                for side in (running, older):
                    judge_cases(side, self.given, again=True)
        if any(record.stage != "search" for record in older.records.values()):
            self.results = replace(older.results(), complete=True)

    def describe(self, running: Audit) -> None:
        sides, older = self._sides, self._older
        statements = {
            str(sides.new / file): changed_statements(sides.old / file, sides.new / file)
            for file in self._change.files
        }
        if any(statements.values()):
            say("Looking for changed lines that no case executes.")
        with Progress("Looking", len(running.plan.algorithms), "algorithms") as progress:
            left = never_executed(statements, running.plan, running.records, progress.advance)
        existed = {algorithm.name for algorithm in older.plan.algorithms}
        change = replace(
            self._change,
            old_code=sides.digest_of(older.imported_files, sides.old) if existed else "",
            new_code=sides.digest_of(running.imported_files, sides.new) if running.records else "",
            new=[a.name for a in running.plan.algorithms if a.name not in existed],
            statements=sum(map(len, statements.values())),
            unexecuted=[
                line for file, numbers in left.items() for line in self._lines(Path(file), numbers)
            ],
        )
        running.describe_change(change, lambda failure: fails_there_too(failure, older.plan, sides))

    def _lines(self, file: Path, numbers: set[int]) -> list[SourceLine]:
        name, text = str(file.relative_to(self._sides.new)), file.read_bytes().splitlines()
        return [
            SourceLine(name, n, text[n - 1].decode(errors="replace").strip())
            for n in sorted(numbers)
        ]
