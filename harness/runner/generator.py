"""Call the user's graph generator, the ``function(rng, n)`` given by ``--generator``.

An audit can test an algorithm on graphs that look like the user's real inputs. The generator is the
user's code, and may hang or crash like any algorithm under test. So it runs in a sandbox, a child
process with limits on time and memory, and a failure costs only the graph of that size.
"""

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

_SECONDS_PER_GRAPH = 20.0


class GeneratorCode(NamedTuple):
    """A generator's ``code``, and the name of the ``family`` under which its graphs are reported.

    The code is described as a ``Candidate``, since it is loaded just as a user's algorithm is.
    """

    family: str
    code: Candidate


class Generator(AbstractContextManager["Generator"]):
    """A loaded generator in its sandbox. ``faults`` maps each size that failed to the error."""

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

    def graph(self, n: int, seed: object, seconds: float = _SECONDS_PER_GRAPH) -> RawGraph | None:
        """Return the generator's graph for this size and seed, or None if the generator fails."""
        graph_seed = Stream(seed, n).integer(0, 2**31 - 1)
        reply = self._runner.generate(self._code, n, graph_seed, seconds)
        if reply.answered:
            return RawGraph.of(*reply.data)
        self.faults.setdefault(n, reply.findings[0].message)
        return None

    def graphs(self, sizes: Iterable[int], seed: object) -> list[RawGraph]:
        """Return a graph for each of the sizes, without those at which the generator has failed."""
        graphs = []
        for index, n in enumerate(sizes):
            if n in self.faults:
                continue
            graph = self.graph(n, (seed, index))
            if graph is not None:
                graphs.append(graph)
        return graphs
