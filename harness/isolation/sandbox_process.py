"""The inside of a sandbox: call the algorithm under audit, and report what it gave.

Built-in algorithms, users' functions and users' commands all come this way. The library may be that
of an earlier commit, so only its released names are used.
"""

from __future__ import annotations

import contextlib
import importlib
import io
import json
import os
import pickle
import random
import resource
import sys
import sysconfig
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import roundtrip_algos
from harness.checks.answers import WORK
from harness.graphs.raw import RawGraph
from harness.isolation.candidates import command_line, function_of
from harness.isolation.compile_watch import watch_compiling
from harness.isolation.faults import RunFault, as_fault, describe, is_refused_write, stray_output
from harness.isolation.invocation import invocation_of, signature_facts
from harness.isolation.messages import REPLIES, SCRATCH, Call, Load
from harness.isolation.replies import Fault, LinesReport, LoadReport, Pause, Report, RunReport
from harness.isolation.sources import is_installed
from harness.isolation.supervisor import end_as
from harness.isolation.tracing import Tracer
from harness.isolation.usage import Gauge, memory_status, profiled
from harness.records import Candidate
from roundtrip_algos.graph import Digraph

# Output goes to scratch files, which a runaway print must not grow until the disk is full.
_LARGEST_FILE = 2**30
# Below this many vertices and edges, measuring memory would take longer than the run.
_WORTH_MEASURING = 1000
_SECONDS_FOR_A_BATCH, _LONGER_THAN_LOADING = 1.0, 2.0
_OPENING = ("open", "ctypes.dlopen", "subprocess.Popen")


def serve(
    connection: Connection, executed_lines: Callable[[], dict[str, list[int]]] = dict
) -> None:
    """Answer each message in the file of replies, and then signal on the connection."""
    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_FSIZE, (_LARGEST_FILE, _LARGEST_FILE))
    server = _Server(connection)
    while True:
        message = _OwnUnpickler(io.BytesIO(connection.recv_bytes())).load()
        if isinstance(message, Load):
            loaded = server.load(message)
            loaded.cpu = time.process_time()
            server.reply(loaded)
        elif isinstance(message, list):
            server.run_batch(message)
        else:
            had_children = bool(psutil.Process().children())
            server.reply(LinesReport(lines=executed_lines(), had_children=had_children))
        server.send(None)


class _Server:
    def __init__(self, connection: Connection) -> None:
        self._connection, self._pid, self._sending = connection, os.getpid(), threading.Lock()
        self._replies = Path(os.environ[SCRATCH], REPLIES).open("ab")  # noqa: SIM115
        self._stdout, self._stderr = os.dup(1), os.dup(2)
        self._candidate: Candidate | None = None
        self._opened: set[str] = set()
        self._compiling_depth, self._wall_compiling, self._cpu_compiling = 0, 0.0, 0.0
        compiling = library_module("jit.compiling", "compiling")
        compiling.listeners.append(lambda starts: self._compiling(starts, ours=True))
        watch_compiling(lambda starts: self._compiling(starts, ours=False))
        self._known = {n: m for n, m in sys.modules.items() if not n.startswith("roundtrip_algos")}

    def send(self, pause: Pause | None) -> None:
        """Signal a pause to the owner, or with None that its message has been answered."""
        if os.getpid() == self._pid:
            with self._sending:
                self._connection.send_bytes(json.dumps(pause).encode())

    def reply(self, report: Report) -> None:
        """Append the report to the file, with the stray output and the new imports of its run."""
        if os.getpid() != self._pid:  # The algorithm forked, and its copy returned too.
            os._exit(0)
        try:
            sys.stdout.flush()
            sys.stderr.flush()
        except (AttributeError, OSError, ValueError):
            pass
        if os.lseek(self._stdout, 0, os.SEEK_END):
            report.stray = stray_output(self._stdout)
            os.ftruncate(self._stdout, 0)
        if os.lseek(self._stderr, 0, os.SEEK_END):
            os.ftruncate(self._stderr, 0)
        if self._opened or len(sys.modules) != len(self._known):
            report.files = self._new_files()
        self._replies.write(report.as_line())
        self._replies.flush()

    def load(self, load: Load) -> LoadReport:
        """Get ready to run, so that imports count against no run's time."""
        candidate = self._candidate = load.candidate
        if load.core is not None:
            os.sched_setaffinity(0, {load.core})
        try:
            if candidate is None:
                importlib.import_module("numba")  # With it, even small graphs get compiled code.
                return LoadReport()
            _use_fresh_caches(load.folders)
            if load.watched:
                _watch_opening(load.watched, self._opened)
            if candidate.command is not None:
                command_line(candidate)
                return LoadReport()
            _seed_global_streams(0)
            sys.path[:0] = load.folders
            return signature_facts(function_of(candidate), candidate)
        except RunFault as fault:
            return LoadReport(fault.reported())
        except BaseException as error:
            return LoadReport(Fault("exception", describe(error)))

    def run_batch(self, calls: list[Call]) -> None:
        deadline = time.monotonic() + _SECONDS_FOR_A_BATCH
        for call in calls:
            if call.after is not None:
                return self._run_in_a_fork(call)
            report = self._measure(call) if call.measuring else self._run(call)
            self.reply(report)
            if report.fault or time.monotonic() > deadline:
                break
        return None

    def _run_in_a_fork(self, call: Call) -> None:
        """Leave this process as it was loaded, which is far quicker than loading another."""
        if fork := os.fork():
            if status := os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1]):
                end_as(status)
            return
        self._pid = os.getpid()
        for earlier in call.after or ():
            self._run(earlier)
        self.reply(self._run(call))
        os._exit(0)

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer()

    def _measure(self, call: Call) -> RunReport:
        """Make a call, and time a short one again if it had to import or compile something."""
        loaded = len(sys.modules), self._cpu_compiling
        report = self._run(call)
        has_loaded = loaded != (len(sys.modules), self._cpu_compiling)
        if has_loaded and not report.fault and (report.cpu or 0) < _LONGER_THAN_LOADING:
            first, report = report, self._run(call)
            report.answered, report.answer = True, first.answer
        if call.measuring != "time":
            stats = report.answer.get("stats") if isinstance(report.answer, dict) else None
            report.answer = stats.get(WORK) if isinstance(stats, dict) else None
        if report.command_cpu is not None:
            report.cpu = report.command_cpu
        return report

    def _run(self, call: Call) -> RunReport:
        raw, report = call.graph, RunReport()
        graph = Digraph(raw.n, raw.sources, raw.targets, raw.weights)
        is_large = raw.n + raw.m >= _WORTH_MEASURING
        try:
            with self._uncharged(is_large):
                run, read = invocation_of(self._candidate, call, graph, report)
            if self._candidate and self._candidate.function:
                _seed_global_streams(call.seed)
            found = self._charged(run, call, report, is_large)
            with self._uncharged(is_large):
                report.answer, report.answered = read(found), True
        except BaseException as error:
            is_ours = is_refused_write(error) and self._guards_stop(call)
            report.fault = as_fault(error, is_ours).reported()
        if changed := _changed_part(graph, raw):
            report.answer, report.answered = None, False
            report.fault = Fault("input-changed", f"It changed its input's {changed}.")
        return report

    def _charged(
        self, run: Callable[[], Any], call: Call, report: RunReport, is_large: bool
    ) -> Any:
        """Run the algorithm itself, and put its time and memory into the report."""
        if call.traced:
            run = partial(self._tracer.call, run, report)
        elif call.measuring == "profile":
            run = partial(profiled, run, report)
        before = psutil.Process().memory_info() if is_large else None
        peak = before and memory_status("VmPeak")  # Untouched zeros show only there.
        gauge = call.measuring == "cost" and Gauge()
        wall, cpu = self._clocks()
        try:
            return run()
        finally:
            wall_now, cpu_now = self._clocks()
            report.seconds, report.cpu = wall_now - wall, cpu_now - cpu
            if gauge:
                gauge.add_to(report)
            if before:
                most = memory_status("VmPeak")
                report.resident = before.rss
                report.reserved = most - before.vms if most != peak else 0

    @contextlib.contextmanager
    def _uncharged(self, is_long: bool) -> Iterator[None]:
        """Stop the owner's watch during a long conversion, as it is stopped for compiling."""
        converts = self._candidate and (self._candidate.form or self._candidate.command)
        if is_long and converts:
            self.send(Pause(starts=True))
        try:
            yield
        finally:
            if is_long and converts:
                self.send(Pause(starts=False))

    def _guards_stop(self, call: Call) -> bool:
        """Tell whether a refused write was to the input, by trying an input without guards."""
        try:
            invocation_of(self._candidate, call, _Writable(call.graph), RunReport()).run()
        except BaseException as error:
            return not is_refused_write(error)
        return True

    def _clocks(self) -> tuple[float, float]:
        """Read a wall clock and a CPU clock, both of which stand still while numba compiles."""
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = time.process_time() + ended.ru_utime + ended.ru_stime
        return time.perf_counter() - self._wall_compiling, cpu - self._cpu_compiling

    def _compiling(self, starts: bool, ours: bool) -> None:
        sign = 1 if starts else -1
        self._compiling_depth += sign
        if self._compiling_depth == int(starts):
            self._wall_compiling -= sign * time.perf_counter()
            self._cpu_compiling -= sign * time.process_time()
        self.send(Pause(starts, compiles_our_kernels=ours))

    def _new_files(self) -> list[str]:
        """List what was imported or opened since the last reply. For the built-in algorithms that
        leaves out installed libraries, which the results name with their versions."""
        known, self._known = self._known, sys.modules.copy()
        modules = (module for name, module in self._known.items() if known.get(name) is not module)
        named = (getattr(module, "__dict__", {}).get("__file__") for module in modules)
        files = (os.path.realpath(file) for file in named if isinstance(file, str))
        opened = list(self._opened)
        self._opened.clear()
        return opened + [f for f in files if self._candidate or not is_installed(Path(f))]


class _OwnUnpickler(pickle.Unpickler):
    """Finds our classes even after a candidate's modules have taken their modules' names."""

    modules = sys.modules.copy()

    def find_class(self, module: str, name: str) -> Any:
        if module in self.modules:
            return getattr(self.modules[module], name)
        return super().find_class(module, name)


class _Writable(Digraph):
    """The input without its guards against writing."""

    __setattr__, __delattr__ = object.__setattr__, object.__delattr__

    def __init__(self, raw: RawGraph) -> None:
        arrays = {name: getattr(raw, name).copy() for name in ("sources", "targets", "weights")}
        vars(self).update(arrays, n=raw.n, labels=range(raw.n))


def library_module(path: str, first_released_as: str) -> Any:
    """Import a module of the library, which may be that of a commit before the module moved."""
    is_there = Path(roundtrip_algos.__path__[0], *path.split(".")).with_suffix(".py").exists()
    return importlib.import_module(f"roundtrip_algos.{path if is_there else first_released_as}")


def _seed_global_streams(seed: int) -> None:
    """Make code repeat itself that draws from ``random`` or ``numpy.random`` without a seed."""
    random.seed(seed)
    np.random.seed(seed % 2**32)


def _use_fresh_caches(folders: Iterable[str]) -> None:
    """Give the candidate, and all that it starts, empty caches of compiled code.

    numba's cache misses an edit to a callee, and Python's misses a quick edit. The parts that hold
    nothing of the candidate's are linked in: the library's kernels, and installed packages'
    bytecode.
    """
    scratch, env = Path(os.environ[SCRATCH]), os.environ
    usual = env.get("NUMBA_CACHE_DIR") or env.get("XDG_CACHE_HOME") or "~/.cache"
    installed = ("bytecode" + sysconfig.get_path(name) for name in ("stdlib", "purelib"))
    for link in ("roundtrip-harness", *installed):
        with contextlib.suppress(OSError, RuntimeError):
            kept = Path(usual, "roundtrip-harness", link.removeprefix("roundtrip-harness"))
            (kept := kept.expanduser().absolute()).mkdir(parents=True, exist_ok=True)
            (scratch / link).parent.mkdir(parents=True, exist_ok=True)
            (scratch / link).symlink_to(kept)
    env["NUMBA_CACHE_DIR"], env["PYTHONPYCACHEPREFIX"] = str(scratch), str(scratch / "bytecode")
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    if path := os.pathsep.join(filter(None, (*folders, env.get("PYTHONPATH")))):
        env["PYTHONPATH"] = path


def _watch_opening(folders: Iterable[str], opened: set[str]) -> None:
    """Add to ``opened`` each file below the folders that is read, loaded or run."""
    starts = tuple(folder + os.sep for folder in folders)

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _OPENING and isinstance(arguments[0], str | os.PathLike):
            writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
            path = os.path.realpath(arguments[0])
            if not writes and path.startswith(starts) and Path(path).is_file():
                opened.add(path)

    sys.addaudithook(note)


def _changed_part(graph: Digraph, raw: RawGraph) -> str | None:
    now = vars(graph)
    if now.get("n") != raw.n:
        return "n"
    for part in ("sources", "targets", "weights"):
        given, array = getattr(raw, part), np.asarray(now.get(part, -1))
        if array.tobytes() != given.tobytes() and not np.array_equal(array, given):
            return part
    return None
