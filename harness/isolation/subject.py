"""The inside of the sandbox: call the algorithm under audit, and reply in plain JSON.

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
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import roundtrip_algos
from harness.checks.answers import plain_data
from harness.graphs.raw import RawGraph
from harness.isolation.compile_watch import watch_compiling
from harness.isolation.functions import call_function, function_of, takes
from harness.isolation.messages import SCRATCH, Request
from harness.isolation.mishaps import RunFault, as_fault, describe, is_refused_write
from harness.isolation.programs import command_line, printed_by
from harness.isolation.sources import is_installed
from harness.records import Candidate
from roundtrip_algos.graph import Digraph

# Output goes to scratch files, which a runaway print must not grow until the disk is full.
_LARGEST_FILE = 2**30
# Below this many vertices and edges, measuring memory would take longer than the run.
_WORTH_MEASURING = 1000
_OPENING = ("open", "ctypes.dlopen", "subprocess.Popen")


class _OwnUnpickler(pickle.Unpickler):
    """Finds our classes even after a candidate's modules have taken their modules' names."""

    modules = sys.modules.copy()

    def find_class(self, module: str, name: str) -> Any:
        if module in self.modules:
            return getattr(self.modules[module], name)
        return super().find_class(module, name)


class _Writable(Digraph):
    """The input without its guards, to learn whether it was they that an algorithm ran into."""

    __setattr__, __delattr__ = object.__setattr__, object.__delattr__

    def __init__(self, raw: RawGraph) -> None:
        arrays = {name: getattr(raw, name).copy() for name in ("sources", "targets", "weights")}
        vars(self).update(arrays, n=raw.n, labels=range(raw.n))


def serve(connection: Connection, executed_lines: Callable[[], object] = dict) -> None:
    worker, one_at_a_time = os.getpid(), threading.Lock()

    def send(reply: dict[str, Any]) -> None:
        if os.getpid() == worker:
            with one_at_a_time:
                connection.send_bytes(json.dumps(reply).encode())

    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_FSIZE, (_LARGEST_FILE, _LARGEST_FILE))
    compiling = importlib.import_module("roundtrip_algos.compiling")
    compiling.listeners.append(lambda started: send({"compiling": started, "ours": True}))
    watch_compiling(lambda started: send({"compiling": started, "ours": False}))
    known = {name: m for name, m in sys.modules.items() if not name.startswith("roundtrip_algos")}
    candidate, graph, opened = None, None, set[str]()
    while True:
        request: Request = _OwnUnpickler(io.BytesIO(connection.recv_bytes())).load()
        if request.wants_lines:
            send({"had_children": bool(psutil.Process().children()), "lines": executed_lines()})
            continue
        graph = graph if request.on_the_last_graph else request.graph
        if graph is None:
            candidate, reply = request.candidate, _load(request, opened)
        else:
            reply = _run(request, graph, candidate)
        if os.getpid() != worker:  # the algorithm forked, and its copy returned too
            os._exit(0)
        with contextlib.suppress(AttributeError, OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
        if opened or len(sys.modules) != len(known):
            files = _files_of(
                m for name, m in sys.modules.copy().items() if known.get(name) is not m
            )
            # The libraries below ours are named with their versions.
            reply["files"] = [
                *opened,
                *(f for f in files if candidate or not is_installed(Path(f))),
            ]
            known = dict(sys.modules)
            opened.clear()
        send(reply)


def _files_of(modules: Iterable[object]) -> list[str]:
    files = (getattr(module, "__dict__", {}).get("__file__") for module in modules)
    return [os.path.realpath(file) for file in files if isinstance(file, str)]


def _load(request: Request, opened: set[str]) -> dict[str, Any]:
    """Get ready to run, so that imports count against no case's time."""
    candidate = request.candidate
    try:
        if candidate is None:
            importlib.import_module("roundtrip_algos.jit").kernel  # noqa: B018
            return {}
        _use_fresh_caches(request.folders)
        if request.watched:
            _watch_opening(request.watched, opened)
        if candidate.command is not None:
            command_line(candidate)
            return {}
        sys.path[:0] = request.folders
        function = function_of(candidate)
        return {"seeded": takes(function, "seed"), "needs_k": takes(function, "k", needs=True)}
    except RunFault as fault:
        return {"fault": "exception", "message": fault.message}
    except BaseException as error:
        return {"fault": "exception", "message": describe(error)}


def _use_fresh_caches(folders: Iterable[str]) -> None:
    """numba's cache misses an edit to a callee, and Python's a quick one. So the candidate and all
    that it starts get empty ones, with links to the parts that hold nothing of its own: the
    library's kernels, and the bytecode of installed packages."""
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
    """Note each file below the folders that is read, loaded or run."""
    starts = tuple(folder + os.sep for folder in folders)

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _OPENING and isinstance(arguments[0], str | os.PathLike):
            writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
            path = os.path.realpath(arguments[0])
            if not writes and path.startswith(starts) and Path(path).is_file():
                opened.add(path)

    sys.addaudithook(note)


def _run(request: Request, raw: RawGraph, candidate: Candidate | None) -> dict[str, Any]:
    graph = Digraph(raw.n, raw.sources, raw.targets, raw.weights)
    reply: dict[str, Any] = {}
    before = psutil.Process().memory_info() if raw.n + raw.m >= _WORTH_MEASURING else None
    peak, started, cpu = before and _most_reserved(), time.perf_counter(), _cpu_seconds()
    try:
        reply["answer"] = _answer(request, graph, candidate, reply)
    except BaseException as error:
        fault = as_fault(
            error, is_ours=is_refused_write(error) and _guards_stop(request, raw, candidate)
        )
        reply |= {"fault": fault.kind, "message": fault.message, "cause": fault.cause}
    reply |= {"seconds": time.perf_counter() - started, "cpu": _cpu_seconds() - cpu}
    if before:
        most = _most_reserved()
        reply |= {"resident": before.rss, "reserved": most - before.vms if most != peak else 0}
    if changed := _changed_part(graph, raw):
        return {"fault": "input-changed", "message": f"It changed its input's {changed}."}
    return reply


def _answer(
    request: Request, graph: Digraph, candidate: Candidate | None, reply: dict[str, Any]
) -> Any:
    """As plain data, since a generator does its work only as it is read."""
    if candidate is None:
        job, _, method = request.algorithm.partition("-")
        solve = getattr(roundtrip_algos, job)
        return plain_data(solve(graph, method=method, seed=request.seed, **request.params))
    if candidate.command is None:
        return plain_data(call_function(function_of(candidate), graph, request))
    return plain_data(printed_by(candidate, graph, request, reply))


def _guards_stop(request: Request, raw: RawGraph, candidate: Candidate | None) -> bool:
    """Whether a refused write is allowed on an input without guards. If not, it was to something
    of the algorithm's own."""
    try:
        _answer(request, _Writable(raw), candidate, {})
    except BaseException as error:
        return not is_refused_write(error)
    return True


def _cpu_seconds() -> float:
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + ended.ru_utime + ended.ru_stime


def _most_reserved() -> int:
    """The peak of the address space, which Linux tells. Zeros that are never touched show only
    there."""
    with contextlib.suppress(OSError, IndexError):
        return 1024 * int(Path("/proc/self/status").read_text().split("VmPeak:")[1].split()[0])
    return 0


def _changed_part(graph: Digraph, raw: RawGraph) -> str | None:
    now = vars(graph)
    if now.get("n") != raw.n:
        return "n"
    parts = ("sources", "targets", "weights")
    return next((p for p in parts if not np.array_equal(now.get(p, -1), getattr(raw, p))), None)
