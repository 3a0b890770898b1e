"""The cache, the threads and the interpreter: how kernels run must never change an answer."""

import pytest

from harness.checks.claims import ALGORITHMS
from roundtrip_algos.jit import fingerprint
from tests.algos.jit.processes import output
from tests.wrong.run import SOURCE, edited_copy

GIRTH = """
import numba, roundtrip_algos as rt, sys
from roundtrip_algos.jit import compiling
compiled = []
compiling.listeners.append(compiled.append)
cycle = rt.girth(rt.Digraph(3, [0, 1, 1, 2], [1, 0, 2, 0], [1, 9, 1, 1]))
print(cycle.length, bool(compiled), "roundtrip_algos.covers.loglog" in sys.modules)
"""
EVERY_METHOD = """
import hashlib, numba, sys, roundtrip_algos as rt
from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
for family, law in (("sparse", "fractional"), ("layered-ring", "unit"), ("power-law", "zeros")):
    raw = Recipe(family, {"n": int(sys.argv[1]), "law": law}).graphs()[0]
    graph = rt.Digraph(raw.n, raw.sources, raw.targets, raw.weights)
    for job, more in (("girth", ()), ("spanner", ()), ("cover", (1,))):
        for method in rt.methods(job):
            for preset in ("practical", "starved")[: 1 + ALGORITHMS[f"{job}-{method}"].randomized]:
                got = getattr(rt, job)(graph, *more, method, seed=5, preset=preset)
                parts = [list(b.vertices) for b in got.balls] if more else list(got.edges)
                print(job, method, hashlib.sha256(str(parts).encode()).hexdigest(), got.stats)
"""


def test_an_edit_to_a_callee_in_another_file_invalidates_the_cache(tmp_path):
    """The very case that numba's own cache misses."""
    test = "if distance < search.distance[at(v)]:"
    env = edited_copy(tmp_path, "search/dijkstra.py", test, test)
    env |= {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert output(GIRTH, env=env).split() == ["3.0", "True", "False"]
    assert output(GIRTH, env=env).split() == ["3.0", "False", "False"]
    wrong = "if distance < search.distance[at(v)] and v != 2:"
    edited_copy(tmp_path, "search/dijkstra.py", test, wrong)
    assert output(GIRTH, env=env).split() == ["10.0", "True", "False"]
    edited_copy(tmp_path, "search/dijkstra.py", wrong, test)
    assert output(GIRTH, env=env).split() == ["3.0", "False", "False"]


def test_every_file_that_a_kernel_imports_is_part_of_its_key(tmp_path):
    script = (
        "from roundtrip_algos.jit.fingerprint import dependency_digest as d;"
        "print(d('roundtrip_algos.covers.klogk'), d('roundtrip_algos.search.cycle'))"
    )
    seen = [output(script, env={}).split()]
    for file in ("search/heap.py", "search/network.py", "search/similar.py", "covers/_pieces.py"):
        line = "from __future__ import annotations"
        seen.append(output(script, env=edited_copy(tmp_path, file, line, line + "  # x")).split())
    assert len({cover for cover, _ in seen}) == 5
    assert len({cycle for _, cycle in seen}) == 3  # it does not import the last two


def test_the_source_digest_follows_the_source(tmp_path):
    script = "from roundtrip_algos.jit.fingerprint import source_digest; print(source_digest())"
    same = edited_copy(tmp_path, "search/heap.py", ">> 2", ">> 2")
    assert output(script, env=same).strip() == fingerprint.source_digest()
    other = edited_copy(tmp_path, "search/heap.py", ">> 2", "// 4")
    assert output(script, env=other).strip() != fingerprint.source_digest()
    assert (SOURCE / "search/heap.py").read_text().count(">> 2") == 1


@pytest.mark.parametrize(
    ("n", "one", "other"),
    [
        (1800, {"NUMBA_NUM_THREADS": "1"}, {"NUMBA_NUM_THREADS": "5"}),
        (64, {}, {"NUMBA_DISABLE_JIT": "1"}),
    ],
    ids=["threads", "interpreted"],
)
def test_one_seed_gives_one_answer_and_one_count(n, one, other):
    expected = output(EVERY_METHOD, str(n), env=one)
    assert expected.count("\n") == 3 * sum(1 + entry.randomized for entry in ALGORITHMS.values())
    assert output(EVERY_METHOD, str(n), env=other) == expected
