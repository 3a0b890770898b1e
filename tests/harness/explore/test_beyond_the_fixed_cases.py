"""The search and the ladder, and what is made of their failures."""

import textwrap

import pytest

from harness.graphs.families import Recipe
from harness.plan.rungs import HEIGHTS
from harness.storage import load_results
from tests.support import roundtrip, without_timings
from tests.wrong.run import PROGRAMS

pytestmark = pytest.mark.slow

SLIPS = PROGRAMS.with_name("slips.py")


def audit(folder, function, kind, stretch, *options):
    mine = ["--candidate", function, "--kind", kind, "--stretch", stretch]
    done = roundtrip("audit", *mine, *options, "--out", "out", cwd=folder)
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, " ".join(done.stdout.split()), load_results(folder / "out")


def audit_source(folder, source, *options):
    (folder / "mine.py").write_text(
        "import time\ndef spanner(g):\n"
        + textwrap.indent(source, "    ")
        + "\n    return range(g.m)"
    )
    return audit(folder, "mine.py:spanner", "spanner", 3, *options)


def test_the_search_finds_and_shrinks_what_the_fixed_cases_miss(tmp_path):
    status, _, results = audit(
        tmp_path,
        f"{SLIPS}:allows_3_03",
        "spanner",
        3,
        "--family",
        "search",
        "-x",
        "--shrink-seconds",
        3,
    )
    assert status == 1
    assert not results.complete
    assert results.failures[0].graph.n <= 8
    assert roundtrip("replay", f"out/{results.failures[0].file}", cwd=tmp_path).returncode == 1


def test_one_seed_gives_one_search_of_the_runs_asked_for_and_no_baseline_sees_it(tmp_path):
    some = [f"{SLIPS}:spanner", "spanner", 3, "--family", "hubs"]
    one = audit(tmp_path, *some, "--search", 300, "--jobs", 1, "--save-baseline", "old.json")[2]
    batches = [record.runs for record in one.records if record.stage == "search"]
    assert batches == [240, 60, 300]  # The last is a Python function's batch on its source.
    assert without_timings(audit(tmp_path, *some, "--search", 300)[2]) == without_timings(one)
    status, text, results = audit(tmp_path, *some, "--search", 0, "--baseline", "old.json")
    assert status == 0
    assert len(results.records) == 1
    assert "Nothing regressed" in text


def test_a_search_by_the_clock_ends(tmp_path):
    status, text, _ = audit_source(tmp_path, "", "--family", "search", "--search-seconds", 2, "-v")
    assert status == 0
    assert "searched in" in text


def test_the_ladder_goes_past_16_bits_of_vertices_and_18_of_edges():
    (graph,) = Recipe("many-islands", {"n": HEIGHTS["quick"][0]}).graphs()
    assert graph.n > 2**16 and graph.m > 2**18 and HEIGHTS["full"][0] >= 10**6


def test_a_large_failure_is_told_with_its_threshold(tmp_path):
    status, text, results = audit(
        tmp_path, f"{SLIPS}:caps_hops", "girth", 1, "--family", "long-ring", "--shrink-seconds", 6
    )
    assert status == 1
    assert results.failures[0].passes_at == 1001
    assert "long-ring fails with 1,002 vertices, and passes with 1,001" in text


@pytest.mark.parametrize(
    ("source", "status", "said"),
    [
        ("time.sleep(g.n / 300)", 0, "up to 275 vertices. Left out 4 of 6 cases: 4 for time"),
        ("if g.n > 300: bytearray(10**15)", 1, "FAILED candidate:spanner: memory"),
        ("while g.n > 300: pass", 1, "timeout (a runaway)"),
    ],
)
def test_slowness_stops_the_climb_and_only_a_jump_fails(tmp_path, source, status, said):
    flags = ["--family", "long-ring", "--timeout", 1.2, "--shrink-seconds", 0]
    exit_status, text, _ = audit_source(tmp_path, source, *flags)
    assert exit_status == status
    assert said in text


def test_the_full_suite_checks_the_bounds_of_arrays(tmp_path):
    source = "import numba\nif g.n == 60: numba.njit(lambda a: a[len(a)])(g.weights)"
    status, text, results = audit_source(
        tmp_path, source, "--family", "hubs", "--suite", "full", "--shrink-seconds", 0
    )
    assert status == 1
    assert "IndexError" in text
    assert roundtrip("replay", f"out/{results.failures[0].file}", cwd=tmp_path).returncode == 1


def test_what_a_hunt_finds_is_shrunk(tmp_path):
    mine = ["--candidate", f"{SLIPS}:allows_3_03", "--kind", "spanner", "--stretch", 3]
    done = roundtrip("hunt", *mine, "--seconds", 300, "--shrink-seconds", 5, "--out", tmp_path)
    assert done.returncode == 1
    assert int(done.stdout.partition(" on ")[2].split()[0]) <= 8
