"""The warning that every old name gives, and the lookup of what it stands for."""

from __future__ import annotations

import importlib
import sys
import warnings
from typing import Any

from harness.released.tables import Old

# A warning is about the code that called these, since they only pass an old name on.
_GO_BETWEENS = ("harness.released.", "importlib.", "_frozen_importlib.", "dataclasses.", "click.")


def full_path(path: str) -> str:
    """Return the importable form of a path in the tables."""
    return f"harness.{path}" if path else "harness"


def value_of(name: str, old: Old) -> Any:
    """Import the adapter of an old name, or else its replacement."""
    if old.adapter:
        return getattr(importlib.import_module(f"harness.released.adapters.{old.adapter}"), name)
    home, _, new_name = full_path(old.replacement).rpartition(".")
    return getattr(importlib.import_module(home), new_name)


def warn(old: str, new: str) -> None:
    """Issue a ``DeprecationWarning`` at the line that used the old name."""
    frame = sys._getframe()
    while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(_GO_BETWEENS):
        frame = frame.f_back
    # A stacklevel would not do, since it counts some of importlib's frames and leaves others out.
    warnings.warn_explicit(
        f"{old} is deprecated; use {new}",
        DeprecationWarning,
        frame.f_code.co_filename,
        frame.f_lineno,
        module=frame.f_globals.get("__name__", "<string>"),
        registry=frame.f_globals.setdefault("__warningregistry__", {}),
    )
