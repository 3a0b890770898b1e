"""The inside of a sandbox under coverage.py, which starts before the library is imported.

Every Python process that the algorithm starts imports this module, so it imports little itself.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import coverage

from harness.deprecation import keep_old_names
from harness.isolation.compile_watch import after_import

# Each process that the algorithm starts saves its lines when it ends, however it was started.
_SETTINGS = """
[run]
data_file = {folder}/lines
parallel = true
sigterm = true
patch = subprocess, _exit
disable_warnings = no-data-collected, already-imported
include = {patterns}
"""
_FOR_A_NEW_INTERPRETER = """
import contextlib
with contextlib.suppress(ImportError):
    from harness.isolation.covered import prepare_process
    prepare_process()
"""


def serve(connection: Connection) -> None:
    from harness.isolation.messages import COVERED, SCRATCH

    files, folder = json.loads(os.environ[COVERED]), Path(os.environ[SCRATCH])
    patterns = "".join("\n    " + re.sub(r"[\[\]*?,$\n]", "?", file) for file in files)
    (folder / "coverage.ini").write_text(_SETTINGS.format(folder=folder, patterns=patterns))
    watch = coverage.Coverage(config_file=str(folder / "coverage.ini"), auto_data=True)
    watch.start()
    prepare_process()
    (folder / "site").mkdir(exist_ok=True)
    (folder / "site/sitecustomize.py").write_text(_FOR_A_NEW_INTERPRETER)
    path = filter(None, (str(folder / "site"), os.environ.get("PYTHONPATH")))
    os.environ["PYTHONPATH"] = os.pathsep.join(path)
    from harness.isolation import sandbox_process

    def executed_lines() -> dict[str, list[int]]:
        _end_descendants()
        watch.save()
        lines: dict[str, set[int]] = {file: set() for file in files}
        for saved in folder.glob("lines.*"):
            with contextlib.suppress(coverage.CoverageException):
                data = coverage.CoverageData(saved)
                data.read()
                for file in data.measured_files() & lines.keys():
                    lines[file].update(data.lines(file) or ())
        return {file: sorted(numbers) for file, numbers in lines.items()}

    sandbox_process.serve(connection, executed_lines)


def _end_descendants() -> None:
    """End the algorithm's processes, since a pool that it keeps would never save its lines."""
    import psutil

    descendants = psutil.Process().children(recursive=True)
    for process in descendants:
        with contextlib.suppress(psutil.Error):
            process.terminate()
    psutil.wait_procs(descendants, timeout=2)


def prepare_process() -> None:
    """Make sure that coverage.py sees all the lines of this process, and saves them."""
    put_off_sigterm_while_saving()
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        uncompile_ufuncs()


def put_off_sigterm_while_saving() -> None:
    """Keep SIGTERM from cutting short coverage.py's saving of a process's lines.

    A pool tells its workers to end and terminates them at once, so the signal tends to arrive just
    as they save. coverage.py's handler then finds nothing new to save, and ends the process.
    """
    save = coverage.Coverage.save

    def save_whole(self: coverage.Coverage) -> None:
        if threading.current_thread() is not threading.main_thread():  # it alone sets handlers
            return save(self)
        received: list[int] = []
        handler = signal.signal(signal.SIGTERM, lambda number, _: received.append(number))
        try:
            save(self)
        finally:
            signal.signal(signal.SIGTERM, handler)
            if received:
                signal.raise_signal(signal.SIGTERM)

    coverage.Coverage.save = save_whole  # type: ignore[method-assign]


def uncompile_ufuncs() -> None:
    """Run numba's ufuncs as Python. NUMBA_DISABLE_JIT leaves them compiled, or breaks them."""
    after_import("numba", _replace_decorators)


def _replace_decorators(numba: ModuleType) -> None:
    import numpy as np

    compile_by_rows = numba.guvectorize

    def elementwise(function: Callable[..., Any]) -> Callable[..., Any]:
        loop = np.frompyfunc(function, function.__code__.co_argcount, 1)
        return lambda *inputs: np.array(np.asarray(loop(*inputs)).tolist())[()]

    def vectorize(first: object = None, **_: object) -> Callable[..., Any]:
        return elementwise(first) if isinstance(first, FunctionType) else elementwise

    def guvectorize(*layout: object, **_: object) -> Callable[..., Any]:
        return lambda function: compile_by_rows(*layout, forceobj=True)(_calling(function))

    vars(numba).update(vectorize=vectorize, guvectorize=guvectorize)


def _calling(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function of as many parameters, which numba compiles in place of ``function``."""
    names = ", ".join(f"a{i}" for i in range(function.__code__.co_argcount))
    return eval(f"lambda {names}: function({names})", {"function": function})


__path__: list[str] = []  # This was a package, and its old submodules still import.
keep_old_names(__name__)
