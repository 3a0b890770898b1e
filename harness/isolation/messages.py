"""What passes between a judge and its sandbox."""

from __future__ import annotations

import os
import re
import signal
from dataclasses import dataclass, field
from typing import IO

from harness.graphs.raw import RawGraph
from harness.records import Candidate, Params

#: The environment variable that lists the files to note executed lines of.
COVERED = "ROUNDTRIP_COVERED"
#: The one that names a folder which is empty at first, and which the process's owner removes.
SCRATCH = "ROUNDTRIP_SCRATCH"
_TAIL = 800
_PLACE = re.compile(r'([\w-]+\.[a-z]{1,4})(?::|", line )(\d+)')


@dataclass(frozen=True)
class Request:
    """Run the loaded algorithm on a graph; with no graph, load the ``candidate`` or the library."""

    algorithm: str
    candidate: Candidate | None = None
    graph: RawGraph | None = None
    params: Params = field(default_factory=dict)
    seed: int = 0
    folders: tuple[str, ...] = ()  # where a candidate's imports are looked for first
    wants_lines: bool = False
    on_the_last_graph: bool = False  # which then need not be sent again
    watched: tuple[str, ...] = ()  # folders whose files are reported if the candidate opens them

    @property
    def environment(self) -> dict[str, str]:
        return environment_for(self.params, self.seed)


def environment_for(params: Params, seed: int) -> dict[str, str]:
    """How a command is told its seed and its parameters."""
    told = {"seed": seed} | params
    return {f"ROUNDTRIP_{name.upper()}": repr(value) for name, value in told.items()}


def ending_of(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def last_lines(stream: IO[bytes]) -> str:
    """The end of a process's error output, as a sentence to append."""
    text = _tail(stream)
    return f" Its error output ends: {text}" if text else ""


def crash_cause(status: int, errors: IO[bytes]) -> str:
    """How it ended, and the last place in a source file that it named, as an assertion does."""
    places = _PLACE.findall(_tail(errors))
    place = " at {} line {}".format(*places[-1]) if places else ""
    return (f"status {status}" if status >= 0 else f"signal {-status}") + place


def _tail(stream: IO[bytes]) -> str:
    size = os.fstat(stream.fileno()).st_size
    return os.pread(stream.fileno(), _TAIL, max(0, size - _TAIL)).decode(errors="replace").strip()
