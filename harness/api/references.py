"""What an audit is set beside: nothing, saved results, or the same cases on older code."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from harness.api.coverage import lines_left
from harness.api.progress import Reporter
from harness.api.timing import paired_timings, threshold_of
from harness.audit.session import Audit, Plan
from harness.change.checkout import files_of
from harness.change.sides import Sides, is_compiled
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.explore.shrinker import replay
from harness.gate.comparison import Comparison, compare
from harness.gate.outcomes import faults_of
from harness.isolation.limits import Limits
from harness.isolation.sandbox import NoSuchFunction
from harness.isolation.sources import candidate_files, digest_file
from harness.isolation.statements import Lines, changed_statements, quoted
from harness.plan.cases import DECIDING_SEEDS, FEWEST_TO_DECIDE, Case, Task
from harness.records import AuditedChange, Failure, Record, Results
from harness.runner.runner import Runner
from harness.wording import counted

# Both sides run again with this many runs a case, for as long as a difference is undecided.
_ROUNDS = (16, 64, 256)


class Saved:
    """Results of an earlier audit, or none."""

    def __init__(self, results: Results | None, reporter: Reporter) -> None:
        self.results, self.reporter = results, reporter

    def settle(self, running: Audit) -> None:
        """Draw more seeds where a change could still be luck. The cases must have run."""
        names = undecided_cases(self.results, running) if self.results else set()
        if widened := running.widen(names, DECIDING_SEEDS):
            cases = counted(widened, "case")
            self.reporter.say(f"Drawing more seeds for {cases}, to tell a change from luck.")
            self.reporter.judge(running, again=True)

    def describe(self, running: Audit) -> None:
        """Add to the results what else there is to say. The failures must have been shrunk."""

    def compared_with(self, results: Results) -> Comparison | None:
        return compare(self.results, results) if self.results else None


class OlderCode(Saved):
    """The same cases, run on the code as it was at the merge base."""

    def __init__(self, sides: Sides, change: AuditedChange, reporter: Reporter) -> None:
        super().__init__(None, reporter)
        self._sides, self._change = sides, change
        self._older: Audit | None = None
        #: By file of the newer side, the statements that have changed.
        self.statements: Lines = {
            str(sides.new / file): lines
            for file in map(Path, change.files)
            if (lines := changed_statements(sides.older(file), sides.new / file))
        }

    def settle(self, running: Audit) -> None:
        sides, reporter = self._sides, self.reporter
        self._refuse_other_code(running, sides.new, "the working tree")
        sides.borrow(self._taken(running, sides.root))
        try:
            self._older = older = Audit(older_plan(running.plan, sides, running.records), None)
        except UsageError as error:
            self._give_up(str(error).rstrip("."), running)
            return
        if not older.plan.tasks:
            return
        reporter.say(f"Running the same cases on {sides.ref}.")
        reporter.judge(older, again=True)
        self._refuse_other_code(older, sides.old, sides.ref)
        faults = [f for record in older.records.values() for f in faults_of(record)]
        stops = [fault for fault in faults if fault.kind in ("exception", "crash")]
        if stops and self._missing_from_the_copy(running):
            self._give_up(stops[0].message.rstrip("."), running)
            return
        for runs in _ROUNDS:
            names = undecided_cases(older.results(), running, fewest=1)
            if widened := running.widen(names, runs):
                older.widen(names, runs)
                reporter.say(f"Drawing more seeds on both sides for {counted(widened, 'case')}.")
                for side in (running, older):
                    reporter.judge(side, again=True)
        if any(record.stage != "search" for record in older.records.values()):
            self.results = replace(older.results(), complete=True)

    def describe(self, running: Audit) -> None:
        sides, older = self._sides, self._older
        own = {str(sides.new / file) for file in self._own_files(running)}
        statements = {file: lines for file, lines in self.statements.items() if file in own}
        existed = {algorithm.name for algorithm in older.plan.algorithms} if older else set()
        used = self._taken(older, sides.old) if older else set()
        change = replace(
            self._change,
            old_code=self._digest(older, sides.old) if older and existed else "",
            new_code=self._digest(running, sides.new) if running.records else "",
            new=[a.name for a in running.plan.algorithms if older and a.name not in existed],
            statements=sum(map(len, statements.values())),
            unexecuted=quoted(lines_left(statements, running, self.reporter)[0], sides.new),
            borrowed=tuple(map(str, sorted(sides.borrowed & used))),
            timings=tuple(paired_timings(older.plan, running, self.reporter)) if older else (),
            time_threshold=threshold_of(self.reporter.options),
        )
        running.describe_change(
            change, lambda f: fails_there_too(f, older.plan, sides) if older else None
        )

    def compared_with(self, results: Results) -> Comparison | None:
        comparison, change = super().compared_with(results), results.change
        if comparison and change and change.timings:
            return replace(
                comparison, timings=change.timings, paired_threshold=change.time_threshold
            )
        return comparison

    def _give_up(self, problem: str, running: Audit) -> None:
        hint, ref = self._missing_from_the_copy(running), self._sides.ref
        reason = f"The code of {ref} could not be run, so nothing was compared: {problem}. {hint}"
        self._older, self._change = None, replace(self._change, uncompared=reason.strip())

    def _missing_from_the_copy(self, running: Audit) -> str:
        """Say what git could not give the older side, which is then not to blame for failing."""
        sides = self._sides
        lacking = (f for f in self._taken(running, sides.new) if not sides.older(f).exists())
        if any(is_compiled(sides.new / file) for file in lacking):
            return "A compiled file that git does not track needs --build."
        if sides.pointers:
            return f"Its {sides.pointers[0]} is only a Git LFS pointer."
        return ""

    def _refuse_other_code(self, side: Audit, root: Path, name: str) -> None:
        sides = self._sides
        leaks = sides.leaks(side.imported_files, map(Path, self._change.files))
        if leaks and root != sides.root:
            raise UsageError(
                f"the code of {name} took {leaks[0]} from {sides.root} by its full path, "
                "so the two sides cannot be told apart; find it from __file__"
            )
        if strays := sides.strays(side.imported_files, root):
            raise UsageError(
                f"{strays[0]} was imported in place of the one in {name}; uninstall it"
            )

    def _taken(self, side: Audit, root: Path) -> set[Path]:
        """Return the files below ``root`` that a side is known to use."""
        files = {*map(Path, side.imported_files), *_named_by(side.plan)}
        return {f.relative_to(root) for f in files if f.is_relative_to(root) and f.is_file()}

    def _own_files(self, running: Audit) -> set[Path]:
        """Return the algorithms' files. Any other changed file, such as a test, need not run."""
        sides, algorithms = self._sides, running.plan.algorithms
        if any(algorithm.candidate for algorithm in algorithms):
            return self._taken(running, sides.new)
        way_in = {Path("roundtrip_algos", name) for name in ("api.py", "io/adoption.py")}
        return way_in.union(*(files_of(algorithm, sides.new) for algorithm in algorithms))

    def _digest(self, side: Audit, root: Path) -> str:
        files = {str(root / file): digest_file(root / file) for file in self._taken(side, root)}
        return self._sides.digest_of(files, root)


def _named_by(plan: Plan) -> list[Path]:
    placed = map(plan.setup.limits.placed, plan.setup.candidates)
    return [file for candidate in placed for file in candidate_files(candidate)]


def undecided_cases(old: Results, running: Audit, fewest: int = FEWEST_TO_DECIDE) -> set[str]:
    """Name the cases that more seeds could decide, of those with ``fewest`` old runs."""
    if len(running.records) < len(running.plan.case_names):
        return set()
    try:
        undecided = compare(old, running.results()).undecided
    except UsageError:  # the two share no case, which is said once the reports are written
        return set()
    randomized = {algorithm.name for algorithm in running.plan.algorithms if algorithm.randomized}
    fixed = (r for r in old.records if r.stage == "fixed" and r.algorithm in randomized)
    names = {name for change in undecided for name in change.case_names}
    return names & {record.case for record in fixed if record.runs >= fewest}


def older_plan(plan: Plan, sides: Sides, records: Mapping[str, Record]) -> Plan:
    """Plan the cases that have run, at the same sizes, for the algorithms that the older code has.

    A search is not compared, so it is repeated only if it failed, to see whether that is new.
    Raises ``UsageError`` if the older code is there, and cannot be loaded.
    """
    own = any(algorithm.candidate for algorithm in plan.algorithms)
    limits = sides.limits_for(sides.old, plan.setup.limits, own)
    # Tracing takes time, so a candidate's two sides both get it.
    covered = (str(sides.old / "nothing.py"),) if own and limits.covered else ()
    limits = replace(limits, covered=covered)
    algorithms = [a for a in plan.algorithms if sides.existed(a) and _loads(a, limits)]
    names = {algorithm.name for algorithm in algorithms}

    def is_wanted(task: Task, case: Case) -> bool:
        if case.algorithm not in names or case.name not in records:
            return False
        status = records[case.name].status
        wanted = {"fixed": True, "ladder": status != "skipped", "search": status == "failed"}
        return wanted[task.stage]

    tasks = []
    for task in plan.tasks:
        wanted = (case for case in task.cases if is_wanted(task, case))
        cases = tuple(replace(case, promised=task.stage == "ladder") for case in wanted)
        tasks += [replace(task, cases=cases)] if cases else []
    setup = replace(plan.setup, limits=limits)
    return replace(plan, algorithms=algorithms, tasks=tasks, setup=setup)


def fails_there_too(failure: Failure, older: Plan, sides: Sides) -> bool | None:
    """Tell whether the older code breaks the same claim there, or None if the algorithm is new."""
    if failure.algorithm not in {algorithm.name for algorithm in older.algorithms}:
        return None
    with Runner(older.setup.limits, verdict_only=True) as runner:
        verdicts = replay(failure, runner)
    return any(f.kind == failure.finding.kind for verdict in verdicts for f in verdict.findings)


def _loads(algorithm: Algorithm, limits: Limits) -> bool:
    """Tell whether the older code has the algorithm. Its file may have been there without it."""
    try:
        with Runner(limits) as runner:
            runner.load(algorithm)
    except NoSuchFunction:
        return False
    return True
