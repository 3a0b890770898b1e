"""What a sandbox's process sends back to its owner.

Each report travels as one line of JSON, and never as a pickle, since the code under audit shares
that process and may have broken it.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self


class Fault(NamedTuple):
    """What went wrong in a sandbox. ``cause`` tells faults of one ``kind`` apart."""

    kind: str
    message: str
    cause: str = ""


class Pause(NamedTuple):
    """The signal that work which is charged to no run ``starts`` or ends, such as compiling."""

    starts: bool
    compiles_our_kernels: bool = False


@dataclass
class Report:
    """What every report may hold: its times, its ``stray`` output and the ``files`` it imported."""

    fault: Fault | None = None
    seconds: float = 0.0
    cpu: float | None = None
    stray: str = ""
    files: Sequence[str] = ()

    def as_line(self) -> bytes:
        """Encode the fields that were set."""
        defaults = type(self)
        given = {name: v for name, v in vars(self).items() if v is not getattr(defaults, name)}
        return json.dumps(given, check_circular=False).encode() + b"\n"

    @classmethod
    def from_line(cls, line: bytes | bytearray) -> Self:
        report = cls(**json.loads(line.decode()))
        if report.fault:
            report.fault = Fault(*report.fault)
        return report


@dataclass
class LoadReport(Report):
    """What a function's signature shows: whether it has ``seed`` and needs ``k``, and its form."""

    seeded: bool = False
    needs_k: bool = False
    takes: str = ""
    undirected: bool = False


@dataclass
class RunReport(Report):
    """What one call gave. ``harness.isolation.sandbox.Reply`` explains the measures."""

    answered: bool = False
    answer: Any = None
    printed: str | None = None
    resident: int | None = None  # The process held so many bytes before the run.
    memory: int = 0
    reserved: int = 0
    peak: int | None = None
    command_cpu: float | None = None  # This is a command's own, without the cost of feeding it.
    profile: Mapping[str, float] | None = None
    path: int | None = None  # This numbers the set of branches that a traced run took.
    branches: Sequence[tuple[str, int, int]] | None = None  # A new path is spelled out once.
    untraced: str = ""  # This says why the run could not be traced.


@dataclass
class LinesReport(Report):
    """The ``lines`` that coverage.py has recorded, by file."""

    lines: Mapping[str, list[int]] | None = None
    had_children: bool = False
