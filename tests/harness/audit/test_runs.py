"""Audits repeat exactly, survive interruption, and hand their failures on."""

import json
import shlex
import signal
import subprocess
import time
from dataclasses import replace

import psutil
import pytest

from harness import run_audit
from harness.api.algorithms import named_algorithms
from harness.api.options import AuditOptions
from harness.api.planner import plan_audit
from harness.records import Failure, Finding, SavedGraph
from harness.storage import load_failure, load_results, save_failure
from roundtrip_algos import write_graph
from tests.support import COMMAND, error_lines, generated, roundtrip, without_timings
from tests.wrong.run import PROGRAMS

pytestmark = pytest.mark.slow

SOME = ["--family", "sparse", "--family", "tiny", "--algorithm", "spanner-klogk"]
SOME += ["--algorithm", "girth-approx3", "--algorithm", "cover-loglog"]
WRONG = ["--candidate", f"{PROGRAMS}:one_pair_of_trees", "--kind", "spanner", "--stretch", 8]
# Right on every graph, but it stops at the first large one for as long as the file `gate` exists.
GATED = """
import os, time
def spanner(graph):
    while graph.n == 96 and os.path.exists("gate"):
        open("waiting", "w").close()
        time.sleep(0.02)
    return range(graph.m)
"""


def test_results_do_not_depend_on_the_number_of_jobs(tmp_path):
    for jobs in (1, 3):
        assert (
            roundtrip("audit", *SOME, "--jobs", jobs, "--out", tmp_path / str(jobs)).returncode == 0
        )
    one, three = (without_timings(load_results(tmp_path / str(jobs))) for jobs in (1, 3))
    assert one == three
    assert one.source_digest and {"numpy", "numba", "igraph"} <= one.versions.keys()
    assert roundtrip("compare", tmp_path / "1", tmp_path / "3").returncode == 0


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_a_run_killed_halfway_and_resumed_equals_an_uninterrupted_one(tmp_path, how):
    (tmp_path / "gated.py").write_text(GATED)
    audit = ["audit", "--candidate", "gated.py:spanner", "--kind", "spanner", "--stretch", "1"]
    audit += ["--algorithm", "spanner-stretch8", "--family", "sparse", "--family", "layered-ring"]
    audit += ["--timeout", "300"]
    assert roundtrip(*audit, "--out", "whole", cwd=tmp_path).returncode == 0

    (tmp_path / "gate").touch()
    process = subprocess.Popen(
        [*COMMAND, *audit, "--out", "cut"],
        cwd=tmp_path,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until((tmp_path / "waiting").exists)
    descendants = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(how)
    assert process.wait() != 0
    wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in descendants))

    assert not load_results(tmp_path / "cut").complete
    assert "INCOMPLETE" in (tmp_path / "cut/report.md").read_text()
    journal = tmp_path / "cut/journal.jsonl"
    kept = journal.read_text().count('\n{"case"')
    assert kept > 20
    with journal.open("a") as stream:
        stream.write('{"case": "torn')

    (tmp_path / "gate").unlink()
    other = roundtrip(*audit, "--out", "cut", "--resume", "--seed", 9, cwd=tmp_path)
    assert other.returncode == 2
    assert "cannot resume" in other.stderr
    resumed = roundtrip(*audit, "--out", "cut", "--resume", "--jobs", 1, cwd=tmp_path)
    assert f"of which {kept} are done" in resumed.stderr
    whole, cut = (without_timings(load_results(tmp_path / name)) for name in ("whole", "cut"))
    assert cut == whole
    assert not journal.exists()


def test_a_failure_is_shrunk_saved_replayed_and_kept_as_a_corpus(tmp_path):
    done = roundtrip("audit", *WRONG, "--family", "hubs", "--out", "my out", cwd=tmp_path)
    assert done.returncode == 1
    (failure,) = load_results(tmp_path / "my out").failures
    assert failure.origin_n == 60
    assert failure.graph.n <= 4
    assert max(weight for _, _, weight in failure.graph.edges) < 20
    assert load_failure(tmp_path / "my out" / failure.file) == failure
    assert failure.replay in done.stdout

    replay = shlex.split(failure.replay)[1:]
    again = roundtrip(*replay, cwd=tmp_path)
    assert again.returncode == 1
    assert failure.finding.message in again.stdout
    (tmp_path / "mended.py").write_text("def spanner(graph):\n    return range(graph.m)")
    mended = ["--candidate", "mended.py:spanner", "--kind", "spanner", "--stretch", 8]
    assert roundtrip(*replay, *mended, cwd=tmp_path).returncode == 0

    corpus = ["--corpus", "my out/failures", "--family", "degenerate", "--out", "next"]
    for algorithm, status in ((WRONG, "failed"), (["--algorithm", "spanner-greedy"], "passed")):
        roundtrip("audit", *algorithm, *corpus, cwd=tmp_path)
        first = load_results(tmp_path / "next").records[0]
        assert first.family == "corpus"
        assert first.status == status


@pytest.mark.parametrize("shrink_seconds", [0, 60])
def test_a_failure_under_a_transform_shows_the_graph_that_the_algorithm_got(shrink_seconds):
    result = run_audit(
        candidate=lambda g: [e for e in range(g.m) if g.weights[e] <= 1000],
        kind="spanner",
        stretch=3,
        family="figure-eights",
        shrink_seconds=shrink_seconds,
    )
    assert [r.params for r in result.records if r.status == "failed"] == [{"transform": "scale"}]
    (failure,) = result.failures
    assert failure.saved.params == {}
    assert failure.graph.weights.tolist() == failure.given.weights.tolist()
    assert failure.graph.weights.max() > 1000
    assert "multiplied" not in failure.message


def test_a_baseline_with_no_case_in_common_is_an_error(tmp_path):
    some = ["audit", "--algorithm", "girth-exact", "--family", "hubs"]
    roundtrip(*some, "--out", tmp_path / "old")
    done = roundtrip(*some, "--seed", 1, "--baseline", tmp_path / "old", "--out", tmp_path / "new")
    assert done.returncode == 2
    stored = json.loads((tmp_path / "old/results.json").read_text())
    (tmp_path / "newer.json").write_text(json.dumps(stored | {"version": 99}))
    done = roundtrip(*some, "--baseline", tmp_path / "newer.json", "--out", tmp_path / "new")
    assert done.returncode == 2
    assert "newer" in done.stderr


def test_hunt_saves_a_record_that_replays_and_stops_at_a_violation(tmp_path):
    done = roundtrip("hunt", "spanner-greedy", "--seconds", 1, "--out", tmp_path)
    (path,) = (tmp_path / "hunts").iterdir()
    assert done.returncode == 0
    stretch = load_failure(path).finding.message.split()[3].rstrip(",")
    assert 1 < float(stretch) <= 3
    assert f"The stretch is {stretch}." in roundtrip("replay", path).stdout
    caught = roundtrip("hunt", *WRONG, "--from-scratch", "--seconds", 300, "--out", tmp_path)
    assert caught.returncode == 1
    assert "FAIL (stretch)" in caught.stdout


@pytest.mark.parametrize(
    "change", [{"runs": 0}, {"params": {"radius": "wide"}}, {"algorithm": "x"}]
)
def test_a_failure_edited_into_nonsense_is_refused(tmp_path, change):
    graph = SavedGraph(2, [(0, 1, 1.0), (1, 0, 1.0)])
    failure = Failure("cover-loglog", {"radius": 2.0}, 0, graph, Finding("coverage", ""))
    save_failure(replace(failure, **change), tmp_path / "failure.json")
    done = roundtrip("replay", tmp_path / "failure.json")
    assert done.returncode == 2
    assert len(error_lines(done)) == 1


def test_the_cases_of_one_large_file_are_shared_among_the_jobs(tmp_path):
    write_graph(generated("deep-chain", n=2500), tmp_path / "g.txt")
    some = ["g.txt", "--algorithm", "girth-exact", "--algorithm", "spanner-stretch8"]
    for jobs in (1, 4):  # two cases, and so two more processes for each check
        assert (
            roundtrip("audit", *some, "--jobs", jobs, "--out", jobs, cwd=tmp_path).returncode == 0
        )
    one, four = (without_timings(load_results(tmp_path / str(jobs))) for jobs in (1, 4))
    assert one == four
    options = AuditOptions(graphs=(tmp_path / "g.txt",), algorithm=some[2::2], jobs=4)
    plan = plan_audit(options, named_algorithms(options), options.limits, by_name=True)
    assert [len(task.cases) for task in plan.tasks] == [1, 1]
    assert plan.setup.limits.threads == 2
