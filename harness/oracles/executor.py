"""Run a check's oracle queries, here or in worker processes, and report their progress."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Protocol, TypeVar

import numpy as np

from harness.deprecation import keep_old_names
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.igraph_oracle import IgraphOracle, LoadedGraph

Given = TypeVar("Given")
Result = TypeVar("Result")
#: A graph, the sources, and the targets unless every vertex is one.
Question = tuple[RawGraph, Ints, Ints | None]

# Sources times vertices, below which sending a graph to other processes costs more than it saves.
ENTRIES_WORTH_SHARING = 200_000


class Oracle(Protocol):
    """A source of exact answers. Every graph passed to one has finite, non-negative weights."""

    def components(self, graph: RawGraph) -> Ints:
        """Return for each vertex a number below n that names its strong component."""

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        """Return a row for each source, with its distance to every vertex, or inf."""


class Workers(Protocol):
    """Other processes, each with an oracle of its own, of the same kind as their owner's."""

    jobs: int

    def map(
        self, function: Callable[[Executor, Given], Result], tasks: Iterable[Given]
    ) -> Generator[Result, None, None]:
        """Yield ``function(Executor(oracle), task)`` for each task, in order. Both are pickled."""


def ignore(news: object) -> None:
    """Do nothing, as the default of a callback."""


@dataclass(frozen=True)
class Executor:
    """Runs oracle queries, on worker processes if it has any. No result depends on how many."""

    oracle: Oracle
    workers: Workers | None = None
    notify: Callable[[str], object] = ignore

    @property
    def jobs(self) -> int:
        return self.workers.jobs if self.workers else 1

    def map(
        self, function: Callable[[Executor, Given], Result], tasks: Iterable[Given], *, spread: bool
    ) -> Generator[Result, None, None]:
        """Apply ``function`` to each task: on workers if ``spread``, else here with their help."""
        if spread and self.workers and self.jobs > 1:
            return self.workers.map(function, tasks)
        return (function(self, task) for task in tasks)

    def components(self, graph: RawGraph) -> Ints:
        return self.oracle.components(graph)

    def distances(self, graph: RawGraph, sources: Ints, targets: Ints | None = None) -> Floats:
        """Return a row of distances for each source, to the distinct targets or to every vertex."""
        if self._shares(graph, sources):
            (table,) = self.tables([(graph, sources, targets)])
            return table
        if self._is_plain_igraph():
            return LoadedGraph(graph).table(sources, targets)
        table = self.oracle.distances(graph, sources)
        return table if targets is None else table[:, targets]

    def tables(self, questions: Sequence[Question]) -> Iterator[Floats]:
        """Yield :meth:`distances` for each question. Workers go on while the caller uses one."""
        if not any(self._shares(graph, sources) for graph, sources, _ in questions):
            yield from (self.distances(*question) for question in questions)
            return
        splits = [
            [(graph, share, targets) for share in np.array_split(sources, self.jobs) if len(share)]
            for graph, sources, targets in questions
        ]
        tasks = (task for split in splits for task in split)
        with closing(self.map(_distances, tasks, spread=True)) as parts:
            for split in splits:
                yield np.concatenate(list(islice(parts, len(split))))

    def both_ways(
        self, graph: RawGraph, starts: Ints, ends: Ints, others: Ints | None = None
    ) -> tuple[Floats, Floats]:
        """Return the distances from each start to the others, and from the others to each end."""
        shares = self._shares(graph, starts)
        if self._is_plain_igraph() and not shares:
            loaded = LoadedGraph(graph)
            return loaded.table(starts, others), loaded.table(ends, others, "in")
        tasks = ((graph, starts, others), (graph.reversed(), ends, others))
        there, back = self.map(_distances, tasks, spread=shares)
        return there, back

    def roundtrips(self, graph: RawGraph, sources: Ints, targets: Ints | None = None) -> Floats:
        there, back = self.both_ways(graph, sources, sources, targets)
        there += back
        return there

    def asker(self, graph: RawGraph) -> Callable[[Ints, Ints], Floats]:
        """Return a :meth:`distances` for many queries, each about a small part of one graph."""
        if self._is_plain_igraph():
            return LoadedGraph(graph).table
        return partial(self.distances, graph)

    def around(self, graph: RawGraph, groups: Sequence[Ints]) -> tuple[Floats, Floats]:
        """Return every vertex's distance from and to each group of vertices."""
        members = np.concatenate(groups)
        starts = graph.n + np.arange(len(groups))
        ends, sizes = starts + len(groups), [len(group) for group in groups]
        rooted = graph.extended(
            2 * len(groups),
            np.append(starts.repeat(sizes), members),
            np.append(members, ends.repeat(sizes)),
            np.zeros(2 * len(members)),
        )
        there, back = self.both_ways(rooted, starts, ends)
        return there[:, : graph.n], back[:, : graph.n]

    def _shares(self, graph: RawGraph, sources: Ints) -> bool:
        return self.jobs > 1 and len(sources) * graph.n >= ENTRIES_WORTH_SHARING

    def _is_plain_igraph(self) -> bool:
        """Test for igraph itself. Any other oracle, even a subclass, is asked by the protocol."""
        return type(self.oracle) is IgraphOracle


def _distances(executor: Executor, question: Question) -> Floats:
    return executor.distances(*question)


class Meter:
    """Turns a count of the things that a search has finished into the share that is done."""

    def __init__(self, total: float, on_share: Callable[[float], object]) -> None:
        self._total, self._done, self._on_share = total, 0.0, on_share
        on_share(0.0)

    def advance(self, count: float) -> None:
        self._done += count
        self._on_share(min(1.0, self._done / self._total) if self._total else 1.0)

    def stage(self, total: float, worth: float) -> Meter:
        """Return a meter that advances this one by ``worth`` as it counts to ``total``."""
        before = self._done
        return Meter(total, lambda share: self.advance(before + share * worth - self._done))


keep_old_names(__name__, Crew="Executor")
