"""The judge: graphs to try, exact oracles, checks and reports. docs/api.md lists what is public."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from harness.deprecation import keep_old_names

if TYPE_CHECKING:
    from harness.api.options import CandidateOptions
    from harness.api.progress import AuditProgress
    from harness.api.result import AuditFailure, AuditResult
    from harness.api.steps import run_audit
    from harness.errors import UsageError

    __version__: str

__all__ = [
    "AuditFailure",
    "AuditProgress",
    "AuditResult",
    "CandidateOptions",
    "UsageError",
    "run_audit",
]

# Imported on first use, since every worker process imports this package and needs none of them.
_HOMES = {
    "AuditFailure": "api.result",
    "AuditProgress": "api.progress",
    "AuditResult": "api.result",
    "CandidateOptions": "api.options",
    "UsageError": "errors",
    "run_audit": "api.steps",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("roundtrip_algos").__version__
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "__version__"})


keep_old_names(__name__)
