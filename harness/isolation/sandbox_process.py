"""The inside of a sandbox: call the algorithm under audit, and reply in plain JSON.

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


def serve(connection: Connection, executed_lines: Callable[[], object] = dict) -> None:
    """Answer each message in the file of replies, and then signal on the connection."""
    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_FSIZE, (_LARGEST_FILE, _LARGEST_FILE))
    server = _Server(connection)
    while True:
        message = _OwnUnpickler(io.BytesIO(connection.recv_bytes())).load()
        if isinstance(message, Load):
            server.reply(server.load(message) | {"cpu": time.process_time()})
        elif isinstance(message, list):
            server.run_batch(message)
        else:
            had_children = bool(psutil.Process().children())
            server.reply({"had_children": had_children, "lines": executed_lines()})
        server.send({})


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

    def send(self, event: dict[str, Any]) -> None:
        if os.getpid() == self._pid:
            with self._sending:
                self._connection.send_bytes(json.dumps(event).encode())

    def reply(self, reply: dict[str, Any]) -> None:
        """Append the reply to the file, with the stray output and the new imports of its run."""
        if os.getpid() != self._pid:  # The algorithm forked, and its copy returned too.
            os._exit(0)
        try:
            sys.stdout.flush()
            sys.stderr.flush()
        except (AttributeError, OSError, ValueError):
            pass
        if os.lseek(self._stdout, 0, os.SEEK_END):
            reply["stray"] = stray_output(self._stdout)
            os.ftruncate(self._stdout, 0)
        if os.lseek(self._stderr, 0, os.SEEK_END):
            os.ftruncate(self._stderr, 0)
        if self._opened or len(sys.modules) != len(self._known):
            reply["files"] = self._new_files()
        self._replies.write(json.dumps(reply).encode() + b"\n")
        self._replies.flush()

    def load(self, load: Load) -> dict[str, Any]:
        """Get ready to run, so that imports count against no run's time."""
        candidate = self._candidate = load.candidate
        if load.core is not None:
            os.sched_setaffinity(0, {load.core})
        try:
            if candidate is None:
                importlib.import_module("numba")  # With it, even small graphs get compiled code.
                return {}
            _use_fresh_caches(load.folders)
            if load.watched:
                _watch_opening(load.watched, self._opened)
            if candidate.command is not None:
                command_line(candidate)
                return {}
            sys.path[:0] = load.folders
            return signature_facts(function_of(candidate), candidate)
        except RunFault as fault:
            return fault.as_reply()
        except BaseException as error:
            return RunFault("exception", describe(error)).as_reply()

    def run_batch(self, calls: list[Call]) -> None:
        deadline = time.monotonic() + _SECONDS_FOR_A_BATCH
        for call in calls:
            if call.after is not None:
                return self._run_in_a_fork(call)
            self.reply(reply := self._measure(call) if call.measuring else self._run(call))
            if "fault" in reply or time.monotonic() > deadline:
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

    def _measure(self, call: Call) -> dict[str, Any]:
        """Make a call, and time a short one again if it had to import or compile something."""
        loaded = len(sys.modules), self._cpu_compiling
        reply = self._run(call)
        has_loaded = loaded != (len(sys.modules), self._cpu_compiling)
        if has_loaded and "fault" not in reply and reply["cpu"] < _LONGER_THAN_LOADING:
            reply = self._run(call) | {"answer": reply["answer"]}
        if call.measuring != "time" and (answer := reply.pop("answer", None)):
            stats = answer.get("stats") if isinstance(answer, dict) else None
            reply["answer"] = stats.get(WORK) if isinstance(stats, dict) else None
        return reply | reply.pop("metered", {})

    def _run(self, call: Call) -> dict[str, Any]:
        raw, reply = call.graph, dict[str, Any]()
        graph = Digraph(raw.n, raw.sources, raw.targets, raw.weights)
        is_large = raw.n + raw.m >= _WORTH_MEASURING
        try:
            with self._uncharged(is_large):
                run, read = invocation_of(self._candidate, call, graph, reply)
            found = self._charged(run, call, reply, is_large)
            with self._uncharged(is_large):
                reply["answer"] = read(found)
        except BaseException as error:
            is_ours = is_refused_write(error) and self._guards_stop(call)
            reply |= as_fault(error, is_ours).as_reply()
        if changed := _changed_part(graph, raw):
            reply.pop("answer", None)
            reply |= RunFault("input-changed", f"It changed its input's {changed}.").as_reply()
        return reply

    def _charged(
        self, run: Callable[[], Any], call: Call, reply: dict[str, Any], is_large: bool
    ) -> Any:
        """Run the algorithm itself, and put its time and memory into the reply."""
        if call.traced:
            run = partial(self._tracer.call, run, reply)
        elif call.measuring == "profile":
            run = partial(profiled, run, reply)
        before = psutil.Process().memory_info() if is_large else None
        peak = before and memory_status("VmPeak")  # Untouched zeros show only there.
        gauge = call.measuring == "cost" and Gauge()
        wall, cpu = self._clocks()
        try:
            return run()
        finally:
            wall_now, cpu_now = self._clocks()
            reply["seconds"], reply["cpu"] = wall_now - wall, cpu_now - cpu
            if gauge:
                gauge.added_to(reply)
            if before:
                most = memory_status("VmPeak")
                reserved = most - before.vms if most != peak else 0
                reply |= {"resident": before.rss, "reserved": reserved}

    @contextlib.contextmanager
    def _uncharged(self, is_long: bool) -> Iterator[None]:
        """Stop the owner's watch during a long conversion, as it is stopped for compiling."""
        converts = self._candidate and (self._candidate.form or self._candidate.command)
        if is_long and converts:
            self.send({"compiling": True, "ours": False})
        try:
            yield
        finally:
            if is_long and converts:
                self.send({"compiling": False, "ours": False})

    def _guards_stop(self, call: Call) -> bool:
        """Tell whether a refused write was to the input, by trying an input without guards."""
        try:
            invocation_of(self._candidate, call, _Writable(call.graph), {}).run()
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
        self.send({"compiling": starts, "ours": ours})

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
