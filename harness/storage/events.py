"""The events of an audit. They are all that it knows, and the journal stores them.

A plain ``Record`` is an event too: that of a case's first run on the audited code.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from harness.records import Failure, Growth, Record, Timing

#: The audited code, or that of the commit that ``--against`` compares it with.
Side = Literal["new", "old"]


@dataclass(frozen=True)
class Rerun:
    """A case ran again: on the old side, or with more seeds in a ``round`` after round 0."""

    side: Side
    round: int
    record: Record


@dataclass(frozen=True)
class Observed:
    """What was seen of one side's code while it ran.

    ``files`` are those it imported, with their digests. ``lines`` ran, by file, and
    ``passing_lines`` did so in a run that passed. coverage.py has now reported the lines of the
    ``watched`` cases. Each of the ``fallbacks`` is a sentence for the verdict.
    """

    side: Side = "new"
    files: dict[str, str] = field(default_factory=dict)
    lines: dict[str, list[int]] = field(default_factory=dict)
    passing_lines: dict[str, list[int]] = field(default_factory=dict)
    watched: list[str] = field(default_factory=list)
    fallbacks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Finished:
    """The follow-up task with this id has ended. Each subclass holds what one kind found."""

    task: str


@dataclass(frozen=True)
class Loaded(Finished):
    """Whether an algorithm ``exists`` in the older code, or the ``problem`` in loading it."""

    exists: bool
    problem: str = ""


@dataclass(frozen=True)
class Repeated(Finished):
    """Whether a candidate's answer to the same graph ``varies``."""

    varies: bool


@dataclass(frozen=True)
class Shrunk(Finished):
    failures: list[Failure]


@dataclass(frozen=True)
class Replayed(Finished):
    """Whether the older code ``fails_too``, on a failure of the audited code."""

    fails_too: bool


@dataclass(frozen=True)
class Traced(Finished):
    """Cases ran again for their lines. If ``is_partial``, some were too slow or too faulty."""

    is_partial: bool


@dataclass(frozen=True)
class Timed(Finished):
    timings: list[Timing]


@dataclass(frozen=True)
class Measured(Finished):
    growth: list[Growth]


StoredEvent = Record | Rerun | Observed | Finished
#: The classes of events, by the names under which they are stored.
EVENT_CLASSES: dict[str, type[StoredEvent]] = {
    cls.__name__: cls for cls in (Rerun, Observed, *Finished.__subclasses__())
}
