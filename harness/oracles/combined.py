"""Open the oracle that the user names: igraph, graph-tool, or both at once.

An oracle is the library that gives the exact distances against which algorithms are checked. igraph
is the default. graph-tool is an independent second opinion. It is not on PyPI, so it runs as a
server in whichever Python has it. With both, every query goes to each, and a difference is reported
as a fault of the oracles, never of an algorithm.
"""

from __future__ import annotations

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

from harness.errors import UsageError
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.executor import Oracle
from harness.oracles.igraph_oracle import IgraphOracle

_SERVER = Path(__file__).with_name("graph_tool_server.py")
_HOW_TO_GET_IT = (
    "graph-tool is not on PyPI: install Debian's python3-graph-tool or conda-forge's graph-tool, "
    "and name its interpreter, as in --graph-tool-python /usr/bin/python3"
)


class GraphToolOracle:
    """The client of ``graph_tool_server``, which it starts in the interpreter ``python``.

    The caller must close it.
    """

    def __init__(self, python: str | None = None) -> None:
        python = python or sys.executable
        try:
            # -I hides this environment's packages and the script's folder from the server.
            self._server = subprocess.Popen(
                [python, "-I", str(_SERVER)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        except OSError as error:
            raise UsageError(f"cannot run {python} ({error.strerror}). {_HOW_TO_GET_IT}") from None
        self._requests = cast(IO[bytes], self._server.stdin)
        self._replies = cast(IO[bytes], self._server.stdout)
        greeting = self._replies.readline().decode(errors="replace")
        name, _, self.version = greeting.strip().partition(" ")
        if name != "graph-tool":
            self.close()
            raise UsageError(f"{python} cannot import graph_tool. {_HOW_TO_GET_IT}")

    def components(self, graph: RawGraph) -> Ints:
        return self._ask(graph, None, "<i8", graph.n)

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        cells = self._ask(graph, sources, "<f8", len(sources) * graph.n)
        return cells.reshape(len(sources), graph.n)

    def close(self) -> None:
        self._server.kill()
        self._server.communicate()

    def _ask(self, graph: RawGraph, sources: Ints | None, dtype: str, entries: int) -> Any:
        """Send one request, for components if there are no sources, and read the flat reply."""
        if entries == 0:
            return np.empty(0, dtype)
        header = [graph.n, graph.m, -1 if sources is None else len(sources)]
        for part in (header, graph.sources, graph.targets):
            self._requests.write(np.asarray(part, "<i8").tobytes())
        self._requests.write(graph.weights.astype("<f8").tobytes())
        if sources is not None:
            self._requests.write(sources.astype("<i8").tobytes())
        self._requests.flush()
        reply = self._replies.read(8 * entries)
        if len(reply) < 8 * entries:
            raise OSError("the graph-tool process stopped in the middle of an answer")
        return np.frombuffer(reply, dtype).copy()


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
        one, other = self.first.components(graph), self.second.components(graph)
        differ = np.flatnonzero(_first_members(one) != _first_members(other))
        if differ.size:
            raise OracleDisagreement(
                f"igraph and graph-tool put vertex {differ[0]} in different strong components."
            )
        return one

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        one, other = self.first.distances(graph, sources), self.second.distances(graph, sources)
        # Both take the least of the same left-to-right sums, so even rounding must agree.
        differ = np.argwhere(one != other)
        if differ.size:
            row, target = differ[0]
            raise OracleDisagreement(
                f"In a graph of {graph.n} vertices and {graph.m} edges, the distance from "
                f"{sources[row]} to {target} is {one[row, target]} by igraph and "
                f"{other[row, target]} by graph-tool."
            )
        return one


def _first_members(component: Ints) -> Ints:
    """Label each vertex by the first of its component, since each library has its own labels."""
    _, first, which = np.unique(component, return_index=True, return_inverse=True)
    return first[which]
