"""The distinct failures of an audit: one for each algorithm, kind and cause, or saved graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from harness.checks.traits import LARGE
from harness.deprecation import keep_old_names
from harness.explore.saving import given_text
from harness.gate.outcomes import faults_of, grouped
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import is_symmetric, twins
from harness.records import (
    ORACLE_FAULT,
    Failure,
    Finding,
    Record,
    Results,
    SavedGraph,
    Witness,
    describe_params,
)
from harness.report.content.pasting import MOST_EDGES_LISTED, pasted_call, pasted_test
from harness.wording import counted, exact, listing, shorten

LONGEST_MESSAGE = 2000
_MOST_LINES_FED = 12


@dataclass(frozen=True)
class Fault:
    """One way of failing, with the ``records`` that show it and any saved ``failure``."""

    algorithm: str
    finding: Finding
    records: list[Record]
    failure: Failure | None

    @property
    def title(self) -> str:
        if self.finding.kind == ORACLE_FAULT:
            return "The oracles disagree: a fault of the oracles, not of the algorithm"
        cause = f" ({self.finding.cause})" if self.finding.cause else ""
        return shorten(f"{self.algorithm}: {self.finding.kind}{cause}", 200)

    @property
    def message(self) -> str:
        return shorten(self.finding.message, LONGEST_MESSAGE)

    def facts(self) -> list[tuple[str, str]]:
        """Return where the fault was seen and what shows it, as (subject, remark) lines."""
        facts = []
        if self.records:
            tally = Counter(record.family for record in self.records).most_common()
            families = listing([f"{family} ({count:,})" for family, count in tally])
            facts.append(("caught by", f"{counted(len(self.records), 'case')}: {families}"))
        if self.failure is None:
            facts.append(("first case", f"{self.records[0].case} (seed {self.finding.seed})"))
            facts.append(("graph", "none was saved"))
        else:
            facts += _facts_of(self.failure, self.finding)
        return [(subject, shorten(remark, 800)) for subject, remark in facts]

    def commands(self) -> list[tuple[str, str]]:
        """Return the commands that replay and debug the fault, each after its purpose."""
        lines = {"replay": self.failure.replay, "debug": self.failure.debug} if self.failure else {}
        return [(purpose, line) for purpose, line in lines.items() if line]

    def exchange(self) -> list[tuple[str, list[str]]]:
        """Return what a command was fed and what it printed, each under its heading."""
        if self.failure is None or self.finding.printed is None:
            return []
        fed = given_text(self.failure).splitlines()
        hidden = len(fed) - _MOST_LINES_FED
        more = [f"... and {hidden:,} more lines"] if hidden > 0 else []
        printed = self.finding.printed.splitlines()[:_MOST_LINES_FED] or ["(nothing)"]
        return [("it was fed", fed[:_MOST_LINES_FED] + more), ("it printed", printed)]

    def blocks(self) -> list[tuple[str, list[str]]]:
        """Return the lines to show verbatim, each group under its heading."""
        test = pasted_test(self.failure) if self.failure else []
        earlier = earlier_lines(self.failure) if self.failure else []
        call = pasted_call(self.failure) if self.failure else []
        blocks = [("the earlier run was on", earlier), *self.exchange()]
        blocks += [("in its own form", call), ("as a test", test)]
        return [(heading, lines) for heading, lines in blocks if lines]

    def edges(self) -> list[str]:
        """List the saved graph's edges, if they are few enough to check by hand."""
        return edge_lines(self.failure) if self.failure else []


def _facts_of(failure: Failure, finding: Finding) -> Iterator[tuple[str, str]]:
    """Yield what a saved failure shows, as (subject, remark) lines."""
    is_seeded = failure.candidate is None or failure.candidate.seeded
    told = {name: value for name, value in failure.params.items() if name != "transform"}
    seed = f"seed={failure.seed}" if is_seeded else ""
    if run := f"{describe_params(told)} {seed}".strip():
        yield "run", run
    yield "graph", _graph_size(failure)
    if failure.host:
        these = "this vertex" if failure.graph.n == 1 else f"these {failure.graph.n:,} vertices"
        yield "needs", f"{these}, {placement(failure)}"
    elif failure.passes_at is not None:
        fails = f"{failure.family} fails with {failure.origin_n:,} vertices"
        yield "threshold", f"{fails}, and passes with {failure.passes_at:,}"
    form = failure.candidate.form if failure.candidate else None
    if form and form.count_from and failure.graph.labels is None:
        yield "numbering", "from 0 here, so add 1 for the candidate's"
    if failure.tried:
        often = f"the same run failed {failure.failed:,} of {failure.tried:,} times"
        yield "does not repeat", f"{often}, so it was not shrunk"
    if failure.earlier:
        yield "needs", "an earlier run in the same process; alone it passes"
    if failure.shrinking_cut:
        yield "shrinking", "cut short by --shrink-seconds, so it may be smaller"
    for line in failure.lines:
        yield "ran only in failing runs", f"{line.file}:{line.number}: {line.text}"
    if failure.also_at_ref:
        yield "new with this change", "no, the older code fails here too"
    elif failure.also_at_ref is not None:
        yield "new with this change", "yes, the older code passes here"
    if traits := [t for t in finding.traits if t != LARGE or not failure.host]:
        yield "seems to need", ", ".join(traits)


def shown_edges(failure: Failure) -> dict[int, bool]:
    """Map each edge's id to whether it is in the witness. An undirected edge is there once."""
    graph, marked = failure.graph, set(failure.finding.witness.edges)
    twin = twins(RawGraph.from_saved(graph)) if is_undirected(failure) else range(len(graph.edges))
    return {e: bool({e, int(other)} & marked) for e, other in enumerate(twin) if e <= other}


def is_undirected(failure: Failure) -> bool:
    claims_so = failure.candidate is not None and failure.candidate.undirected
    return claims_so and is_symmetric(RawGraph.from_saved(failure.graph))


def edge_lines(failure: Failure, arrow: str = "->") -> list[str]:
    graph, arrow = failure.graph, "--" if is_undirected(failure) else arrow
    edges = shown_edges(failure)
    return [
        f"edge {edge}: {label(graph, u)} {arrow} {label(graph, v)}, weight {exact(weight)}"
        + ("  (witness)" if marked else "")
        for edge, marked in (edges.items() if len(edges) <= MOST_EDGES_LISTED else ())
        for u, v, weight in [graph.edges[edge]]
    ]


def earlier_lines(failure: Failure) -> list[str]:
    """Describe the run that had to come before the failing one, if any did."""
    if (earlier := failure.earlier) is None:
        return []
    finding = replace(failure.finding, witness=Witness())
    edges = edge_lines(replace(failure, graph=earlier.graph, finding=finding))
    size = f"{counted(earlier.graph.n, 'vertex', 'vertices')} {describe_params(earlier.params)}"
    return [size.strip(), *edges]


def placement(failure: Failure) -> str:
    """Describe a failure's host in words."""
    host = failure.host
    assert host is not None
    more = "" if failure.host_passes else " or more"
    if host.shape == "isolated":
        return f"in {'any graph of' if more else 'a graph of just'} {host.n:,}{more}"
    sizes = {"{:,} vertices": host.n, "{:,} edges": host.m, "a degree of {:,}": host.degree}
    words = " and ".join(text.format(size) + more for text, size in sizes.items() if size)
    where = {
        "acyclic": "in a graph",
        "islands": "among other strong components, in a graph",
        "joined": "in one strong component",
        "complete": "in a complete graph",
    }[host.shape]
    return f"{where} with {'' if more else 'just '}{words}" if words else where


def distinct_faults(results: Results) -> list[Fault]:
    seen: dict[tuple[str, ...], list[tuple[Record, Finding]]] = {}
    for record in results.records:
        for finding in faults_of(record):
            seen.setdefault(_identity(record.algorithm, finding), []).append((record, finding))
    saved = grouped(results.failures, lambda failure: _identity(failure.algorithm, failure.finding))
    faults = []
    for identity in {**saved, **seen}:
        occurrences = seen.get(identity, [])
        for failure in saved.get(identity, []):
            needed = set(failure.finding.traits)
            alike = [pair for pair in occurrences if needed.issubset(pair[1].traits)]
            faults.append(Fault(failure.algorithm, failure.finding, _records(alike), failure))
        if identity not in saved:
            record, finding = occurrences[0]
            faults.append(Fault(record.algorithm, finding, _records(occurrences), None))
    return faults


def _records(occurrences: list[tuple[Record, Finding]]) -> list[Record]:
    return list({id(record): record for record, _ in occurrences}.values())


def label(graph: SavedGraph | None, vertex: int) -> str:
    """Return a vertex's name. A wrong answer's witness may name a vertex that does not exist."""
    if graph and graph.labels and 0 <= vertex < len(graph.labels):
        return shorten(graph.labels[vertex], 40)
    return str(vertex)


def _identity(algorithm: str, finding: Finding) -> tuple[str, ...]:
    return ("" if finding.kind == ORACLE_FAULT else algorithm), finding.kind, finding.cause


def _graph_size(failure: Failure) -> str:
    n, m = failure.graph.n, len(shown_edges(failure))
    size = f"{counted(n, 'vertex', 'vertices')}, {counted(m, 'edge')}"
    if not failure.origin:
        return size
    if n == failure.origin_n and failure.origin_m in (m, len(failure.graph.edges)):
        return f"{size}, from {failure.origin}"
    if failure.host:
        return f"{size}, shrunk from {failure.origin}"
    return f"{size}, shrunk from {failure.origin} (n={failure.origin_n}, m={failure.origin_m})"


keep_old_names(__name__)
