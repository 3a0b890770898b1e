"""The graphs of a suite with their exact answers, for tests that run without the audit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any

from harness.api.options import AuditOptions, CandidateOptions
from harness.api.planner import plan_audit
from harness.checks.answers import Answer, Malformed, plain_data
from harness.checks.assumptions import assuming
from harness.checks.base import Bounds, Verdict
from harness.checks.claims import CANDIDATE_PREFIX, Algorithm, algorithm_named
from harness.checks.cycle import CycleCheck
from harness.checks.judging import check_for, judge
from harness.checks.metamorphic import RENUMBERINGS, transformed
from harness.errors import UsageError
from harness.forms.choosing import settled
from harness.forms.habits import answer_in
from harness.forms.inputs import arguments_for
from harness.forms.subgraphs import edges_of, is_subgraph
from harness.graphs.families import families, purpose_of
from harness.graphs.raw import RawGraph, digest_of
from harness.isolation.limits import Limits
from harness.oracles.cycles import CycleKind
from harness.oracles.truth import Truth
from harness.plan.batches import SEARCH_FAMILY, SearchTask
from harness.plan.cases import Task
from harness.plan.hosting import in_host
from harness.plan.radii import with_radius
from harness.records import Candidate, Form, Kind, Params
from harness.search.traits import Drawer
from roundtrip_algos import Digraph

#: The options of an audit that choose its graphs and their form.
EXAMPLE_OPTIONS = (
    *("kind", "takes", "count_from", "no_cycle", "no_edge", "assume", "min_edges", "stretch"),
    *("suite", "seed", "family", "generator", "search", "ladder"),
)
_DRAWN = 300
_PURPOSES = {
    SEARCH_FAMILY: "Drawn by independent traits, such as its shape, weights and edge order."
}


@dataclass(frozen=True, repr=False)
class Example:
    """One graph of a suite, with what it is for, and for a cover the ``radius`` to ask for."""

    name: str
    family: str
    purpose: str
    radius: float | None
    kind: Kind
    form: Form
    raw: RawGraph
    min_edges: int = 1

    @property
    def graph(self) -> Digraph:
        """The graph itself, with each undirected edge in both directions."""
        return Digraph(self.raw.n, self.raw.sources, self.raw.targets, self.raw.weights)

    @property
    def arguments(self) -> tuple[Any, ...]:
        """A fresh copy of the graph in the form that was asked for, and then a cover's radius."""
        return *arguments_for(self.form, self.raw), *([] if self.radius is None else [self.radius])

    @cached_property
    def girth(self) -> float:
        """The length of a shortest cycle, or infinity."""
        check = check_for("girth", Truth(self.raw), Answer(), self._bounds(1), 0)
        assert isinstance(check, CycleCheck)
        return check.optimum().length

    def check(self, answer: Any, stretch: float = 1) -> None:
        """Assert that an answer, in the habits of the form, is right within ``stretch``."""
        __tracebackhide__ = True
        is_graph = self.kind != "cover" and is_subgraph(answer, self.form, self.raw.n)
        try:
            data = edges_of(answer, self.form, self.raw) if is_graph else plain_data(answer)
            stated, bounds = answer_in(self.form, self.kind, data, self.raw), self._bounds(stretch)
            verdict = judge(self.kind, Truth(self.raw), stated, bounds, self.radius or 0.0)
        except Malformed as error:
            (verdict := Verdict()).fail("valid", str(error))
        if verdict.findings:
            raise AssertionError("\n".join(finding.message for finding in verdict.findings))

    def _bounds(self, stretch: float) -> Bounds:
        return Bounds(stretch, cycles=CycleKind(self.min_edges), undirected=self.form.undirected)

    def __repr__(self) -> str:
        return self.name + ("" if self.radius is None else f" radius={self.radius:g}")


def suite_examples(keywords: dict[str, Any], *, as_text: bool) -> Iterator[Example]:
    """Yield each distinct graph of an audit with these options. It has no ladders unless asked."""
    options = AuditOptions.from_keywords((), keywords)
    algorithm, form = _stand_in(options.candidates[0], options, as_text)
    if not options.family:
        search = _DRAWN if options.search is None else options.search
        options = replace(options, ladder=options.ladder or 0, search=search)
    elif SEARCH_FAMILY in options.family and options.search is None:
        options = replace(options, search=_DRAWN)
    names, seen = dict[str, str](), set[tuple[str, float | None]]()
    for task in plan_audit(options, [algorithm], Limits(), by_name=True).tasks:
        for family, graph, params in _graphs_of(task, algorithm):
            digest, radius = digest_of([graph]), params.get("radius")
            if (key := (digest, None if radius is None else float(radius))) not in seen:
                seen.add(key)
                name = names.setdefault(digest, f"{len(names) + 1:04}-{family}")
                purpose = purpose_of(family) if family in families() else _PURPOSES.get(family, "")
                yield Example(
                    name, family, purpose, key[1], algorithm.kind, form, graph, options.min_edges
                )


def _stand_in(
    given: CandidateOptions, options: AuditOptions, as_text: bool
) -> tuple[Algorithm, Form]:
    """Return a candidate without code, for the plan to choose graphs for, and its form."""
    if given.kind is None:
        raise UsageError("say which graphs to give with --kind")
    if isinstance(given.stretch, str):
        raise UsageError("the stretch that the graphs are made for must be a number")
    takes = given.takes or ("dimacs" if as_text else "digraph")
    asked = Form(takes, given.count_from or 0, no_cycle=given.no_cycle, no_edge=given.no_edge)
    form, within = settled(asked, assuming(given.assume), as_text=as_text)
    stretch = given.stretch or (3 if given.kind == "spanner" else 1)
    candidate = Candidate(given.kind, stretch, undirected=within.undirected)
    algorithm = algorithm_named(f"{CANDIDATE_PREFIX}{given.kind}", candidate)
    setting: Params = {"min_edges": options.min_edges} if options.min_edges > 1 else {}
    return replace(algorithm, assumptions=within, settings=(setting,)), form


def _graphs_of(task: Task, algorithm: Algorithm) -> Iterator[tuple[str, RawGraph, Params]]:
    """Yield each graph as a case would give it, with its family and its parameters."""
    within = algorithm.assumptions
    for case in task.cases:
        if isinstance(task, SearchTask):
            share = float(task.focus == "near ties")
            drawer = Drawer(algorithm, Random(task.seed_of(case)), case.params, near_ties=share)
            draws = (drawer.traits() for _ in range(case.seeds))
            made = [(drawer.graph(traits), drawer.params(traits)) for traits in draws]
        else:
            made = [(graph, case.params) for graph in task.graphs(case.recipe)]
        for guest, params in ((guest, params) for guest, params in made if guest is not None):
            how = params.get("transform") if params.get("transform") in RENUMBERINGS else None
            graph = transformed(in_host(guest, case.host, within), str(how))
            if within.admits(graph):
                yield (case.recipe or task.recipe).family, graph, with_radius(params, Truth(guest))
