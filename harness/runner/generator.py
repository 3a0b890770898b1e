"""The user's own graphs, from a ``function(rng, n)`` that runs in a sandbox."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import NamedTuple

from harness.checks.claims import CANDIDATE_PREFIX, algorithm_named
from harness.errors import UsageError
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.isolation.limits import Limits
from harness.records import Candidate
from harness.runner.runner import Runner

_SECONDS = 20.0


class GeneratorCode(NamedTuple):
    """The name of a generator's ``family``, and its ``code``, which loads as a candidate does."""

    family: str
    code: Candidate


class Generator(AbstractContextManager["Generator"]):
    """Makes the graphs of one ``family``. ``faults`` says why any size gave none."""

    def __init__(self, generator: GeneratorCode, memory_mb: int) -> None:
        self.family, self._code = generator
        self.faults: dict[int, str] = {}
        self._runner = Runner(Limits(memory_mb=memory_mb))
        try:
            self._runner.load(algorithm_named(CANDIDATE_PREFIX + self.family, self._code))
        except UsageError as error:
            self._runner.close()
            raise UsageError(str(error).replace("the candidate", "the generator", 1)) from None

    def __exit__(self, *exception: object) -> None:
        self._runner.close()

    def graph(self, n: int, seed: object, seconds: float = _SECONDS) -> RawGraph | None:
        """Return the graph that it makes for this size and seed, unless it fails."""
        own_seed = Stream(seed, n).integer(0, 2**31 - 1)
        reply = self._runner.generate(self._code, n, own_seed, seconds)
        if reply.answered:
            return RawGraph.of(*reply.data)
        self.faults.setdefault(n, reply.findings[0].message)
        return None

    def graphs(self, sizes: Iterable[int], seed: object) -> list[RawGraph]:
        """Return a graph for each size. One that has failed is not tried again."""
        wanted = ((n, (seed, copy)) for copy, n in enumerate(sizes) if n not in self.faults)
        return [graph for n, own in wanted if (graph := self.graph(n, own)) is not None]
