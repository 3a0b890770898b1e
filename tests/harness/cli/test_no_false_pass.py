"""Whole audits that must not pass, since the evidence is missing or against them."""

import sys

import pytest

from harness.cli import main
from harness.storage import load_results
from roundtrip_algos import write_graph
from tests.support import generated, roundtrip
from tests.wrong.run import edited_copy

SPANNER = ["--candidate", "mine.py:spanner", "--kind", "spanner", "--stretch", 1000]
# A ring, and a random share of the other edges.
SAMPLED = """
import numpy as np
def spanner(g, seed):
    ring = (g.targets - g.sources) % g.n == 1
    return np.flatnonzero(ring | (np.random.default_rng(seed + {shift}).random(g.m) < {share}))
"""


def audit_sampled(folder, share, *options, n=60, shift=0):
    (folder / "mine.py").write_text(SAMPLED.format(share=share, shift=shift))
    write_graph(generated("complete", n=n, law="unit"), folder / "g.txt")
    done = roundtrip("audit", "g.txt", *SPANNER, "--out", "out", *options, cwd=folder)
    return done.returncode, " ".join((done.stdout + done.stderr).split())


def test_a_seeded_spanner_that_now_keeps_every_edge_of_one_file_regresses(tmp_path):
    assert audit_sampled(tmp_path, 0.02, "--save-baseline", "old.json")[0] == 0
    status, text = audit_sampled(tmp_path, 1, "--baseline", "old.json")
    assert status == 1
    assert "REGRESSED: Size grew" in text


def test_more_seeds_are_drawn_until_a_change_is_decided(tmp_path):
    assert audit_sampled(tmp_path, 0.3, "--save-baseline", "old.json", n=110)[0] == 0
    status, text = audit_sampled(tmp_path, 0.36, "--baseline", "old.json", n=110, shift=1000)
    assert status == 1
    assert "Drawing more seeds" in text
    assert "Size grew" in text


def test_a_candidates_expected_size_is_tested_over_as_many_seeds_as_it_takes(tmp_path):
    bound = ["--expected-size-bound", "n + 0.3 * (m - n)", "--shrink-seconds", 0]
    status, text = audit_sampled(tmp_path, 0.3, *bound, "-v")
    assert status == 0
    assert "candidate:spanner: +5.5%" in text
    status, text = audit_sampled(tmp_path, 0.39, *bound)
    assert status == 1
    assert "The chance of that by luck" in text
    (failure,) = load_results(tmp_path / "out").failures
    assert "FAIL (size)" in roundtrip("replay", f"out/{failure.file}", cwd=tmp_path).stdout


def test_a_candidate_that_no_case_would_run_is_refused(tmp_path):
    (tmp_path / "mine.py").write_text("def girth(graph): return 0")
    mine = ["--candidate", "mine.py:girth", "--kind", "girth", "--stretch", 1]
    others = ["--algorithm", "spanner-stretch8", "--family", "costly-detours"]
    done = roundtrip("audit", *mine, *others, cwd=tmp_path)
    assert done.returncode == 2
    assert "no case to run for candidate:girth" in done.stderr


def test_a_graph_without_cycles_shows_nothing(tmp_path):
    (tmp_path / "dag.txt").write_text("1 2\n2 3\n1 3\n")
    some = [f"--algorithm={name}" for name in ("girth-exact", "spanner-stretch3", "cover-loglog")]
    done = roundtrip("audit", "dag.txt", *some, cwd=tmp_path)
    assert done.returncode == 1
    assert " pass\n" not in done.stdout
    assert "INCONCLUSIVE: Nothing was shown of girth-exact, spanner-stretch3, cover" in done.stdout


@pytest.mark.parametrize("command", ["audit", "bench", "hunt girth-exact", "replay f.json"])
def test_windows_is_refused_before_anything_is_written(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "platform", "win32")
    assert main(command.split()) == 2
    assert "Linux or macOS" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("error", [KeyError("oops"), EOFError()])
def test_a_fault_of_our_own_blames_no_algorithm_and_no_keyboard(monkeypatch, capsys, error):
    def broken(*_):
        raise error

    monkeypatch.setattr("harness.storage.load_results", broken)
    assert main(["compare", "a", "b"]) == 3
    assert "roundtrip itself failed" in capsys.readouterr().err


def test_a_library_that_cannot_be_imported_fails(tmp_path):
    env = edited_copy(
        tmp_path, "options.py", "PRESETS = ", "raise RuntimeError('broken')\nPRESETS = "
    )
    done = roundtrip("audit", cwd=tmp_path, env=env)
    assert done.returncode == 1
    assert done.stdout.startswith("FAIL: roundtrip_algos cannot be imported")
    assert "RuntimeError: broken" in done.stderr
