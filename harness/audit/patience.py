"""When faults that are slow to repeat have cost enough, and what follows from that."""

from __future__ import annotations

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field

from harness.examiner import broken_limit
from harness.isolation.limits import FAULT_COSTS
from harness.records import Finding, Record

# Three hangs, or 12 crashes.
PATIENCE = 12
GIVEN_UP = "given up on, after repeated timeouts, crashes, or memory or compile errors"


@dataclass
class Patience:
    """An audit keeps one, and each task gets a copy.

    An algorithm that has ``exhausted`` it is tried on a plain graph, and given up on only if that
    fails too: a fault on one kind of graph says nothing of the rest. Once its hangs alone have
    exhausted it, it gets less time. One that has run away on a ladder has a ``ceiling`` on them
    all.
    """

    spent: Counter[str] = field(default_factory=Counter)
    on_hangs: Counter[str] = field(default_factory=Counter)
    given_up: set[str] = field(default_factory=set)
    ceiling: dict[str, int] = field(default_factory=dict)

    def charge(self, record: Record) -> None:
        self.spent[record.algorithm] += cost_of(record.findings)
        self.on_hangs[record.algorithm] += cost_of(
            [f for f in record.findings if f.kind == "timeout"]
        )
        if record.stage == "ladder" and broken_limit(record.findings):
            self.ceiling[record.algorithm] = min(
                record.n, self.ceiling.get(record.algorithm, record.n)
            )
        if record.skip_reason == GIVEN_UP:
            self.given_up.add(record.algorithm)

    def exhausted_by(self, algorithm: str) -> bool:
        return self.spent[algorithm] >= PATIENCE

    def hangs_often(self, algorithm: str) -> bool:
        return self.on_hangs[algorithm] >= PATIENCE

    def copy(self) -> Patience:
        return deepcopy(self)


def cost_of(findings: list[Finding]) -> int:
    return sum(FAULT_COSTS.get(finding.kind, 0) for finding in findings)
