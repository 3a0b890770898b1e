"""Drive a branch-and-bound search over vertex pairs, and divide it into parallel tasks.

The searches for a spanner's worst stretch, for close pairs and for shortest cycles all share this
recursion, and each supplies its own kind of ``Region``. A region is a subgraph with sources and
targets, which holds every walk between them that matters. Splitting it settles some pairs, by
measuring them or ruling them out, and leaves the rest to smaller parts.

Tasks are handed out in waves, and each starts from the findings as they were before its wave. So
the tasks, and what each knows, are fixed by the graph alone, and no result depends on the number of
processes.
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
#: A wave has up to this many tasks. Tasks learn what the others found only between waves.
TASKS_PER_WAVE = 32
# The progress meter takes splitting a part to be this share of the work on that part.
_SPLITTING_SHARE = 0.15


class Part(NamedTuple):
    """Sources and targets whose pairs are still open, from which a smaller region is made.

    ``vertices`` has an array for each graph of the region, with the vertices that their walks need.
    """

    sources: Ints
    targets: Ints
    vertices: tuple[Ints, ...]

    def named(self, names: Ints) -> Part:
        """Return the same part with each vertex v renumbered to ``names[v]``."""
        vertices = tuple(names[of_graph] for of_graph in self.vertices)
        return Part(names[self.sources], names[self.targets], vertices)


class Findings(Protocol):
    """What a search has found so far, which also gives the bound by which it prunes."""

    @property
    def final(self) -> bool:
        """Whether the search can stop."""

    def fork(self) -> Self:
        """Return a collector with the same bound, for a task to add to."""

    def merge(self, other: Self) -> None:
        """Add what a task found."""


Found = TypeVar("Found", bound=Findings)


@dataclass(frozen=True)
class Region(ABC, Generic[Found]):
    """A subproblem: all pairs of a source and a target, within a subgraph numbered from 0.

    ``names[v]`` is the number that vertex v has in the root region.
    """

    names: Ints
    sources: Ints
    targets: Ints

    @abstractmethod
    @renamed_keywords(crew="executor")
    def split(self, executor: Executor, found: Found) -> list[Part]:
        """Add some pairs to ``found``, and return parts that hold all others that could matter."""

    @abstractmethod
    def within(self, part: Part) -> Self:
        """Return the region of a part, which is given in this region's numbering."""


class _PendingPart(NamedTuple):
    """A part in the root's numbering, and how far the meter advances while it is searched."""

    part: Part
    progress_share: float


@renamed_keywords(crew="executor", worth="progress_share")
def descend(
    executor: Executor, root: Region[Found], found: Found, meter: Meter, progress_share: float
) -> None:
    """Add the pairs of ``root`` that matter to ``found``, and stop early if that is final.

    A full search advances the meter by ``progress_share``.
    """
    if found.final:
        return
    pending = _divide_progress(root.split(executor, found), progress_share, meter)
    while pending and not found.final:
        wave, pending = pending[-TASKS_PER_WAVE:], pending[:-TASKS_PER_WAVE]
        # The largest parts start first, so that the processes end at about the same time.
        wave.sort(key=lambda entry: -len(entry.part.vertices[0]))
        before_wave = found.fork()
        tasks = ((root.within(entry.part), before_wave.fork()) for entry in wave)
        with closing(executor.map(_run_task, tasks, spread=len(wave) > 1)) as results:
            for entry, (task_found, parts) in zip(wave, results, strict=True):
                found.merge(task_found)
                if found.final:
                    return
                pending += _divide_progress(parts, entry.progress_share, meter)


def _divide_progress(parts: list[Part], progress_share: float, meter: Meter) -> list[_PendingPart]:
    """Advance the meter for a split, and share out the rest among its parts by their sources."""
    remaining = progress_share * (1 - _SPLITTING_SHARE) if parts else 0.0
    meter.advance(progress_share - remaining)
    source_count = sum(len(part.sources) for part in parts)
    return [_PendingPart(part, remaining * len(part.sources) / source_count) for part in parts]


def _run_task(executor: Executor, task: tuple[Region[Found], Found]) -> tuple[Found, list[Part]]:
    """Split a large region once, or finish a small one. Return the findings and the open parts."""
    region, found = task
    if len(region.sources) > SOURCES_PER_TASK:
        return found, [part.named(region.names) for part in region.split(executor, found)]
    _finish(executor, region, found)
    return found, []


def _finish(executor: Executor, region: Region[Found], found: Found) -> None:
    for part in region.split(executor, found):
        if not found.final:
            _finish(executor, region.within(part), found)
