"""The tracer gives the same arcs by whichever hook this Python has."""

import runpy
import sys
import threading

import pytest

from harness.isolation import tracing
from harness.isolation.replies import RunReport

SOURCE = """\
def sign(x):
    if x < 0:
        return -1
    return 1
def countdown(n):
    if n:
        countdown(n - 1)
    return n
def pair():
    yield 1
    yield 2
def guarded():
    try:
        sign(None)
    except TypeError:
        return 0
"""


@pytest.fixture(params=["as it comes", "by a trace function"])
def tracer(request, monkeypatch):
    if request.param != "as it comes":
        monkeypatch.setattr(tracing, "_UNRESERVED_TOOL_IDS", ())
    yield tracing.Tracer()
    for tool in tracing._UNRESERVED_TOOL_IDS if hasattr(sys, "monitoring") else ():
        sys.monitoring.free_tool_id(tool)


@pytest.fixture
def code(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    return runpy.run_path(str(tmp_path / "mine.py"))


@pytest.fixture(autouse=True)
def only_that_file(monkeypatch):
    monkeypatch.setattr(tracing, "is_users_code", lambda path: path.name == "mine.py")


def traced(tracer, function):
    report = RunReport()
    tracer.call(function, report)
    return report


@pytest.mark.parametrize(
    ("call", "arcs"),
    [
        ("sign(-5)", {(0, 2), (2, 3), (3, 0)}),
        ("sign(5)", {(0, 2), (2, 4), (4, 0)}),
        ("countdown(1)", {(0, 6), (6, 7), (6, 8), (7, 8), (8, 0)}),
        ("list(pair())", {(0, 10), (10, 0), (0, 11), (11, 0)}),
        ("guarded()", {(0, 13), (13, 14), (0, 2), (2, 0), (14, 15), (15, 16), (16, 0)}),
    ],
)
def test_a_call_has_the_arcs_that_it_took(tracer, code, call, arcs):
    report = traced(tracer, lambda: eval(call, code))
    assert {branch[1:] for branch in report.branches} == arcs
    assert not report.untraced


def test_a_path_is_spelled_out_once(tracer, code):
    first, other, again = (traced(tracer, lambda x=x: code["sign"](x)) for x in (1, -1, 2))
    assert first.path == again.path != other.path
    assert other.branches
    assert again.branches is None


def test_a_call_that_raises_has_its_arcs_and_ends_the_tracing(tracer, code):
    report, earlier = RunReport(), sys.gettrace()
    with pytest.raises(TypeError):
        tracer.call(lambda: code["sign"](None), report)
    assert {branch[1:] for branch in report.branches} == {(0, 2), (2, 0)}
    assert sys.gettrace() is earlier
    code["sign"](1)
    assert traced(tracer, lambda: None).branches == []


def test_another_thread_is_not_traced(tracer, code):
    thread = threading.Thread(target=code["sign"], args=(1,))
    assert traced(tracer, lambda: (thread.start(), thread.join())).branches == []


def test_a_call_that_turns_the_tracing_off_is_told(monkeypatch):
    monkeypatch.setattr(tracing, "_UNRESERVED_TOOL_IDS", ())
    assert "turned tracing off" in traced(tracing.Tracer(), lambda: sys.settrace(None)).untraced
