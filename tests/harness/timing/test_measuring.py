"""Real runs, whose costs differ so much that no load on the machine can change an outcome."""

import shlex
import sys

import pytest

from harness import UsageError, run_audit
from harness.checks.claims import algorithm_named
from harness.cli import main
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.records import Candidate
from harness.runner.runs import Run
from harness.storage import load_results
from harness.timing.measuring import measured_cost, measuring_runner
from tests.harness.change.test_against import commit

SPANNER = {"kind": "spanner", "stretch": 1, "jobs": 1}
MINE = """
def spanner(graph):
    return kept(graph)

def kept(graph):
    return range(graph.m)
"""
EACH_VERTEX = "return [e for v in range(graph.n) for e, u in enumerate(graph.sources) if u == v]"
HOLDS = "import time; held = b'x' * 2**26; time.sleep(0.3)"


@pytest.mark.parametrize("is_command", [False, True])
def test_a_cost_is_the_runs_own_cpu_time_and_peak(tmp_path, is_command):
    (tmp_path / "mine.py").write_text(f"def f(graph):\n    {HOLDS}\n    return []")
    command = shlex.join([sys.executable, "-S", "-c", f"{HOLDS}; print([])"])
    code = {"command": command} if is_command else {"function": f"{tmp_path}/mine.py:f"}
    algorithm = algorithm_named("candidate:it", Candidate("spanner", 1, **code))
    with measuring_runner(Limits(), lambda: None) as runner:
        for _ in range(2):
            cost = measured_cost(Run(algorithm, RawGraph.from_edges([]), {}), runner, 60)
            assert (cost.fault, 63 < cost.memory / 2**20 < 80) == (None, True)
            assert cost.time < runner.seconds


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"time_threshold": 0.5}, "a ratio above 1"),
        ({"time_threshold": "never"}, "a ratio above 1"),
        ({"time_bound": "O(n)"}, "cannot read the time bound"),
        ({"memory_bound": "n^^2"}, "cannot read the memory bound"),
        ({"time_bound": "work", "family": "big-hub", "ladder": 0}, "no case|edges_scanned"),
    ],
)
def test_a_senseless_claim_is_refused(options, said):
    with pytest.raises(UsageError, match=said):
        run_audit(candidate=lambda graph: range(graph.m), **SPANNER | options)


@pytest.mark.slow
def test_a_slower_change_regresses_and_its_graph_can_be_profiled(tmp_path, monkeypatch, capsys):
    commit(tmp_path, {"mine.py": MINE, ".gitignore": "reports"})
    (tmp_path / "mine.py").write_text(MINE.replace("return range(graph.m)", EACH_VERTEX))
    monkeypatch.chdir(tmp_path)
    audit = ["audit", "--candidate=mine.py:spanner", "--kind=spanner", "--stretch=1", "-j1"]
    audit += ["--against=HEAD", "--family=long-ring", "--ladder=1100"]
    assert main(audit) == 1
    timing, _ = load_results("reports/latest").change.timings
    assert (timing.outcome, timing.graph) == ("regressed", "long-ring")
    assert timing.remark.startswith("kept (mine.py) went from")
    for report in ("report.md", "report.html", "junit.xml"):
        assert timing.profile in (tmp_path / "reports/latest" / report).read_text()
    capsys.readouterr()
    assert main(shlex.split(timing.profile)[1:]) == 0
    assert capsys.readouterr().out.splitlines()[2].endswith("kept (mine.py)")
    assert main([*audit, "--time-threshold=off"]) == 0
    assert "Time and memory were not compared" in " ".join(capsys.readouterr().out.split())


@pytest.mark.slow
def test_cubic_code_fails_a_linear_claim_in_the_settings(tmp_path, monkeypatch):
    cubic = "return [sum(1 for _ in range(graph.n**3)), range(graph.m)][1]"
    (tmp_path / "mine.py").write_text(MINE.replace("return range(graph.m)", cubic))
    (tmp_path / "pyproject.toml").write_text(
        '[tool.roundtrip]\ncandidate = "mine.py:spanner"\nkind = "spanner"\nstretch = 1\n'
        'time-bound = "n+m"\nfamily = ["long-ring"]\nladder = 275\n'
    )
    monkeypatch.chdir(tmp_path)
    assert main(["audit", "-j1"]) == 1
    (growth,) = load_results("reports/latest").growth
    assert (growth.outcome, growth.claimed) == ("failed", 1)
    assert 'class="all-pairs"' in (tmp_path / "reports/latest/report.html").read_text()
