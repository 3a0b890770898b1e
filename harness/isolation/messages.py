"""The messages that a sandbox's process receives, and the variables that configure it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from harness.deprecation import keep_old_names
from harness.graphs.raw import RawGraph
from harness.records import Candidate, Params

#: The environment variable that lists the files whose executed lines coverage.py records.
COVERED = "ROUNDTRIP_COVERED"
#: The environment variable that names an empty folder, which the process's owner removes.
SCRATCH = "ROUNDTRIP_SCRATCH"
#: The file in that folder to which the process appends one line of JSON for each finished call.
REPLIES = "replies.jsonl"
#: The message that asks for the lines that coverage.py has recorded.
SEND_LINES = "send lines"

#: The name in a call that asks the loaded function for a graph, and gives it none.
GENERATE = "generate"
#: What a call is made for: its answer alone, that and a fair time, or its cost in place of it.
Measuring = Literal["", "time", "cost", "profile"]


class Load(NamedTuple):
    """The first message: load ``candidate``, or the built-in algorithms if it is None."""

    candidate: Candidate | None
    folders: tuple[str, ...]  # The candidate's imports are looked for here first.
    watched: tuple[str, ...]  # Files below these folders are reported if the candidate opens them.
    core: int | None = None  # The process keeps to this core.


class Call(NamedTuple):
    """A run as the algorithm sees it: in its host, transformed, and with a numeric radius.

    A ``traced`` call reports the branches that it took. A call with ``after`` is made in a process
    that has made those calls and no others.
    """

    algorithm: str
    graph: RawGraph
    params: Params
    seed: int
    traced: bool = False
    after: tuple[Call, ...] | None = None
    measuring: Measuring = ""


def environment_for(params: Params, seed: int) -> dict[str, str]:
    """Return the environment variables that tell a command its seed and its parameters."""
    told = {"seed": seed} | params
    return {f"ROUNDTRIP_{name.upper()}": repr(value) for name, value in told.items()}


keep_old_names(__name__)
