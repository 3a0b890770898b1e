"""One runner makes every run: in batches, with each fault pinned on the run that caused it."""

import ast
import textwrap
from dataclasses import replace

import pytest

from harness.checks.assumptions import assuming
from harness.checks.claims import algorithm_named
from harness.explore.failures import shrunk_failure
from harness.explore.shrinker import ShrinkBudget
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.records import Candidate, Failure
from harness.runner.budgets import OUT_OF_TIME, OUTSIDE, Budget
from harness.runner.runner import Runner, without_skips
from harness.runner.runs import Run, lines_of
from tests.support import ROOT

RINGS = [RawGraph.from_edges([(v, (v + 1) % n, 1) for v in range(n)]) for n in range(2, 12)]


def candidate(folder, body):
    source = "import os, sys, time\ndef spanner(g):\n{}\n    return range(g.m)\n"
    (folder / "mine.py").write_text(source.format(textwrap.indent(body, "    ")))
    return algorithm_named("candidate:mine", Candidate("spanner", 3, f"{folder}/mine.py:spanner"))


@pytest.mark.parametrize(
    ("slip", "kind", "results"),
    [
        ("os._exit(3)", "crash", 10),
        ("time.sleep(60)", "timeout", 4),
        ("1 / 0", "exception", 10),
        ("print('hello')", "stray-output", 10),
        ("sys.stderr.write('std::bad_alloc'); sys.stderr.flush(); os.abort()", "memory", 4),
    ],
)
def test_a_fault_in_a_batch_is_pinned_on_its_own_graph(tmp_path, slip, kind, results):
    algorithm = candidate(tmp_path, f"if g.n == 5: {slip}")
    with Runner(Limits(seconds=1)) as runner:
        made = list(runner.execute([Run(algorithm, ring, {}) for ring in RINGS], Budget("replay")))
    assert [result.run.graph for result in made] == RINGS[:results]
    assert [(r.run.graph.n, f.kind) for r in made for f in r.verdict.findings] == [(5, kind)]


def test_a_crash_is_told_with_its_own_error_output_alone(tmp_path):
    algorithm = candidate(tmp_path, "os.write(2, b'n is %d. ' % g.n)\nif g.n == 5: os._exit(1)")
    with Runner(Limits()) as runner:
        made = list(runner.execute([Run(algorithm, ring, {}) for ring in RINGS], Budget("replay")))
    assert made[3].fault.message.endswith("Its error output ends: n is 5.")


def test_a_result_has_the_judgement_the_work_and_on_request_the_lines(tmp_path):
    algorithm = candidate(
        tmp_path, "if g.n == 3:\n    return {'edges': [], 'stats': {'edges_scanned': 7}}"
    )
    runs = [Run(algorithm, ring, {}, traced=ring.n < 4) for ring in RINGS[:3]]
    with Runner(Limits()) as runner:
        right, wrong, untraced = runner.execute(runs, Budget("fixed"))
    assert (right.fault, right.verdict.stretch, right.work) == (None, 1, None)
    assert (wrong.fault.kind, wrong.work) == ("stretch", 7)
    file = str(tmp_path / "mine.py")
    assert [lines_of([one.branches]) for one in (right, wrong)] == [{file: {3, 5}}, {file: {3, 4}}]
    assert not untraced.branches
    assert wrong.seconds == 0 < untraced.seconds


def test_tracing_never_makes_a_run_too_slow(tmp_path):
    # The audit traces by a Python function or by sys.monitoring, and coverage.py by an object.
    slow_when_traced = """\
if hasattr(sys.gettrace(), "__code__"): time.sleep(60)
if hasattr(sys, "monitoring") and sys.monitoring.get_events(3): time.sleep(60)"""
    algorithm = candidate(tmp_path, slow_when_traced)
    with Runner(Limits(seconds=0.5)) as runner:
        (result,) = runner.execute([Run(algorithm, RINGS[0], {}, traced=True)], Budget("search"))
    assert result.verdict.checks["stretch"] == "passed"


def test_no_run_outside_the_assumptions_reaches_the_algorithm(tmp_path):
    algorithm = replace(candidate(tmp_path, "assert g.n <= 4"), assumptions=assuming(["n<=4"]))
    with Runner(Limits()) as runner:
        made = list(runner.execute([Run(algorithm, ring, {}) for ring in RINGS], Budget("fixed")))
    ran = [(result.run.graph.n, result.fault) for result in without_skips(made)]
    assert ran == [(n, None) for n in (2, 3, 4)]
    assert made.count(OUTSIDE) == len(RINGS) - 3


def test_a_skip_is_the_last_result_and_follows_the_runs_that_were_made(tmp_path):
    algorithm = replace(candidate(tmp_path, "pass"), most_vertices=4)
    with Runner(Limits()) as runner:
        *made, last = runner.execute([Run(algorithm, ring, {}) for ring in RINGS], Budget("fixed"))
        spent = Budget("fixed", "quick", seconds=1000)
        assert list(runner.execute([Run(algorithm, RINGS[0], {})], spent)) == [OUT_OF_TIME]
    assert ([result.run.graph.n for result in made], last.kind) == ([2, 3, 4], "size")


@pytest.mark.parametrize("imports", ["import numba", "import coverage"])
@pytest.mark.parametrize("when", ["on loading", "in a run"])
def test_branches_are_traced_whatever_has_imported_coverage(tmp_path, imports, when):
    algorithm = candidate(tmp_path, imports)
    if when == "on loading":
        (tmp_path / "mine.py").write_text((tmp_path / "mine.py").read_text() + imports)
    runs = [Run(algorithm, ring, {}, traced=True) for ring in RINGS[:2]]
    with Runner(Limits()) as runner:
        made = list(runner.execute(runs, Budget("search")))
    assert [lines_of([one.branches]) for one in made] == [{str(tmp_path / "mine.py"): {3, 4}}] * 2
    assert not runner.fallbacks and not any(one.fault for one in made)


def shrink(algorithm, seconds, runs):
    (graph,) = Recipe("sparse", {"n": 30, "law": "uniform"}).graphs()
    with Runner(Limits()) as runner:
        (result,) = runner.execute([Run(algorithm, graph, {})], Budget("fixed"))
        found = Failure(algorithm.name, {}, 0, graph.saved(), result.fault, 1, algorithm.candidate)
        return shrunk_failure(found, runner, ShrinkBudget(runner, seconds, runs), passing={})


def test_shrinking_is_counted_in_runs_so_a_slower_program_gets_the_same_graph(tmp_path):
    quick, slow = (
        shrink(candidate(tmp_path, f"sum(range({steps}))\nreturn range(g.m // 2)"), 1000, 8)
        for steps in (0, 300_000)
    )
    whole = shrink(candidate(tmp_path, "return range(g.m // 2)"), 1000, 1000)
    assert quick.graph == slow.graph != whole.graph
    assert not quick.shrinking_cut and not slow.shrinking_cut


def test_the_cap_on_the_time_says_when_it_cut(tmp_path):
    assert shrink(candidate(tmp_path, "return []"), 1e-6, 1000).shrinking_cut


@pytest.mark.parametrize(
    ("name", "home"),
    [
        ("run_batch", "runner/runner.py"),
        ("Sandbox", "runner/runner.py"),
        ("Judge", "audit/cluster.py audit/dispatcher.py"),
        ("dispatch", "audit/session.py"),
        ("linear_regression", "sizes.py"),
    ],
)
def test_one_place_starts_runs_one_starts_tasks_and_one_fits_exponents(name, home):
    callers = [
        path.relative_to(ROOT / "harness").as_posix()
        for path in sorted((ROOT / "harness").rglob("*.py"))
        if "released" not in path.parts and path.name != "sandbox_process.py"
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == name
    ]
    assert callers == home.split()
