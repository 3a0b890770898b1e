import itertools
import os
import pickle
import sys
from contextlib import closing

import numpy as np
import pytest

import roundtrip_algos as rt
from harness.audit.worker_pool import WorkerPool
from harness.checks.answers import Answer, StatedBall
from harness.checks.base import Bounds
from harness.checks.judging import judge
from harness.graphs.raw import RawGraph
from harness.oracles import executor
from harness.oracles.combined import open_oracle
from harness.oracles.regions import blocks
from harness.oracles.truth import Truth
from tests.harness.oracles.regions.comparing import COMPARISONS, Trial
from tests.support import as_digraph, generated


class Pickling:
    """Stands in for processes, which would not see the tiny leaves. It runs tasks last first."""

    jobs = 3

    def map(self, function, tasks):
        tasks = pickle.loads(pickle.dumps(list(tasks)))
        results = [function(executor.Executor(open_oracle("igraph")), task) for task in tasks[::-1]]
        yield from pickle.loads(pickle.dumps(results[::-1]))


@pytest.fixture
def always_spread(monkeypatch):
    monkeypatch.setattr(executor, "ENTRIES_WORTH_SHARING", 0)
    monkeypatch.setattr(blocks, "_LEAST_ENTRIES_FOR_WORKERS", 0)


@pytest.mark.parametrize("compare", COMPARISONS)
def test_no_witness_depends_on_who_runs_a_task_or_when(compare, always_spread):
    for seed, way in enumerate(["regions", "rows", "regions"] * 3):
        assert compare(Trial(seed), way, workers=Pickling()) == compare(Trial(seed), way)


def test_processes_give_the_same_verdicts_and_outlast_an_early_end():
    graph = RawGraph.copy_of(generated("one-way-grid", n=1700, law="uniform"))
    edges = rt.spanner(as_digraph(graph), "klogk", 1).edges
    lonely = Answer(balls=tuple(StatedBall(v, (v,)) for v in range(graph.n)))
    cases = [("cover", lonely, Bounds(), 30_000), ("spanner", Answer(tuple(edges)), Bounds(1))]
    with WorkerPool(2) as workers:
        alone, shared = (
            [judge(kind, truth, *rest) for kind, *rest in cases]
            for truth in (Truth(graph), Truth(graph, workers=workers))
        )
    assert alone == shared
    assert [verdict.findings[0].kind for verdict in shared] == ["coverage", "stretch"]


def test_an_error_or_a_death_in_a_process_reaches_its_owner():
    negative = RawGraph.from_edges([(0, 1, -1)]), np.arange(2), None
    with WorkerPool(1) as workers:
        with pytest.raises(ValueError, match="negative"):
            list(workers.map(executor._distances, [negative]))
        with pytest.raises(OSError, match="a process of the oracle exited with status 3"):
            list(workers.map(_exit, [3]))


def test_a_process_has_its_next_task_before_its_result_is_handed_over():
    loop = RawGraph.from_edges([(0, 0, 1)]), np.arange(1), None
    tasks = iter([loop] * 5)
    with WorkerPool(1) as workers, closing(workers.map(executor._distances, tasks)) as results:
        next(results)
        assert len(list(tasks)) == 2  # one is done, one runs, and one is made ready


def _exit(_, status):
    os._exit(status)


@pytest.mark.graph_tool
@pytest.mark.parametrize("name", ["graph-tool", "both"])
def test_the_other_oracles_give_the_same_verdicts(name):
    oracle = open_oracle(name, os.environ.get("ROUNDTRIP_GRAPH_TOOL_PYTHON", sys.executable))
    with closing(getattr(oracle, "second", oracle)):
        for seed, compare in itertools.product((0, 3), COMPARISONS):
            assert compare(Trial(seed), "regions", oracle=oracle) == compare(Trial(seed), "regions")
