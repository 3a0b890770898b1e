"""The methods reproduce known answers on real graphs."""

import csv

import numpy as np
import pytest

import roundtrip_algos as rt
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from tests.support import real_graph

ROADS = ["Anaheim", "ChicagoSketch", "munich", "Austin", "Sydney"]


@pytest.mark.parametrize(
    "name", [f"{r}_net.tntp" for r in ROADS] + ["s1423.d", "s5378.d", "s38417.d"]
)
def test_the_known_answers_are_reproduced(name):
    with real_graph("expected.csv").open() as stream:
        expected = next(row for row in csv.DictReader(stream) if row["file"] == name)
    graph = rt.read_graph(real_graph(name))
    assert graph.n == int(expected["n"])
    assert graph.m == int(expected["m"])
    assert rt.girth(graph).length == pytest.approx(float(expected["girth"]), rel=1e-9)

    truth = Truth(RawGraph.copy_of(graph))
    sizes = np.bincount(truth.component)
    assert (sizes * (sizes - 1) // 2).sum() == int(expected["pairs"])
    if expected["max_roundtrip"]:
        longest = []
        truth.sweep(
            [
                lambda block: longest.append(
                    block.roundtrips.max(initial=0, where=block.roundtrips < np.inf)
                )
            ]
        )
        assert max(longest) == pytest.approx(float(expected["max_roundtrip"]), rel=1e-9)
        assert truth.girth == pytest.approx(float(expected["girth"]), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "edges"),
    [("Anaheim_net.tntp", 740), ("ChicagoSketch_net.tntp", 2144), ("s1423.d", 999)],
)
def test_greedy_is_as_sparse_as_the_reference(name, edges):
    assert len(rt.spanner(rt.read_graph(real_graph(name)), "greedy").edges) <= 1.02 * edges
