"""The searches that go by a function's source, and by where a change makes a difference."""

import re
import textwrap

import pytest

from harness import run_audit
from harness.storage import load_results
from tests.harness.change.test_against import commit

SPANNER = {"kind": "spanner", "stretch": 3, "jobs": 1, "shrink_seconds": 0}


def audit(folder, source, **options):
    (folder / "mine.py").write_text(textwrap.dedent(source).lstrip())
    return run_audit(candidate=f"{folder}/mine.py:spanner", **SPANNER | options)


def failed_cases(result):
    return [record.graph for record in result.records if record.status == "failed"]


def test_a_line_that_only_a_fixed_case_reaches_is_searched(tmp_path):
    source = """
        def spanner(g):
            if g.n == 60 and g.m > 20:
                return range(g.m) if g.m > 200 else []
            return range(g.m)
    """
    assert audit(tmp_path, source, family="hubs").ok
    result = audit(tmp_path, source, family=["hubs", "search"], search=40)
    assert failed_cases(result) == ["search of the source, batch 1"]


@pytest.mark.parametrize(
    "slip", ["g.weights.max(initial=0) == 77_777", "(g.weights == 0.375 + 1e9).any()"]
)
def test_a_number_in_the_source_is_tried_as_a_weight_and_as_the_largest(tmp_path, slip):
    source = f"def spanner(g):\n    return [] if {slip} else range(g.m)"
    result = audit(tmp_path, source, family="search", search=200)
    assert failed_cases(result) == ["search of the source, batch 1"]


HELPERS = """
def everything(g):
    return Edges(g).all()

class Edges:
    def __init__(self, g):
        self.m = g.m

    def all(self):
        return range(self.m) if self.m >= 0 else self.rare()

    def rare(self):
        first = 1

        return range(first, self.m)

    def never_named(self):
        return 0

def spanner(g):
    return m(g)

def m(g):
    return 1

TABLE = {"other": spanner}
"""


@pytest.mark.parametrize(
    "uses",
    [
        "from helpers import everything\ndef spanner(g):\n    return everything(g)",
        "import helpers as h\ndef spanner(g):\n    return h.everything(g)",
    ],
)
def test_only_code_within_reach_counts_and_a_function_never_entered_is_one_entry(tmp_path, uses):
    (tmp_path / "helpers.py").write_text(HELPERS)
    result = audit(tmp_path, uses, family="search", search=40)
    assert "2 of 6 lines never ran" in result.reason
    assert re.search(
        r"executed: \S*helpers.py:13-15: rare was never", " ".join(str(result).split())
    )


KEEPS = """
def spanner(g):
    lightest = {{}}
    for e in range(g.m):
        ends = g.sources[e], g.targets[e]
        if ends not in lightest or g.weights[e] {} g.weights[lightest[ends]]:
            lightest[ends] = e
    return {}(lightest.values())
"""


@pytest.mark.slow
@pytest.mark.parametrize("changes_ties", [False, True])
def test_a_change_is_told_by_how_often_the_answers_differ(tmp_path, monkeypatch, changes_ties):
    commit(tmp_path, {"mine.py": KEEPS.format("<", "list"), ".gitignore": "out"})
    monkeypatch.chdir(tmp_path)
    source = KEEPS.format("<=" if changes_ties else "<", "sorted")
    some = {"family": ["hubs", "search"], "search": 600, "against": "HEAD", "out": "out"}
    result = audit(tmp_path, source, **some)
    assert result.ok, result
    (differences,) = [r.differences for r in load_results("out").records if r.differences]
    assert differences.compared == 600
    if not changes_ties:
        assert "No answer changed in 600 runs." in result.reason
        return
    assert f"The answer changed in {differences.differing} of 600 runs" in result.reason
    assert differences.differing > 150  # Without steering, about one graph in ten has such a tie.
    first, second = differences.smallest.graph.edges
    assert first == second
    assert (differences.smallest.old, differences.smallest.new) == ("edges 0", "edges 1")
    assert "before**: edges 0" in (tmp_path / "out/report.md").read_text()
