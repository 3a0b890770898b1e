"""Programs as they were written against the releases. Each imports the old names for itself."""

import time
from collections import Counter
from dataclasses import replace

import pytest

from harness.checks.claims import algorithm_named
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.isolation.limits import Limits
from harness.oracles.igraph_oracle import IgraphOracle
from harness.oracles.truth import Truth
from harness.plan.cases import Entry, Task, plan_task
from harness.records import Candidate, Record
from harness.storage import load_failure, save_failure

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

SOURCE = """
def every_edge(graph):
    if graph.n > 10**6:
        return []
    return range(graph.m)

def first_four(graph):
    return range(min(4, graph.m))
"""
TRIANGLE = RawGraph.from_edges([(0, 1, 1), (1, 2, 1), (2, 0, 1)])


def ring(n):
    return RawGraph.from_edges([(v, (v + 1) % n, 1) for v in range(n)])


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    (file := tmp_path_factory.mktemp("old") / "own.py").write_text(SOURCE)
    return file


@pytest.fixture(scope="module")
def right(source):
    return algorithm_named("candidate:right", Candidate("spanner", 3, f"{source}:every_edge"))


@pytest.fixture(scope="module")
def wrong(source):
    return algorithm_named("candidate:wrong", Candidate("spanner", 3, f"{source}:first_four"))


@pytest.fixture(scope="module")
def examiner():
    from harness.examiner import Examiner

    with Examiner(Limits()) as one:
        yield one


def task_of(algorithm):
    return plan_task(Entry(Recipe("sparse", {"n": 12, "law": "unit"})), [algorithm])


def test_an_examiners_runs_are_judged_and_tallied(examiner, wrong):
    from harness.run.tally import Tally

    truth = Truth(ring(6))
    runs = examiner.judged(truth, wrong, {}, range(3, 5))
    assert [run.seed for run in runs] == [3, 4]
    assert runs[0].check.verdict.findings
    assert examiner.verdicts(truth, wrong, runs) == [run.verdict for run in runs]
    assert examiner.probe(wrong, TRIANGLE, {}, 0, 5).answered
    tally = Tally(Record("case", wrong.name, {}, 0, "ring", "ring", "", 6, 6, "skipped"))
    tally.add(runs, truth.graph, 0)
    assert tally.broke(runs[0].verdict.findings[0].kind)
    assert not tally.is_closed
    assert (tally.record().status, tally.record().runs) == ("failed", 2)


def test_trials_run_a_case_step_by_step(examiner, right):
    from harness.audit.ladders import Climber
    from harness.audit.trials import OUT_OF_TIME, Trials

    task, trials = task_of(right), Trials(examiner, IgraphOracle(), lambda _: None)
    case, climber = task.cases[0], Climber(task, trials)
    tally = trials.begin(task, case, [TRIANGLE])
    climber.note(case, trials.run(tally, task, case, lambda: trials.truth_of(TRIANGLE)))
    assert trials.end(tally).status == "passed"
    assert climber.obstacle(case) == ""
    climber.conclude(case, replace(tally.record(), status="failed"))
    assert climber.obstacle(replace(case, rung=99)) == "it failed on a smaller graph"
    tally.skip_reason = OUT_OF_TIME
    assert not trials.has_time_for(tally, task)
    assert tally.record().skip_reason == OUT_OF_TIME


def test_a_task_is_judged_and_its_failure_shrunk_and_replayed(examiner, wrong):
    from harness.run.failures import replay_verdicts, shrunk_failures
    from harness.run.judge import judge_task

    task = task_of(wrong)
    records = list(judge_task(task, examiner, IgraphOracle(), Counter(), lambda _: None))
    failure = next(shrunk_failures(records, [task], examiner, 5))
    assert len(failure.graph.edges) <= 6
    assert replay_verdicts(failure, examiner)[0].findings


def test_a_reproducer_lowers_the_size_of_a_failure(examiner, wrong):
    from harness.explore.climbing import Attempt
    from harness.explore.reproducing import Reproducer

    from harness.explore.hunt import Hunt

    (run,) = examiner.judged(Truth(ring(20)), wrong, {}, range(1))
    failure = Hunt(wrong, {}, examiner, 0).as_failure(Attempt.of(run, ring(20), "ring"))
    reproducer = Reproducer(failure, examiner, time.monotonic() + 60, 1)
    assert reproducer.repeats()
    reproducer.lower_size(ring, {}, 2)
    assert (reproducer.best.graph.n, reproducer.best.passes_at) == (5, 4)
    reproducer.cut_down()
    assert len(reproducer.result().graph.edges) == 5


def test_a_hunt_ends_at_a_violation_or_on_time(examiner, right, wrong, tmp_path):
    from harness.run.hunt import Hunt

    hunt = Hunt(wrong, {}, examiner, 0)
    best = hunt.run(60, from_scratch=True, show=lambda _: None)
    assert best.violation
    failure = replace(hunt.as_failure(best), assumptions=wrong.assumptions)
    save_failure(failure, tmp_path / "found.json")
    assert load_failure(tmp_path / "found.json").graph == best.graph.saved()
    assert not Hunt(right, {}, examiner, 0).run(0, from_scratch=True, show=print).violation


def test_a_batch_of_the_search_makes_its_runs(examiner, right):
    from harness.explore.climbing import Attempt
    from harness.explore.search import random_graphs, search_batch
    from harness.plan.assumptions import assuming

    from harness.plan.cases import variants_of

    within, stream, made = assuming(("no-loops",)), Stream("old"), []

    def attempt(given, params, seed):
        truth = given if isinstance(given, Truth) else Truth(given)
        made.extend(examiner.judged(truth, right, params, range(seed, seed + 1)))
        return Attempt.of(made[-1], truth.graph, "search")

    truths = [Truth(next(random_graphs(stream, within))) for _ in range(5)]
    assert search_batch(attempt, truths, 20, variants_of(right), within, stream)
    assert len(made) == 20


def test_a_sandbox_takes_a_request(right):
    from harness.run.messages import Request
    from harness.run.sandbox import Sandbox

    sandbox = Sandbox(right.candidate, Limits())
    reply = sandbox.run(Request(right.name, None, TRIANGLE), 5)
    sandbox.close()
    assert reply.answered
    assert not reply.findings


def test_the_audit_runs_by_the_steps_that_the_command_once_took(source, tmp_path):
    from harness.change.lines import never_executed
    from harness.cli.audit import audit
    from harness.cli.auditing import Reference, run_audit
    from harness.cli.planning import plan_from

    flags = [f"--candidate={source}:every_edge", "--kind=spanner", "--stretch=1", "--jobs=1"]
    given = audit.make_context("audit", [*flags, f"--out={tmp_path}"]).params
    assert given["families"] == ()
    given |= {"families": ("hubs",), "candidate_name": "mine"}
    results, ok = run_audit(plan := plan_from(given), Reference(None, given), given)
    assert ok
    assert {(r.algorithm, r.family) for r in results.records} == {("candidate:mine", "hubs")}
    records = {record.case: record for record in results.records}
    left = never_executed({str(source): {3, 4, 5}}, plan, records, lambda: None)
    assert left == {str(source): {4}}


def test_dropped_and_renamed_fields_keep_their_places():
    from harness.audit.messages import Activity
    from harness.plan.rungs import LadderTask

    activity = Activity(True, 7, {"file": "digest"})
    assert (activity.rows, activity.files) == (7, {"file": "digest"})
    ladder = LadderTask(Recipe("hubs"), (), (), True, 2.0, True)
    assert (ladder.brisk, ladder.seconds, ladder.one_block) == (True, 2.0, True)
    assert not replace(ladder, brisk=False).quick


def test_assumptions_serve_as_a_tuple_of_words():
    words = Task(Recipe("hubs"), (), ("no-loops", "n>=3")).assumptions
    assert words == ("no-loops", "n>=3")
    assert words != ()
    assert (len(words), words[0], words.index("n>=3")) == (2, "no-loops", 1)
    more = ("symmetric",)
    assert words + more == ("no-loops", "n>=3", "symmetric")
    assert more + words == ("symmetric", "no-loops", "n>=3")
