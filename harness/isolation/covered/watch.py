"""The inside of the sandbox under coverage.py, which starts before the library is imported."""

from __future__ import annotations

import contextlib
import json
import os
import re
from multiprocessing.connection import Connection
from pathlib import Path

import coverage
import psutil

from harness.isolation.covered.sigterm import put_off_sigterm_while_saving
from harness.isolation.covered.ufuncs import uncompile_ufuncs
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
_FOR_A_NEW_INTERPRETER = """
import contextlib, os
with contextlib.suppress(ImportError):
    from harness.isolation.covered.sigterm import put_off_sigterm_while_saving
    put_off_sigterm_while_saving()
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        from harness.isolation.covered.ufuncs import uncompile_ufuncs
        uncompile_ufuncs()
"""


def serve(connection: Connection) -> None:
    files, folder = json.loads(os.environ[COVERED]), Path(os.environ[SCRATCH])
    patterns = "".join("\n    " + re.sub(r"[\[\]*?,$\n]", "?", file) for file in files)
    (folder / "coverage.ini").write_text(_SETTINGS.format(folder=folder, patterns=patterns))
    watch = coverage.Coverage(config_file=str(folder / "coverage.ini"), auto_data=True)
    watch.start()
    put_off_sigterm_while_saving()
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        uncompile_ufuncs()
    (folder / "site").mkdir(exist_ok=True)
    (folder / "site/sitecustomize.py").write_text(_FOR_A_NEW_INTERPRETER)
    path = filter(None, (str(folder / "site"), os.environ.get("PYTHONPATH")))
    os.environ["PYTHONPATH"] = os.pathsep.join(path)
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
