"""Small jobs do not wait for numba, and all others get compiled code."""

from tests.algos.jit.processes import output
from tests.support import ROOT
from tests.wrong.run import edited_copy

COMMANDS = """
import sys
from harness.cli import main
from roundtrip_algos.jit import interpreting
interpreting.SECONDS_FOR_A_JOB = 1e9
assert main(sys.argv[1:]) == 0
print("numba" in sys.modules)
"""
CALLS = """
import sys, roundtrip_algos as rt
from roundtrip_algos.jit import interpreting
n, calls, interpreting.SECONDS_FOR_A_JOB = map(int, sys.argv[1:])
ring = rt.Digraph(n, range(n), [*range(1, n), 0])
print(*{rt.girth(ring).length for _ in range(calls)}, "numba" in sys.modules)
"""
EVERY_METHOD = """
import sys, roundtrip_algos as rt
from harness.graphs.families import Recipe
from roundtrip_algos.jit import interpreting
interpreting.jobs_left, interpreting.SECONDS_FOR_A_JOB = int(sys.argv[1]), 1e9
recipes = [Recipe("degenerate"), Recipe("near-two-to-the-50", {"n": 6}), Recipe("zero-plateaus")]
for raw in (raw for recipe in recipes for raw in recipe.graphs() if raw.n < 30):
    graph = rt.Digraph(raw.n, raw.sources, raw.targets, raw.weights)
    print(rt.girth(graph, min_edges=3), rt.girth(graph, min_edges=3, both_directions=True))
    for job, more in (("girth", ()), ("spanner", ()), ("cover", (3,))):
        for method in rt.methods(job):
            got = getattr(rt, job)(graph, *more, method)
            print(got, got.stats)
assert ("numba" in sys.modules) == (sys.argv[1] == "0")
"""


def test_commands_on_a_small_file_do_not_import_numba():
    for command, *more in (["girth"], ["spanner"], ["cover", "--radius", "9"]):
        printed = output(COMMANDS, command, ROOT / "examples/towns.csv", *more, env={})
        assert printed.split()[-1] == "False"


def test_a_large_graph_many_calls_or_a_slow_job_get_compiled_code():
    assert output(CALLS, "9", "4", "999", env={}).split() == ["9.0", "False"]
    assert output(CALLS, "9", "5", "999", env={}).split() == ["9.0", "True"]
    assert output(CALLS, "9", "1", "-1", env={}).split() == ["9.0", "True"]
    assert output(CALLS, "600", "1", "999", env={}).split() == ["600.0", "True"]


def test_interpreted_answers_are_the_compiled_ones():
    assert output(EVERY_METHOD, "9999", env={}) == output(EVERY_METHOD, "0", env={})


def test_the_audit_interprets_nothing(tmp_path):
    audit = (
        "import harness;"
        "print(harness.run_audit(algorithm='girth-exact', family='degenerate', jobs=1).verdict)"
    )
    env = edited_copy(
        tmp_path,
        "api.py",
        "    return watched(",
        "    assert 'numba' in __import__('sys').modules\n    return watched(",
    )
    assert output(audit, env=env).split() == ["PASS"]


def test_a_file_edited_after_its_import_keeps_its_key(tmp_path):
    script = (
        "import sys, roundtrip_algos.search.cycle, roundtrip_algos.search.heap as heap;"
        "from roundtrip_algos.jit.fingerprint import dependency_digest;"
        "open(heap.__file__, 'a', buffering=1).write(sys.argv[1]);"
        "print(dependency_digest('roundtrip_algos.search.cycle'))"
    )
    env = edited_copy(tmp_path, "search/heap.py", ">> 2", ">> 2") | {"PYTHONWARNINGS": "ignore"}
    before, during, after = (output(script, text, env=env) for text in ("", "at = int\n", ""))
    assert before == during != after
