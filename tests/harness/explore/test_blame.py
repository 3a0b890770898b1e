"""A candidate is blamed for what it did, and for nothing else."""

import dataclasses
import os
import re
import shlex
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from harness import run_audit
from harness.runner.budgets import CostModel, Usage
from tests.support import roundtrip

pytestmark = pytest.mark.slow


def audit(candidate, **options):
    options = {"shrink_seconds": 0, "jobs": 1, "family": "hubs"} | options
    return run_audit(candidate=candidate, kind="spanner", stretch=3, **options)


def hangs_when_large(g):
    time.sleep(1e-5 * g.m)
    while g.n > 4000:
        time.sleep(1)
    return range(g.m)


def fills_memory_when_large(g):
    held = []
    while g.n > 1024:
        held.append(np.ones(2_000_000))
    return range(g.m)


def slow_generator(g):
    time.sleep(g.n**2 * 1e-7)
    yield from range(g.m)


def cubic(g):
    sum(range(g.n**3 // 10))
    return range(g.m)


def quadratic_in_memory(g):
    np.ones((g.n, g.n))
    time.sleep(0.1)
    return range(g.m)


def quadratic_in_untouched_memory(g):
    np.zeros((g.n, g.n, 100))
    return range(g.m)


@pytest.mark.parametrize(
    ("candidate", "said"),
    [
        (hangs_when_large, "no answer within 1 s. The graph has 4,400 vertices"),
        (fills_memory_when_large, "over 500 MB. The graph has 1,100 vertices"),
    ],
)
def test_a_run_that_its_lower_rungs_did_not_predict_fails_with_its_size(candidate, said):
    (failure,) = audit(candidate, family="long-ring", timeout=1, memory=500).failures
    assert said in failure.message


@pytest.mark.parametrize("candidate", [slow_generator, cubic, quadratic_in_memory])
def test_steady_growth_passes_and_the_verdict_says_how_far_it_got(candidate):
    result = audit(candidate, family="long-ring", timeout=2, memory=500)
    assert result.ok, result
    assert re.search(
        r"ran on up to (275|1,100|4,400) vertices. Left out . of 6 cases", result.reason
    )


def test_memory_that_is_asked_for_and_never_touched_is_growth_too():
    assert audit(quadratic_in_untouched_memory, family="long-ring").ok


@pytest.mark.parametrize("in_a_thread", [False, True])
def test_waiting_for_a_core_is_not_a_runs_own_time(in_a_thread):
    def wait():
        stop = time.monotonic() + 1.5
        while time.monotonic() < stop:
            os.sched_yield()

    def crowded(g):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        thread = threading.Thread(target=wait if in_a_thread else None)
        thread.start()
        thread.join()
        if not in_a_thread:
            wait()
        return range(g.m)

    core = min(os.sched_getaffinity(0))
    spin = [sys.executable, "-c", f"import os\nos.sched_setaffinity(0, [{core}])\nwhile True: pass"]
    # Linux may share a core among sessions first, so each rival gets its own.
    rivals = [subprocess.Popen(spin, start_new_session=True) for _ in range(4)]
    try:
        assert audit(crowded, timeout=1).ok
    finally:
        for rival in rivals:
            rival.kill()
            rival.wait()


@pytest.mark.parametrize(("power", "start_up"), [(1, 0), (2, 0), (3, 0), (1, 0.5), (3, 0.5)])
def test_the_cost_model_predicts_steady_growth(power, start_up):
    model = CostModel(1000)
    for size in (70, 275, 1100, 4400):
        model.note(size, Usage(start_up + 10 * (size / 4400) ** power))
    assert model.predict(8800).seconds == pytest.approx(start_up + 10 * 2**power, rel=0.1)


@pytest.mark.parametrize(
    "slip",
    [
        lambda: setattr(dataclasses.make_dataclass("Own", ["k"], frozen=True)(2), "k", 3),
        lambda: np.broadcast_to(0, 3).fill(1),
    ],
)
def test_writing_to_a_frozen_thing_of_its_own_is_an_exception(slip):
    assert [failure.kind for failure in audit(lambda g: slip()).failures] == ["exception"]


def test_a_failure_at_random_is_one_failure_that_replay_tries_as_often(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os\ndef spanner(g): return [] if os.urandom(1)[0] < 13 else range(g.m)"
    )
    result = audit(
        f"{tmp_path}/mine.py:spanner", family="search", search=400, out=tmp_path, shrink_seconds=9
    )
    (failure,) = result.failures
    assert f"failed {failure.saved.failed} of {failure.saved.tried:,} times" in str(result)
    assert "seems to need" not in str(result)
    assert roundtrip("replay", tmp_path / failure.saved.file).returncode == 1


@pytest.mark.parametrize("word", ["n>=500", "weights<=0.5"])
def test_an_assumption_that_forces_a_trait_loses_no_failure(word):
    (failure,) = audit(lambda g: [], assume=word, shrink_seconds=2).failures
    assert not {"over 400 vertices", "weights between 0 and 1"} & set(failure.saved.finding.traits)


def test_a_command_that_counts_from_one_is_shown_and_told_so():
    script = """read _ _ _ m; echo "[$(seq -s, 1 $m)]" """
    command = shlex.join(["sh", "-c", script])
    result = run_audit(
        candidate_cmd=command, kind="spanner", stretch=3, family="figure-eights", shrink_seconds=2
    )
    assert "would be right if it were read from 1" in result.failures[0].message
    assert "it was fed:\n    p sp " in str(result)
    assert "it printed:\n    [1" in str(result)


def test_the_test_that_a_failure_offers_fails_until_the_code_is_mended(tmp_path, monkeypatch):
    (tmp_path / "pasted_into.py").write_text("def spanner(g, seed): return range(1, g.m)")
    report = str(
        audit(f"{tmp_path}/pasted_into.py:spanner", family="figure-eights", shrink_seconds=2)
    )
    monkeypatch.syspath_prepend(tmp_path)
    block = re.search(r"  as a test:\n((?:    .*\n|\n)+)", report)[1]
    exec("\n".join(line[4:] for line in block.splitlines()), names := {})
    (test,) = (value for name, value in names.items() if name.startswith("test_"))
    with pytest.raises(AssertionError, match="no roundtrip"):
        test()
    names["spanner"] = lambda g, seed: range(g.m)
    test()
