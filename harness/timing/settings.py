"""On which graphs an audit measures time and memory, and when a change regresses."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from harness.graphs.raw import RawGraph
from harness.plan.rungs import HEIGHTS
from harness.records import FILE_FAMILY
from harness.runner.generator import Generator, GeneratorCode
from harness.timing.ladders import Ladder, single_graph, standard_ladders

#: The ratio of time or memory from which a change regresses, unless the user gives another.
TIME_THRESHOLD = 1.5


@dataclass(frozen=True)
class TimingSettings:
    """The options that concern timing, in a form that can be sent to a judge.

    The standard ladders go up to ``top`` vertices, and the options leave those of ``families``. The
    ``threshold`` is None if paired timing is off, and ``is_asked_for`` if the user gave one. For
    growth, the largest run aims for ``seconds``, and slow graphs are sought if it ``may_search``.
    """

    top: int = HEIGHTS["quick"][0]
    families: tuple[str, ...] = ()
    files: dict[str, RawGraph] = field(default_factory=dict, repr=False)
    generator: GeneratorCode | None = None
    threshold: float | None = TIME_THRESHOLD
    is_asked_for: bool = False
    seconds: float = 0.5
    may_search: bool = False
    seed: int = 0

    @property
    def has_graphs(self) -> bool:
        """Whether the options leave any graph for a paired timing."""
        return bool(self.files or self.generator or self.standard_ladders(self.is_asked_for))

    def standard_ladders(self, insist: bool) -> list[Ladder]:
        """Return the ladders that the options leave, or all if they leave none and we insist."""
        every = list(standard_ladders(self.top))
        chosen = [ladder for ladder in every if ladder.family in self.families]
        return chosen or (every if insist else [])

    def file_ladders(self) -> list[Ladder]:
        return [single_graph(FILE_FAMILY, name, graph) for name, graph in self.files.items()]

    @contextmanager
    def generator_ladders(self, memory_mb: int) -> Iterator[list[Ladder]]:
        """Keep the user's generator, if there is one, running while its ladder is in use."""
        if self.generator is None:
            yield []
            return
        with Generator(self.generator, memory_mb) as generator:
            make, family = partial(generator.graph, seconds=2), generator.family
            yield [Ladder(family, family, "vertices", make, 16, self.top)]
