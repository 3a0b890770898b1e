"""Every option of an audit, declared once.

The flags of ``roundtrip audit``, the keywords of ``run_audit`` and the keys of the settings file
all follow from these fields. This module imports little, so that ``--help`` is quick.
"""

from __future__ import annotations

import dataclasses
import math
import numbers
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NoReturn, get_args

from harness.machine import cores
from harness.records import Kind

if TYPE_CHECKING:
    from harness.isolation.limits import Limits

Suite = Literal["quick", "full"]
Takes = Literal[
    "digraph", "networkx", "multigraph", "igraph", "scipy", "edges", "adjacency", "matrix", "dimacs"
]
OracleName = Literal["igraph", "graph-tool", "both"]
AnyPath = str | os.PathLike[str]

#: The groups of ``--help``, in order.
GROUPS = OWN, CHANGES, GRAPHS, LIMITS, ORACLE, SETTINGS, READING = (
    "Your own algorithm",
    "Changes and coverage",
    "Which graphs",
    "Time and memory",
    "The exact answers",
    "Settings",
    "Reading files",
)
#: Pairs of options that exclude each other.
RIVALS = (
    ("candidate", "candidate_cmd"),
    ("size_bound", "expected_size_bound"),
    ("search", "search_seconds"),
    ("against", "baseline"),
    ("against", "scheduler"),
)


@dataclass(frozen=True)
class Option:
    """What an option takes, and how it is explained.

    ``takes`` is ``bool`` for a flag, ``int``, ``float``, ``str``, ``Path``, ``list`` for repeatable
    words, or a tuple of choices. A number lies from ``least`` to ``most``, and may be a ``formula``
    instead. A text that ``is_path`` is relative to the settings file that holds it.
    """

    help: str
    takes: Any = bool
    metavar: str | None = None
    group: str = ""
    default: Any = None
    least: float = -math.inf
    most: float = math.inf
    formula: bool = False
    is_path: bool = False
    short: str | None = None
    envvar: str | None = None

    def checked(self, name: str, value: Any) -> Any:
        """Return the value in its one form. None stands for the default."""
        if value is None:
            from_outside = os.environ.get(self.envvar) if self.envvar else None
            return from_outside or self.default
        if self.takes is list:
            return several(value)
        if isinstance(self.takes, tuple) and value not in self.takes:
            _refuse(f"{name} must be one of {', '.join(self.takes)}, not {value!r}")
        if self.takes in (int, float) and not (self.formula and isinstance(value, str)):
            kind = numbers.Integral if self.takes is int else numbers.Real
            if not (isinstance(value, kind) and self.least <= float(value) <= self.most):
                _refuse(f"{name} must be {self.numbers}, not {value!r}")
        if self.takes is Path or (self.is_path and not callable(value)):
            if not isinstance(value, str | os.PathLike):
                wanted = (
                    "a function or 'FILE.py:FUNC'" if self.metavar == "FILE.py:FUNC" else "a path"
                )
                _refuse(f"{name} must be {wanted}, not {value!r}")
            return Path(value) if self.takes is Path else os.fspath(value)
        return str(value) if self.formula and self.takes is str else value

    @property
    def numbers(self) -> str:
        """The numbers that it takes, in words."""
        words = "an integer" if self.takes is int else "a number"
        if self.most < _FINITE:
            return f"{words} from {self.least:,} to {self.most:,}"
        if self.least == _ABOVE_0:
            return f"{words} above 0"
        return f"{words} of at least {self.least:g}" if self.least > -math.inf else words


_FINITE, _ABOVE_0 = math.nextafter(math.inf, 0), math.ulp(0)


def _option(help: str, takes: Any = bool, *shown: str, **more: Any) -> Any:
    """Return a dataclass field that holds an ``Option``. ``shown`` is its metavar and group."""
    more.setdefault("default", {bool: False, list: ()}.get(takes))
    option = Option(help, takes, *shown, **more)  # type: ignore[arg-type]
    return field(default=option.default, metadata={"option": option})


def options_of(*classes: type) -> dict[str, Option]:
    """Return the options that these classes declare, by name."""
    every = (one for cls in classes for one in fields(cls))
    return {one.name: one.metadata["option"] for one in every if one.metadata}


class _Checked:
    def __post_init__(self) -> None:
        for name, option in options_of(type(self)).items():
            object.__setattr__(self, name, option.checked(name, getattr(self, name)))
        for pair in RIVALS:
            if all(getattr(self, name, None) is not None for name in pair):
                _refuse("give either --{} or --{}".format(*pair).replace("_", "-"))


_GROWS = "The order of growth that its {} claims, such as 'm*sqrt(n)'."
_ASSUME = "Give it only such graphs, as in undirected or 'weights>=1'; repeatable."


@dataclass(frozen=True, kw_only=True)
class CandidateOptions(_Checked):
    """An algorithm of your own, and what it claims. docs/own-algorithm.md explains each field."""

    candidate: str | Callable[..., Any] | None = _option(
        "Your own algorithm, as a function; or FILE.py:Class.method, or MODULE:FUNC.",
        str,
        "FILE.py:FUNC",
        OWN,
        is_path=True,
    )
    candidate_cmd: str | None = _option(
        "Your own algorithm, as a command: a graph in, JSON or numbers out.", str, "CMD", OWN
    )
    kind: Kind | None = _option("What it computes.", get_args(Kind), group=OWN)
    stretch: float | str | None = _option(
        "The factor that it claims: a number, or a formula in n, m and k such as '2*k-1'.",
        float, "X", OWN, least=1, most=_FINITE, formula=True,
    )  # fmt: skip
    takes: Takes | None = _option(
        "The form of its graph.  [default: by its annotation, or digraph or dimacs]",
        get_args(Takes), "FORM", OWN,
    )  # fmt: skip
    count_from: int | None = _option("Its first vertex: 0 or 1.", int, "N", OWN, least=0, most=1)
    no_cycle: str | None = _option(
        "Its sign for no cycle, besides a negative length.", str, "VALUE", OWN, formula=True
    )
    no_edge: str | None = _option(
        "What its matrix holds for no edge.", str, "VALUE", OWN, formula=True
    )
    arg: tuple[str, ...] = _option(
        "An extra argument, as in 3 or 'stretch=2*k-1'; repeatable.", list, "[NAME=]VALUE", OWN
    )
    size_bound: str | None = _option(
        "The size that it claims, such as '4*n**1.5'.", str, "FORMULA", OWN, formula=True
    )
    expected_size_bound: str | None = _option(
        "The size that it claims on average over seeds.", str, "FORMULA", OWN, formula=True
    )
    work_bound: str | None = _option(
        "The edges_scanned that it claims; on average, if it is randomized.",
        str, "FORMULA", OWN, formula=True,
    )  # fmt: skip
    time_bound: str | None = _option(_GROWS.format("time"), str, "FORMULA", OWN, formula=True)
    memory_bound: str | None = _option(_GROWS.format("memory"), str, "FORMULA", OWN, formula=True)
    seeded: bool = _option("The command is randomized, and reads ROUNDTRIP_SEED.", group=OWN)
    name: str | None = _option("What the reports call it.", str, "NAME", OWN)
    assume: tuple[str, ...] = _option(_ASSUME, list, "WHAT", OWN)


@dataclass(frozen=True, kw_only=True)
class ReadingOptions(_Checked):
    """How graphs are read from files. These are the keywords of ``load_graph``."""

    weight: str | int | None = _option(
        "The weight: a name, or a number from 1.", str, "COLUMN", READING
    )
    source: str | int | None = _option("The column of each edge's source.", str, "COLUMN", READING)
    target: str | int | None = _option("The column of each edge's target.", str, "COLUMN", READING)
    unweighted: bool = _option("Give every edge the weight 1.", group=READING)
    both_directions: bool = _option("Take each edge both ways.", group=READING)
    format: str | None = _option("The file's format, if not detected.", str, "NAME", READING)
    sheet: str | None = _option("The workbook's sheet with the edges.", str, "NAME", READING)
    encoding: str | None = _option("The file's text encoding.", str, "NAME", READING)
    header: bool | None = _option(
        "Whether the first row is column names or counts.", group=READING, default=None
    )
    delimiter: str | None = _option(
        "A character, or comma, semicolon, tab, space, pipe.", str, "MARK", READING
    )
    decimal: str | None = _option("The decimal mark: point or comma.", str, "MARK", READING)
    round_weights: bool = _option("Accept weights that float64 must round.", group=READING)


@dataclass(frozen=True, kw_only=True)
class AuditOptions(_Checked):
    """All that an audit is told. Only the built-in algorithms take its ``assume``.

    ``reading`` holds the ``ReadingOptions``, and ``command`` the line that was typed.
    """

    graphs: tuple[Any, ...] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)
    candidates: tuple[CandidateOptions, ...] = ()
    command: str = ""
    suite: Suite | None = _option(
        "Generated graphs to try.  [default: quick, unless FILES are given]", get_args(Suite)
    )
    algorithm: tuple[str, ...] = _option("Audit only this one; repeatable.", list, "NAME")
    seed: int = _option("Fixes every random choice.", int, default=0)
    out: Path | None = _option("Where the results and reports go.", Path, "DIRECTORY")
    fail_fast: bool = _option("Stop at the first case that fails.", short="-x")
    jobs: int | None = _option(
        "Worker processes.  [default: all cores]", int, "N", least=1, short="-j"
    )
    assume: tuple[str, ...] = _option(_ASSUME, list, "WHAT", OWN)
    min_edges: int = _option(
        "The fewest edges of a cycle that counts: 2 rules out loops, and 3 U-turns too.",
        int, "N", OWN, default=1, least=1, most=3,
    )  # fmt: skip
    build: str | None = _option("A shell command that builds it first.", str, "CMD", OWN)
    against: str | None = _option(
        "Audit what has changed since the merge base with this git ref, and compare.",
        str, "REF", CHANGES,
    )  # fmt: skip
    time_threshold: float | str | None = _option(
        "With --against, this many times the time or memory regresses; or off.  [default: 1.5]",
        float, "X", CHANGES, least=0, formula=True,
    )  # fmt: skip
    baseline: AnyPath | None = _option(
        "Compare with these results, and fail on a regression.",
        str,
        "RESULTS",
        CHANGES,
        is_path=True,
    )
    save_baseline: AnyPath | None = _option(
        "If the audit passes, copy its results here; .gz is compact.",
        str, "FILE", CHANGES, is_path=True,
    )  # fmt: skip
    coverage: bool = _option(
        "List the lines that no case ran, of commands and built-in algorithms too.", group=CHANGES
    )
    require_coverage: bool = _option(
        "Fail if some line never ran: a changed one with --against, or else any.", group=CHANGES
    )
    family: tuple[str, ...] = _option("Try only this family; repeatable.", list, "NAME", GRAPHS)
    generator: str | Callable[..., Any] | None = _option(
        "Add your own graphs, from function(rng, n).", str, "FILE.py:FUNC", GRAPHS, is_path=True
    )
    k: tuple[int, ...] = _option(
        "A k to try on FILES; repeatable.  [default: 1, 2 and 3]", list, "K", GRAPHS, short="-k"
    )
    seeds: int | None = _option("Runs of each method on each of FILES.", int, "N", GRAPHS, least=1)
    integer_weights: bool = _option(
        "Leave out generated graphs with fractional or infinite weights.", group=GRAPHS
    )
    search: int | None = _option(
        "Each algorithm's runs in the search; 0 for none.  [default: up to 5000 if quick]",
        int, "RUNS", GRAPHS, least=0,
    )  # fmt: skip
    search_seconds: float | None = _option(
        "Search for this long instead.", float, "S", GRAPHS, least=0, most=_FINITE
    )
    ladder: int | None = _option(
        "Vertices of the largest graphs; 0 for none.  [default: 70000 in the quick suite]",
        int, "N", GRAPHS, least=0, most=10**8,
    )  # fmt: skip
    corpus: Path | None = _option("Saved failures to run first.", Path, "DIR", GRAPHS)
    timeout: float | None = _option(
        "Seconds for one run.  [default: 10, and more on large graphs]",
        float, "S", LIMITS, least=_ABOVE_0,
    )  # fmt: skip
    memory: int = _option("Memory for one run.", int, "MB", LIMITS, default=4096, least=64)
    shrink_seconds: float = _option(
        "A cap on the time to shrink one failure.", float, "S", LIMITS, default=15, least=0
    )
    resume: bool = _option("Finish the interrupted audit in --out.", group=LIMITS)
    scheduler: str | None = _option("Run the cases on this Dask cluster.", str, "ADDRESS", LIMITS)
    oracle: OracleName = _option(
        "Where exact answers come from.", get_args(OracleName), group=ORACLE, default="igraph"
    )
    graph_tool_python: str | None = _option(
        "The interpreter that has graph-tool.",
        str, "PATH", ORACLE, envvar="ROUNDTRIP_GRAPH_TOOL_PYTHON",
    )  # fmt: skip
    verdict_only: bool = _option(
        "Prove a large spanner's bound, without finding its worst stretch.", group=ORACLE
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.resume and self.out is None:
            _refuse("resume needs the folder of the interrupted audit, as out")
        if strays := [k for k in self.k if not str(k).isdecimal() or not int(k)]:
            _refuse(f"k must be an integer of at least 1, not {strays[0]!r}")
        object.__setattr__(self, "k", tuple(dict.fromkeys(map(int, self.k))))
        if (ratio := self.time_threshold) in ("off", math.inf):
            object.__setattr__(self, "time_threshold", 0)
        elif ratio and (isinstance(ratio, str) or ratio <= 1):
            _refuse(f"--time-threshold is a ratio above 1, such as 1.5, or off, not {ratio!r}")

    @staticmethod
    def from_keywords(graphs: tuple[Any, ...], keywords: Mapping[str, Any]) -> AuditOptions:
        """Sort options by their names, and ignore any other keyword.

        Those that describe a candidate also hold for each of ``candidates``. There, a mapping
        overrides them. A ``CandidateOptions`` overrides those that it sets, and adds its
        assumptions.
        """

        def among(cls: type) -> dict[str, Any]:
            return {name: keywords[name] for name in options_of(cls) if name in keywords}

        shared, candidates = CandidateOptions(**among(CandidateOptions)), []
        listed = list(keywords.get("candidates") or ())
        is_one_itself = shared.candidate is not None or shared.candidate_cmd is not None
        # Beside a candidate of their own, the claims are that candidate's alone.
        defaults = CandidateOptions(assume=shared.assume) if is_one_itself else shared
        for one in listed:
            if isinstance(one, CandidateOptions):
                own = {name: value for name, value in vars(one).items() if _is_set(value)}
                one = own | {"assume": (*shared.assume, *one.assume)}
            elif not isinstance(one, Mapping):
                _refuse(f"each of candidates must be a CandidateOptions, not {one!r}")
            candidates.append(dataclasses.replace(defaults, **one))
        return AuditOptions(
            **among(AuditOptions),
            graphs=graphs,
            reading=vars(ReadingOptions(**among(ReadingOptions))),
            candidates=(shared, *candidates) if is_one_itself or not listed else tuple(candidates),
            command=keywords.get("command", ""),
        )

    @property
    def suite_name(self) -> str:
        return self.suite or ("files" if self.graphs else "quick")

    @property
    def limits(self) -> Limits:
        from harness.isolation.limits import Limits

        return Limits(self.timeout, self.memory, bounds_checks=self.suite == "full")

    @property
    def processes(self) -> int:
        return self.jobs or cores()


OPTIONS = options_of(CandidateOptions, AuditOptions, ReadingOptions)


def several(value: Any) -> tuple[Any, ...]:
    """Return the values of a repeatable option, which may be given as one value."""
    return (value,) if isinstance(value, str | numbers.Real) else tuple(value or ())


def _is_set(value: Any) -> bool:
    return value is not None and value is not False and value != ()


def _refuse(problem: str) -> NoReturn:
    from harness.errors import UsageError  # Importing this loads the library.

    raise UsageError(problem)
