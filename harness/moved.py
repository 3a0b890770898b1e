"""The harness's released module paths that have moved, each of which still imports.

The library follows the table, and is imported only once an old path is: a judge has no need of it.
"""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from roundtrip_algos.redirects import Move

MOVES: dict[str, Move] = {
    "harness.checks.judge": "harness.checks.judging",
    "harness.checks.verdict": ("harness.checks.base", "harness.checks.sentences"),
    "harness.cli.against": ("harness.released.commanding",),
    "harness.cli.audit": "harness.cli.commands.audit_command",
    "harness.cli.auditing": ("harness.released.commanding",),
    "harness.cli.bench": "harness.cli.commands.bench_command",
    "harness.cli.candidates": ("harness.released.commanding",),
    "harness.cli.check": "harness.cli.commands.check_command",
    "harness.cli.compare": "harness.cli.commands.compare_command",
    "harness.cli.hunt": "harness.cli.commands.hunt_command",
    "harness.cli.listing": "harness.cli.commands.list_command",
    "harness.cli.planning": ("harness.released.commanding",),
    "harness.cli.replay": "harness.cli.commands.replay_command",
    "harness.cli.solve": "harness.cli.commands.solve_commands",
    "harness.explore.hangs": ("harness.released.timeouts",),
    "harness.graphs.large": "harness.graphs.scale.large",
    "harness.graphs.weights": "harness.graphs.weight_laws",
    "harness.report.axes": "harness.report.html.axes",
    "harness.report.changes": ("harness.gate.changes", {"Pair": "CasePair"}),
    "harness.report.comparison": "harness.gate.comparison",
    "harness.report.comparison_tables": "harness.report.content.comparison_tables",
    "harness.report.drawing": "harness.report.html.drawing",
    "harness.report.faults": "harness.report.content.faults",
    "harness.report.figures": "harness.wording",
    "harness.report.growth": "harness.report.content.growth",
    "harness.report.notes": "harness.report.content.notes",
    "harness.report.page": "harness.report.html.page",
    "harness.report.plots": "harness.report.html.plots",
    "harness.report.provenance": "harness.report.content.notes",
    "harness.report.significance": "harness.gate.changes",
    "harness.report.summary": ("harness.gate.outcomes", "harness.report.content.readings"),
    "harness.report.tables": ("harness.report.content.tables", {"Number": "NumberCell"}),
    "harness.report.text": ("harness.report.escaping", "harness.wording"),
    "harness.report.verdicts": ("harness.gate.verdict", {"Verdict": "AuditVerdict"}),
    "harness.run": (),
    "harness.run.audit": "harness.audit.session",
    "harness.run.cases": "harness.plan.cases",
    "harness.run.child": "harness.isolation.child",
    "harness.run.cluster": "harness.audit.cluster",
    "harness.run.examiner": ("harness.examiner", "harness.isolation.limits"),
    "harness.run.failures": (
        "harness.explore.failures",
        "harness.explore.reproducing",
        "harness.explore.saving",
        "harness.plan.corpus",
    ),
    "harness.run.hunt": "harness.explore.hunt",
    "harness.run.journal": "harness.storage.journal",
    "harness.run.judge": (
        "harness.audit.judge",
        "harness.audit.patience",
        "harness.audit.exchange",
        "harness.audit.tasks",
    ),
    "harness.run.messages": "harness.isolation.messages",
    "harness.run.pool": ("harness.audit.local", "harness.audit.judge"),
    "harness.run.provenance": "harness.audit.versions",
    "harness.run.radii": "harness.plan.radii",
    "harness.run.sandbox": ("harness.isolation.sandbox", "harness.isolation.limits"),
    "harness.run.shared_oracle": "harness.audit.shared_oracle",
    "harness.run.shrink": "harness.explore.shrink",
    "harness.run.subject": (
        "harness.isolation.subject",
        "harness.isolation.mishaps",
        {"Fault": "RunFault"},
    ),
    "harness.run.suites": "harness.plan.suites",
    "harness.run.tally": ("harness.audit.tally", "harness.examiner"),
    "harness.run.transforms": "harness.checks.metamorphic",
    "harness.run.warden": "harness.isolation.warden",
}


class _OldPaths:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MOVES:
            return None
        from roundtrip_algos.redirects import Redirects

        return Redirects(MOVES).find_spec(name)


def forwarder(package: str) -> Callable[[str], ModuleType]:
    """A ``__getattr__`` for a package whose import used to bring the moved modules with it."""

    def moved(name: str) -> ModuleType:
        if f"{package}.{name}" not in MOVES:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return importlib.import_module(f"{package}.{name}")

    return moved


sys.meta_path.append(_OldPaths())
