"""From the options that name or describe algorithms to the algorithms themselves."""

from __future__ import annotations

import base64
import io
import marshal
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from harness.api.options import AuditOptions, CandidateOptions
from harness.checks.assumptions import Assumptions, assuming
from harness.checks.claims import CANDIDATE_PREFIX, Algorithm, algorithm_named
from harness.checks.formula import evaluate, uses_k
from harness.errors import UsageError
from harness.forms.arguments import varies_with_k
from harness.forms.choosing import settled
from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, is_installed, sizes_in
from harness.records import Candidate, Form, Resource, split_function
from harness.runner.generator import GeneratorCode
from harness.runner.runner import Runner

# The options of a candidate that also serve the built-in algorithms.
_OF_ANY = ("assume", "time_bound", "memory_bound")


def named_algorithms(options: AuditOptions) -> list[Algorithm]:
    """Return the algorithms that the options ask for. A candidate has yet to be :func:`loaded`."""
    own = [one for given in options.candidates if (one := described(given, options))]
    names = [algorithm.name for algorithm in own]
    if twice := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"two candidates are called {twice[0]}; give each a name")
    return built_in(options.algorithm, options) + own


def built_in(
    names: Iterable[str], options: AuditOptions, *, by_name: bool = True
) -> list[Algorithm]:
    """Return the named built-in algorithms. They take undirected graphs as symmetric ones.

    They are held to the orders of growth that were given without a candidate.
    """
    algorithms = []
    orders = [o for given in options.candidates if not _names_one(given) for o in _orders(given)]
    for algorithm in map(algorithm_named, dict.fromkeys(names)):
        within = _assumed(options.assume, options, algorithm.kind).as_directed()
        counts_edges = any("min_edges" in params for params in algorithm.extras)
        if options.min_edges == 1 or counts_edges:
            algorithm = replace(algorithm, assumptions=within, orders=tuple(orders))
            algorithms.append(_asking(algorithm, options))
        elif by_name:
            raise UsageError(f"{algorithm.name} takes no --min-edges")
    return algorithms


def described(given: CandidateOptions, options: AuditOptions) -> Algorithm | None:
    """Return the candidate that some options describe, if they name one."""
    if not _names_one(given):
        for option in (o for o, value in vars(given).items() if value and o not in _OF_ANY):
            flag = option.replace("_", "-")
            raise UsageError(f"--{flag} describes --candidate or --candidate-cmd")
        return None
    if given.kind is None or given.stretch is None:
        raise UsageError("a candidate needs --kind, and the factor that it claims as --stretch")
    if options.min_edges > 1 and given.kind != "girth":
        raise UsageError("--min-edges is for --kind girth")
    function, within = given.candidate, _assumed(given.assume, options, given.kind)
    candidate = replace(_claiming(given), undirected=within.undirected, build=options.build)
    if given.arg and given.candidate_cmd is not None:
        raise UsageError("--arg is for a function; a command's arguments go in --candidate-cmd")
    if given.no_cycle is not None and given.kind != "girth":
        raise UsageError("--no-cycle is for --kind girth")
    if callable(function):
        needs_a_file = options.against is not None or options.coverage or options.require_coverage
        candidate = of_object(candidate, function, needs_a_file)
    name = given.name or name_of(candidate)
    algorithm = replace(algorithm_named(CANDIDATE_PREFIX + name, candidate), assumptions=within)
    algorithm = replace(algorithm, orders=tuple(_orders(given)))
    if given.takes or given.candidate_cmd is not None:
        algorithm = _in_form(algorithm, given.takes or "dimacs")
    if callable(function):
        algorithm = replace(algorithm, sizes=sizes_in((), function))
    return _asking(algorithm, options)


def loaded(algorithm: Algorithm, limits: Limits) -> tuple[Algorithm, set[str]]:
    """Load a candidate once. Return it with what its signature shows, and the files it imported."""
    if (candidate := algorithm.candidate) is None:
        return algorithm, set()
    with Runner(limits) as runner:
        seen = runner.load(algorithm)
    if candidate.form and not candidate.form.takes:
        algorithm = _in_form(algorithm, seen.takes, seen.undirected)
        candidate = algorithm.candidate or candidate
    seeded = candidate.seeded or seen.seeded
    takes_k = candidate.takes_k or seen.needs_k
    candidate = replace(candidate, seeded=seeded, takes_k=takes_k)
    sizes = algorithm.sizes if candidate.pickled else sizes_in(candidate_files(candidate))
    known = algorithm_named(algorithm.name, candidate)
    known = replace(known, assumptions=algorithm.assumptions, settings=algorithm.settings)
    return replace(known, sizes=sizes, orders=algorithm.orders), runner.loaded_files


def generator_code(function: str | Callable[..., Any]) -> GeneratorCode:
    """Return the generator that ``--generator`` names, in the form that a sandbox loads."""
    if callable(function):
        code = of_object(Candidate("spanner", 1), function, needs_a_file=False)
    else:
        code = Candidate("spanner", 1, function)
    return GeneratorCode(name_of(code, "generator"), code)


def _in_form(algorithm: Algorithm, takes: str, undirected: bool = False) -> Algorithm:
    """Settle a candidate's form, with the assumptions that it implies."""
    candidate = algorithm.candidate
    assert candidate and candidate.form
    asked = replace(candidate.form, takes=takes, undirected=undirected)
    form, within = settled(asked, algorithm.assumptions, as_text=candidate.command is not None)
    is_usual = asked in (Form("digraph"), Form("dimacs"))
    candidate = replace(candidate, form=None if is_usual else form, undirected=within.undirected)
    return replace(algorithm, candidate=candidate, assumptions=within)


def _names_one(given: CandidateOptions) -> bool:
    return given.candidate is not None or given.candidate_cmd is not None


def _orders(given: CandidateOptions) -> Iterator[tuple[Resource, str]]:
    formulas: dict[Resource, str | None] = {"time": given.time_bound, "memory": given.memory_bound}
    for resource, formula in formulas.items():
        if formula is not None:
            evaluate(formula, 10, 20, f"{resource} bound", 2, work=100)
            yield resource, formula


def _assumed(words: Iterable[str], options: AuditOptions, kind: str) -> Assumptions:
    """Parse the assumptions. In a file that is taken both ways, a U-turn stays a cycle."""
    if options.reading.get("both_directions"):
        is_girth_of_files = kind == "girth" and options.suite_name == "files"
        words = [*words, "symmetric" if is_girth_of_files else "undirected"]
    within = assuming(words)
    return assuming(w for w in within if w != "symmetric") if within.undirected else within


def _asking(algorithm: Algorithm, options: AuditOptions) -> Algorithm:
    if options.min_edges == 1:
        return algorithm
    return replace(algorithm, settings=({"min_edges": options.min_edges},), extras=())


def _claiming(given: CandidateOptions) -> Candidate:
    expected, stretch, formula = given.expected_size_bound, given.stretch, None
    size_bound = given.size_bound if expected is None else expected
    if size_bound is not None:
        if given.kind == "girth":
            raise UsageError("a size bound is for a spanner or a cover")
        evaluate(size_bound, 10, 20, k=2)
    if given.work_bound is not None:
        evaluate(given.work_bound, 10, 20, "work bound", 2)
    if isinstance(stretch, str):
        formula, stretch = stretch, min(1e300, max(1.0, evaluate(stretch, 10, 20, "stretch", 2)))
    assert given.kind and stretch
    arguments = tuple(map(str, given.arg))
    formulas = formula, size_bound, given.work_bound, given.time_bound, given.memory_bound
    return Candidate(
        kind=given.kind,
        stretch=float(stretch),
        function=given.candidate if isinstance(given.candidate, str) else None,
        command=given.candidate_cmd,
        size_bound=size_bound,
        seeded=given.seeded,
        size_in_expectation=expected is not None,
        stretch_formula=formula,
        takes_k=any(map(uses_k, formulas)) or any(map(varies_with_k, arguments)),
        work_bound=given.work_bound,
        form=Form("", given.count_from or 0, no_cycle=given.no_cycle, no_edge=given.no_edge),
        arguments=arguments,
    )


def name_of(candidate: Candidate, option: str = "candidate") -> str:
    """Return what reports call a function or a command. Raises ``UsageError`` if it is absent."""
    if candidate.command is not None:
        try:
            return " ".join(Path(word).name for word in shlex.split(candidate.command))[:40]
        except ValueError as error:
            raise UsageError(f"cannot read the command {candidate.command}: {error}") from None
    file, name = split_function(candidate.function or "")
    if candidate.pickled:
        return name.rpartition(".")[2].strip("<>")
    if not file or not all(map(str.isidentifier, name.split("."))):
        raise UsageError(f"--{option} takes FILE.py:FUNC, not {candidate.function}")
    if not candidate.module and not Path(file).is_file():
        raise UsageError(f"the {option}'s file {file} does not exist")
    return name


def of_object(candidate: Candidate, function: Callable[..., Any], needs_a_file: bool) -> Candidate:
    """Send a function by value, since its module may have changed on disk, or have no file."""
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    name = getattr(function, "__qualname__", type(function).__name__)
    file = getattr(module, "__file__", None) or ""
    is_named = file.endswith(".py") and getattr(module, name, None) is function
    by_name = replace(candidate, function=f"{file if is_named else ''}:{name}")
    if needs_a_file and not is_named:
        raise UsageError(
            "against and coverage need a function that a file defines at its top level"
        )
    if needs_a_file:
        return by_name
    try:
        return replace(by_name, pickled=base64.b64encode(_pickled(function, module)).decode())
    except Exception as error:
        if is_named:
            return by_name
        raise UsageError(f"the candidate cannot be sent to a process of its own: {error}") from None


def _pickled(function: Callable[..., Any], module: ModuleType | None) -> bytes:
    """Pickle a function with all that it uses of its own module, and with its files' names."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, CodeType):  # cloudpickle drops the file, which tracing needs.
                return marshal.loads, (marshal.dumps(value, 2),)
            return super().reducer_override(value)

    file, stream = getattr(module, "__file__", None), io.BytesIO()
    with ExitStack() as undo:
        is_own = module and file and not is_installed(Path(file))
        if is_own and module and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            undo.callback(cloudpickle.unregister_pickle_by_value, module)
        Pickler(stream).dump(function)
    return stream.getvalue()
