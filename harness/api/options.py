"""Declare every option of an audit once, with its help text, its type and its validation.

Each option is a field of a frozen dataclass, and carries an ``Option`` as its metadata. The flags
of ``roundtrip audit``, the keywords of ``run_audit`` and the keys of the settings file are all
generated from these fields, so the three cannot drift apart. Constructing one of the dataclasses
validates its values, and raises ``UsageError`` for a bad one.

This module imports little, so that ``--help`` is quick.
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

Suite = Literal["smoke", "quick", "full"]
Takes = Literal[
    "digraph", "networkx", "multigraph", "igraph", "scipy", "edges", "adjacency", "matrix", "dimacs"
]
OracleName = Literal["igraph", "graph-tool", "both"]
AnyPath = str | os.PathLike[str]

OWN = "Your own algorithm"
CHANGES = "Changes and coverage"
GRAPHS = "Which graphs"
LIMITS = "Time and memory"
ORACLE = "The exact answers"
SETTINGS = "Settings"
READING = "Reading files"
#: The headings under which ``--help`` groups the options, in order.
GROUPS = (OWN, CHANGES, GRAPHS, LIMITS, ORACLE, SETTINGS, READING)

#: Pairs of options that exclude each other.
RIVALS = (
    ("candidate", "candidate_cmd"),
    ("size_bound", "expected_size_bound"),
    ("search", "search_seconds"),
    ("against", "baseline"),
    ("against", "scheduler"),
)

# An option's range is inclusive, so these two limits express "finite" and "above 0".
_FINITE = math.nextafter(math.inf, 0)
_ABOVE_0 = math.ulp(0)


@dataclass(frozen=True)
class Option:
    """The declaration of one option: the values that it accepts, and how ``--help`` shows it.

    ``takes`` is ``bool`` for a flag, ``int``, ``float``, ``str``, ``Path``, ``list`` for a
    repeatable option, or a tuple of choices. A number must lie from ``least`` to ``most``. With
    ``formula``, a numeric option also accepts a string, and a string option also accepts a number.
    A string that ``is_path`` is relative to the settings file that holds it.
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
        """Validate a value, and convert it to the option's type. None stands for the default."""
        if value is None:
            from_environment = os.environ.get(self.envvar) if self.envvar else None
            return from_environment or self.default
        if self.takes is list:
            return several(value)
        if isinstance(self.takes, tuple) and value not in self.takes:
            _refuse(f"{name} must be one of {', '.join(self.takes)}, not {value!r}")
        if self.takes in (int, float) and not (self.formula and isinstance(value, str)):
            self._check_number(name, value)
        if self.takes is Path or (self.is_path and not callable(value)):
            return self._checked_path(name, value)
        return str(value) if self.formula and self.takes is str else value

    def _check_number(self, name: str, value: Any) -> None:
        number_type = numbers.Integral if self.takes is int else numbers.Real
        if not (isinstance(value, number_type) and self.least <= float(value) <= self.most):
            _refuse(f"{name} must be {self.numbers}, not {value!r}")

    def _checked_path(self, name: str, value: Any) -> Path | str:
        if not isinstance(value, str | os.PathLike):
            wanted = "a function or 'FILE.py:FUNC'" if self.metavar == "FILE.py:FUNC" else "a path"
            _refuse(f"{name} must be {wanted}, not {value!r}")
        return Path(value) if self.takes is Path else os.fspath(value)

    @property
    def numbers(self) -> str:
        """The accepted numbers in words, such as "an integer of at least 1"."""
        words = "an integer" if self.takes is int else "a number"
        if self.most < _FINITE:
            return f"{words} from {self.least:,} to {self.most:,}"
        if self.least == _ABOVE_0:
            return f"{words} above 0"
        return f"{words} of at least {self.least:g}" if self.least > -math.inf else words


def _option(help: str, takes: Any = bool, **settings: Any) -> Any:
    """Return a dataclass field with an ``Option`` as its metadata."""
    settings.setdefault("default", {bool: False, list: ()}.get(takes))
    option = Option(help, takes, **settings)
    return field(default=option.default, metadata={"option": option})


def options_of(*classes: type) -> dict[str, Option]:
    """Return the options that these classes declare, by name."""
    return {
        declared.name: declared.metadata["option"]
        for cls in classes
        for declared in fields(cls)
        if declared.metadata
    }


class _Checked:
    """The base of the dataclasses of options, which validates and converts their values."""

    def __post_init__(self) -> None:
        for name, option in options_of(type(self)).items():
            object.__setattr__(self, name, option.checked(name, getattr(self, name)))
        for one, other in RIVALS:
            if getattr(self, one, None) is not None and getattr(self, other, None) is not None:
                _refuse(f"give either --{one} or --{other}".replace("_", "-"))


_GROWTH_HELP = "The order of growth that its {} claims, such as 'm*sqrt(n)'."
_ASSUME_HELP = "Give it only such graphs, as in undirected or 'weights>=1'; repeatable."


@dataclass(frozen=True, kw_only=True)
class CandidateOptions(_Checked):
    """An algorithm of your own, and what it claims. docs/own-algorithm.md explains each field."""

    candidate: str | Callable[..., Any] | None = _option(
        "Your own algorithm, as a function; or FILE.py:Class.method, or MODULE:FUNC.",
        str,
        metavar="FILE.py:FUNC",
        group=OWN,
        is_path=True,
    )
    candidate_cmd: str | None = _option(
        "Your own algorithm, as a command: a graph in, JSON or numbers out.",
        str,
        metavar="CMD",
        group=OWN,
    )
    kind: Kind | None = _option("What it computes.", get_args(Kind), group=OWN)
    stretch: float | str | None = _option(
        "The factor that it claims: a number, or a formula in n, m and k such as '2*k-1'.",
        float,
        metavar="X",
        group=OWN,
        least=1,
        most=_FINITE,
        formula=True,
    )
    takes: Takes | None = _option(
        "The form of its graph.  [default: by its annotation, or digraph or dimacs]",
        get_args(Takes),
        metavar="FORM",
        group=OWN,
    )
    count_from: int | None = _option(
        "Its first vertex: 0 or 1.", int, metavar="N", group=OWN, least=0, most=1
    )
    no_cycle: str | None = _option(
        "Its sign for no cycle, besides a negative length.",
        str,
        metavar="VALUE",
        group=OWN,
        formula=True,
    )
    no_edge: str | None = _option(
        "What its matrix holds for no edge.", str, metavar="VALUE", group=OWN, formula=True
    )
    arg: tuple[str, ...] = _option(
        "An extra argument, as in 3 or 'stretch=2*k-1'; repeatable.",
        list,
        metavar="[NAME=]VALUE",
        group=OWN,
    )
    size_bound: str | None = _option(
        "The size that it claims, such as '4*n**1.5'.",
        str,
        metavar="FORMULA",
        group=OWN,
        formula=True,
    )
    expected_size_bound: str | None = _option(
        "The size that it claims on average over seeds.",
        str,
        metavar="FORMULA",
        group=OWN,
        formula=True,
    )
    work_bound: str | None = _option(
        "The edges_scanned that it claims; on average, if it is randomized.",
        str,
        metavar="FORMULA",
        group=OWN,
        formula=True,
    )
    time_bound: str | None = _option(
        _GROWTH_HELP.format("time"), str, metavar="FORMULA", group=OWN, formula=True
    )
    memory_bound: str | None = _option(
        _GROWTH_HELP.format("memory"), str, metavar="FORMULA", group=OWN, formula=True
    )
    seeded: bool = _option("The command is randomized, and reads ROUNDTRIP_SEED.", group=OWN)
    name: str | None = _option("What the reports call it.", str, metavar="NAME", group=OWN)
    assume: tuple[str, ...] = _option(_ASSUME_HELP, list, metavar="WHAT", group=OWN)


@dataclass(frozen=True, kw_only=True)
class ReadingOptions(_Checked):
    """How graphs are read from files. These are the keywords of ``load_graph``."""

    weight: str | int | None = _option(
        "The weight: a name, or a number from 1.", str, metavar="COLUMN", group=READING
    )
    source: str | int | None = _option(
        "The column of each edge's source.", str, metavar="COLUMN", group=READING
    )
    target: str | int | None = _option(
        "The column of each edge's target.", str, metavar="COLUMN", group=READING
    )
    unweighted: bool = _option("Give every edge the weight 1.", group=READING)
    both_directions: bool = _option("Take each edge both ways.", group=READING)
    format: str | None = _option(
        "The file's format, if not detected.", str, metavar="NAME", group=READING
    )
    sheet: str | None = _option(
        "The workbook's sheet with the edges.", str, metavar="NAME", group=READING
    )
    encoding: str | None = _option("The file's text encoding.", str, metavar="NAME", group=READING)
    header: bool | None = _option(
        "Whether the first row is column names or counts.", group=READING, default=None
    )
    delimiter: str | None = _option(
        "A character, or comma, semicolon, tab, space, pipe.", str, metavar="MARK", group=READING
    )
    decimal: str | None = _option(
        "The decimal mark: point or comma.", str, metavar="MARK", group=READING
    )
    round_weights: bool = _option("Accept weights that float64 must round.", group=READING)


@dataclass(frozen=True, kw_only=True)
class AuditOptions(_Checked):
    """All the options of one audit.

    ``graphs`` are the user's own files or graph objects, and ``reading`` holds the values of the
    ``ReadingOptions`` for them. ``command`` is the command line that was typed. ``assume`` applies
    only to the built-in algorithms, since each of ``candidates`` has its own.
    """

    graphs: tuple[Any, ...] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)
    candidates: tuple[CandidateOptions, ...] = ()
    command: str = ""
    suite: Suite | None = _option(
        "Generated graphs to try.  [default: quick, unless FILES are given]", get_args(Suite)
    )
    algorithm: tuple[str, ...] = _option("Audit only this one; repeatable.", list, metavar="NAME")
    seed: int = _option("Fixes every random choice.", int, default=0)
    out: Path | None = _option("Where the results and reports go.", Path, metavar="DIRECTORY")
    fail_fast: bool = _option("Stop at the first case that fails.", short="-x")
    jobs: int | None = _option(
        "Worker processes.  [default: all cores]", int, metavar="N", least=1, short="-j"
    )
    assume: tuple[str, ...] = _option(_ASSUME_HELP, list, metavar="WHAT", group=OWN)
    min_edges: int = _option(
        "The fewest edges of a cycle that counts: 2 rules out loops, and 3 U-turns too.",
        int,
        metavar="N",
        group=OWN,
        default=1,
        least=1,
        most=3,
    )
    build: str | None = _option(
        "A shell command that builds it first.", str, metavar="CMD", group=OWN
    )
    against: str | None = _option(
        "Audit what has changed since the merge base with this git ref, and compare.",
        str,
        metavar="REF",
        group=CHANGES,
    )
    time_threshold: float | str | None = _option(
        "With --against, this many times the time or memory regresses; or off.  [default: 1.5]",
        float,
        metavar="X",
        group=CHANGES,
        least=0,
        formula=True,
    )
    baseline: AnyPath | None = _option(
        "Compare with these results, and fail on a regression.",
        str,
        metavar="RESULTS",
        group=CHANGES,
        is_path=True,
    )
    save_baseline: AnyPath | None = _option(
        "If the audit passes, copy its results here; .gz is compact.",
        str,
        metavar="FILE",
        group=CHANGES,
        is_path=True,
    )
    coverage: bool = _option(
        "List the lines that no case ran, of commands and built-in algorithms too.", group=CHANGES
    )
    require_coverage: bool = _option(
        "Fail if some line never ran: a changed one with --against, or else any.", group=CHANGES
    )
    family: tuple[str, ...] = _option(
        "Try only this family; repeatable.", list, metavar="NAME", group=GRAPHS
    )
    generator: str | Callable[..., Any] | None = _option(
        "Add your own graphs, from function(rng, n).",
        str,
        metavar="FILE.py:FUNC",
        group=GRAPHS,
        is_path=True,
    )
    k: tuple[int, ...] = _option(
        "A k to try on FILES; repeatable.  [default: 1, 2 and 3]",
        list,
        metavar="K",
        group=GRAPHS,
        short="-k",
    )
    seeds: int | None = _option(
        "Runs of each method on each of FILES.", int, metavar="N", group=GRAPHS, least=1
    )
    integer_weights: bool = _option(
        "Leave out generated graphs with fractional or infinite weights.", group=GRAPHS
    )
    search: int | None = _option(
        "Each algorithm's runs in the search; 0 for none.  [default: up to 5000 if quick]",
        int,
        metavar="RUNS",
        group=GRAPHS,
        least=0,
    )
    search_seconds: float | None = _option(
        "Search for this long instead.", float, metavar="S", group=GRAPHS, least=0, most=_FINITE
    )
    ladder: int | None = _option(
        "Vertices of the largest graphs; 0 for none.  [default: 70000 in the quick suite]",
        int,
        metavar="N",
        group=GRAPHS,
        least=0,
        most=10**8,
    )
    corpus: Path | None = _option("Saved failures to run first.", Path, metavar="DIR", group=GRAPHS)
    timeout: float | None = _option(
        "Seconds for one run.  [default: 10, and more on large graphs]",
        float,
        metavar="S",
        group=LIMITS,
        least=_ABOVE_0,
    )
    memory: int = _option(
        "Memory for one run.", int, metavar="MB", group=LIMITS, default=4096, least=64
    )
    shrink_seconds: float = _option(
        "A cap on the time to shrink one failure.",
        float,
        metavar="S",
        group=LIMITS,
        default=15,
        least=0,
    )
    resume: bool = _option("Finish the interrupted audit in --out.", group=LIMITS)
    scheduler: str | None = _option(
        "Run the cases on this Dask cluster.", str, metavar="ADDRESS", group=LIMITS
    )
    oracle: OracleName = _option(
        "Where exact answers come from.", get_args(OracleName), group=ORACLE, default="igraph"
    )
    graph_tool_python: str | None = _option(
        "The interpreter that has graph-tool.",
        str,
        metavar="PATH",
        group=ORACLE,
        envvar="ROUNDTRIP_GRAPH_TOOL_PYTHON",
    )
    verdict_only: bool = _option(
        "Prove a large spanner's bound, without finding its worst stretch.", group=ORACLE
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.resume and self.out is None:
            _refuse("resume needs the folder of the interrupted audit, as out")
        for k in self.k:
            if not str(k).isdecimal() or int(k) == 0:
                _refuse(f"k must be an integer of at least 1, not {k!r}")
        object.__setattr__(self, "k", tuple(dict.fromkeys(map(int, self.k))))
        ratio = self.time_threshold
        if ratio in ("off", math.inf):
            object.__setattr__(self, "time_threshold", 0)
        elif ratio and (isinstance(ratio, str) or ratio <= 1):
            _refuse(f"--time-threshold is a ratio above 1, such as 1.5, or off, not {ratio!r}")

    @staticmethod
    def from_keywords(graphs: tuple[Any, ...], keywords: Mapping[str, Any]) -> AuditOptions:
        """Build the options from flat keywords, ignoring any keyword that is not an option."""

        def keywords_for(cls: type) -> dict[str, Any]:
            return {name: keywords[name] for name in options_of(cls) if name in keywords}

        shared = CandidateOptions(**keywords_for(CandidateOptions))
        candidates = _merge_candidates(shared, list(keywords.get("candidates") or ()))
        return AuditOptions(
            **keywords_for(AuditOptions),
            graphs=graphs,
            reading=vars(ReadingOptions(**keywords_for(ReadingOptions))),
            candidates=candidates,
            command=keywords.get("command", ""),
        )

    @property
    def suite_name(self) -> str:
        """The suite that runs, which is "files" if only the user's own graphs were given."""
        return self.suite or ("files" if self.graphs else "quick")

    @property
    def scale(self) -> str:
        """The suite whose sizes and times hold for ladders and timings: "quick" or "full"."""
        return "full" if self.suite == "full" else "quick"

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


def _merge_candidates(shared: CandidateOptions, listed: list[Any]) -> tuple[CandidateOptions, ...]:
    """Combine the top-level options that describe a candidate with each entry of ``candidates``.

    The ``shared`` options are the defaults of every entry. An entry that is a mapping overrides
    them. A ``CandidateOptions`` overrides those that it sets, and adds its assumptions.

    If ``shared`` names a function or a command itself, it is the first candidate, and the others
    inherit only its assumptions.
    """
    if not listed:
        return (shared,)
    shared_has_code = shared.candidate is not None or shared.candidate_cmd is not None
    defaults = CandidateOptions(assume=shared.assume) if shared_has_code else shared
    candidates = [shared] if shared_has_code else []
    for entry in listed:
        if isinstance(entry, CandidateOptions):
            overrides = {name: value for name, value in vars(entry).items() if _is_set(value)}
            overrides["assume"] = (*shared.assume, *entry.assume)
        elif isinstance(entry, Mapping):
            overrides = dict(entry)
        else:
            _refuse(f"each of candidates must be a CandidateOptions, not {entry!r}")
        candidates.append(dataclasses.replace(defaults, **overrides))
    return tuple(candidates)


def _is_set(value: Any) -> bool:
    return value is not None and value is not False and value != ()


def _refuse(problem: str) -> NoReturn:
    from harness.errors import UsageError  # Importing this loads the library.

    raise UsageError(problem)
