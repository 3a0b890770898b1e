"""Opening an oracle by name, and the oracle that requires two others to agree."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.executor import Oracle
from harness.oracles.graph_tool_oracle import GraphToolOracle
from harness.oracles.igraph_oracle import IgraphOracle


class OracleDisagreement(Exception):
    """Two oracles gave different answers, so neither can judge an algorithm here."""


def open_oracle(name: str, graph_tool_python: str | None = None) -> Oracle:
    """Return the oracle called ``igraph``, ``graph-tool`` or ``both``."""
    if name == "igraph":
        return IgraphOracle()
    second = GraphToolOracle(graph_tool_python)
    return second if name == "graph-tool" else Both(IgraphOracle(), second)


@dataclass(frozen=True)
class Both:
    """An oracle that asks igraph and graph-tool every question, and raises if they differ."""

    first: Oracle
    second: Oracle

    def components(self, graph: RawGraph) -> Ints:
        answers = self.first.components(graph), self.second.components(graph)
        one, other = (_first_members(answer) for answer in answers)
        if (differ := np.flatnonzero(one != other)).size:
            raise OracleDisagreement(
                f"igraph and graph-tool put vertex {differ[0]} in different strong components."
            )
        return answers[0]

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        one, other = self.first.distances(graph, sources), self.second.distances(graph, sources)
        # Both take the least of the same left-to-right sums, so even rounding must agree.
        if (differ := np.argwhere(one != other)).size:
            row, target = differ[0]
            raise OracleDisagreement(
                f"In a graph of {graph.n} vertices and {graph.m} edges, the distance from "
                f"{sources[row]} to {target} is {one[row, target]} by igraph and "
                f"{other[row, target]} by graph-tool."
            )
        return one


def _first_members(component: Ints) -> Ints:
    _, first, which = np.unique(component, return_index=True, return_inverse=True)
    return first[which]
