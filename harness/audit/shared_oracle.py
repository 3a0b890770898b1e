"""igraph's oracle with its rows spread over processes, as released. Checks use a WorkerPool."""

from __future__ import annotations

from harness.audit.worker_pool import WorkerPool, serve
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.executor import Executor
from harness.oracles.igraph_oracle import IgraphOracle

__all__ = ["SharedOracle", "serve"]


class SharedOracle(IgraphOracle):
    def __init__(self, jobs: int) -> None:
        self._pool = WorkerPool(jobs)

    def __enter__(self) -> SharedOracle:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close()

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        return Executor(IgraphOracle(), self._pool).distances(graph, sources)
