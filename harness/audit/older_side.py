"""The older side of ``--against``: which of the cases it runs, and what is known of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from harness.audit.follow_ups.loading import Load
from harness.audit.history import History
from harness.audit.messages import Setup
from harness.audit.plan import Against, Plan
from harness.change.checkout import files_of
from harness.change.sides import Sides, is_compiled
from harness.checks.claims import Algorithm
from harness.errors import UsageError
from harness.gate.outcomes import faults_of
from harness.isolation.sources import candidate_files, digest_file
from harness.isolation.statements import Lines, quoted_unexecuted
from harness.plan.batches import is_late
from harness.plan.cases import Case, Task
from harness.records import AuditedChange, Record
from harness.storage.events import Loaded, Side


class OlderSide:
    """Answers questions about the code at the merge base, from a plan and its history so far."""

    def __init__(self, plan: Plan, against: Against, history: History) -> None:
        self._plan, self._against, self._history = plan, against, history
        self._sides = against.sides
        self.setup = older_setup(plan, against.sides)

    @property
    def loads(self) -> list[Load]:
        """A task for each algorithm whose file the older code has."""
        return [Load.of(one) for one in self._plan.algorithms if self._sides.existed(one)]

    @property
    def algorithms(self) -> list[Algorithm]:
        """The algorithms that both sides have. There are none if the older code cannot be run."""
        return [] if self.problem else self._loaded()

    def tasks(self) -> list[Task]:
        """Plan on this side the cases that have run on the other."""
        names = [] if self._loading_problem() else [one.name for one in self._loaded()]
        return older_tasks(self._plan, names, self._history.of_round("new", 0))

    @property
    def problem(self) -> str:
        """Why the older code could not be run, or nothing if it could."""
        faults = (f for r in self._history.of_round("old", 0).values() for f in faults_of(r))
        stop = next((fault.message for fault in faults if fault.kind in ("exception", "crash")), "")
        problem = self._loading_problem()
        hint = self._missing_from_the_copy() if problem or stop else ""
        # A crash is the older code's own, unless git could not give it all its files.
        if not (problem or hint):
            return ""
        lead = f"The code of {self._sides.ref} could not be run, so nothing was compared"
        return f"{lead}: {(problem or stop).rstrip('.')}. {hint}".strip()

    def borrow_ignored_files(self) -> None:
        """Give the older copy those of the newer side's files that git does not track."""
        self._sides.borrow(self._taken("new", self._sides.root))

    def refuse_other_code(self, side: Side) -> None:
        """Raise ``UsageError`` if a side has run code that is not its own."""
        sides, imported = self._sides, self._history.files[side]
        root, name = (sides.new, "the working tree") if side == "new" else (sides.old, sides.ref)
        leaks = sides.leaks(imported, map(Path, self._against.change.files))
        if leaks and root != sides.root:
            raise UsageError(
                f"the code of {name} took {leaks[0]} from {sides.root} by its full path, "
                "so the two sides cannot be told apart; find it from __file__"
            )
        if strays := sides.strays(imported, root):
            raise UsageError(
                f"{strays[0]} was imported in place of the one in {name}; uninstall it"
            )

    def changed_statements(self) -> Lines:
        """Return the changed statements of the algorithms. Those of a test, say, need not run."""
        root, algorithms = self._sides.new, self._plan.algorithms
        if any(algorithm.candidate for algorithm in algorithms):
            files = self._taken("new", root)
        else:
            files = {Path("roundtrip_algos", name) for name in ("api.py", "io/adoption.py")}
            files.update(*(files_of(algorithm, root) for algorithm in algorithms))
        own = {str(root / file) for file in files}
        return {file: lines for file, lines in self._against.statements.items() if file in own}

    def described(self, was_traced: bool) -> AuditedChange:
        """Return the change with all that the two sides have shown, apart from their timings."""
        sides, problem = self._sides, self.problem
        existed = {algorithm.name for algorithm in self.algorithms}
        answered = (one for one in self._plan.algorithms if self._is_known_to_be_new(one))
        statements = self.changed_statements() if was_traced else {}
        used = self._taken("old", sides.old) if existed else set()
        return replace(
            self._against.change,
            old_code=self._digest("old", sides.old) if existed else "",
            new_code=self._digest("new", sides.new) if self._history.records() else "",
            new=[] if problem else [algorithm.name for algorithm in answered],
            statements=sum(map(len, statements.values())),
            unexecuted=quoted_unexecuted(statements, self._history.lines, sides.new),
            uncompared=problem,
            borrowed=tuple(map(str, sorted(sides.borrowed & used))),
        )

    def _load_of(self, algorithm: Algorithm) -> Loaded | None:
        return self._history.result_of(Load.of(algorithm).id, Loaded)

    def _loaded(self) -> list[Algorithm]:
        return [a for a in self._plan.algorithms if (load := self._load_of(a)) and load.exists]

    def _is_known_to_be_new(self, algorithm: Algorithm) -> bool:
        load = self._load_of(algorithm)
        return not load.exists if load else not self._sides.existed(algorithm)

    def _loading_problem(self) -> str:
        loads = filter(None, map(self._load_of, self._plan.algorithms))
        return next((load.problem for load in loads if load.problem), "")

    def _missing_from_the_copy(self) -> str:
        """Say what git could not give the older side, which is then not to blame for failing."""
        sides = self._sides
        lacking = (f for f in self._taken("new", sides.new) if not sides.older(f).exists())
        if any(is_compiled(sides.new / file) for file in lacking):
            return "A compiled file that git does not track needs --build."
        if sides.pointers:
            return f"Its {sides.pointers[0]} is only a Git LFS pointer."
        return ""

    def _taken(self, side: Side, root: Path) -> set[Path]:
        """Return the files below ``root`` that a side is known to use."""
        setup = self._plan.setup if side == "new" else self.setup
        files = set(map(Path, self._history.files[side]))
        for candidate in setup.candidates:
            files.update(candidate_files(setup.limits.placed(candidate)))
        return {f.relative_to(root) for f in files if f.is_relative_to(root) and f.is_file()}

    def _digest(self, side: Side, root: Path) -> str:
        files = {str(root / file): digest_file(root / file) for file in self._taken(side, root)}
        return self._sides.digest_of(files, root)


def older_setup(plan: Plan, sides: Sides) -> Setup:
    """Return the setup under which a judge runs the older code."""
    is_users = any(algorithm.candidate for algorithm in plan.algorithms)
    limits = sides.limits_for(sides.old, plan.setup.limits, is_users)
    # Tracing takes time, so a candidate's two sides both get it.
    covered = (str(sides.old / "nothing.py"),) if is_users and limits.covered else ()
    return replace(plan.setup, limits=replace(limits, covered=covered))


def older_tasks(plan: Plan, algorithms: list[str], records: Mapping[str, Record]) -> list[Task]:
    """Plan the cases that have run, at the same sizes, for the algorithms that the older code has.

    A search is not compared, so it is repeated only if it failed, to see whether that is new.
    """

    def is_wanted(task: Task, case: Case) -> bool:
        if is_late(task) or case.algorithm not in algorithms or case.name not in records:
            return False
        status = records[case.name].status
        wanted = {"fixed": True, "ladder": status != "skipped", "search": status == "failed"}
        return wanted[task.stage]

    tasks = []
    for task in plan.tasks:
        wanted = (case for case in task.cases if is_wanted(task, case))
        if cases := tuple(replace(case, promised=task.stage == "ladder") for case in wanted):
            tasks.append(replace(task, cases=cases))
    return tasks
