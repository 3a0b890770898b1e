"""``run_audit``: the audit as one function."""

from __future__ import annotations

import os
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from harness.api.arguments import (
    AnyPath,
    AuditOptions,
    CandidateOptions,
    OracleName,
    Suite,
    several,
)
from harness.api.conduct import conduct
from harness.api.result import AuditResult
from harness.api.running import Listener
from harness.machine import require_posix
from harness.records import Kind


def run_audit(
    *graphs: Any,
    # What to audit.
    algorithm: str | Iterable[str] = (),
    candidate: str | Callable[..., Any] | None = None,
    candidate_cmd: str | None = None,
    kind: Kind | None = None,
    stretch: float | str | None = None,
    size_bound: str | None = None,
    expected_size_bound: str | None = None,
    seeded: bool = False,
    name: str | None = None,
    assume: str | Iterable[str] = (),
    min_edges: int = 1,
    candidates: Iterable[CandidateOptions] = (),
    build: str | None = None,
    # On what.
    suite: Suite | None = None,
    family: str | Iterable[str] = (),
    integer_weights: bool = False,
    search: int | None = None,
    search_seconds: float | None = None,
    ladder: int | None = None,
    corpus: AnyPath | None = None,
    seed: int = 0,
    # Beside what.
    against: str | None = None,
    baseline: AnyPath | None = None,
    save_baseline: AnyPath | None = None,
    coverage: bool = False,
    require_coverage: bool = False,
    # How.
    out: AnyPath | None = None,
    progress: Listener | None = None,
    resume: bool = False,
    fail_fast: bool = False,
    shrink_seconds: float = 15,
    jobs: int | None = None,
    timeout: float | None = None,
    memory: int = 4096,
    scheduler: str | None = None,
    oracle: OracleName = "igraph",
    graph_tool_python: str | None = None,
    verdict_only: bool = False,
    # How the graphs are read.
    weight: str | int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    unweighted: bool = False,
    both_directions: bool = False,
    format: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    round_weights: bool = False,
) -> AuditResult:
    """Hold algorithms to their claims on a suite of generated graphs, or on ``graphs``.

    It prints nothing, writes nothing without ``out``, and reads no file of settings.

    Parameters
    ----------
    graphs : paths, or anything that ``roundtrip_algos`` takes as a graph
    candidate : your own algorithm, as a function or as ``"file.py:function"``. It runs in a process
        of its own. A lambda, or a function from a notebook or a test, will do.
    candidates : several of them, to stand side by side
    out : a folder for the results and the reports
    progress : called with an ``AuditProgress`` as the audit goes

    Every other option is the flag of ``roundtrip audit`` with the same name. A repeatable flag
    takes one value or several.

    Raises
    ------
    UsageError
        If an option, a graph or the candidate cannot be used. A wrong algorithm raises nothing.

    Examples
    --------
    >>> result = run_audit(candidate=lambda g: [], kind="spanner", stretch=3, family="hubs")
    >>> result.verdict, result.failures[0].graph
    ('FAIL', Digraph(n=2, m=2))
    """
    require_posix()
    own = CandidateOptions(
        candidate=candidate,
        candidate_cmd=candidate_cmd,
        kind=kind,
        stretch=stretch,
        size_bound=size_bound,
        expected_size_bound=expected_size_bound,
        seeded=seeded,
        name=name,
        assume=several(assume),
    )
    reading = {
        "weight": weight,
        "source": source,
        "target": target,
        "unweighted": unweighted,
        "both_directions": both_directions,
        "format": format,
        "sheet": sheet,
        "encoding": encoding,
        "header": header,
        "delimiter": delimiter,
        "decimal": decimal,
        "round_weights": round_weights,
    }
    options = AuditOptions(
        graphs=graphs,
        reading=reading,
        candidates=(own, *candidates),
        algorithm=several(algorithm),
        assume=own.assume,
        min_edges=min_edges,
        build=build,
        suite=suite,
        family=several(family),
        integer_weights=integer_weights,
        search=search,
        search_seconds=search_seconds,
        ladder=ladder,
        corpus=None if corpus is None else Path(corpus),
        seed=seed,
        against=against,
        baseline=baseline,
        save_baseline=save_baseline,
        coverage=coverage,
        require_coverage=require_coverage,
        out=None if out is None else Path(out),
        resume=resume,
        fail_fast=fail_fast,
        shrink_seconds=shrink_seconds,
        jobs=jobs,
        timeout=timeout,
        memory=memory,
        scheduler=scheduler,
        oracle=oracle,
        graph_tool_python=graph_tool_python or os.environ.get("ROUNDTRIP_GRAPH_TOOL_PYTHON"),
        verdict_only=verdict_only,
        command=shlex.join(sys.orig_argv[1:]),
    )
    return conduct(options, progress)
