"""The first thing that a sandbox runs, before any code under audit is imported."""

from __future__ import annotations

import importlib
import os
import sys
from importlib.machinery import SourceFileLoader
from multiprocessing.connection import Connection
from pathlib import Path
from types import CodeType

from harness.isolation.messages import COVERED
from harness.isolation.sources import is_installed

_HARNESS = Path(__file__).parents[1]


def serve(connection: Connection) -> None:
    _import_from_source()
    inside = "covered" if COVERED in os.environ else "sandbox_process"
    importlib.import_module(f"harness.isolation.{inside}").serve(connection)


def _import_from_source() -> None:
    """Bypass .pyc files, which Python trusts if their source's size and time match."""
    through_the_cache = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        path = Path(loader.path)
        if is_installed(path) or path.is_relative_to(_HARNESS):
            return through_the_cache(loader, name)
        return compile(path.read_bytes(), loader.path, "exec", dont_inherit=True)

    SourceFileLoader.get_code = get_code  # type: ignore[assignment]
    sys.dont_write_bytecode = True
