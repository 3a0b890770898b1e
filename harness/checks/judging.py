"""Choose and run the check for an answer of any kind."""

from __future__ import annotations

from harness.checks.answers import Answer
from harness.checks.base import Bounds, Check, Verdict, judge_all
from harness.checks.cover import CoverCheck
from harness.checks.cycle import CycleCheck
from harness.checks.forms import in_one_form
from harness.checks.spanner import SpannerCheck
from harness.checks.undirected import UndirectedCycleCheck, UndirectedSpannerCheck
from harness.oracles.truth import Truth
from harness.records import Kind


def check_for(kind: Kind, truth: Truth, answer: Answer, bounds: Bounds, radius: float) -> Check:
    if kind == "cover":
        return CoverCheck(truth, answer, bounds, radius)
    if bounds.undirected:
        check = UndirectedCycleCheck if kind == "girth" else UndirectedSpannerCheck
        return check(truth, answer, bounds)
    return (CycleCheck if kind == "girth" else SpannerCheck)(truth, answer, bounds)


def judge(kind: Kind, truth: Truth, answer: Answer, bounds: Bounds, radius: float = 0.0) -> Verdict:
    """Judge one answer. Raises ``Malformed`` if it names an edge by ends that have none."""
    answer = in_one_form(kind, answer, truth.graph, bounds.undirected)
    return judge_all(truth, [check_for(kind, truth, answer, bounds, radius)])[0]
