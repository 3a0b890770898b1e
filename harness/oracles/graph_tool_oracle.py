"""The second oracle: graph-tool, in a process of its own, since it seldom shares our Python."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

from harness.errors import UsageError
from harness.graphs.raw import Floats, Ints, RawGraph

_SERVER = Path(__file__).with_name("graph_tool_server.py")
_HOW_TO_GET_IT = (
    "graph-tool is not on PyPI: install Debian's python3-graph-tool or conda-forge's graph-tool, "
    "and name its interpreter, as in --graph-tool-python /usr/bin/python3"
)


class GraphToolOracle:
    def __init__(self, python: str | None = None) -> None:
        python = python or sys.executable
        try:
            # Isolated, so that this environment's packages and the script's folder are not seen.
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
        name, _, self.version = (
            self._replies.readline().decode(errors="replace").strip().partition(" ")
        )
        if name != "graph-tool":
            self.close()
            raise UsageError(f"{python} cannot import graph_tool. {_HOW_TO_GET_IT}")

    def components(self, graph: RawGraph) -> Ints:
        return self._ask(graph, None, "<i8", graph.n)

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        return self._ask(graph, sources, "<f8", len(sources) * graph.n).reshape(
            len(sources), graph.n
        )

    def close(self) -> None:
        self._server.kill()
        self._server.communicate()

    def _ask(self, graph: RawGraph, sources: Ints | None, dtype: str, entries: int) -> Any:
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
