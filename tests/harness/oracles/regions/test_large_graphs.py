"""Regions at their real sizes: what they find, and how much they ask of the oracle."""

import math
from fractions import Fraction

import numpy as np
import pytest

import roundtrip_algos as rt
from harness.checks.answers import Answer, StatedBall
from harness.checks.base import Bounds
from harness.checks.judging import judge
from harness.graphs.raw import RawGraph
from harness.oracles.igraph_oracle import IgraphOracle
from harness.oracles.regions import fallback
from harness.oracles.regions.hubs import settling
from harness.oracles.truth import Truth
from tests.harness.oracles.regions.comparing import WAYS, forced
from tests.support import generated, real_graph

N = 6001


class Counting(IgraphOracle):
    entries = 0

    def distances(self, graph, sources):
        self.entries += len(sources) * graph.n
        return super().distances(graph, sources)


def complete_blocks(blocks):
    return [(u, v) for block in blocks for u in block for v in block if u != v]


RING = [(v, (v + 1) % N) for v in range(N)]
# Each shape's edges, of which the last can be dropped, then its girth and the stretch that gives.
SHAPES = {
    "chain": (complete_blocks(range(v, v + 4) for v in range(0, N - 1, 3)), 2, 1.5),
    "windmill": (complete_blocks((0, v, v + 1, v + 2) for v in range(1, N, 3)), 2, 1.5),
    "path": ([*complete_blocks((v, v + 1) for v in range(N - 1)), (0, 1)], 2, 1),
    "ring with chords": ([*RING, (10, 13), (4000, 4002)], N - 3, (N - 2) / (N - 3)),
    "ring with short cycles": ([*RING, (14, 10), (4002, 4000)], 3, N / 3),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_rings_paths_and_small_blocks_take_few_searches(shape):
    edges, girth, stretch = SHAPES[shape]
    ends = np.random.default_rng(0).permutation(N)[np.array(edges)]
    truth = Truth(RawGraph.of(N, *ends.T, np.ones(len(edges))), Counting())
    assert truth.girth == girth
    spanner = Answer(edges=tuple(range(len(edges) - 1)))
    assert judge("spanner", truth, spanner, Bounds()).stretch == stretch
    alone = Answer(balls=tuple(StatedBall(v, (v,)) for v in range(N)))
    assert judge("cover", truth, alone, Bounds(), girth - 1).checks["coverage"] == "vacuous"
    assert judge("cover", truth, alone, Bounds(), girth).findings[0].witness.exact == girth
    assert truth.oracle.entries < N**2 / 5  # the tables would be 2 N²


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("claim", ["stretch", "guarantee"])
@pytest.mark.parametrize("place", range(0, 24, 5))
def test_a_violation_by_one_is_found_among_pairs_that_tie_as_floats(way, claim, place):
    """Every step of a two-way ring is stretched by the bound, and one by a single unit more."""
    factor = 1.1
    length, most = next(
        (length, most)
        for length in range(3 * 2**51, 3 * 2**51 + 100)
        if (most := math.floor(Fraction(factor) * length)) / length == (most + 1) / length == factor
    )
    edges = []
    for v in range(24):
        u = (v + 1) % 24
        edges += [(u, v, length // 2), (v, u, most + (v == place) - length // 2)]
    edges += [(v, (v + 1) % 24, length - length // 2) for v in range(24)]
    answer = Answer(edges=tuple(range(48)), guarantee=factor if claim == "guarantee" else None)
    with forced(way):
        truth = Truth(RawGraph.from_edges(edges))
        (finding,) = judge(
            "spanner", truth, answer, Bounds(factor if claim == "stretch" else 9)
        ).findings
    assert finding.kind == claim
    assert finding.witness.found == most + 1
    assert finding.witness.vertices == [place, place + 1]


def test_the_fall_back_takes_one_row_a_vertex_and_says_so_first(monkeypatch):
    monkeypatch.setattr(settling, "MOST_WORK", 0)
    monkeypatch.setattr(fallback, "_LEAST_ENTRIES_FOR_A_NOTICE", 0)
    graph, news = generated("sparse", n=1700, law="uniform", degree=4), []
    truth = Truth(RawGraph.copy_of(graph), Counting(), on_share=news.append, on_notice=news.append)
    edges = rt.spanner(graph, "klogk", 2).edges
    assert judge("spanner", truth, Answer(edges=tuple(edges)), Bounds()).stretch > 1
    start, notice, *shares = news
    assert "all pairs of" in notice and "will take about" in notice
    assert start == 0 and shares == sorted(shares) and shares[-1] == pytest.approx(1, abs=0.01)
    assert truth.oracle.entries < 1.05 * 2 * len(truth.cyclic) ** 2


def test_one_edge_missing_from_a_spanner_of_sydney_is_found():
    graph = rt.read_graph(real_graph("Sydney_net.tntp"))
    truth = Truth(RawGraph.copy_of(graph))
    edges = set(rt.spanner(graph, "stretch3").edges.tolist())
    assert not judge("spanner", truth, Answer(edges=tuple(edges)), Bounds(3)).findings
    missing = 33755  # from vertex 14672 to 5663
    (finding,) = judge("spanner", truth, Answer(edges=tuple(edges - {missing})), Bounds(4)).findings
    witness = finding.witness
    assert witness.vertices == [5663, 14672]
    assert witness.edges == [missing]
    assert (witness.exact, witness.found) == pytest.approx((0.36, 1.49))
