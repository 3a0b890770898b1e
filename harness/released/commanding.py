"""The audit's steps as the command once took them, on the dict of its options."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from harness.api import entrants
from harness.api.conduct import carry_out, conduct
from harness.api.planner import plan_audit
from harness.api.references import OlderCode, Saved, undecided_cases
from harness.api.result import AuditResult
from harness.api.running import Conductor
from harness.audit.session import Audit, Plan
from harness.change.sides import Sides
from harness.checks.claims import ALGORITHMS, Algorithm
from harness.cli.keywords import options_in
from harness.cli.options import Given
from harness.cli.output import AuditDisplay, say
from harness.plan.assumptions import assuming
from harness.records import AuditedChange, Results
from harness.report import terminal_report

__all__ = ["undecided_cases"]


class Reference(Saved):
    def __init__(self, results: Results | None, given: Given) -> None:
        super().__init__(results, _conductor(given))
        self.given = given


class OlderSide(OlderCode):
    def __init__(self, sides: Sides, change: AuditedChange, given: Given, out: Path) -> None:
        super().__init__(sides, change, _conductor(given))
        self.given = given


def plan_from(
    given: Given, baseline: Results | None = None, only: Sequence[Algorithm] = ()
) -> Plan:
    options, named = options_in(given), list(only) or algorithms_from(given)
    algorithms = named or built_in(ALGORITHMS, given)
    return plan_audit(
        options, algorithms, options.limits, by_name=bool(named), baseline=baseline, say=say
    )


def run_audit(plan: Plan, reference: Saved, given: Given) -> tuple[Results, bool]:
    return _printed(carry_out(plan, reference))


def audit_change(given: Given) -> tuple[Results, bool]:
    return _printed(conduct(options_in(given), AuditDisplay()))


def judge_cases(running: Audit, given: Given, again: bool = False) -> None:
    _conductor(given).judge(running, again=again)


def algorithms_from(given: Given) -> list[Algorithm]:
    options = options_in(given)
    return [entrants.loaded(a, options.limits)[0] for a in entrants.named_algorithms(options)]


def built_in(names: Iterable[str], given: Given) -> list[Algorithm]:
    return entrants.built_in(names, options_in(given))


def jobs_from(given: Given) -> int:
    return options_in(given).processes


def load_candidates(given: Given) -> list[Algorithm]:
    return algorithms_from(given | {"algorithms": ()})


def load_candidate(given: Given) -> Algorithm | None:
    return next(iter(load_candidates(given | {"candidates": None})), None)


candidate_from = load_candidate


def assumed(given: Given) -> tuple[str, ...]:
    words = tuple(dict.fromkeys(word.replace(" ", "") for word in given.get("assume", ())))
    assuming(words)
    return words


def _conductor(given: Given) -> Conductor:
    return Conductor(options_in(given), AuditDisplay())


def _printed(result: AuditResult) -> tuple[Results, bool]:
    click.echo(terminal_report(result.results, result.comparison))
    return result.results, result.ok
