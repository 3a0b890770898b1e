"""What an audit is set beside: nothing, saved results, or the same cases on older code."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from harness.api.running import Conductor
from harness.api.unrun import unexecuted
from harness.audit.session import Audit, Plan
from harness.change.older_side import fails_there_too, older_plan
from harness.change.serving import files_of
from harness.change.sides import Sides, is_compiled
from harness.change.statements import Lines, changed_statements, quoted
from harness.errors import UsageError
from harness.gate.comparison import compare
from harness.gate.outcomes import faults_of
from harness.isolation.sources import candidate_files, digest_file
from harness.plan.seeds import DECIDING_SEEDS, FEWEST_TO_DECIDE
from harness.records import AuditedChange, Results
from harness.wording import counted

# Both sides run again with this many runs a case, for as long as a difference is undecided.
_ROUNDS = (16, 64, 256)
_HOW_TO_BUILD = "A compiled file that git does not track needs --build."


class Saved:
    """Results of an earlier audit, or none."""

    def __init__(self, results: Results | None, conductor: Conductor) -> None:
        self.results, self.conductor = results, conductor

    def settle(self, running: Audit) -> None:
        """Once the cases have run: draw more seeds where a change could still be luck."""
        names = undecided_cases(self.results, running) if self.results else set()
        if widened := running.widen(names, DECIDING_SEEDS):
            cases = counted(widened, "case")
            self.conductor.say(f"Drawing more seeds for {cases}, to tell a change from luck.")
            self.conductor.judge(running, again=True)

    def describe(self, running: Audit) -> None:
        """Once the failures are shrunk: add to the results what else there is to say."""


class OlderCode(Saved):
    def __init__(self, sides: Sides, change: AuditedChange, conductor: Conductor) -> None:
        super().__init__(None, conductor)
        self._sides, self._change = sides, change
        self._older: Audit | None = None
        #: By file of the newer side, the statements that have changed.
        self.statements: Lines = {
            str(sides.new / file): lines
            for file in map(Path, change.files)
            if (lines := changed_statements(sides.older(file), sides.new / file))
        }

    def settle(self, running: Audit) -> None:
        sides, conductor = self._sides, self.conductor
        self._refuse_other_code(running, sides.new, "the working tree")
        sides.borrow(self._taken(running, sides.root))
        try:
            self._older = older = Audit(older_plan(running.plan, sides, running.records), None)
        except UsageError as error:
            self._give_up(str(error).rstrip("."), running)
            return
        if not older.plan.tasks:
            return
        conductor.say(f"Running the same cases on {sides.ref}.")
        conductor.judge(older, again=True)
        self._refuse_other_code(older, sides.old, sides.ref)
        faults = [f for record in older.records.values() for f in faults_of(record)]
        if self._withheld(running) and (
            stops := [f for f in faults if f.kind in ("exception", "crash")]
        ):
            self._give_up(stops[0].message.rstrip("."), running)
            return
        for runs in _ROUNDS:
            names = undecided_cases(older.results(), running, fewest=1)
            if widened := running.widen(names, runs):
                older.widen(names, runs)
                conductor.say(f"Drawing more seeds on both sides for {counted(widened, 'case')}.")
                for side in (running, older):
                    conductor.judge(side, again=True)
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
            unexecuted=quoted(unexecuted(statements, running, self.conductor), sides.new),
            borrowed=tuple(map(str, sorted(sides.borrowed & used))),
        )
        running.describe_change(
            change, lambda f: fails_there_too(f, older.plan, sides) if older else None
        )

    def _give_up(self, problem: str, running: Audit) -> None:
        hint = f" {_HOW_TO_BUILD}" * self._withheld(running)
        reason = (
            f"The code of {self._sides.ref} could not be run, so nothing was compared: {problem}."
        )
        self._older, self._change = None, replace(self._change, uncompared=reason + hint)

    def _withheld(self, running: Audit) -> bool:
        """Whether the newer side uses a compiled file that the older lacks."""
        sides = self._sides
        lacking = (f for f in self._taken(running, sides.new) if not sides.older(f).exists())
        return any(is_compiled(sides.new / file) for file in lacking)

    def _refuse_other_code(self, side: Audit, root: Path, name: str) -> None:
        sides = self._sides
        leaks = sides.leaks(side.imported_files, map(Path, self._change.files)) * (
            root != sides.root
        )
        if leaks:
            raise UsageError(
                f"the code of {name} took {leaks[0]} from {sides.root} by its full path, "
                "so the two sides cannot be told apart; find it from __file__"
            )
        if strays := sides.strays(side.imported_files, root):
            raise UsageError(
                f"{strays[0]} was imported in place of the one in {name}; uninstall it"
            )

    def _taken(self, side: Audit, root: Path) -> set[Path]:
        """The files below ``root`` that a side is known to use."""
        files = {*map(Path, side.imported_files), *_named_by(side.plan)}
        return {f.relative_to(root) for f in files if f.is_relative_to(root) and f.is_file()}

    def _own_files(self, running: Audit) -> set[Path]:
        """A changed file that is no part of an algorithm, such as a test, is not expected to
        run."""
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
    """Those that more seeds could decide, given that the old side has ``fewest`` runs of them."""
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
