"""Small helpers that several test folders share."""

import math
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import roundtrip_algos as rt
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-P", "-m", "harness"]


def digraph(edges, n=None):
    return as_digraph(RawGraph.from_edges(edges, n))


def as_digraph(raw):
    return rt.Digraph(raw.n, raw.sources, raw.targets, raw.weights)


def generated(family, seed=0, **arguments):
    return as_digraph(Recipe(family, arguments, seed).graphs()[0])


def floyd_warshall(graph):
    """The brute force: all distances, and the girth, with no library and no cleverness."""
    walk = np.full((graph.n, graph.n), math.inf)
    for u, v, weight in zip(graph.sources, graph.targets, graph.weights, strict=True):
        walk[u, v] = min(walk[u, v], weight)
    for via in range(graph.n):
        walk = np.minimum(walk, walk[:, via, None] + walk[None, via, :])
    girth = walk.diagonal().min(initial=math.inf)
    np.fill_diagonal(walk, 0)
    return walk, girth


def roundtrip(*arguments, **options):
    """Run the command as a user would."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=500, **options)


def real_graph(name):
    if "ROUNDTRIP_GRAPHS" not in os.environ:
        pytest.skip("ROUNDTRIP_GRAPHS does not name the folder of real graphs")
    return Path(os.environ["ROUNDTRIP_GRAPHS"], name)


def without_timings(results):
    records = [replace(record, seconds=0, time=None) for record in results.records]
    return replace(results, records=records, seconds=0)


def error_lines(done):
    """Return a command's lines on standard error, without those that a busy machine adds."""
    return [line for line in done.stderr.splitlines() if not line.startswith("Working: ")]
