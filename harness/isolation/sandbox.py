"""Run an algorithm in a process of its own, within limits on time and memory.

Calls are sent in batches, since waking another process takes longer than most runs. The process
appends each reply to a file as it goes, so if it dies or hangs, the first call without a reply is
the one to blame. A sandbox guards against accidents, not malice: the algorithm has the user's
rights.
"""

from __future__ import annotations

import json
import os
import pickle
import select
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from harness.deprecation import RetiredMember
from harness.errors import UsageError
from harness.isolation.child import Child
from harness.isolation.faults import NO_SUCH_FUNCTION, crash_of, stray_output
from harness.isolation.limits import Limits
from harness.isolation.messages import COVERED, REPLIES, SCRATCH, SEND_LINES, Call, Load
from harness.isolation.replies import Fault, LinesReport, LoadReport, Pause, Report, RunReport
from harness.records import Candidate, Finding

#: A step from one line of a file to another. Entry to a function and exit from it are line 0.
Branch = tuple[str, int, int]
AnyReport = TypeVar("AnyReport", bound=Report)

_LOADING_SECONDS = 120.0
_COMPILING_SECONDS = 900.0
_LOOK_EVERY = 0.05


class NoSuchFunction(UsageError):
    """The candidate's file loads, but does not define the function."""


@dataclass
class Reply:
    """What one call gave. ``data`` is the answer only if ``answered``.

    ``seconds`` is the run's own time: on a core or asleep, but not waiting for a core or compiling.
    ``memory`` is the most bytes that it was seen to add, and ``reserved`` those that it asked for.
    ``printed`` is the start of a command's output. A traced call has its ``branches``, or says why
    it stayed ``untraced``. A call that measures its cost has its ``cpu`` seconds and its ``peak``
    of memory, and perhaps a ``profile``: the seconds in each function.
    """

    answered: bool = False
    data: Any = None
    seconds: float = 0.0
    findings: list[Finding] = field(default_factory=list)
    memory: int = 0
    reserved: int = 0
    printed: str | None = None
    branches: frozenset[Branch] = frozenset()
    cpu: float = 0.0
    peak: int = 0
    profile: Mapping[str, float] | None = None
    untraced: str = ""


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
        self._loaded, self._unloadable, self._is_fresh = LoadReport(), "", True
        self._paths: dict[int, frozenset[Branch]] = {}
        #: The files that the code under audit has imported so far, or opened in a copied tree.
        self.loaded_files: set[str] = set()
        #: The CPU time that starting the process has taken, over all its starts.
        self.loading_seconds = 0.0
        within = os.environ.get(SCRATCH)
        self._scratch = tempfile.TemporaryDirectory(dir=within, ignore_cleanup_errors=True)
        # These are opened for appending, so that the child writes from the start once emptied.
        self._stdout, self._stderr, self._replies = (
            Path(self._scratch.name, name).open("a+b", buffering=0)  # noqa: SIM115
            for name in ("stdout", "stderr", REPLIES)
        )

    def load(self) -> LoadReport:
        """Load the algorithm, and return what its signature shows. Raises ``UsageError``."""
        if self._child:
            return self._loaded
        # The order of a set of strings would otherwise differ from process to process.
        limits, env = self.limits, {SCRATCH: self._scratch.name, "PYTHONHASHSEED": "0"}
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
        self._is_fresh = True
        watched = (str(limits.tree.root), str(limits.tree.copy)) if limits.tree else ()
        load = Load(self._candidate, (*library, *late), watched, limits.core)
        (loaded,) = self._exchange(load, [_LOADING_SECONDS], LoadReport)
        self.loading_seconds += loaded.cpu or 0.0
        if loaded.fault:
            self.stop()
            error = NoSuchFunction if loaded.fault.cause == NO_SUCH_FUNCTION else UsageError
            what = "the candidate" if self._candidate else "the algorithms"
            raise error(f"cannot load {what}: {loaded.fault.message}")
        self._loaded = loaded
        return loaded

    def run_batch(self, calls: Sequence[Call], seconds: Sequence[float]) -> list[Reply]:
        """Make the calls in order, each within its seconds, and return at least the first reply.

        The batch ends early at a fault, and after a second, so that the caller can decide anew.
        """
        if calls[0].after is not None and not self._is_fresh:
            self.stop()
        if self._child is None and not self._unloadable:
            try:
                self.load()
            except UsageError as error:
                self._unloadable = f"C{str(error)[1:]}"
        if self._child is None:
            return [Reply(findings=[Finding("crash", self._unloadable, cause="loading")])]
        self._is_fresh &= all(call.after is not None for call in calls)
        return list(map(self._as_reply, self._exchange(list(calls), seconds, RunReport)))

    def executed_lines(self) -> dict[str, list[int]]:
        """Return the lines of each covered file that have run, ending the algorithm's children."""
        if self._child is None:
            return {}
        (report,) = self._exchange(SEND_LINES, [_LOADING_SECONDS], LinesReport)
        if report.had_children:  # The algorithm may count on them, so it starts afresh.
            self.stop()
        return dict(report.lines or {})

    def stop(self) -> int:
        """End the process, and return its exit status. The next call starts another."""
        child, self._child = self._child, None
        return child.close() if child else 0

    def close(self) -> None:
        self.stop()
        for stream in (self._stdout, self._stderr, self._replies):
            stream.close()
        self._scratch.cleanup()

    def _as_reply(self, report: RunReport) -> Reply:
        reply = Reply(
            answered=report.answered,
            data=report.answer,
            seconds=report.seconds,
            memory=report.memory,
            reserved=report.reserved,
            printed=report.printed,
            cpu=report.seconds if report.cpu is None else report.cpu,
            peak=report.memory if report.peak is None else report.peak,
            profile=report.profile,
            untraced=report.untraced,
        )
        if fault := report.fault:
            reply.findings.append(Finding(fault.kind, fault.message, cause=fault.cause))
        if report.stray:
            message = f"It printed to standard output: {report.stray}"
            reply.findings.append(Finding("stray-output", message))
        if report.path is not None:
            if report.branches is not None:
                self._paths[report.path] = frozenset((f, a, b) for f, a, b in report.branches)
            reply.branches = self._paths[report.path]
        return reply

    def _exchange(
        self, message: object, seconds: Sequence[float], kind: type[AnyReport]
    ) -> list[AnyReport]:
        """Send a message and collect its reports, of which the last may hold a fault."""
        child, reports, unread = self._child, list[AnyReport](), bytearray()
        assert child is not None
        for stream in (self._stdout, self._stderr, self._replies):
            stream.truncate(0)
        self._replies.seek(0)
        watch, signals = _Stopwatch(child), select.poll()

        def collect() -> None:
            unread.extend(self._replies.read())
            end = unread.rfind(b"\n") + 1
            for line in unread[:end].splitlines():
                report = kind.from_line(line)
                watch.finish(report)
                reports.append(report)
                self.loaded_files.update(report.files)
            del unread[:end]

        last = kind()
        try:
            signals.register(child.connection, select.POLLIN)
            child.connection.send_bytes(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
            while not last.fault:
                if signals.poll(1000 * _LOOK_EVERY):
                    signal = json.loads(child.connection.recv_bytes())
                    collect()
                    if signal is None:
                        return reports
                    pause = Pause(*signal)
                    watch.compiling(pause.starts)
                    if pause.starts and pause.compiles_our_kernels:
                        self._on_compile()
                    continue
                collect()
                limit = seconds[min(len(reports), len(seconds) - 1)]
                last.fault = watch.broken_limit(limit, self.limits.memory_mb)
                if last.fault and last.fault.kind == "timeout":
                    last.seconds = limit
            self.stop()
        except (EOFError, OSError, ValueError):
            last.fault = crash_of("Its process", self.stop(), self._stderr).reported()
            collect()
        # A process that dies between two calls is blamed on the one before.
        last.stray = stray_output(self._stdout.fileno())
        return [*reports[: len(seconds) - 1], last]

    run = RetiredMember("sandboxing", use="harness.isolation.sandbox.Sandbox.run_batch")
    start = RetiredMember("sandboxing", use="harness.isolation.sandbox.Sandbox.load")


class _Stopwatch:
    """Measures the current run's own time and memory, by looking at its processes now and then."""

    def __init__(self, child: Child) -> None:
        self._child, self._depth = child, 0
        self._last_look = self._compiling_since = time.monotonic()
        self._last_cpu: float | None = None
        self._own = self._asleep = 0.0
        self._most_resident = 0

    def broken_limit(self, seconds: float, memory_mb: int) -> Fault | None:
        """Look at the processes, and return the fault if the run is past one of the limits."""
        now, seen = time.monotonic(), self._child.look()
        passed = now - self._last_look
        worked = 0.0 if self._last_cpu is None else abs(seen.cpu_seconds - self._last_cpu)
        self._last_look, self._last_cpu = now, seen.cpu_seconds
        if not self._depth:
            worked = min(worked, passed)
            idle = 0.0 if seen.wants_a_core else passed - worked
            self._asleep += idle
            self._own += worked + idle
            self._most_resident = max(self._most_resident, seen.resident)
        if now > self._compiling_since + _COMPILING_SECONDS if self._depth else self._own > seconds:
            return Fault("timeout", f"It gave no answer within {seconds:.3g} s.")
        # The plain sum is quick to take, and can only be too large.
        if seen.resident > memory_mb * 2**20 < self._child.resident_bytes():
            return Fault("memory", f"It used over {memory_mb} MB.")
        return None

    def compiling(self, starts: bool) -> None:
        self._depth += 1 if starts else -1
        self._compiling_since = self._last_look = time.monotonic()
        self._last_cpu = None

    def finish(self, report: Report) -> None:
        """Complete a report with what was seen of its run, and start on the next run."""
        own = max(self._own, (report.cpu or 0.0) + self._asleep)
        report.seconds = max(0.0, min(report.seconds, own))
        if isinstance(report, RunReport) and report.resident is not None:
            report.memory = max(0, self._most_resident - report.resident)
        self._own = self._asleep = 0.0
        self._most_resident, self._last_cpu, self._last_look = 0, None, time.monotonic()
