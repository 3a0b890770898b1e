"""The inside of the sandbox under coverage.py, which starts before the library is imported."""

from __future__ import annotations

import contextlib
import json
import os
import re
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any

import coverage
import numpy as np
import psutil

from harness.isolation.compile_watch import after_import
from harness.isolation.messages import COVERED, SCRATCH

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


def serve(connection: Connection) -> None:
    files, folder = json.loads(os.environ[COVERED]), Path(os.environ[SCRATCH])
    patterns = "".join("\n    " + re.sub(r"[\[\]*?,$\n]", "?", file) for file in files)
    (folder / "coverage.ini").write_text(_SETTINGS.format(folder=folder, patterns=patterns))
    watch = coverage.Coverage(config_file=str(folder / "coverage.ini"))
    watch.start()
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        after_import("numba", _uncompile_ufuncs)
    from harness.isolation import subject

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

    subject.serve(connection, executed_lines)


def _end_descendants() -> None:
    """A pool that is kept between runs would otherwise never save its lines."""
    descendants = psutil.Process().children(recursive=True)
    for process in descendants:
        with contextlib.suppress(psutil.Error):
            process.terminate()
    psutil.wait_procs(descendants, timeout=2)


def _uncompile_ufuncs(numba: ModuleType) -> None:
    """NUMBA_DISABLE_JIT leaves these compiled. Here they run as Python too, for its sake."""

    def beside(compiling: Callable[..., Any], shadow: Callable[..., Any]) -> Callable[..., Any]:
        def decorator(*arguments: Any, **options: Any) -> Any:
            if arguments and callable(arguments[0]):
                return shadow(arguments[0], None)
            return lambda function: shadow(function, (compiling, arguments, options))

        return decorator

    def elementwise(function: Callable[..., Any], _: object) -> Callable[..., Any]:
        loop = np.frompyfunc(function, function.__code__.co_argcount, 1)
        return lambda *inputs: np.array(np.asarray(loop(*inputs)).tolist())[()]

    def by_rows(function: Callable[..., Any], how: Any) -> Callable[..., Any]:
        compiling, arguments, options = how
        options = {"forceobj": True}
        return compiling(*arguments, **options)(_calling(function))

    vars(numba).update(
        vectorize=beside(numba.vectorize, elementwise),
        guvectorize=beside(numba.guvectorize, by_rows),
    )


def _calling(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of as many parameters, which numba compiles in place of the one that it calls."""
    names = ", ".join(f"a{i}" for i in range(function.__code__.co_argcount))
    return eval(f"lambda {names}: function({names})", {"function": function})
