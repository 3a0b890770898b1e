import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.support import ROOT

pytestmark = pytest.mark.graph_tool

EXPECTED = {
    "edges": [["b", "a", 3], ["a", "b", 2], ["a", "b", 5], ["b", "c", 1]],
    "named weights": [30, 20, 50, 10],
    "a property map": [7, 7, 7, 7],
    "a view": [["b", "c", 1]],
    "a view restored": [["b", "c", 1]],
    "reversed": ["a", "b", 3],
    "restored": [["a", "b", 20], ["b", "a", 30]],
    "vertices restored": 3,
    "edges left in the original": 4,
    "undirected": "the graph is undirected",
    "both directions": 8,
    "a map of vertices": "weight= is a property map, but not one of edges",
    "empty": 0,
}


@pytest.fixture(scope="module")
def facts():
    # graph-tool is built against its own interpreter's NumPy, so this one's packages come last.
    code = (
        "import runpy, sys; sys.path += sys.argv[1:];"
        "runpy.run_module('tests.algos.io.with_graph_tool', run_name='__main__')"
    )
    python = os.environ.get("ROUNDTRIP_GRAPH_TOOL_PYTHON", sys.executable)
    command = [python, "-c", code, Path(psutil.__file__).parents[1]]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("fact", EXPECTED)
def test_a_graph_tool_graph_goes_there_and_back(facts, fact):
    assert facts[fact] == EXPECTED[fact]
