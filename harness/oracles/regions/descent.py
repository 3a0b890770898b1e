"""The recursion that every question about regions shares, and its division into tasks.

A region has sources and targets, and holds every walk between them that matters. Splitting it
settles some pairs, and leaves the rest to smaller parts. The tasks, and what each knows when it
starts, are fixed by the graph alone, so no result depends on the number of processes.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import closing
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from harness.deprecation import renamed_keywords
from harness.graphs.raw import Ints
from harness.oracles.executor import Executor, Meter

#: A task finishes a part of up to this many sources, and only splits a larger one.
SOURCES_PER_TASK = 1_000
#: Tasks learn what the others found only between waves.
TASKS_PER_WAVE = 32
# For the meter: the share of a part's work that goes into splitting it.
_SPLITTING = 0.15


class Part(NamedTuple):
    """Pairs that are still open, with the vertices that their walks need in each graph."""

    sources: Ints
    targets: Ints
    vertices: tuple[Ints, ...]

    def named(self, names: Ints) -> Part:
        return Part(
            names[self.sources], names[self.targets], tuple(names[v] for v in self.vertices)
        )


class Findings(Protocol):
    @property
    def final(self) -> bool:
        """Whether nothing more needs to be looked at."""

    def fork(self) -> Self:
        """Return a copy for a task to add to."""

    def merge(self, other: Self) -> None: ...


Found = TypeVar("Found", bound=Findings)


@dataclass(frozen=True)
class Region(ABC, Generic[Found]):
    """Sources and targets to settle. ``names`` numbers the vertices as in the first region."""

    names: Ints
    sources: Ints
    targets: Ints

    @abstractmethod
    @renamed_keywords(crew="executor")
    def split(self, executor: Executor, found: Found) -> list[Part]:
        """Add some pairs to ``found``, and return parts that hold all others that could matter."""

    @abstractmethod
    def within(self, part: Part) -> Self: ...


@renamed_keywords(crew="executor")
def descend(
    executor: Executor, root: Region[Found], found: Found, meter: Meter, worth: float
) -> None:
    """Settle every pair of ``root``, and advance the meter by ``worth``."""
    waiting = [] if found.final else _shares(root.split(executor, found), worth, meter)
    while waiting and not found.final:
        wave, waiting = waiting[-TASKS_PER_WAVE:], waiting[:-TASKS_PER_WAVE]
        wave.sort(key=lambda entry: -len(entry[0].vertices[0]))  # so that processes end together
        known = found.fork()
        tasks = ((root.within(part), known.fork()) for part, _ in wave)
        with closing(executor.map(_explore, tasks, spread=len(wave) > 1)) as results:
            for (_, share), (more, parts) in zip(wave, results, strict=True):
                found.merge(more)
                if found.final:
                    return
                waiting += _shares(parts, share, meter)


def _shares(parts: list[Part], worth: float, meter: Meter) -> list[tuple[Part, float]]:
    left = worth * (1 - _SPLITTING) if parts else 0.0
    meter.advance(worth - left)
    sources = sum(len(part.sources) for part in parts)
    return [(part, left * len(part.sources) / sources) for part in parts]


def _explore(executor: Executor, task: tuple[Region[Found], Found]) -> tuple[Found, list[Part]]:
    region, found = task
    if len(region.sources) > SOURCES_PER_TASK:
        return found, [part.named(region.names) for part in region.split(executor, found)]
    _finish(executor, region, found)
    return found, []


def _finish(executor: Executor, region: Region[Found], found: Found) -> None:
    for part in region.split(executor, found):
        if not found.final:
            _finish(executor, region.within(part), found)
