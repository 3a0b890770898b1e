"""Whatever a candidate does, the audit survives it, names the fault, and leaves no process."""

import shlex
import sys
import textwrap

import psutil
import pytest

from harness.runner.budgets import GIVEN_UP
from harness.storage import load_results
from tests.support import roundtrip

pytestmark = pytest.mark.slow

# Misbehaves on one family's graphs, and is right on the other's.
CANDIDATE = """
import ctypes, os, subprocess, sys, time
def spanner(graph):
    if graph.n == 14:
{}
    return range(graph.m)
"""
LIMITS = {"timeout": ("--timeout", 3), "memory": ("--memory", 200)}
FAMILIES = ["--family", "projective-plane", "--family", "degenerate"]


def audit(folder, *options):
    claim = ["--kind", "spanner", "--stretch", 3, "--shrink-seconds", 0]
    done = roundtrip("audit", *claim, *options, "--out", "out", cwd=folder)
    assert "Traceback" not in done.stderr
    return done, load_results(folder / "out")


def audit_function(folder, body, *options):
    (folder / "mine.py").write_text(CANDIDATE.format(textwrap.indent(body, " " * 8)))
    return audit(folder, "--candidate", "mine.py:spanner", *FAMILIES, "--jobs", 1, *options)


def kinds(results):
    return [finding.kind for record in results.records for finding in record.findings]


@pytest.mark.parametrize(
    ("body", "kind", "message"),
    [
        ("while True: pass", "timeout", "within 3 s"),
        ("ctypes.string_at(0)", "crash", "signal 11"),
        ("print('last words', file=sys.stderr, flush=True); os._exit(3)", "crash", "last words"),
        ("raise KeyError('<b>')", "exception", "KeyError: '<b>' (in spanner, mine.py line 5)"),
        ("import numba; numba.njit(lambda: open('x'))()", "compile-error", "line 5"),
        ("sys.exit(0)", "exception", "SystemExit"),
        ("input()", "exception", "EOFError"),
        ("return None", "malformed", "must be a list"),
        ("return ['a']", "malformed", "must be integers"),
        ("return lambda: 0", "malformed", "not plain data"),
        ("graph.weights[0] = 0", "input-changed", "read-only"),
        ("graph.n = 0", "input-changed", "cannot assign"),
        ("graph.weights.flags.writeable = True; graph.weights[:] = 0", "input-changed", "weights"),
        ("hog = b'x' * 400_000_000; time.sleep(60)", "memory", "over 200 MB"),
        ("bytearray(10**15)", "memory", "MemoryError"),
    ],
)
def test_each_fault_is_a_finding_of_its_own_kind(tmp_path, body, kind, message):
    done, results = audit_function(tmp_path, body, *LIMITS.get(kind, ()))
    assert done.returncode == 1
    assert kinds(results) == [kind]
    assert [record.status for record in results.records] == ["passed", "failed", "passed"]
    assert message in results.failures[0].finding.message


def test_stray_printing_is_reported_and_the_answer_still_judged(tmp_path):
    done, results = audit_function(tmp_path, "print('debug'); os.write(1, b'[]')")
    assert done.returncode == 0
    assert kinds(results) == ["stray-output"]
    assert "debug" in done.stdout


def test_a_candidate_that_always_hangs_is_given_up_on(tmp_path):
    (tmp_path / "mine.py").write_text("def spanner(graph):\n    while True: pass")
    done, results = audit(tmp_path, "--candidate", "mine.py:spanner", "--timeout", 0.3, "--jobs", 2)
    assert done.returncode == 1
    assert 3 <= len(kinds(results)) <= 6
    assert sum(record.skip_kind == GIVEN_UP.kind for record in results.records) > 50


def test_no_descendant_outlives_the_audit_even_in_a_session_of_its_own(tmp_path):
    body = (
        "child = subprocess.Popen(['sleep', '300'], start_new_session=True)\n"
        "open('pids', 'w').write(f'{child.pid} {os.getpid()}')\n"
        "os._exit(1)"
    )
    audit_function(tmp_path, body)
    assert not any(psutil.pid_exists(int(pid)) for pid in (tmp_path / "pids").read_text().split())


@pytest.mark.parametrize(
    ("script", "kind", "status"),
    [
        ("print('hello')", "malformed", 1),
        ("import sys; sys.exit('no luck')", "crash", 1),
        ("import time; time.sleep(60)", "timeout", 1),
        ("print([])", "stretch", 1),
        ("print('starting'); print(list(range(int(input().split()[-1]))))", "stray-output", 0),
    ],
)
def test_a_commands_faults(tmp_path, script, kind, status):
    command = shlex.join([sys.executable, "-c", script])
    done, results = audit(tmp_path, "--candidate-cmd", command, "--family", "hubs", "--timeout", 2)
    assert done.returncode == status
    assert kinds(results) == [kind]


def passes(folder, source, *options):
    (folder / "mine.py").write_text(textwrap.dedent(source))
    done, results = audit(folder, "--candidate", "mine.py:spanner", "--family", "hubs", *options)
    assert done.returncode == 0, done.stdout
    assert kinds(results) == [], done.stdout


def test_a_candidates_own_compiling_is_not_timed(tmp_path):
    source = """
        import time
        import numba, numba.extending
        def slow(): pass
        @numba.extending.overload(slow)
        def _():
            time.sleep(1.5)
            return lambda: 0
        @numba.njit
        def count(m):
            return m + slow()
        def spanner(graph):
            return range(count(graph.m))
    """
    passes(tmp_path, source, "--timeout", 1)


def test_memory_shared_by_forks_is_counted_once(tmp_path):
    source = """
        import multiprocessing, time
        def spanner(graph):
            table = b"x" * 160_000_000
            with multiprocessing.get_context("fork").Pool(6) as pool:
                pool.map(time.sleep, [0.3] * 6)
            return range(graph.m)
    """
    passes(tmp_path, source, "--memory", 500)


@pytest.mark.parametrize("file", ["harness.py", "harness/__init__.py", "roundtrip_algos.py"])
def test_a_candidate_gets_its_own_module_of_one_of_our_names(tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("def everything(graph): return range(graph.m)")
    name = file.partition("/")[0].removesuffix(".py")
    passes(tmp_path, f"import {name}\ndef spanner(graph): return {name}.everything(graph)")
