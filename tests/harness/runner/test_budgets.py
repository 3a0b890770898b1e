"""The rules for time limits, and the smaller graphs that tell a slow run from a large graph."""

import pytest

from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
from harness.isolation.limits import Limits
from harness.records import Finding, Host
from harness.runner.budgets import GIVEN_UP, MOST_SECONDS, Budget, FaultBudget
from harness.runner.runner import TRIANGLE
from harness.runner.runs import Run
from harness.runner.smaller import smaller_runs
from tests.harness.synthetic import failed, skipped

GIRTH = ALGORITHMS["girth-exact"]
SPARSE = Recipe("sparse", {"n": 256, "law": "uniform"})


@pytest.mark.parametrize(
    ("budget", "limits", "is_spent"),
    [
        (Budget("search", "quick"), Limits(), True),
        (Budget("search", "full"), Limits(), False),
        (Budget("search", "quick", promised=True), Limits(), False),
        (Budget("replay", "quick"), Limits(), False),
        (Budget("search", "quick"), Limits(seconds=500), False),
        (Budget("ladder", "quick"), Limits(seconds=500), True),
    ],
)
def test_only_the_quick_suite_leaves_runs_out_for_their_total_time(budget, limits, is_spent):
    assert not budget.is_spent(limits)
    budget.seconds = 100 * MOST_SECONDS["quick"]
    assert budget.is_spent(limits) == is_spent


def test_an_algorithm_that_often_times_out_gets_less_time_only_in_the_quick_suite():
    def limit(suite, hangs_often):
        return Budget("fixed", suite).limit_on(TRIANGLE, Limits(), hangs_often)

    assert limit("quick", hangs_often=True) < limit("quick", hangs_often=False)
    assert limit("full", hangs_often=True) == limit("full", hangs_often=False)


def test_the_smallest_rung_that_broke_a_limit_caps_the_ladders():
    faults = FaultBudget()
    for n in (4400, 1100, 17_500):
        faults.charge(failed(stage="ladder", n=n, findings=[Finding("timeout", "no answer")]))
    assert faults.ceiling == {"spanner-x": 1100}


def test_giving_up_carries_over_to_the_next_task():
    faults = FaultBudget()
    faults.charge(skipped(skip_kind=GIVEN_UP.kind))
    assert faults.given_up == {"spanner-x"}


@pytest.mark.parametrize("recipe", [SPARSE, None], ids=["generated again", "contracted"])
def test_smaller_graphs_double_up_to_half_the_size(recipe):
    run = Run(GIRTH, SPARSE.graphs()[0], {}, recipe=recipe)
    assert [smaller.graph.n for smaller in smaller_runs(run)][-3:] == [32, 64, 128]


def test_a_small_graph_in_a_host_gets_smaller_hosts():
    run = Run(GIRTH, TRIANGLE, {}, host=Host("acyclic", 1024, 2048, 0))
    smaller = list(smaller_runs(run))
    assert all(one.graph is TRIANGLE for one in smaller)
    assert [one.host.n for one in smaller][-3:] == [128, 256, 512]
