import csv
import os
from pathlib import Path

import pytest

from roundtrip_algos.io import read_graph, read_spanner, write_graph
from tests.algos.io.helpers import edges_of

FOLDER = os.environ.get("ROUNDTRIP_GRAPHS")
EXPECTED = (
    list(csv.DictReader(Path(FOLDER, "expected.csv").read_text().splitlines())) if FOLDER else []
)

pytestmark = pytest.mark.skipif(not FOLDER, reason="ROUNDTRIP_GRAPHS names no folder")


@pytest.mark.parametrize("expected", EXPECTED, ids=[row["file"] for row in EXPECTED])
def test_a_real_graph_has_its_size_and_survives_writing(tmp_path, expected):
    graph = read_graph(Path(FOLDER, expected["file"]))
    assert graph.n == int(expected["n"])
    assert graph.m == int(expected["m"])
    write_graph(graph, tmp_path / "copy.gr")
    assert edges_of(read_graph(tmp_path / "copy.gr")) == edges_of(graph)
    write_graph(graph, tmp_path / "copy.csv")
    assert read_spanner(tmp_path / "copy.csv", graph) == list(range(graph.m))
