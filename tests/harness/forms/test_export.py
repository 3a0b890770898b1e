"""The suite's graphs as files and as pytest parameters. The reader here is a plain script."""

import csv
import math

import networkx as nx
import pytest

from harness.cli import main
from harness.testing import examples

FEW = ["--family=degenerate", "--family=figure-eights", "--search=40", "--assume=n<=40"]


def read(text, takes, first, undirected):
    """Return the vertex count and the edges, from 0."""
    (*_, n, m), *rows = ([*(["0"] if takes == "matrix" else []), *line.split()] for line in text)
    if takes == "matrix":
        cells = ((u, v, float(w)) for u, row in enumerate(rows) for v, w in enumerate(row[1:]))
        return int(m), [(u, v, w) for u, v, w in cells if w and (u <= v or not undirected)]
    assert len(rows) == int(m)
    rows = [row[1:] if takes == "dimacs" else row for row in rows]
    return int(n), [(int(u) - first, int(v) - first, float(w)) for u, v, w in rows]


def distances(n, edges):
    d = [[0 if u == v else math.inf for v in range(n)] for u in range(n)]
    for u, v, w in edges:
        d[u][v] = min(d[u][v], w)
    for k in range(n):
        d = [[min(row[v], row[k] + d[k][v]) for v in range(n)] for row in d]
    return d


def girth(n, edges, undirected):
    if not undirected:
        d = distances(n, edges)
        return min((w + d[v][u] for u, v, w in edges), default=math.inf)
    lengths = [math.inf]
    for i, (u, v, w) in enumerate(edges):
        others = nx.MultiGraph([(u, u, {"weight": 0})])
        others.add_weighted_edges_from(edges[:i] + edges[i + 1 :])
        lengths.append(w + nx.single_source_dijkstra_path_length(others, u).get(v, math.inf))
    return min(lengths)


def exported(folder, *options):
    assert main(["export", "--out", str(folder), *FEW, *options]) == 0
    for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        answer = [float(word) for word in (folder / row["answer"]).read_text().split()]
        assert row["purpose"]
        yield (folder / row["input"]).read_text().splitlines(), answer, row


@pytest.mark.parametrize(
    ("takes", "first", "undirected"),
    [("dimacs", 1, False), ("edges", 1, False), ("edges", 0, True), ("matrix", 0, False)],
)
def test_the_girths_agree(tmp_path, takes, first, undirected):
    options = ["--kind=girth", f"--takes={takes}", f"--count-from={first}"]
    cases = list(exported(tmp_path, *options, *(["--assume=undirected"] if undirected else [])))
    assert len(cases) > 30
    for text, (answer,), _ in cases:
        exact = girth(*read(text, takes, first, undirected), undirected)
        assert answer == pytest.approx(-1 if exact == math.inf else exact, rel=1e-12, abs=0)


@pytest.mark.parametrize("kind", ["spanner", "cover"])
def test_the_roundtrips_agree(tmp_path, kind):
    for text, answer, row in exported(tmp_path, f"--kind={kind}", "--takes=edges"):
        n, edges = read(text, "edges", 0, False)
        d = distances(n, edges)
        exact = [d[u][v] + d[v][u] for u in range(n) for v in range(n)]
        assert answer == pytest.approx(
            [-1 if x == math.inf else x for x in exact], rel=1e-12, abs=0
        )
        assert bool(row["radius"]) == (kind == "cover")


def test_an_export_replaces_its_own_files_and_no_others(tmp_path):
    (tmp_path / "0001-mine.in").write_text("kept")
    for family in ("degenerate", "hubs"):
        assert main(["export", "--kind=girth", f"--family={family}", f"--out={tmp_path}"]) == 0
    names = {"0001-mine.in", "0001-hubs.in", "0001-hubs.ans", "index.csv"}
    assert {file.name for file in tmp_path.iterdir()} == names
    (tmp_path / "index.csv").write_text("mine")
    assert main(["export", "--kind=girth", "--family=hubs", f"--out={tmp_path}"]) == 2


SIMPLE = ["undirected", "unit-weights"]


@pytest.mark.parametrize(
    "example", examples("girth", takes="networkx", assume=SIMPLE, family="u-turns")
)
def test_the_same_graphs_serve_as_parameters(example):
    assert nx.girth(*example.arguments) == example.girth
    example.check(example.girth)
    with pytest.raises(AssertionError):
        example.check(2)
