"""Run an algorithm in a process of its own, within limits on time and memory.

It guards an audit against accidents, not against malice: the algorithm has the user's rights.
"""

from __future__ import annotations

import json
import os
import pickle
import select
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from harness.errors import UsageError
from harness.isolation.child import Child
from harness.isolation.limits import Limits
from harness.isolation.messages import (
    COVERED,
    SCRATCH,
    Request,
    crash_cause,
    ending_of,
    last_lines,
)
from harness.records import Candidate, Finding

_LOADING_SECONDS = 120.0
_COMPILING_SECONDS = 900.0
_LOOK_EVERY = 0.05


@dataclass
class Reply:
    """``data`` is the answer only if ``answered``. ``printed`` is the start of a command's output.

    ``seconds`` is the run's own time: on a core or asleep, but not waiting for a core or compiling.
    ``memory`` is the most bytes that it was seen to add, and ``reserved`` those that it asked for.
    """

    answered: bool = False
    data: Any = None
    seconds: float = 0.0
    findings: list[Finding] = field(default_factory=list)
    memory: int = 0
    reserved: int = 0
    printed: str | None = None


class Sandbox:
    """Serves one candidate, or the built-in algorithms. After a fault it starts afresh."""

    def __init__(
        self,
        candidate: Candidate | None,
        limits: Limits,
        on_compile: Callable[[], object] = lambda: None,
    ) -> None:
        self.limits, self._on_compile = limits, on_compile
        self._candidate = limits.placed(candidate) if candidate else None
        self._child: Child | None = None
        self._unloadable, self._last_graph = "", object()
        #: What the code under audit has imported so far, and in a copied tree opened too.
        self.loaded_files: set[str] = set()
        within = os.environ.get(SCRATCH)
        self._scratch = tempfile.TemporaryDirectory(dir=within, ignore_cleanup_errors=True)
        # Appending, so that the child writes from the start again once they are emptied.
        self._stdout, self._stderr = (tempfile.TemporaryFile("a+b") for _ in range(2))  # noqa: SIM115

    def start(self) -> dict[str, Any]:
        """Load the algorithm. Raises ``UsageError`` if that cannot be done."""
        limits, env = self.limits, {SCRATCH: self._scratch.name}
        if limits.bounds_checks:
            env["NUMBA_BOUNDSCHECK"] = "1"
        if limits.covered:
            env[COVERED] = json.dumps(limits.covered)
        if limits.covered and not limits.compiles_when_covered:
            env["NUMBA_DISABLE_JIT"] = "1"
        # The library is needed from the start. A candidate's folders must not hide our modules.
        early, late = ((), limits.import_first) if self._candidate else (limits.import_first, ())
        library = (limits.library,) if limits.library else ()
        self._child = Child(
            "harness.isolation.entry",
            threads=limits.threads,
            import_first=(*library, *early),
            env=env,
            stdout=self._stdout,
            stderr=self._stderr,
            cwd=limits.tree.working_folder if limits.tree else None,
        )
        loading = Request(
            "",
            self._candidate,
            folders=(*library, *late),
            watched=(str(limits.tree.root), str(limits.tree.copy)) if limits.tree else (),
        )
        loaded = self._exchange(self._child, loading, _LOADING_SECONDS)
        if "fault" in loaded:
            self.stop()
            what = "the candidate" if self._candidate else "the algorithms"
            raise UsageError(f"cannot load {what}: {loaded['message']}")
        return loaded

    def run(self, request: Request, seconds: float) -> Reply:
        if self._child is None and not self._unloadable:
            try:
                self.start()
            except UsageError as error:
                self._unloadable = f"C{str(error)[1:]}"
        if self._child is None:
            return Reply(findings=[Finding("crash", self._unloadable, cause="loading")])
        for stream in (self._stdout, self._stderr):
            if os.fstat(stream.fileno()).st_size:
                stream.truncate(0)
        is_known, self._last_graph = request.graph is self._last_graph, request.graph
        graph = None if is_known else request.graph
        bare = Request(
            request.algorithm, None, graph, request.params, request.seed, on_the_last_graph=is_known
        )
        reply = self._exchange(self._child, bare, seconds)
        findings = []
        if "fault" in reply:
            findings.append(Finding(reply["fault"], reply["message"], cause=reply.get("cause", "")))
        if printed := os.pread(self._stdout.fileno(), 200, 0):
            text = printed.decode(errors="replace").strip()
            findings.append(Finding("stray-output", f"It printed to standard output: {text}"))
        return Reply(
            answered="answer" in reply,
            data=reply.get("answer"),
            seconds=reply.get("seconds", 0.0),
            findings=findings,
            memory=reply.get("memory", 0),
            reserved=reply.get("reserved", 0),
            printed=reply.get("printed"),
        )

    def executed_lines(self) -> dict[str, list[int]]:
        """Of each covered file, so far. It ends whatever the algorithm has left running."""
        if self._child is None:
            return {}
        reply = self._exchange(self._child, Request("", wants_lines=True), _LOADING_SECONDS)
        if reply.get("had_children"):  # the algorithm may count on them
            self.stop()
        return reply.get("lines", {})

    def stop(self) -> int:
        child, self._child, self._last_graph = self._child, None, object()
        return child.close() if child else 0

    def close(self) -> None:
        self.stop()
        self._stdout.close()
        self._stderr.close()
        self._scratch.cleanup()

    def _exchange(self, child: Child, request: Request, seconds: float) -> dict[str, Any]:
        watch, replies = _Stopwatch(child), select.poll()
        try:
            replies.register(child.connection, select.POLLIN)
            child.connection.send_bytes(pickle.dumps(request, pickle.HIGHEST_PROTOCOL))
            while True:
                if not replies.poll(1000 * _LOOK_EVERY):
                    watch.look()
                    if watch.is_past(seconds):
                        return self._end("timeout", f"It gave no answer within {seconds:.3g} s.")
                    if watch.holds_over(self.limits.memory_mb * 2**20):
                        return self._end("memory", f"It used over {self.limits.memory_mb} MB.")
                    continue
                reply = json.loads(child.connection.recv_bytes())
                if "compiling" not in reply:
                    self.loaded_files.update(reply.get("files", ()))
                    return reply | watch.usage(reply)
                watch.compiling(reply["compiling"])
                if reply["compiling"] and reply["ours"]:
                    self._on_compile()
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


class _Stopwatch:
    """A run's own time and its memory, by looking at its processes now and then."""

    def __init__(self, child: Child) -> None:
        self._child = child
        self._started = self._last_look = self._compiling_since = time.monotonic()
        self._last_cpu: float | None = None
        self._depth = self._resident = self._most_resident = 0
        self._own = self._asleep = self._compiled = 0.0

    def look(self) -> None:
        now, seen = time.monotonic(), self._child.look()
        passed = now - self._last_look
        worked = 0.0 if self._last_cpu is None else abs(seen.cpu_seconds - self._last_cpu)
        self._last_look, self._last_cpu, self._resident = now, seen.cpu_seconds, seen.resident
        if not self._depth:
            worked = min(worked, passed)
            idle = 0.0 if seen.wants_a_core else passed - worked
            self._asleep += idle
            self._own += worked + idle
            self._most_resident = max(self._most_resident, seen.resident)

    def compiling(self, starts: bool) -> None:
        now = time.monotonic()
        if self._depth:
            self._compiled += now - self._compiling_since
        self._depth += 1 if starts else -1
        self._compiling_since = self._last_look = now
        self._last_cpu = None

    def is_past(self, seconds: float) -> bool:
        if self._depth:
            return time.monotonic() > self._compiling_since + _COMPILING_SECONDS
        return self._own > seconds

    def holds_over(self, limit: int) -> bool:
        """The plain sum is quick to take, and can only be too large."""
        return self._resident > limit and self._child.resident_bytes() > limit

    def usage(self, reply: dict[str, Any]) -> dict[str, float]:
        """The child's own count of its CPU time is the finer, but knows nothing of compiling."""
        wall = reply.get("seconds", 0.0) - self._compiled
        own = max(self._own, reply.get("cpu", 0.0) + self._asleep - self._compiled)
        added = self._most_resident - reply.get("resident", self._most_resident)
        return {"seconds": max(0.0, min(wall, own)), "memory": max(0, added)}
