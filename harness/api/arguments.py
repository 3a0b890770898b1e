"""The options of an audit, named as its flags are, and checked once."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from harness.errors import UsageError
from harness.isolation.limits import Limits
from harness.machine import cores
from harness.records import Kind

Suite = Literal["quick", "full"]
OracleName = Literal["igraph", "graph-tool", "both"]
AnyPath = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class CandidateOptions:
    """An algorithm of your own, and what it claims. docs/own-algorithm.md explains each field."""

    candidate: str | Callable[..., Any] | None = None
    candidate_cmd: str | None = None
    kind: Kind | None = None
    stretch: float | str | None = None
    size_bound: str | None = None
    expected_size_bound: str | None = None
    seeded: bool = False
    name: str | None = None
    assume: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "assume", several(self.assume))
        for name in ("size_bound", "expected_size_bound"):
            if isinstance(getattr(self, name), numbers.Real):
                object.__setattr__(self, name, str(getattr(self, name)))
        _one_of(self, "kind", (None, *get_args(Kind)))
        if not isinstance(self.stretch, str):
            _number(self, "stretch", 1)
        if not (
            self.candidate is None or isinstance(self.candidate, str) or callable(self.candidate)
        ):
            raise UsageError(
                f"candidate must be a function or 'FILE.py:FUNC', not {self.candidate!r}"
            )


@dataclass(frozen=True, kw_only=True)
class AuditOptions:
    """``reading`` holds the options of the graphs' files, and ``command`` the line that was
    typed."""

    graphs: tuple[Any, ...] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)
    candidates: tuple[CandidateOptions, ...] = ()
    algorithm: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    min_edges: int = 1
    suite: Suite | None = None
    family: tuple[str, ...] = ()
    integer_weights: bool = False
    search: int | None = None
    search_seconds: float | None = None
    ladder: int | None = None
    seed: int = 0
    corpus: Path | None = None
    out: Path | None = None
    resume: bool = False
    baseline: AnyPath | None = None
    save_baseline: AnyPath | None = None
    against: str | None = None
    build: str | None = None
    coverage: bool = False
    require_coverage: bool = False
    fail_fast: bool = False
    shrink_seconds: float = 15
    jobs: int | None = None
    timeout: float | None = None
    memory: int = 4096
    scheduler: str | None = None
    oracle: OracleName = "igraph"
    graph_tool_python: str | None = None
    verdict_only: bool = False
    command: str = ""

    def __post_init__(self) -> None:
        _one_of(self, "suite", (None, *get_args(Suite)))
        _one_of(self, "oracle", get_args(OracleName))
        _one_of(self, "min_edges", (1, 2, 3))
        for name, least in (("search", 0), ("ladder", 0), ("jobs", 1), ("memory", 64)):
            _number(self, name, least, whole=True)
        _number(self, "seed", -math.inf, whole=True)
        _number(self, "search_seconds", 0)
        for name in ("shrink_seconds", "timeout"):
            if getattr(self, name) != math.inf:
                _number(self, name, math.ulp(0) * (name == "timeout"))
        if self.search is not None and self.search_seconds is not None:
            raise UsageError("give either --search or --search-seconds")
        for rival in ("baseline", "scheduler"):
            if self.against is not None and getattr(self, rival):
                raise UsageError(f"--against runs both sides itself, and takes no --{rival}")
        if self.resume and self.out is None:
            raise UsageError("resume needs the folder of the interrupted audit, as out")

    @property
    def suite_name(self) -> str:
        return self.suite or ("files" if self.graphs else "quick")

    @property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory, bounds_checks=self.suite == "full")

    @property
    def processes(self) -> int:
        return self.jobs or cores()


def several(value: Any) -> tuple[Any, ...]:
    """What a repeatable flag takes: one value, or many."""
    return (value,) if isinstance(value, str) else tuple(value or ())


def _one_of(options: object, name: str, choices: tuple[Any, ...]) -> None:
    if (value := getattr(options, name)) not in choices:
        listed = ", ".join(str(choice) for choice in choices if choice is not None)
        raise UsageError(f"{name} must be one of {listed}, not {value!r}")


def _number(options: object, name: str, least: float, whole: bool = False) -> None:
    value, kind = getattr(options, name), numbers.Integral if whole else numbers.Real
    if value is not None and not (isinstance(value, kind) and least <= float(value) < math.inf):
        limit = " above 0" if 0 < least < 1 else f" of at least {least:g}" * (least > -math.inf)
        raise UsageError(
            f"{name} must be {'an integer' if whole else 'a number'}{limit}, not {value!r}"
        )
