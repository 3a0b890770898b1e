"""Saving a failure, so that it can be replayed, and fed to a program by hand."""

from __future__ import annotations

import hashlib
import re
import shlex
from dataclasses import replace
from pathlib import Path

from harness.checks.assumptions import assuming
from harness.checks.metamorphic import transformed, transformed_params
from harness.forms.inputs import text_for
from harness.graphs.raw import RawGraph, digest_of
from harness.isolation.messages import environment_for
from harness.plan.hosting import in_host
from harness.records import Failure, Finding, Form
from harness.runner.runs import Run
from harness.storage import save_failure
from roundtrip_algos import Digraph
from roundtrip_algos.io.atomic import write_text


def save_under(failure: Failure, out: Path, folder: str = "failures") -> Failure:
    """Write a failure below ``out``, and return it with its file and its commands."""
    failure = located(failure, out, folder)
    write_located(failure, out)
    return failure


def located(failure: Failure, out: Path, folder: str) -> Failure:
    """Give a failure its file below ``out``, named for its content so that it replaces no other."""
    graph = RawGraph.from_saved(failure.graph)
    content = f"{digest_of([graph])} {failure.params} {failure.seed} {failure.host or ''}".rstrip()
    stem = re.sub(r"[^A-Za-z0-9]+", "-", f"{failure.algorithm[:60]}-{failure.finding.kind}")
    file = f"{folder}/{stem}-{hashlib.sha256(content.encode()).hexdigest()[:8]}.json"
    path = f"./{out / file}" if str(out).startswith("-") else str(out / file)
    fed = path.removesuffix(".json") + _text_suffix(failure)
    replay = f"roundtrip replay {shlex.quote(path)}"
    source = f"{replay} --input" if failure.host else None
    debug = fed_by_hand(failure, fed, source) if folder != "hunts" else ""
    candidate = failure.candidate and replace(failure.candidate, pickled="")
    return replace(failure, file=file, replay=replay, debug=debug, candidate=candidate)


def write_located(failure: Failure, out: Path) -> None:
    """Write a failure to its file.

    A failing graph goes beside it as text, just as the algorithm was given it, unless a host makes
    that large.
    """
    path = out / failure.file
    save_failure(failure, path)
    if path.parent.name != "hunts" and not failure.host:
        write_text(path.with_suffix(_text_suffix(failure)), given_text(failure))


def slow_run(run: Run, finding: Finding) -> Failure:
    """Return a run that was slow or large, in the form that can be saved and profiled."""
    algorithm = run.algorithm
    return Failure(
        algorithm.name,
        run.params,
        run.seed,
        run.graph.saved(),
        finding,
        candidate=algorithm.candidate,
        assumptions=algorithm.assumptions.words,
    )


def given_graph(failure: Failure) -> Digraph:
    """Return a failure's graph as the algorithm got it: in its host, and under its transform."""
    whole = in_host(RawGraph.from_saved(failure.graph), failure.host, assuming(failure.assumptions))
    given = transformed(whole, str(failure.params.get("transform")))
    return Digraph(given.n, given.sources, given.targets, given.weights)


def given_text(failure: Failure) -> str:
    """Return what a failure's command was fed, or for any other algorithm the same as DIMACS."""
    return text_for(_text_form(failure), RawGraph.copy_of(given_graph(failure)))


def _text_suffix(failure: Failure) -> str:
    return ".txt" if _text_form(failure) else ".dimacs"


def _text_form(failure: Failure) -> Form | None:
    form = failure.candidate.form if failure.candidate and failure.candidate.command else None
    return form if form and form.takes != "dimacs" else None


def fed_by_hand(failure: Failure, file: str, source: str | None) -> str:
    """Return the line that feeds a command its graph, from a file or from another command."""
    if not (failure.candidate and failure.candidate.command):
        return ""
    told = environment_for(transformed_params(failure.params), failure.seed)
    words = [f"{name}={shlex.quote(value)}" for name, value in told.items()]
    command = " ".join([*words, shlex.join(shlex.split(failure.candidate.command))])
    return f"{source} | {command}" if source else f"{command} < {shlex.quote(file)}"
