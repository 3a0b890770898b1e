"""Calling a candidate that is a command: DIMACS on stdin, JSON on stdout."""

from __future__ import annotations

import contextlib
import json
import os
import reprlib
import shlex
import shutil
import subprocess
import tempfile
from typing import Any

from harness.isolation.faults import RunFault, crash_of
from harness.isolation.messages import Call, environment_for
from harness.records import Candidate
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io import dimacs_text

_SHOWN = 300


def command_line(candidate: Candidate) -> list[str]:
    words = shlex.split(candidate.command or "")
    if not words or shutil.which(words[0]) is None:
        raise RunFault("exception", f"there is no program {(words or [''])[0]!r} to run")
    return words


def printed_by(candidate: Candidate, graph: Digraph, request: Call, reply: dict[str, Any]) -> Any:
    """Run the command and return its answer. The start of its output goes into ``reply``."""
    env = os.environ | environment_for(request.params, request.seed)
    # Files, not pipes: a program may ignore its input, or leave a child holding its output.
    scratch = tempfile.TemporaryFile
    with scratch() as given, scratch() as printed, scratch() as errors:
        given.write(dimacs_text(graph).encode())
        given.seek(0)
        status = subprocess.call(
            command_line(candidate), stdin=given, stdout=printed, stderr=errors, env=env
        )
        printed.seek(0)
        text = printed.read().decode("utf-8-sig", "replace").strip()
        reply["printed"] = f"{text[:_SHOWN]} ..." if len(text) > _SHOWN else text
        if status:
            raise crash_of("The command", status, errors)
        return _json_among(text)


def _json_among(text: str) -> Any:
    """Parse the whole output, or else its last line that is JSON. The rest is stray output."""
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(text)
    lines = text.splitlines()
    for i in reversed(range(len(lines))):
        with contextlib.suppress(ValueError, RecursionError):
            answer = json.loads(lines[i])
            print("\n".join(lines[:i] + lines[i + 1 :])[:1000])
            return answer
    raise RunFault("malformed", f"The command printed {reprlib.repr(text)}, which is not JSON.")
