"""A timeout says what the run was doing and where, and nothing else depends on that.

Each candidate here never returns, and limits count its own time, so a busy machine changes nothing.
"""

import pytest

from harness.checks.claims import algorithm_named
from harness.cli import main
from harness.graphs.raw import RawGraph
from harness.isolation.limits import Limits
from harness.isolation.stack_probe import parse_dump
from harness.isolation.stacks import Frame, Snapshot, Stack, describe_snapshot
from harness.records import Candidate, Failure, Finding
from harness.report import terminal_report, write_reports
from harness.report.content.faults import LONGEST_MESSAGE, distinct_faults
from harness.runner.budgets import Budget
from harness.runner.runner import Runner
from harness.runner.runs import Run
from harness.storage import save_failure
from tests.harness.synthetic import audit, failed
from tests.support import ROOT

RING = RawGraph.from_edges([(0, 1, 1), (1, 2, 1), (2, 0, 1)])
SOURCE = """\
import itertools, threading, time
def spin():
    while True: pass
def in_c():
    sum(itertools.repeat(0))
def even(n, last):
    return odd(n - 1, last) if n else last()
def odd(n, last):
    return even(n - 1, last)
def spanner(g):
    {}
"""


def candidate(folder, body):
    (folder / "mine.py").write_text(SOURCE.format(body))
    return Candidate("spanner", 3, f"{folder}/mine.py:spanner")


def timeout_of(code, **run):
    algorithm = algorithm_named("candidate:mine", code)
    with Runner(Limits(seconds=0.3)) as runner:
        (result,) = runner.execute([Run(algorithm, RING, {}, **run)], Budget("replay"))
    assert result.fault.kind == "timeout"
    return result.fault


def described(*frames):
    return describe_snapshot(Snapshot([Stack([Frame(*frame) for frame in frames])]))[1:]


@pytest.mark.parametrize("after", [None, ()], ids=["in the sandbox", "in its fork"])
def test_mutual_recursion_is_counted_in_full(tmp_path, after):
    fault = timeout_of(candidate(tmp_path, "even(300, spin)"), after=after)
    assert fault.message.splitlines()[2:] == [
        "Its stack, with the innermost call last:",
        "  spanner, mine.py line 11: even(300, spin)",
        "  even, mine.py line 7 (151 frames): return odd(n - 1, last) if n else last()",
        "  odd, mine.py line 9 (150 frames): return even(n - 1, last)",
        "  spin, mine.py line 3: while True: pass",
    ]
    assert fault.summary == "It gave no answer within 0.3 s. The graph has 3 vertices and 3 edges."
    assert fault.cause == ""


def test_compiled_code_that_holds_the_gil_has_a_stack(tmp_path):
    message = timeout_of(candidate(tmp_path, "even(300, in_c)")).message
    assert "in_c, mine.py line 5" in message
    assert "even, mine.py line 7 (at least 50 frames)" in message
    assert "compiled code" in message


def test_a_thread_that_the_run_waits_for_is_shown(tmp_path):
    body = "thread = threading.Thread(target=spin); thread.start(); thread.join()"
    message = timeout_of(candidate(tmp_path, body)).message
    assert "Another thread's stack, with the innermost call last:\n  spin, mine.py" in message


@pytest.mark.parametrize(
    ("command", "said"),
    [("sleep 600", "blocked or asleep"), ("sh -c 'while :; do :; done'", "was computing")],
)
def test_a_command_is_told_to_be_computing_or_blocked(command, said):
    _, activity = timeout_of(Candidate("spanner", 3, command=command)).message.splitlines()
    assert said in activity


@pytest.mark.parametrize("last", ["spin", "in_c"])
def test_replay_shows_the_stack_and_profiles_up_to_the_limit(tmp_path, capsys, last):
    code = candidate(tmp_path, f"even(4, {last})")
    failure = Failure("candidate:mine", {}, 0, RING.saved(), Finding("timeout", ""), candidate=code)
    save_failure(failure, tmp_path / "failure.json")
    replay = ["replay", str(tmp_path / "failure.json"), "--timeout", "0.3"]
    assert main(replay) == 1
    assert f"\n    {last}, mine.py line" in capsys.readouterr().out
    assert main([*replay, "--profile"]) == 1
    profile = capsys.readouterr().out.partition("Its time up to the limit")[2]
    assert f"  {last} (mine.py)" in profile


def test_timeouts_with_different_stacks_are_one_fault_whose_stack_stays_text(tmp_path):
    frames = ["  f, a.py line 1: <script>", "  g, a.py line 2"]
    results = audit(*(failed(line[2], "timeout", f"No answer.\n{line}") for line in frames))
    assert len(distinct_faults(results)) == 1
    assert "\n    f, a.py line 1: <script>\n" in terminal_report(results)
    write_reports(results, tmp_path)
    assert f"```text\nNo answer.\n{frames[0]}\n```" in (tmp_path / "report.md").read_text()
    assert "\n  f, a.py line 1: &lt;script&gt;</p>" in (tmp_path / "report.html").read_text()


def test_a_recursion_without_a_period_collapses_too():
    lines = described(*(("/absent/a.py", line, "f") for line in (5, 6, 5, 5, 6, 6, 6, 5)))
    assert lines == ["  f, a.py line 6 (4 frames)", "  f, a.py line 5 (4 frames)"]


def test_the_library_is_shown_but_neither_the_harness_nor_installed_code():
    lines = described(
        (f"{ROOT}/harness/isolation/absent.py", 1, "run"),
        (f"{ROOT}/roundtrip_algos/absent.py", 2, "girth"),
        ("/absent/site-packages/numpy.py", 3, "sort"),
    )
    assert lines == ["  girth, absent.py line 2"]


def test_an_installed_candidate_is_shown_for_want_of_other_code():
    lines = described(
        ("<string>", 1, "<module>"),
        (f"{ROOT}/harness/isolation/absent.py", 1, "run"),
        ("/absent/site-packages/theirs.py", 3, "girth"),
    )
    assert lines == ["  girth, theirs.py line 3"]


def test_a_long_stack_keeps_its_ends_and_fits_a_report():
    lines = described(*((f"/absent/{'a' * 200}.py", line, "f" * 200) for line in range(1, 101)))
    assert lines[4] == "  ... 89 more frames"
    assert lines[-1].endswith("line 100")
    assert len("\n".join(lines)) < LONGEST_MESSAGE


def test_a_name_cannot_add_a_line_or_move_the_cursor():
    assert described(("/absent/a\nb.py", 1, "\x1b[2J")) == [r"  \x1b[2J, a\nb.py line 1"]


def test_faulthandlers_escapes_are_undone():
    dump = 'Current thread 0x1 (most recent call first):\n  File "/\\xe9.py", line 2 in \\u03c1\n'
    assert parse_dump(dump).stacks == [Stack([Frame("/é.py", 2, "ρ")])]
