"""Each option is declared once, and means the same by every way in."""

import inspect

import pytest

from harness import CandidateOptions, UsageError, run_audit
from harness.api.options import OPTIONS, AuditOptions
from harness.cli.commands.audit_command import audit
from harness.storage import load_failure
from tests.support import roundtrip


def keeps_all(graph):
    return range(graph.m)


def test_the_flags_and_the_keywords_are_the_declared_options():
    flags = {option.name for option in audit.params} - {"files", "verbose", "config", "no_config"}
    keywords = set(inspect.signature(run_audit).parameters) - {"graphs", "progress", "candidates"}
    assert flags == keywords == set(OPTIONS)
    assert all(f"{name} : " in run_audit.__doc__ for name in OPTIONS)


def test_none_stands_for_the_default_of_every_option():
    assert AuditOptions.from_keywords((), dict.fromkeys(OPTIONS)) == AuditOptions.from_keywords(
        (), {}
    )
    assert run_audit(candidate=keeps_all, kind="spanner", stretch=1, family="hubs", memory=None).ok


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"memory": "a lot"}, "memory must be an integer of at least 64"),
        ({"min_edges": 4}, "min_edges must be an integer from 1 to 3"),
        ({"timeout": float("nan")}, "timeout must be a number above 0"),
        ({"out": 3}, "out must be a path"),
        ({"candidates": ["mine.py:f"]}, "must be a CandidateOptions"),
        ({"search": 1, "search_seconds": 1}, "either --search or --search-seconds"),
    ],
)
def test_a_wrong_value_is_refused_by_name(keywords, said):
    with pytest.raises(UsageError, match=said):
        run_audit(**keywords)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'stretsh'"):
        run_audit(stretsh=3)


def test_what_is_said_beside_a_list_of_candidates_holds_for_each():
    listed = [
        CandidateOptions(candidate=keeps_all, name="one"),
        CandidateOptions(candidate=keeps_all, name="other", stretch=2, assume="no-loops"),
    ]
    result = run_audit(
        candidates=listed, kind="spanner", stretch=1, assume="undirected", family="hubs"
    )
    assert [(a.assumptions, a.claims["stretch"]) for a in result.results.algorithms.values()] == [
        (("undirected",), "stretch ≤ 1"),
        (("undirected", "no-loops"), "stretch ≤ 2"),
    ]


def test_a_hunt_calls_a_candidate_by_the_name_given(tmp_path):
    (tmp_path / "mine.py").write_text("def spanner(g): return range(g.m)")
    mine = ["--candidate", "mine.py:spanner", "--kind", "spanner", "--stretch", 3, "--name", "lazy"]
    assert roundtrip("hunt", *mine, "--seconds", 0.1, "--out", ".", cwd=tmp_path).returncode == 0
    (record,) = (tmp_path / "hunts").iterdir()
    assert load_failure(record).algorithm == "candidate:lazy"
