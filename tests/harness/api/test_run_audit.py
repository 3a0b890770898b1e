"""The audit as a library call."""

import inspect
import signal
import tempfile

import networkx as nx
import pandas as pd
import pytest

import harness
import roundtrip_algos as rt
from harness.cli import main
from harness.cli.commands.audit_command import audit
from harness.storage import load_results
from harness.testing import assert_audit
from tests.support import ROOT, roundtrip, without_timings

SPANNER = {"kind": "spanner", "stretch": 3, "jobs": 1}


@pytest.fixture(scope="module")
def failed():
    lost = 1
    return harness.run_audit(candidate=lambda g: range(lost, g.m), family="tiny", **SPANNER)


def test_the_command_and_the_call_give_equal_records(tmp_path):
    flags = [
        "--algorithm=girth-approx3",
        "--family=hubs",
        "--family=medley",
        "--family=close-calls",
    ]
    roundtrip("audit", *flags, "--ladder=275", "--search=30", "--out", tmp_path)
    families = ["hubs", "medley", "close-calls"]
    result = harness.run_audit(algorithm="girth-approx3", family=families, ladder=275, search=30)
    assert without_timings(result.results) == without_timings(load_results(tmp_path))


def test_every_flag_is_a_typed_keyword():
    flags = {max(p.opts, key=len).lstrip("-").replace("-", "_") for p in audit.params}
    graphs, *keywords = inspect.signature(harness.run_audit).parameters.values()
    assert graphs.kind is graphs.VAR_POSITIONAL
    assert flags - {p.name for p in keywords} == {"files", "config", "no_config", "verbose"}
    assert [p.name for p in keywords if p.annotation is p.empty] == []


def test_it_prints_nothing_writes_nothing_and_leaves_the_signals(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    harness.run_audit(candidate=lambda g: print("noise") or [], family="hubs", **SPANNER)
    assert "".join(capfd.readouterr()) == ""
    assert list(tmp_path.iterdir()) == []
    assert [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)] == handlers


def test_graphs_are_paths_or_objects_and_progress_is_told(tmp_path):
    told = []
    graphs = ROOT / "examples/towns.csv", nx.cycle_graph(5, nx.DiGraph), [(1, 2), (2, 1)]
    result = assert_audit(*graphs, algorithm="girth-exact", out=tmp_path, progress=told.append)
    assert [record.graph for record in result.records] == ["towns.csv", "graph 2", "graph 3"]
    assert told[-1].done == 3
    assert (tmp_path / "report.html").exists()


def test_a_closure_fails_with_a_message_and_a_shrunk_graph(failed):
    assert failed.verdict == "FAIL"
    assert not failed.ok
    assert not failed
    (failure,) = failed.failures
    assert "no roundtrip in the spanner" in failure.message
    assert isinstance(failure.graph, rt.Digraph)
    assert failure.graph.n == 2


def test_the_result_goes_into_pandas_and_a_notebook(failed):
    assert pd.DataFrame(failed.rows)["algorithm"].tolist() == ["candidate:lambda"]
    assert len(pd.DataFrame(failed.cases)) == len(failed.records)
    assert "no roundtrip in the spanner" in failed._repr_html_()


def test_a_function_object_still_runs_apart_and_its_name_stays_text():
    def dies(graph):
        import os

        os._exit(7)

    result = harness.run_audit(
        candidate=dies, name="<b>", family="hubs", shrink_seconds=0, **SPANNER
    )
    assert result.failures[0].kind == "crash"
    assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize(
    "cover",
    [
        lambda g, *radius: rt.cover(g, *radius, "tight"),
        lambda g, r, /, *seed, **k: rt.cover(g, r, "tight"),
        lambda g, *, radius: rt.cover(g, radius, "tight"),
    ],
)
def test_a_function_is_given_by_name_only_what_it_can_take_so(cover):
    assert harness.run_audit(candidate=cover, kind="cover", stretch=2, family="hubs", jobs=1).ok


def test_the_assertion_tells_the_failure():
    with pytest.raises(AssertionError, match="FAILED candidate:lambda: stretch"):
        assert_audit(candidate=lambda g: [], family="hubs", shrink_seconds=0, **SPANNER)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"suite": "slow"}, "suite must be one of smoke, quick, full"),
        ({"jobs": 0}, "jobs must be an integer of at least 1"),
        ({"timeout": float("nan")}, "timeout must be a number above 0"),
        ({"algorithm": "girth-quick"}, "unknown algorithm"),
        ({"candidate": len}, "needs --kind"),
        ({"candidate": 3}, "must be a function"),
        ({"candidate": len, "kind": "girth", "stretch": 0.5}, "stretch must be"),
        ({"resume": True}, "needs the folder"),
        ({"algorithm": "girth-approx2", "min_edges": 3}, "takes no --min-edges"),
    ],
)
def test_a_mistake_is_a_usage_error(options, said):
    with pytest.raises(harness.UsageError, match=said):
        harness.run_audit(**options)


def test_any_other_value_error_is_our_own_fault(monkeypatch, capsys):
    monkeypatch.setattr("harness.storage.load_results", lambda _: int("x"))
    assert main(["compare", "a", "b"]) == 3
    assert "roundtrip itself failed" in capsys.readouterr().err


def test_a_row_of_sizes_is_one_run():
    keeps_all = {"candidate": lambda g: range(g.m), "size_bound": "2 * m + n"}
    result = harness.run_audit(**keeps_all, family=["search", "tiny"], search=60, **SPANNER)
    for row in result.cases:
        assert row["size"] == row["m"]
        assert row["size bound"] == 2 * row["m"] + row["n"]


def test_the_page_of_public_names_lists_them_all():
    page = (ROOT / "docs/api.md").read_text()
    names = [*harness.__all__, *rt.__all__, *harness.testing.__all__]
    assert [name for name in names if f"`{name}" not in page] == []
