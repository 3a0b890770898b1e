"""Settings from [tool.roundtrip] in pyproject.toml, and how typed options override them."""

import pytest

from harness.cli import main
from harness.storage import load_results

SETTINGS = """
[tool.roundtrip]
family = "hubs"
seed = 4
kind = "spanner"
out = "results"

[[tool.roundtrip.candidates]]
name = "tight"
candidate = "mine.py:spanner"
stretch = 1

[[tool.roundtrip.candidates]]
name = "loose"
candidate = "mine.py:spanner"
stretch = "2 * log2(n)"
assume = ["n<=32"]
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    (tmp_path / "mine.py").write_text("def spanner(graph): return range(graph.m)")
    (tmp_path / "below").mkdir()
    monkeypatch.chdir(tmp_path / "below")

    def run(line, settings=SETTINGS):
        (tmp_path / "pyproject.toml").write_text(settings)
        return main(line.split()), capsys.readouterr().err

    return run


def test_candidates_stand_side_by_side_each_on_its_own_terms(run, tmp_path):
    status, err = run("audit")
    results = load_results(tmp_path / "results")
    assert status == 0
    assert results.seed == 4
    assert "Read the settings in ../pyproject.toml" in err
    tight, loose = results.records
    assert tight.algorithm == "candidate:tight"
    assert tight.n == 60
    assert tight.stretch_bound == 1
    assert loose.algorithm == "candidate:loose"
    assert loose.n == 24
    assert round(loose.stretch_bound, 2) == 9.17


def test_flags_win(run, tmp_path):
    assert run("audit --seed 0 --name tight --stretch 7")[0] == 0
    results = load_results(tmp_path / "results")
    assert results.seed == 0
    assert [record.stretch_bound for record in results.records] == [7]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("seed = 4", "sed = 4", "unknown setting 'sed'; did you mean seed?"),
        ("stretch = 1", "timeout = 1", "unknown setting 'timeout'"),
        ("seed = 4", "seed = 4.5", "seed: '4.5' is not a valid integer"),
        ("seed = 4", "fail-fast = 'no'", "expected true or false"),
        ("seed = 4", "seed = ", "is not TOML"),
        ("stretch = 1", "stretch = 0.5", "stretch: "),
        ("n<=32", "n<32", "cannot assume"),
        ("log2(n)", "j", "cannot read the stretch"),
        ('"loose"', '"tight"', "two candidates are called"),
    ],
)
def test_a_wrong_setting_is_named(run, old, new, said):
    status, err = run("audit", SETTINGS.replace(old, new))
    assert status == 2, err
    assert said in err.splitlines()[-1], err


def test_a_file_outside_the_assumptions_is_refused_and_never_changed(run, tmp_path):
    (tmp_path / "below/g.txt").write_text("1 2 0\n2 1 1\n")
    status, err = run("audit g.txt --no-config --algorithm girth-exact --assume weights>=1")
    assert status == 2
    assert "g.txt has a weight of 0" in err
