"""A judge: a process that takes tasks, holds each graph's oracle, and sends back records.

The algorithms run one level further down, in its sandboxes, so nothing they do can reach an oracle.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from harness.checks.claims import algorithm_named
from harness.graphs.raw import RawGraph, digest_of
from harness.oracles.combined import open_oracle
from harness.oracles.protocol import Oracle, OracleDisagreement
from harness.oracles.truth import Truth
from harness.records import ORACLE_FAULT, Candidate, Finding, Record
from harness.run.cases import Case, Task
from harness.run.examiner import FAULT_COSTS, Examiner, Run, conclude
from harness.run.sandbox import Limits
from harness.run.tally import Tally
from roundtrip_algos.fingerprint import source_digest

# An algorithm is given up on once its faults have cost this much: three hangs, or 12 crashes.
PATIENCE = 12
GIVEN_UP = "given up on, after repeated timeouts, crashes, or memory or compile errors"


@dataclass(frozen=True)
class Setup:
    """What all the judges of an audit share. ``source`` is the digest of the code to audit."""

    limits: Limits
    source: str
    candidate: Candidate | None = None
    oracle: str = "igraph"
    graph_tool_python: str | None = None


@dataclass(frozen=True)
class Activity:
    """Something slow is under way: compiling, or else the oracle has computed ``rows`` more."""

    compiling: bool = False
    rows: int = 0


Event = Record | Activity


def audited_source(candidate: Candidate | None) -> str:
    """The digest of the algorithms' source as it is now, with that of a candidate's file."""
    if not (candidate and candidate.function):
        return source_digest()
    content = Path(candidate.function.rpartition(":")[0]).read_bytes()
    return f"{source_digest()}+{hashlib.sha256(content).hexdigest()[:16]}"


def cost_of(findings: list[Finding]) -> int:
    return sum(FAULT_COSTS.get(finding.kind, 0) for finding in findings)


def serve(connection: Connection) -> None:
    """For each task, send its events and then None, or the error that stops the audit."""
    setup: Setup = connection.recv()
    oracle: Oracle | None = None
    with Examiner(setup.limits, lambda: connection.send(Activity(compiling=True))) as examiner:
        while True:
            task, spent = connection.recv()
            try:
                if audited_source(setup.candidate) != setup.source:
                    raise ValueError("the code under audit was edited while it ran; start again")
                oracle = oracle or open_oracle(setup.oracle, setup.graph_tool_python)
                for record in judge_task(task, examiner, oracle, spent, connection.send):
                    connection.send(record)
                connection.send(None)
            except (ValueError, OSError) as error:
                connection.send(ValueError(str(error)))


def judge_task(
    task: Task,
    examiner: Examiner,
    oracle: Oracle,
    spent: Counter[str],
    emit: Callable[[Event], object],
) -> Iterator[Record]:
    """The record of each case, as soon as it is known. ``spent`` is the patience used so far."""

    def progress(rows: int) -> None:
        if rows > 200:
            emit(Activity(rows=rows))

    graphs = task.recipe.graphs()
    digest = digest_of(graphs)
    open_cases = {
        case.name: (case, Tally(_blank(case, task, graphs, digest))) for case in task.cases
    }
    for index, graph in enumerate(graphs):
        try:
            truth = Truth(graph, oracle, progress)
            everything = list(open_cases.values())
            # A table too large to keep is swept once, with every answer in hand.
            for batch in [[one] for one in everything] if truth.pairs.fits else [everything]:
                started = [
                    _start(truth, index, case, tally, examiner, spent) for case, tally in batch
                ]
                conclude(truth, [run for runs in started for run in runs])
                for (case, tally), runs in zip(batch, started, strict=True):
                    if runs:
                        tally.add(runs, graph, index)
                    if index == len(graphs) - 1:
                        yield open_cases.pop(case.name)[1].record()
        except OracleDisagreement as disagreement:
            for _, tally in open_cases.values():
                tally.note(Finding(ORACLE_FAULT, str(disagreement), graph_index=index), graph.n)
    for _, tally in open_cases.values():
        yield tally.record()


def _start(
    truth: Truth, index: int, case: Case, tally: Tally, examiner: Examiner, spent: Counter[str]
) -> list[Run]:
    algorithm = algorithm_named(case.algorithm, case.candidate)
    if spent[case.algorithm] >= PATIENCE:
        tally.skip_reason = GIVEN_UP
        return []
    if algorithm.most_vertices and len(truth.cyclic) > algorithm.most_vertices:
        tally.skip_reason = f"it takes at most {algorithm.most_vertices:,} vertices on cycles"
        return []
    runs = examiner.start(truth, algorithm, case.params, case.seeds_on(index))
    spent[case.algorithm] += cost_of(runs[-1].own.findings)
    return runs


def _blank(case: Case, task: Task, graphs: list[RawGraph], digest: str) -> Record:
    n, m = (max((getattr(graph, size) for graph in graphs), default=0) for size in "nm")
    recipe = task.recipe
    return Record(
        case.name,
        case.algorithm,
        case.params,
        case.seed,
        recipe.family,
        recipe.name,
        digest,
        n,
        m,
        "skipped",
    )
