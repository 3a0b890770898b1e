"""Run algorithms uncompiled on a few graphs, to see which of them a mutant touches.

As a script it prints the first of the named algorithms whose answers differ from a saved survey, or
with no names it prints that survey.
"""

import contextlib
import hashlib
import json
import signal
import sys
from pathlib import Path

import roundtrip_algos as rt
from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
from roundtrip_algos.spanners import thin

RECIPES = [
    Recipe("search", copies=12),
    Recipe("hubs", {"n": 24}),
    Recipe("layered-ring", {"n": 48, "law": "uphill"}),
    Recipe("dense", {"n": 16, "law": "uphill", "percent": 90}, copies=2),
    Recipe("u-turns", {"n": 16}, copies=8),
    Recipe("two-way-path", {"n": 40}),
    Recipe("fast-growing-balls", {"n": 60, "excess": 1}),
]
# The steps that only larger graphs reach.
LARGER = {
    "spanner-thin": [Recipe("small-worlds", {"spread": s, "count": 4}) for s in (0, 3)],
    "girth-exact": [Recipe("ring-with-fast-lane", {"equal": equal}) for equal in (True, False)],
    "girth-approx2": [Recipe("ring-with-leaps", {"hops": h, "width": 8}) for h in (2, 8)],
}
UNDIRECTED = [Recipe("undirected-cycles", {"weights": w}, copies=8) for w in ("equal", "varied")]
thin.LEAST_VERTICES_FOR_HUBS = 0


def digraphs(recipes):
    return [rt.Digraph(g.n, g.sources, g.targets, g.weights) for r in recipes for g in r.graphs()]


GRAPHS = digraphs(RECIPES)


def answers(name):
    job, _, method = name.partition("-")
    digest = hashlib.sha256()
    for i, graph in enumerate(GRAPHS):
        radius = [2 * float(sorted(graph.weights)[graph.m // 2])] if job == "cover" else []
        options = {"k": 1 + i % 2, "preset": ("starved", "starved", "practical")[i % 3]}
        extras = ALGORITHMS[name].extras
        options |= extras[i // 2 % len(extras)] if extras and i % 2 else {}
        got = getattr(rt, job)(graph, *radius, method, seed=i, **options)
        parts = [ball.vertices.tolist() for ball in got.balls] if radius else list(got.edges)
        digest.update(f"{parts} {got.guarantee}".encode())
    for graph in digraphs(LARGER.get(name, [])):
        digest.update(f"{list(getattr(rt, job)(graph, method).edges)}".encode())
    for graph in digraphs(UNDIRECTED if name == "girth-exact" else []):
        digest.update(f"{rt.girth(graph, min_edges=3).edges}".encode())
    return digest.hexdigest()


def survey(name):
    """Its answers, and the lines that it ran."""
    lines, root = set(), str(Path(rt.__file__).parent) + "/"

    def trace(frame, *_):
        if frame.f_code.co_filename.startswith(root):
            lines.add(f"{frame.f_code.co_filename.removeprefix(root)}:{frame.f_lineno}")
            return trace
        return None

    sys.settrace(trace)
    digest = answers(name)
    sys.settrace(None)
    return {"answers": digest, "lines": sorted(lines)}


def first_changed(names, surveyed):
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for name in names:
        signal.alarm(8)
        with contextlib.suppress(Exception, KeyboardInterrupt):
            if answers(name) == surveyed[name]["answers"]:
                continue
        return name
    return ""


if __name__ == "__main__":
    if sys.argv[1:]:
        print(first_changed(sys.argv[2:], json.loads(Path(sys.argv[1]).read_text())))
    else:
        names = [f"{job}-{m}" for job in ("girth", "spanner", "cover") for m in rt.methods(job)]
        print(json.dumps({name: survey(name) for name in names}))
