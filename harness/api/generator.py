"""The user's own graphs, from a ``function(rng, n)`` that runs in a sandbox."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from typing import Any

from harness.api.algorithms import name_of, of_object
from harness.errors import UsageError
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.isolation.limits import Limits
from harness.isolation.messages import GENERATE, Call
from harness.isolation.sandbox import Sandbox
from harness.records import Candidate

_NO_GRAPH = RawGraph.from_edges([])
_SECONDS = 20.0


class Generator(AbstractContextManager["Generator"]):
    """Makes the graphs of one ``family``. ``faults`` says why any size gave none."""

    def __init__(self, function: str | Callable[..., Any], memory_mb: int) -> None:
        spec = function if isinstance(function, str) else None
        code = Candidate("spanner", 1, spec)
        code = of_object(code, function, needs_a_file=False) if callable(function) else code
        self.family, self.faults = name_of(code, "generator"), dict[int, str]()
        self._sandbox = Sandbox(code, Limits(memory_mb=memory_mb))
        try:
            self._sandbox.start()
        except UsageError as error:
            self._sandbox.close()
            raise UsageError(str(error).replace("the candidate", "the generator", 1)) from None

    def __exit__(self, *exception: object) -> None:
        self._sandbox.close()

    def graph(self, n: int, seed: object, seconds: float = _SECONDS) -> RawGraph | None:
        """Return the graph that it makes for this size and seed, unless it fails."""
        call = Call(GENERATE, _NO_GRAPH, {"n": n}, Stream(seed, n).integer(0, 2**31 - 1))
        (reply,) = self._sandbox.run_batch([call], [seconds])
        if reply.answered:
            return RawGraph.of(*reply.data)
        self.faults.setdefault(n, reply.findings[0].message)
        return None

    def graphs(self, sizes: Iterable[int], seed: object) -> list[RawGraph]:
        """Return a graph for each size. One that has failed is not tried again."""
        wanted = ((n, (seed, copy)) for copy, n in enumerate(sizes) if n not in self.faults)
        return [graph for n, own in wanted if (graph := self.graph(n, own)) is not None]
