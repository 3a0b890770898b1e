from harness.audit.order import spread_out
from harness.checks.claims import ALGORITHMS
from harness.plan.cases import plan_task
from harness.plan.rungs import ladder_tasks
from harness.plan.suites import suite_entries


def names(tasks):
    return sorted(case.name for task in tasks for case in task.cases)


def test_every_case_is_kept_and_each_algorithm_starts_in_a_task_of_its_own():
    algorithms = list(ALGORITHMS.values())
    fixed = [plan_task(entry, algorithms) for entry in suite_entries("quick", 0)]
    ladders = list(ladder_tasks(algorithms, "quick", 0, top=70))
    for tasks in (fixed[:1], fixed[:2], fixed + ladders):
        spread = list(spread_out(tasks))
        assert names(spread) == names(tasks)
        firsts = [{case.algorithm for case in task.cases} for task in spread[: len(algorithms)]]
        assert firsts == [{name} for name in ALGORITHMS]
    assert spread[-len(ladders) :] == ladders
