"""What every check has: the bounds that it holds an answer to, and the verdict that it reaches."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from harness.checks.answers import Answer
from harness.checks.arithmetic import Arithmetic
from harness.oracles.cycles import ANY_CYCLE, CycleKind
from harness.oracles.truth import Block, Truth
from harness.records import Finding, Outcome, Witness


@dataclass(frozen=True)
class Bounds:
    """What is claimed of one run. A bound in expectation is judged over seeds, not here."""

    stretch: float | None = None
    size: float | None = None
    size_in_expectation: bool = False
    cycles: CycleKind = ANY_CYCLE  # the cycles that count
    undirected: bool = False
    work: float | None = None
    work_in_expectation: bool = False


@dataclass
class Verdict:
    checks: dict[str, Outcome] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    stretch: float | None = None
    size: int | None = None
    worst_pair: Witness | None = None
    tolerance: float = 0.0
    stretch_is_lower_bound: bool = False  # and worst_pair is only the worst that was seen

    def hold(self, claim: str, *, could_fail: bool = True) -> None:
        """Record that a claim held, vacuously unless some valid, truthful answer ``could_fail``."""
        self.checks[claim] = "passed" if could_fail else "vacuous"

    def fail(self, claim: str, message: str, witness: Witness | None = None) -> None:
        self.checks[claim] = "failed"
        # A broken bound breaks the run's tighter guarantee too, which is no second fault.
        if claim != "guarantee" or self.checks.get("stretch") != "failed":
            self.findings.append(Finding(claim, message, witness or Witness()))


class Check:
    """Judges one answer: an ``observer`` sees the oracle's rows, then ``conclude`` decides."""

    observer: Callable[[Block], None] | None = None

    def __init__(self, truth: Truth, answer: Answer, bounds: Bounds) -> None:
        self.truth, self.graph, self.answer, self.bounds = truth, truth.graph, answer, bounds
        self.arithmetic = Arithmetic(truth.graph)
        self.verdict = Verdict()
        stated = {"stretch": bounds.stretch, "guarantee": answer.guarantee}
        self.factors = {claim: factor for claim, factor in stated.items() if factor is not None}

    def conclude(self) -> Verdict:
        if self.verdict.checks.get("valid") != "failed":
            self.verdict.hold("valid")
            self._judge()
        self.verdict.tolerance = self.arithmetic.tolerance_used
        self.observer = None
        return self.verdict

    def _judge(self) -> None:
        raise NotImplementedError

    def _edges_exist(self, edges: Sequence[int]) -> bool:
        if edges and not 0 <= min(edges) <= max(edges) < self.graph.m:
            stray = min(edges) if min(edges) < 0 else max(edges)
            self.verdict.fail(
                "valid",
                f"The answer names edge {stray}, but the graph has {self.graph.m} edges, "
                "numbered from 0.",
            )
            return False
        return True

    def _judge_size(self, size: int, unit: str, largest: float) -> None:
        """Hold ``size`` to its bound. ``largest`` is the size of the most wasteful answer."""
        self.verdict.size = size
        bound = self.bounds.size
        if bound is None or self.bounds.size_in_expectation:
            return
        if size > bound:
            message = f"The answer has {size} {unit}, and its bound is {bound:.10g}."
            self.verdict.fail("size", message, Witness(found=size, bound=bound))
        else:
            self.verdict.hold("size", could_fail=bound < largest)


def judge_all(truth: Truth, checks: Sequence[Check]) -> list[Verdict]:
    """Conclude several checks of one graph, with a single sweep of its oracle."""
    if observers := [check.observer for check in checks if check.observer]:
        truth.sweep(observers)
    return [check.conclude() for check in checks]


def first_repeat(items: Sequence[int]) -> int | None:
    if len(set(items)) == len(items):
        return None
    seen: set[int] = set()
    for item in items:
        if item in seen:
            break
        seen.add(item)
    return item
