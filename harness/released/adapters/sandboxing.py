"""Retired ways to call a sandbox, kept for programs written against earlier releases.

A sandbox is the child process in which an algorithm runs. It once took one ``Request`` at a time,
and now takes batches of calls, so an old request becomes a batch of one. The other functions here
run a candidate's command and describe a crash, with their old signatures.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, Any

from harness.forms.inputs import text_for
from harness.graphs.raw import RawGraph
from harness.isolation.candidates import answer_among, output_of
from harness.isolation.child import Child
from harness.isolation.faults import crash_of
from harness.isolation.messages import Call, environment_for
from harness.isolation.replies import RunReport
from harness.isolation.sandbox import Reply, Sandbox
from harness.records import Candidate, Params

if TYPE_CHECKING:
    from roundtrip_algos import Digraph


@dataclass(frozen=True)
class Request:
    """A request to run an algorithm on a graph. A sandbox takes the rest from its own settings."""

    algorithm: str
    candidate: Candidate | None = None
    graph: RawGraph | None = None
    params: Params = field(default_factory=dict)
    seed: int = 0
    folders: tuple[str, ...] = ()
    wants_lines: bool = False
    on_the_last_graph: bool = False
    watched: tuple[str, ...] = ()

    @property
    def environment(self) -> dict[str, str]:
        return environment_for(self.params, self.seed)


# ``run`` and ``start`` are retired methods of ``Sandbox``, and take it as their ``self``.


def run(sandbox: Sandbox, request: Request, seconds: float) -> Reply:
    """Make one call in the sandbox. A request without a graph has nothing to run."""
    if request.graph is None:
        return Reply()
    call = Call(request.algorithm, request.graph, request.params, request.seed)
    return sandbox.run_batch([call], [seconds])[0]


def start(sandbox: Sandbox) -> dict[str, Any]:
    """Load the algorithm, and return what its signature shows."""
    return vars(sandbox.load())


def printed_by(candidate: Candidate, graph: Digraph, request: Any, reply: dict[str, Any]) -> Any:
    """Run the command and return its answer. The start of its output goes into ``reply``."""
    raw = RawGraph.copy_of(graph)
    report = RunReport()
    try:
        output = output_of(candidate, text_for(candidate.form, raw).encode(), request, report)
    finally:
        reply["printed"] = report.printed
    return answer_among(output, candidate, raw)


def run_command(candidate: Candidate, graph: Digraph, request: Any) -> Any:
    """Run a candidate's command with a request's parameters and seed, and return its answer."""
    return printed_by(candidate, graph, request, {})


def holds_over(child: Child, limit: int) -> bool:
    """Tell whether a child's processes hold more than so many bytes."""
    return child.resident_bytes() > limit


def last_lines(stream: IO[bytes]) -> str:
    """Return the end of a process's error output, as a sentence to append."""
    # The message's first sentence says how the process ended, and the rest quotes its output.
    _, _, quotation = crash_of("It", 0, stream).message.partition(".")
    return quotation


def crash_cause(status: int, errors: IO[bytes]) -> str:
    """Say how a process ended, and name the last place in a source file that it printed."""
    return crash_of("It", status, errors).cause
