"""Run an algorithm in a process of its own, within limits on time and memory.

It guards an audit against accidents, not against malice: the algorithm has the user's rights.
"""

from __future__ import annotations

import json
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from harness.errors import UsageError
from harness.isolation.child import Child
from harness.isolation.limits import Limits
from harness.isolation.messages import COVERED, Request, crash_cause, ending_of, last_lines
from harness.records import Candidate, Finding

_LOADING_SECONDS = 120.0
_COMPILING_SECONDS = 900.0
_LOOK_EVERY = 0.05


@dataclass
class Reply:
    """``data`` is the answer only if ``answered``."""

    answered: bool = False
    data: Any = None
    seconds: float = 0.0
    findings: list[Finding] = field(default_factory=list)


class Sandbox:
    """Serves one candidate, or the built-in algorithms. After a fault it starts afresh."""

    def __init__(
        self,
        candidate: Candidate | None,
        limits: Limits,
        on_compile: Callable[[], object] = lambda: None,
    ) -> None:
        self.limits, self._candidate, self._on_compile = limits, candidate, on_compile
        self._child: Child | None = None
        #: The modules that the code under audit has imported so far, as it loaded and as it ran.
        self.loaded_files: set[str] = set()
        # Appending, so that the child writes from the start again once they are emptied.
        self._stdout, self._stderr = (tempfile.TemporaryFile("a+b") for _ in range(2))  # noqa: SIM115

    def start(self) -> dict[str, Any]:
        """Load the algorithm. Raises ``ValueError`` if that cannot be done."""
        limits, env = self.limits, {}
        if limits.bounds_checks:
            env["NUMBA_BOUNDSCHECK"] = "1"
        if limits.covered:
            env |= {"NUMBA_DISABLE_JIT": "1", COVERED: json.dumps(limits.covered)}
        # The library is needed from the start. A candidate's folders must not hide our modules.
        early, late = ((), limits.import_first) if self._candidate else (limits.import_first, ())
        self._child = Child(
            "harness.isolation.covered" if limits.covered else "harness.isolation.subject",
            threads=limits.threads,
            import_first=early,
            env=env,
            stdout=self._stdout,
            stderr=self._stderr,
        )
        loaded = self._exchange(
            self._child, Request("", self._candidate, folders=late), _LOADING_SECONDS
        )
        if "fault" in loaded:
            self.stop()
            what = "the candidate" if self._candidate else "the algorithms"
            raise UsageError(f"cannot load {what}: {loaded['message']}")
        return loaded

    def run(self, request: Request, seconds: float) -> Reply:
        if self._child is None:
            self.start()
        assert self._child is not None
        self._stdout.truncate(0)
        self._stderr.truncate(0)
        reply = self._exchange(self._child, request, seconds)
        findings = []
        if "fault" in reply:
            findings.append(Finding(reply["fault"], reply["message"], cause=reply.get("cause", "")))
        if printed := os.pread(self._stdout.fileno(), 200, 0):
            text = printed.decode(errors="replace").strip()
            findings.append(Finding("stray-output", f"It printed to standard output: {text}"))
        return Reply("answer" in reply, reply.get("answer"), reply.get("seconds", 0.0), findings)

    def executed_lines(self) -> dict[str, list[int]]:
        """Of each covered file, since this sandbox last started."""
        asked = Request("", self._candidate, wants_lines=True)
        return (
            self._exchange(self._child, asked, _LOADING_SECONDS).get("lines", {})
            if self._child
            else {}
        )

    def stop(self) -> int:
        child, self._child = self._child, None
        return child.close() if child else 0

    def close(self) -> None:
        self.stop()
        self._stdout.close()
        self._stderr.close()

    def _exchange(self, child: Child, request: Request, seconds: float) -> dict[str, Any]:
        """The clock stands still while kernels compile."""
        started = time.monotonic()
        depth, compiled, since = 0, 0.0, started
        try:
            child.connection.send(request)
            while True:
                now = time.monotonic()
                if now > (since + _COMPILING_SECONDS if depth else started + compiled + seconds):
                    return self._end("timeout", f"It gave no answer within {seconds:g} s.")
                if not child.connection.poll(_LOOK_EVERY):
                    if child.holds_over(self.limits.memory_mb * 2**20):
                        return self._end("memory", f"It used over {self.limits.memory_mb} MB.")
                    continue
                reply = json.loads(child.connection.recv_bytes())
                if "compiling" not in reply:
                    self.loaded_files.update(reply.get("files", ()))
                    return reply | {"seconds": max(0.0, reply.get("seconds", 0.0) - compiled)}
                depth += 1 if reply["compiling"] else -1
                if reply["compiling"] and reply["ours"]:
                    self._on_compile()
                if reply["compiling"] and depth == 1:
                    since = time.monotonic()
                elif depth == 0:
                    compiled += time.monotonic() - since
        except (EOFError, OSError, ValueError):
            status = self.stop()
            message = f"Its process {ending_of(status)}.{last_lines(self._stderr)}"
            return {
                "fault": "crash",
                "message": message,
                "cause": crash_cause(status, self._stderr),
            }

    def _end(self, kind: str, message: str) -> dict[str, Any]:
        self.stop()
        return {"fault": kind, "message": message}
