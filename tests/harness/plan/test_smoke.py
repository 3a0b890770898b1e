"""The smoke suite is a small part of the quick one, and says so."""

import pytest

from harness import run_audit
from harness.api.options import AuditOptions
from harness.api.planner import plan_audit
from harness.checks.claims import ALGORITHMS
from harness.isolation.limits import Limits
from tests.support import ROOT


def plan(**options):
    options = AuditOptions.from_keywords((), options)
    return plan_audit(options, list(ALGORITHMS.values()), Limits(), by_name=False)


def fixed_cases(planned):
    cases = (case for task in planned.tasks if task.stage == "fixed" for case in task.cases)
    return {case.name: case for case in cases}


def test_its_fixed_cases_are_those_of_the_quick_suite_and_reach_every_algorithm():
    smoke, quick = plan(suite="smoke"), plan()
    assert fixed_cases(smoke).items() < fixed_cases(quick).items()
    assert {task.stage for task in smoke.tasks} == {"fixed", "search"}
    assert smoke.algorithms == quick.algorithms


@pytest.mark.parametrize(
    ("options", "family"), [({"ladder": 275}, "long-ring"), ({"family": "hubs"}, "hubs")]
)
def test_what_it_leaves_out_can_be_asked_for(options, family):
    assert family in {task.recipe.family for task in plan(suite="smoke", **options).tasks}


def test_it_compares_times_only_when_asked():
    assert plan(suite="smoke").timing.threshold is None
    assert plan(suite="smoke", time_threshold=1.5).timing.threshold == 1.5


def test_its_pass_says_that_it_is_a_smoke_test():
    greedy = f"{ROOT}/examples/edge_greedy_spanner.py:spanner"
    result = run_audit(candidate=greedy, kind="spanner", stretch=3, suite="smoke", jobs=1)
    assert result.ok
    assert "only a smoke test: --suite quick adds large graphs" in result.reason
