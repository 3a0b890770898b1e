"""Failures are kept apart by their causes, and a candidate is audited on its own terms."""

import shutil
import subprocess

import pytest

from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
from harness.isolation.limits import Limits
from harness.isolation.sandbox import Reply, Sandbox
from harness.records import Finding
from harness.runner.budgets import RUNAWAY, SLOW, Budget
from harness.runner.runner import Runner
from harness.runner.runs import Run
from harness.storage import load_results
from tests.harness.explore.test_beyond_the_fixed_cases import audit_source
from tests.support import ROOT, roundtrip

pytestmark = pytest.mark.slow

SOME = [
    "--family",
    "tiny-weights",
    "--family",
    "zero-plateaus",
    "--family",
    "hubs",
    "--shrink-seconds",
    2,
]


def test_wrong_answers_on_tiny_weights_and_on_zeros_stay_two_failures(tmp_path):
    _, text, results = audit_source(
        tmp_path, "return [e for e in range(g.m) if g.weights[e] > 1e-9]", *SOME
    )
    zeros, tiny = sorted(results.failures, key=lambda f: min(w for *_, w in f.graph.edges))
    assert zeros.finding.traits == ("weights of 0",)
    assert "weights between 0 and 1" in tiny.finding.traits
    assert "--assume 'weights>=1'" in text
    assert (
        audit_source(
            tmp_path,
            "return [e for e in range(g.m) if g.weights[e] > 1e-9]",
            *SOME,
            "--assume",
            "weights>=1",
        )[0]
        == 0
    )


def test_one_mistake_is_one_failure_whatever_else_its_graphs_have(tmp_path):
    _, text, results = audit_source(tmp_path, "return range(1, g.m)", *SOME, "--family", "tiny")
    assert len(results.failures) == 1
    assert "--assume" not in text


def test_exceptions_are_told_apart_by_type_and_place(tmp_path):
    source = "assert g.n != 60\nassert g.n != 20\nif 0 in g.weights: {}[0]"
    causes = {f.finding.cause for f in audit_source(tmp_path, source, *SOME)[2].failures}
    assert causes == {
        "AssertionError at mine.py line 3",
        "AssertionError at mine.py line 4",
        "KeyError at mine.py line 5",
    }


def test_hangs_on_one_kind_of_graph_hide_neither_the_rest_nor_slowness(tmp_path):
    source = "while 0 in g.weights: pass\ntime.sleep(g.m / 15_000)"
    families = [f"--family={name}" for name in ("tiny", "zero-plateaus", "sparse", "complete")]
    results = audit_source(tmp_path, source, *families, "--timeout", 0.5, "--shrink-seconds", 0)[2]
    assert {failure.finding.cause for failure in results.failures} == {RUNAWAY, SLOW}
    assert [record.case for record in results.records if record.status == "skipped"] == []


@pytest.mark.parametrize(
    ("seconds", "cause"),
    [
        (lambda n: 0.3 + (n / 100) ** 4, SLOW),
        (lambda n: n / 20, SLOW),
        (lambda n: 0.3 if n < 40 else 1e9, RUNAWAY),
        (lambda n: 0.001 * n**0.5 if n < 300 else 1e9, RUNAWAY),
        (lambda n: n / 800 if n < 300 else 1e9, RUNAWAY),
        (lambda n: 3 + n / 30, SLOW),
        (lambda n: 1e9, RUNAWAY),
    ],
)
def test_a_runaway_is_a_jump_and_slowness_is_growth(seconds, cause, monkeypatch):
    def run_batch(_, calls, limits):
        took = seconds(calls[0].graph.n)
        late = [Finding("timeout", "")] if took > limits[0] else []
        return [Reply(not late, [], took, late)]

    monkeypatch.setattr(Sandbox, "run_batch", run_batch)
    (graph,) = Recipe("sparse", {"n": 300, "law": "unit"}).graphs()
    with Runner(Limits(seconds=10)) as runner:
        (result,) = runner.execute([Run(ALGORITHMS["spanner-greedy"], graph, {})], Budget("fixed"))
    assert result.fault.cause == cause


@pytest.fixture
def compiled(tmp_path):
    """Builds the C example with some edits, in a copy of its folder."""
    if shutil.which("cc") is None:
        pytest.skip("there is no C compiler")

    def build(*edits):
        shutil.copy(ROOT / "examples/compiled/pyproject.toml", tmp_path)
        source = (ROOT / "examples/compiled/spanner.c").read_text()
        for old, new in edits:
            assert source.count(old) == 1
            source = source.replace(old, new)
        (tmp_path / "spanner.c").write_text(source)
        subprocess.run(["cc", "-O2", "-o", "spanner", "spanner.c"], cwd=tmp_path, check=True)

    return build


def test_the_compiled_example_passes_under_its_settings(compiled, tmp_path):
    compiled()
    done = roundtrip("audit", "--search", 250, "--ladder", 1100, cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    assert "Read the settings in pyproject.toml" in done.stderr, done.stdout
    results = load_results(tmp_path / "reports/latest")
    assert list(results.algorithms) == ["candidate:stretch-3", "candidate:stretch-5"]
    assert {"tiny-weights", "zero-plateaus", "light-edge-last"} <= {
        r.family for r in results.records
    }
    for report in ("report.md", "report.html", "junit.xml"):
        assert "no-loops, integer-weights" in (tmp_path / "reports/latest" / report).read_text()


def test_three_planted_bugs_are_three_failures_and_each_can_be_fed_by_hand(compiled, tmp_path):
    compiled(
        ("stretch * edge->weight", "(stretch + 1) * edge->weight"),
        ("assert(n >= 1);", "assert(n >= 2);"),
        ("Length stretch =", "if (m > 5000) *(volatile int *)0 = 0;\n    Length stretch ="),
    )
    done = roundtrip(
        "audit",
        "--name",
        "stretch-3",
        "--search",
        250,
        "--ladder",
        0,
        "--shrink-seconds",
        2,
        cwd=tmp_path,
    )
    failures = load_results(tmp_path / "reports/latest").failures
    causes = sorted((failure.finding.kind, failure.finding.cause[:9]) for failure in failures)
    assert causes == [("crash", "signal 11"), ("crash", "signal 6 "), ("stretch", "")], done.stdout
    (aborted,) = (failure for failure in failures if "n >= 2" in failure.finding.message)
    assert aborted.debug in done.stdout
    by_hand = subprocess.run(
        aborted.debug, shell=True, cwd=tmp_path, capture_output=True, text=True
    )
    assert "n >= 2" in by_hand.stderr
