"""A run, its result, and how its answer is read and judged."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from harness.checks.answers import WORK, Answer, Malformed
from harness.checks.base import Bounds, Verdict, judge_all
from harness.checks.bounds import Instance
from harness.checks.claims import Algorithm
from harness.checks.expectation import most_seeds_for
from harness.checks.forms import in_one_form
from harness.checks.judging import check_for
from harness.checks.metamorphic import told, transformed, transformed_params, undone
from harness.checks.work import all_pairs_work
from harness.forms.habits import answer_in
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import edge_count
from harness.isolation.sandbox import Branch, Reply
from harness.oracles.combined import OracleDisagreement
from harness.oracles.truth import Truth
from harness.plan.hosting import guest_of
from harness.plan.radii import with_radius
from harness.records import ORACLE_FAULT, WARNING_KINDS, EarlierRun, Finding, Form, Host, Params

_FROM_ONE = "The answer would be right if it were read from 1, as --count-from 1 reads it."


@dataclass(frozen=True)
class Run:
    """One execution of an algorithm, on ``graph`` inside ``host`` if there is one.

    ``params`` may name a transform, and a rule in place of a radius. ``recipe`` can make smaller
    graphs of the same family. A graph of ``small_blocks`` is judged faster without a table of all
    its distances. A ``traced`` run reports its branches. A run with ``after`` is made in
    a process that has made those runs and no others. A ``timed`` one leaves imports out of its
    time.
    """

    algorithm: Algorithm
    graph: RawGraph
    params: Params
    seed: int = 0
    host: Host | None = None
    recipe: Recipe | None = None
    small_blocks: bool = False
    traced: bool = False
    after: tuple[Run, ...] | None = None
    timed: bool = False

    @property
    def edges(self) -> int:
        """The edges of ``graph``, as the algorithm's formulas count them."""
        return edge_count(self.graph, self.algorithm.undirected)

    def as_earlier(self) -> EarlierRun:
        """Return the run in the form in which it is stored with the failure that followed it."""
        return EarlierRun(self.graph.saved(), self.params, self.seed)


class MeanBound(NamedTuple):
    """A bound on the mean size or work over seeds. From ``vacuous_at`` up it shows nothing."""

    claim: str
    bound: float
    vacuous_at: float
    most_seeds: int


class Problem:
    """What the seeds of a run share: the input that the algorithm gets, and its answer key."""

    def __init__(self, run: Run, truth: Truth) -> None:
        self.algorithm, self.truth = run.algorithm, truth
        self.params = with_radius(run.params, guest_of(truth))
        self.bounds = run.algorithm.bounds(Instance(truth, self.params))
        self.transform = str(self.params.get("transform", "")) or None
        self.given = transformed(truth.graph, self.transform)
        self.given_params = transformed_params(self.params)
        self._verdicts: dict[Answer, Verdict] = {}

    def read(self, data: Any, from_one: bool = False) -> Answer:
        """Return the answer in terms of the untransformed graph. Raises ``Malformed``."""
        kind = self.algorithm.kind
        form = self.algorithm.candidate.form if self.algorithm.candidate else None
        form = replace(form or Form("dimacs"), count_from=1) if from_one else form
        answer = answer_in(form, kind, data, self.given)
        answer = in_one_form(kind, answer, self.given, self.algorithm.undirected)
        return undone(answer, self.truth.graph, self.transform)

    def judge(self, answer: Answer) -> Verdict:
        """Check an answer, unless an equal one has been checked."""
        if (verdict := self._verdicts.get(answer)) is None:
            radius = float(self.params.get("radius", 0))
            try:
                check = check_for(self.algorithm.kind, self.truth, answer, self.bounds, radius)
                (verdict,) = judge_all(self.truth, [check])
            except OracleDisagreement as disagreement:
                verdict = Verdict(findings=[Finding(ORACLE_FAULT, str(disagreement))])
            self._verdicts[answer] = verdict
        return verdict


@dataclass
class RunResult:
    """What a run gave. Its answer is judged when ``verdict`` is first asked for.

    ``reply`` is the sandbox's. ``observed`` holds the checks that needed no oracle. ``previous`` is
    the run that the same process made just before. There is no ``problem`` if the oracles
    disagreed.
    """

    run: Run
    problem: Problem | None
    reply: Reply
    answer: Answer | None = None
    observed: Verdict | None = None
    previous: Run | None = None
    _verdict: Verdict | None = field(default=None, repr=False)

    @property
    def seconds(self) -> float:
        """The run's own time. Tracing distorts it, so a traced run counts as none."""
        return 0.0 if self.run.traced else self.reply.seconds

    @property
    def memory(self) -> int:
        return self.reply.memory

    @property
    def work(self) -> int | None:
        """The edges that the algorithm says it scanned."""
        return self.answer.stats.get(WORK) if self.answer else None

    def measure(self, claim: str) -> int | None:
        """Return the size or the work, if the answer is sound enough to have it."""
        if claim == "size":
            return self.verdict.size
        return self.work if self.work is not None and self.work >= 0 else None

    @property
    def branches(self) -> frozenset[Branch]:
        return self.reply.branches

    @property
    def params(self) -> Params:
        """The run's parameters, with a number for its radius."""
        return (self.problem or self.run).params

    @property
    def bounds(self) -> Bounds:
        return self.problem.bounds if self.problem else Bounds()

    def mean_bounds(self) -> Iterator[MeanBound]:
        """Yield the run's bounds that hold on average over seeds."""
        if self.problem is None:
            return
        graph, bounds = self.problem.truth.graph, self.bounds
        if bounds.size is not None and bounds.size_in_expectation:
            edges = edge_count(graph, bounds.undirected)
            largest = edges if self.run.algorithm.kind == "spanner" else graph.n**2
            yield MeanBound("size", bounds.size, largest, most_seeds_for(graph.m))
        if bounds.work is not None and bounds.work_in_expectation:
            yield MeanBound("work", bounds.work, all_pairs_work(graph), most_seeds_for(graph.m))

    @property
    def fault(self) -> Finding | None:
        """The first finding that fails the run."""
        findings = self.verdict.findings
        return (
            next((f for f in findings if f.kind not in WARNING_KINDS), None) if findings else None
        )

    @property
    def verdict(self) -> Verdict:
        if self._verdict is None:
            self._verdict = self._judged()
        return self._verdict

    def _judged(self) -> Verdict:
        verdict = self.problem.judge(self.answer) if self.problem and self.answer else Verdict()
        if not (self.observed or self.reply.findings or verdict.findings):
            return verdict
        observed = self.observed or Verdict()
        findings = [*self.reply.findings, *observed.findings, *verdict.findings]
        if findings and findings[-1].kind not in WARNING_KINDS and self._is_right_from_one():
            findings[-1] = replace(findings[-1], message=f"{findings[-1].message} {_FROM_ONE}")
        lead, seed, printed = told(self.params), self.run.seed, self.reply.printed
        findings = [
            replace(f, message=lead + f.message, seed=seed, printed=printed) for f in findings
        ]
        return replace(verdict, checks=observed.checks | verdict.checks, findings=findings)

    def _is_right_from_one(self) -> bool:
        """Tell whether a command numbers from 1, as the DIMACS that it reads does."""
        if self.problem is None or self.reply.printed is None or not self.reply.answered:
            return False
        try:
            return not self.problem.judge(self.problem.read(self.reply.data, True)).findings
        except Malformed:
            return False


def runs_before(algorithm: Algorithm, earlier: EarlierRun | None) -> tuple[Run, ...]:
    """Return a stored earlier run, if there is one, as the ``after`` of another run."""
    if earlier is None:
        return ()
    return (Run(algorithm, RawGraph.from_saved(earlier.graph), earlier.params, earlier.seed),)


def lines_of(paths: Iterable[frozenset[Branch]]) -> dict[str, set[int]]:
    """Return the lines of each file that some runs' branches lead to."""
    lines: dict[str, set[int]] = {}
    for file, _, line in frozenset[Branch]().union(*paths):
        if line:
            lines.setdefault(file, set()).add(line)
    return lines
